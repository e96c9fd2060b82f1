"""What a part of the inspection has left to do, in a few words for its heading."""

from collections.abc import Iterable

from certification.models.inspections import ROAD_TEST_SCOPE
from certification.procedure import remeasuring
from certification.procedure.blocking import Blocker, Code
from certification.procedure.dossier import Dossier

_FAULT = "a fault to put right"
# Filling in a field does not settle these: only the server can say when they are.
_TO_SETTLE: dict[str, str] = {
    Code.LAYOUT_MISSING: "the as-built layout",
    Code.LAYOUT_OUTDATED: "saving the layout again",
    Code.LAYOUT_FAILS: "a failed check",
    Code.LAYOUT_INCOMPLETE: "figures that the layout lacks",
    Code.SHAFT_TABLE_INCOMPLETE: "the shaft table",
    Code.PROTOTYPE_UNFIT: "the prototype’s road test",
    Code.OBSERVATION_ADVERSE: _FAULT,
    Code.ANSWER_ADVERSE: _FAULT,
}
_TO_FILL_IN: dict[str, str] = {
    Code.LAYOUT_UNCONFIRMED: "confirming the layout",
    Code.CAUTION_UNACCEPTED: "reasons for cautions",
    Code.ANSWER_MISSING: "unanswered questions",
    Code.ANSWER_LAPSED: "unanswered questions",
}
_BY_FIRST_WORD = {
    "clearance": "clearance",
    "phasing": "phasing",
    "guards": "guards",
    "brackets": "centre bearings",
    "bushes": "centre bearings",
    "balanced": "balancing",
    "road": "road test",
}
_TICKS = "road test ticks"


def things_left(dossier: Dossier, blockers: Iterable[Blocker]) -> dict[str, list[str]]:
    """Each with the fields that it waits for, so that the page can drop it as they are filled."""
    left: dict[str, list[str]] = {}
    for blocker in blockers:
        code, field = blocker.code, blocker.field
        is_observation = code in (Code.OBSERVATION_MISSING, Code.OBSERVATION_LAPSED)
        observed = _BY_FIRST_WORD.get(field.partition("_")[0]) if is_observation else None
        if code == Code.LAYOUT_UNCONFIRMED and field != "layout_matches":
            left["readings"] = [each.name for each in remeasuring.figures(dossier)]
        elif words := _TICKS if field in ROAD_TEST_SCOPE else observed or _TO_FILL_IN.get(code):
            left.setdefault(words, []).append(field)
        else:
            left[_TO_SETTLE.get(code, "a disagreement within the job")] = []
        if observed and field == "road_test":
            left[_TICKS] = list(ROAD_TEST_SCOPE)
    return left
