"""Phasing, slip joints and suspension travel."""

from collections.abc import Iterator
from math import dist, remainder

from calculations.c1.comparing import DEGREES, FINE_MM, MM, at_least, at_most, rounded
from calculations.c1.context import RunContext
from calculations.c1.reporting import Topic
from calculations.findings import Finding, Status, Step
from calculations.layout import Spline

PHASING = Topic("phasing", "Phasing")
SLIP_ENGAGEMENT = Topic("slip-engagement", "Slip joint engagement")
SLIP_CLEARANCE = Topic("slip-clearance", "Slip joint end clearance")
SUSPENSION_TRAVEL = Topic("suspension-travel", "Suspension travel")

_SPLINE_FIGURES = {
    SLIP_ENGAGEMENT: ("engagement_extended_mm", "engagement when extended", "a longer spline"),
    SLIP_CLEARANCE: ("clearance_contracted_mm", "end clearance when contracted", "more travel"),
}


def _phase_error_deg(phase_deg: float) -> float:
    """A yoke is the same after half a turn."""
    return abs(remainder(phase_deg, 180))


def in_phase(phase_deg: float) -> bool:
    """
    >>> in_phase(0), in_phase(180), in_phase(90)
    (True, True, False)
    """
    return DEGREES.compared(_phase_error_deg(phase_deg)) == 0


def phasing_finding(context: RunContext, index: int) -> Finding:
    phase_deg = context.run.shafts[index].phase_deg
    error = at_most(_phase_error_deg(phase_deg), 0.0, DEGREES)
    formula = f"distance of the phase, {DEGREES.show(phase_deg)}, from 0° or 180°"
    return PHASING.finding(
        context.edition,
        context.shaft(index),
        Status.PASS if error.within else Status.CAUTION,
        f"The yokes are {'in' if error.within else f'{error.value_text} out of'} phase.",
        comparison=error,
        working=[Step("Phase error", formula, "", error.value_text)],
        remedy="Assemble the shaft with both yokes in one plane, unless the driveline's "
        "manufacturer specifies this phasing.",
    )


def slip_findings(context: RunContext, index: int) -> Iterator[Finding]:
    lengths_mm = context.lengths_mm(index)
    longest_mm, shortest_mm = max(lengths_mm), min(lengths_mm)
    travel_mm = rounded(longest_mm - shortest_mm, MM.places)
    numbers = f"{FINE_MM.number(longest_mm)} − {FINE_MM.number(shortest_mm)}"
    travel = Step("Travel needed", "longest − shortest length", numbers, MM.show(travel_mm))
    if context.run.shafts[index].slip != "none":
        edition = context.edition
        yield _spline_finding(context, index, SLIP_ENGAGEMENT, edition.engagement_diameters, travel)
        yield _spline_finding(context, index, SLIP_CLEARANCE, edition.clearance_diameters, travel)
        return
    at_axle = context.run.to_sprung_axle and index == len(context.run.shafts) - 1
    if at_axle or travel_mm:
        why = "ends at a sprung axle" if at_axle else "changes length between load conditions"
        yield SLIP_ENGAGEMENT.finding(
            context.edition,
            context.shaft(index),
            Status.FAIL,
            f"The shaft {why} but has no slip joint. The conditions entered need "
            f"{travel.answer} of travel.",
            working=[travel],
            remedy="Fit a slip joint with enough travel for full bump, rebound and axle wind-up.",
        )


def _spline_finding(
    context: RunContext, index: int, topic: Topic, diameters: float, travel: Step
) -> Finding:
    name, words, better = _SPLINE_FIGURES[topic]
    spline = context.run.shafts[index].spline or Spline()
    value_mm: float | None = getattr(spline, name)
    needs = f"The conditions entered need {travel.answer} of travel."
    if spline.diameter_mm is None or value_mm is None:
        absent = {
            key: label
            for key, label in (("diameter_mm", "diameter"), (name, words))
            if getattr(spline, key) is None
        }
        return topic.finding(
            context.edition,
            context.shaft(index),
            Status.MISSING,
            f"The slip joint's {words} cannot be checked. {needs}",
            working=[travel],
            remedy=f"Enter the spline's {' and its '.join(absent.values())}. Take the worst over "
            "full bump, rebound and axle wind-up.",
            fields=[context.field("shafts", index, "spline", key) for key in absent],
        )
    length = at_least(value_mm, diameters * spline.diameter_mm, MM)
    side = "at least" if length.within else "under"
    least = Step(
        f"Least {words}",
        f"{diameters:.1f} × spline diameter",
        f"{diameters:.1f} × {spline.diameter_mm:g}",
        length.limit_text,
    )
    return topic.finding(
        context.edition,
        context.shaft(index),
        Status.PASS if length.within else Status.FAIL,
        f"The {words} is {length.value_text}, {side} the {length.limit_text} required. {needs}",
        comparison=length,
        working=[least, travel],
        remedy=f"Make the shaft {length.margin_text.lstrip('−')} "
        f"{'longer' if topic is SLIP_ENGAGEMENT else 'shorter'} if the other end of its travel "
        f"allows, or fit a slip joint with {better}.",
    )


def suspension_travel_findings(context: RunContext) -> Iterator[Finding]:
    run = context.run
    if not run.to_sprung_axle:
        return
    last = len(run.joints) - 1
    for index in (0, last) if run.inter_axle else (last,):
        yield _travel_finding(context, index)


def _travel_finding(context: RunContext, index: int) -> Finding:
    unladen, laden = (context.poses[name].points[index] for name in ("unladen", "laden"))
    moved_mm = rounded(dist(unladen, laden), MM.places)
    status = Status.PASS
    if moved_mm:
        message = f"The axle joint moves {MM.show(moved_mm)} between unladen and laden."
    elif context.layout.vehicle.self_levelling_suspension:
        message = "The axle joint keeps its place under load, as the suspension is self-levelling."
    else:
        status = Status.CAUTION
        message = (
            "The axle joint is entered in the same place laden and unladen, but a sprung axle "
            "moves under load."
        )
    formula = "distance from the unladen to the laden position"
    return SUSPENSION_TRAVEL.finding(
        context.edition,
        context.joint(index),
        status,
        message,
        figure=(moved_mm, MM),
        working=[Step("Movement", formula, "", MM.show(moved_mm))],
        remedy="Enter the joint's position in both conditions, or record that the suspension is "
        "self-levelling.",
    )
