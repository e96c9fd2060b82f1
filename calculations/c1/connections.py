"""Findings on how a run is connected: what drives it, what it drives, and its ratios."""

from collections.abc import Iterator

from calculations.c1.comparing import RATIO
from calculations.c1.context import RunContext
from calculations.c1.reporting import OUR_BOUND, Topic, down_to_limit, ours
from calculations.c1.rules import connections as rules
from calculations.c1.rules.ruling import Ruling
from calculations.findings import Finding, Status, Step

_SOURCE = ours("every unit of the driveline is included")
DRIVEN_BY = Topic("driveline", "What drives the run", "driven-by", _SOURCE)
ENDS_AT = Topic("driveline", "Where the run ends", "ends-at", _SOURCE)
SPEED_RATIO = Topic("driveline", "Speed ratio", "speed-ratio", _SOURCE)
TORQUE_RATIO = Topic("driveline", "Torque ratio", "torque-ratio", _SOURCE)

_FIXED = "That is right only for a final drive that is fixed to the chassis."
_SAY_SPRUNG = "If the axle moves on a suspension, say so and enter its laden and unladen positions."
_SHARE = "Speed ratio × torque ratio is {value}, under {limit}. "
_GEARED = (
    "Enter the run's greatest torque ÷ the transmission output's. A gear that halves the speed "
    "doubles the torque, and a locked differential can send it all one way."
)
# By rule: the message, the remedy, and the run's fields at fault.
_WORDING = {
    "unconnected": (
        "The run is driven by run {driven_by}, which does not lead back to the transmission.",
        "Name the run before it, or 0 for the transmission.",
        ("driven_by",),
    ),
    "pto drives": (
        "The run ends at a power take-off, but another run is driven from its end.",
        "Say that it ends at a unit, or say what really drives the other run.",
        ("ends_at",),
    ),
    "pto at axle": (
        "The run ends at a power take-off, and also at a sprung axle.",
        "Say which it ends at.",
        ("ends_at", "to_sprung_axle"),
    ),
    "unit at axle": (
        "The run ends at a unit that drives nothing, and also at a sprung axle.",
        "Say which it ends at.",
        ("ends_at", "to_sprung_axle"),
    ),
    "pto torque": (
        "The run ends at a power take-off, yet is entered as carrying the transmission's whole "
        "torque.",
        "Enter its greatest torque ÷ the transmission output's, or say what else it ends at.",
        ("torque_ratio",),
    ),
    "no axle": (f"No run ends at an axle, so this one is taken to. {_FIXED}", _SAY_SPRUNG, ()),
    "fixed axle": (f"The run ends at an axle that is not sprung. {_FIXED}", _SAY_SPRUNG, ()),
    "slowed early": (
        "The run is entered as turning at {value} of the speed of the transmission that drives it. "
        "Was the ratio of the unit at its end meant?",
        "Enter a unit's ratio on the runs that leave it, not on the run into it.",
        ("speed_ratio",),
    ),
    "share": (_SHARE + f"That claims that torque is shared or lost. {OUR_BOUND}", _GEARED, ()),
    "too little": (
        _SHARE + "Only a power take-off carries so little. Was a ratio turned upside down?",
        _GEARED,
        ("speed_ratio", "torque_ratio"),
    ),
}


def connection_findings(context: RunContext) -> Iterator[Finding]:
    """Only what is wrong: the result itself shows how each run is connected."""
    for topic, ruling in _rulings(context):
        if ruling.status is not Status.PASS:
            yield _finding(context, topic, ruling)


def _rulings(context: RunContext) -> Iterator[tuple[Topic, Ruling]]:
    run, index, driveline = context.run, context.index, context.driveline
    drives_a_run, to_axle = bool(driveline.driven(index)), run.to_sprung_axle or run.inter_axle
    if index in driveline.unconnected:
        yield DRIVEN_BY, Ruling(Status.MISSING, "unconnected")
    if driveline.ends_at[index] == "pto":
        yield ENDS_AT, rules.pto(drives_a_run, to_axle)
        yield TORQUE_RATIO, rules.pto_torque(run.torque_ratio)
        return
    if driveline.ends_at[index] == "axle":
        yield ENDS_AT, rules.run_to_axle(run.to_sprung_axle, index in driveline.taken_as_axle)
    else:
        yield ENDS_AT, rules.run_to_unit(drives_a_run, to_axle)
        if driveline.driver(index) is None:
            yield SPEED_RATIO, rules.run_from_transmission_to_unit(run.speed_ratio)
    yield TORQUE_RATIO, rules.power_share(run.speed_ratio, run.torque_ratio, _axles_before(context))


def _axles_before(context: RunContext) -> int:
    """A tick alone shares no torque: an axle must really drive the run."""
    driver = context.driveline.driver(context.index)
    if not context.run.inter_axle or driver is None or context.driveline.ends_at[driver] != "axle":
        return 0
    return 2 if context.layout.runs[driver].inter_axle else 1


def _finding(context: RunContext, topic: Topic, ruling: Ruling) -> Finding:
    run, (message, remedy, fields) = context.run, _WORDING[ruling.rule]
    ratio = None if ruling.limit is None else down_to_limit(ruling, RATIO)
    driven_by = context.driveline.driven_by[context.index]
    working = [
        Step("Driven by", "", "", f"run {driven_by}" if driven_by else "the transmission"),
        Step("Ends at", "", "", context.driveline.ends_at[context.index]),
        Step(
            "Share of the power",
            "speed ratio × torque ratio",
            f"{run.speed_ratio:g} × {run.torque_ratio:g}",
            RATIO.show(run.speed_ratio * run.torque_ratio),
        ),
    ]
    return topic.finding(
        context.edition,
        context.whole(),
        ruling.status,
        message.format(
            value=ratio and ratio.value_text,
            limit=ratio and ratio.limit_text,
            driven_by=run.driven_by,
        ),
        comparison=ratio,
        working=working,
        remedy=remedy,
        fields=map(context.field, fields),
    )
