"""Every relative link, anchor and picture in the manual resolves, and nothing in it is stranded."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.+)$", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for address in re.findall(r"\]\(([^)]+)\)", prose(page)):
        if not re.match(r"[a-z]+:", address):
            name, _, anchor = address.partition("#")
            yield address, (page.parent / name).resolve() if name else page, anchor


def broken_links(page):
    return [
        address
        for address, target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_resolve(path):
    assert broken_links(path) == []


def test_a_broken_link_is_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "## The key's use\n[a](#the-keys-use) [b](page.md#lost) ![c](lost.png) [d](#sh)\n"
        "```\n# sh\n```\n"
    )
    assert broken_links(page) == ["page.md#lost", "lost.png", "#sh"]


def test_the_readme_lists_every_page():
    assert set(PAGES) - {target for _, target, _ in links(README)} == {README}


def test_every_picture_is_used():
    used = {target for page in PAGES for _, target, _ in links(page)}
    assert set((ROOT / "docs" / "images").glob("*.png")) - used == set()


def test_pages_that_the_source_names_exist():
    named = {
        name
        for folder in ("benchmarks", "calculations", "certification", "config", "templates")
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".html", ".txt")
        for name in re.findall(r"\bdocs/[\w-]+\.md", path.read_text("utf-8"))
    }
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []
