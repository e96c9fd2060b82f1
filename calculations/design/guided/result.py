"""The HTML of the last screen: the verdict, a proposal right under it, and the drawing."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING

from calculations.c1 import check
from calculations.design import unaltered
from calculations.design.form import record, specs
from calculations.design.form.actions import fingerprint
from calculations.design.form.angles import angles_so_far
from calculations.design.form.findings import FindingGroups
from calculations.design.form.interpret import Interpretation, field_for, interpret
from calculations.design.guided.markup import button, fold, hidden, join, status, tag
from calculations.design.guided.screens import TORQUE, Screen
from calculations.design.guided.walking import Walk
from calculations.drawings.svg import Markup
from calculations.drawings.views import side_view
from calculations.findings import Finding, Result
from calculations.layout import Layout

if TYPE_CHECKING:
    from calculations.solver import Proposal, Solution

_SHOWN = 3
_LINKS_SHOWN = 8


def angles(walk: Walk, screen: Screen | None = None) -> Markup:
    """Those that a screen's fields bear on, or all of them."""
    entry, listed = walk.entry, angles_so_far(walk.entry)
    if screen:
        own = {f"Joint {entry.letter_of(screen.run or 0, index)}" for index in screen.joints}
        listed = [each for each in listed if each[0] in own]
    items = (tag("li", tag("b", joint), f" {text}") for joint, text in listed)
    return tag("ul", *items, class_="angles", aria_label="Joint angles in side view")


def unfinished(walk: Walk, typed: Interpretation) -> Markup:
    return join(
        angles(walk),
        tag("p", "The drawing and the checks appear once these are in:"),
        _links(walk, [*typed.errors, *typed.needed]),
    )


def finished(walk: Walk, layout: Layout, result: Result, width: int) -> Markup:
    groups, is_old = FindingGroups(result), walk.role == "before"
    objections = unaltered.objections(walk.before, layout)
    drawings = [
        side_view(layout, None if is_old else result, width, only_run=i)
        for i in range(len(layout.runs))
    ]
    problems = [_finding(each) for each in groups.problems]
    if is_old:
        verdict = tag(
            "p", "The old layout is recorded, not certified, so nothing here holds it up."
        )
    else:
        verdict = _verdict(result)
    solution = walk.outcome.solution
    return tag(
        "div",
        verdict,
        *(tag("p", text, class_="alert alert-danger") for text in objections),
        _links(walk, _unaltered_fields(layout)) if objections else None,
        _proposals(walk, solution, layout, width) if solution else None,
        button("solve", "Propose a fix", style="btn btn-primary w-100 mb-3")
        if problems and not (solution or is_old)
        else None,
        None if is_old else _missing(walk, groups.missing),
        drawings[0],
        *(fold(layout.run_label(i), each) for i, each in enumerate(drawings) if i),
        *([] if is_old else problems[:_SHOWN]),
        _folded("finding", problems if is_old else problems[_SHOWN:], more=not is_old),
        _folded(
            "note",
            [_finding(each) for each in groups.advice if each.needs_attention and not is_old],
        ),
        tag("p", " ".join(record.statements(layout)), class_="hint"),
        class_="findings",
    )


def inspected(layout: Layout, before: Layout | None, width: int) -> Markup:
    """The same for a layout that is only being read."""
    result = check(layout, advice=False, before=before)
    groups = FindingGroups(result)
    found = [_finding(each) for each in (*groups.problems, *groups.missing)]
    return tag(
        "div",
        _verdict(result),
        *(
            tag("p", text, class_="alert alert-danger")
            for text in unaltered.objections(before, layout)
        ),
        *(side_view(layout, result, width, only_run=i) for i in range(len(layout.runs))),
        *found[:1],
        _folded("finding", found[1:], more=True),
        class_="findings",
    )


def _verdict(result: Result) -> Markup:
    groups = FindingGroups(result)
    tally = tag("b", f"{groups.tally}. ") if groups.tally else None
    return tag("p", status(result.verdict), tag("span", tally, groups.meaning), class_="verdict")


def _unaltered_fields(layout: Layout) -> list[str]:
    runs = enumerate(layout.runs)
    return [f"r{i}-{specs.UNALTERED.key}" for i, run in runs if run.unaltered_inter_axle_shafts]


def _folded(noun: str, items: list[Markup], *, more: bool = False) -> Markup | None:
    title = f"{len(items)} {'more ' * more}{noun}{'s' * (len(items) != 1)}"
    return fold(title, *items) if items else None


def _finding(finding: Finding) -> Markup:
    mark = None if finding.status == "note" else status(finding.status)
    return tag(
        "div",
        tag("p", mark, tag("b", finding.title), tag("span", finding.where), class_="finding-head"),
        tag("p", finding.message),
        tag("p", tag("b", "What to do: "), finding.remedy) if finding.remedy else None,
        class_=f"finding finding-{finding.status}",
    )


def _missing(walk: Walk, missing: tuple[Finding, ...]) -> Markup | None:
    if not missing:
        return None
    names = [field_for(walk.entry, path) for finding in missing for path in finding.fields]
    return tag(
        "div",
        tag("p", status("missing"), tag("b", "To enter or correct"), class_="finding-head"),
        _links(walk, names),
        fold("Why", *map(_finding, missing), is_open=len(missing) == 1),
        class_="finding finding-missing",
    )


def _links(walk: Walk, names: list[str]) -> Markup:
    """A button to each screen that holds one of the fields."""
    screens = walk.screens
    homes = {ask.name: screen for screen in reversed(screens) for ask in screen.fields}
    by_key = {screen.key: screen for screen in screens}
    links: dict[str, str] = {}
    for name in names:
        screen = homes.get(name)
        if name.endswith(specs.UNALTERED.key):
            screen = by_key.get(f"{name[:3]}inter-axle")
        elif screen is None and any(word in name for word in ("torque", "gear_ratio")):
            screen = by_key.get(TORQUE)
        if screen:
            links.setdefault(f"go:{screen.key}", title_in_list(walk, screen.title, screen.run))
        else:
            links.setdefault("full", f"{walk.entry.label_of(name)}, in the full form")
    shown = list(links.items())[:_LINKS_SHOWN]
    return tag("div", *(button(*link, style="") for link in shown), class_="places")


def title_in_list(walk: Walk, title: str, run: int | None) -> str:
    return f"{title} (run {run + 1})" if run and len(walk.entry.runs) > 1 else title


def _proposals(walk: Walk, solution: "Solution", layout: Layout, width: int) -> Markup:
    runs = range(len(layout.runs))
    limits = [f"r{index}-{specs.ADJUSTABLE[0].key}" for index in runs]
    if solution.already_passes:
        title, lead = "Nothing needs moving", "Every check that an adjustment could change passes."
    else:
        title = "Proposed fix" if solution.proposals else "No fix within what may move"
        lead = solution.reason or ""
    return tag(
        "section",
        tag("h3", title),
        tag("p", lead) if lead else None,
        None if solution.proposals else _links(walk, limits),
        hidden("proposed_for", fingerprint(interpret(walk.entry).layout or layout), data_host=True),
        *_offers(walk, solution, width),
        class_="proposals",
    )


def _offers(walk: Walk, solution: "Solution", width: int) -> Iterator[Markup]:
    if not solution.proposals and solution.nearest and solution.nearest.changes:
        nearest = _offer(walk, solution.nearest, 0, "Apply it anyway", width)
        yield fold("Nearest layout, which does not pass", nearest)
    for number, proposal in enumerate(each for each in solution.proposals if each.changes):
        label = f"Apply alternative {number}" if number else "Apply"
        offer = _offer(walk, proposal, number, label, width)
        yield fold(f"Alternative {number}", offer) if number else offer


def _offer(walk: Walk, proposal: "Proposal", number: int, label: str, width: int) -> Markup:
    changes = (tag("li", text[0].upper() + text[1:]) for text in proposal.changes)
    if walk.role in ("before", "as_built"):
        apply = tag("span", "This layout takes only what you measure.")
    else:
        data = hidden(f"proposal{number}", json.dumps(proposal.layout.to_json()), data_host=True)
        apply = join(data, button(f"apply:{number}", label, style="btn btn-primary"))
    return join(
        tag("ol", *changes, class_="changes"),
        tag("p", proposal.rank_reason, class_="hint") if proposal.rank_reason else None,
        *(tag("p", text, class_="warning") for text in proposal.warnings),
        tag("div", apply, tag("span", "It would be ", status(proposal.verdict)), class_="actions"),
        fold(
            "Room for error, and preview",
            *(tag("p", window.text) for window in proposal.windows),
            *(tag("p", f"Would remain: {text}") for text in proposal.remaining),
            side_view(proposal.layout, check(proposal.layout, advice=False), width),
        ),
    )
