"""Tailshaft installed away from its checkout does the same job."""

import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.servers import run_tailshaft, running_server
from tests.visitors import Visitor

CHECKOUT = Path(__file__).parents[2]
SOURCE = ["calculations", "certification", "config", "static", "templates"]
PIP_INSTALL = ["-m", "pip", "install", "--no-index", "--no-deps", "--no-build-isolation"]


def run(*command, cwd):
    outcome = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert outcome.returncode == 0, outcome.stdout + outcome.stderr


@pytest.fixture
def source(tmp_path):
    copy = tmp_path / "source"
    for name in SOURCE:
        shutil.copytree(CHECKOUT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ["pyproject.toml", "README.md", ".gitignore"]:
        shutil.copy(CHECKOUT / name, copy)
    return copy


def as_wheel(source):
    """By way of the source distribution, so that it is shown to be whole too."""
    run(sys.executable, "-m", "build", "--no-isolation", cwd=source)
    return next((source / "dist").glob("*.whl"))


def as_git_url(source):
    git = ["git", "-c", "user.name=Sample", "-c", "user.email=sample@example.org"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--no-verify", "-m", "All"]):
        run(*git, *words, cwd=source)
    return f"git+{source.as_uri()}"


def install(requirement, folder):
    """Into a new environment that borrows our dependencies, but cannot see the checkout."""
    venv.create(folder, symlinks=True)
    packages = next(folder.glob("lib/python*/site-packages"))
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    run(folder / "bin/python", *PIP_INSTALL, "--ignore-installed", requirement, cwd=folder)
    return (folder / "bin/python", folder / "bin/tailshaft")


def assert_whole(visitor, *paths):
    pages = [visitor.get(path) for path in ["/", "/calculator/", "/calculator/analyses/", *paths]]
    assets = {name for page in pages for name in re.findall(r'"(/static/[^"]+)"', page.text)}
    assert "/static/js/drafts.js" in assets
    assert {response.status_code for response in [*pages, *map(visitor.get, assets)]} == {200}


def test_a_copy_from_a_git_address_has_every_file_and_serves(source, tmp_path):
    command = install(as_git_url(source), tmp_path / "environment")
    [packages] = tmp_path.glob("environment/lib/python*/site-packages")
    for name in SOURCE:
        installed = packages / ("config" if name in {"static", "templates"} else "") / name
        files = (path for path in (source / name).rglob("*") if path.is_file())
        wanted = [path.relative_to(source / name) for path in files]
        absent = {path.parts[0] for path in wanted if not (installed / path).exists()}
        assert absent <= {"requirements"}
    shutil.rmtree(source)
    with running_server(
        tmp_path / "data", environment={"PYTHONPATH": ""}, command=command
    ) as server:
        assert_whole(Visitor(server.url), re.search(r"/setup/\w+/", server.output())[0])


def test_a_copy_from_a_wheel_issues_serves_and_verifies(source, tmp_path):
    command = install(as_wheel(source), tmp_path / "environment")
    shutil.rmtree(source)
    environment = {"TAILSHAFT_DATA_DIR": str(tmp_path / "data"), "PYTHONPATH": ""}

    def tailshaft(*words):
        outcome = run_tailshaft(*words, environment=environment, command=command)
        assert outcome.returncode == 0, outcome.stdout + outcome.stderr
        return outcome.stdout

    where = "from django.conf import settings; print(settings.STATICFILES_DIRS[0])"
    assert Path(tailshaft("manage", "shell", "-v0", "-c", where).strip()).is_relative_to(tmp_path)
    email, password = re.search(r"(examiner@\S+) +password: (\w+)", tailshaft("demo")).groups()
    tailshaft("verify")

    with running_server(environment=environment, command=command) as server:
        examiner = Visitor(server.url).sign_in(email, password)
        record = re.search(r'href="(/records/\d+/)"', examiner.get("/records/").text)[1]
        assert examiner.get(f"{record}documents/certificate/").content.startswith(b"%PDF")
        assert_whole(examiner, record)
