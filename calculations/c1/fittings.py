"""Phasing, slip joints and suspension travel."""

from collections.abc import Iterator
from math import dist

from calculations.c1.comparing import DEGREES, FINE_MM, MM, WHOLE_MM
from calculations.c1.context import RunContext
from calculations.c1.reporting import OUR_BOUND, Topic, down_to_limit, ours, signed, up_to_limit
from calculations.c1.rules import fittings as rules
from calculations.c1.rules.ruling import worst
from calculations.findings import Finding, Status, Step
from calculations.layout import Spline
from calculations.units import rounded

PHASING = Topic("phasing", "Phasing")
SLIP_ENGAGEMENT = Topic("slip-engagement", "Slip joint engagement")
SLIP_CLEARANCE = Topic("slip-clearance", "Slip joint end clearance")
SUSPENSION_TRAVEL = Topic("suspension-travel", "Suspension travel")
HEIGHTS = Topic("heights", "Heights", source=ours("figures that cannot be right"))

_SPLINE_FIGURES = {
    SLIP_ENGAGEMENT: ("engagement_extended_mm", "engagement when extended", "a longer spline"),
    SLIP_CLEARANCE: ("clearance_contracted_mm", "end clearance when contracted", "more travel"),
}
_TRAVEL_MESSAGES = {
    "moves": "The axle joint moves {size} between unladen and laden.",
    "self-levelling": "The axle joint moves {size} under load, as the suspension is "
    "self-levelling.",
    "still": "The axle joint moves only {size} between unladen and laden, but a sprung axle should "
    "move at least {limit}. " + OUR_BOUND,
    "drops": "The axle joint is {size} lower laden than unladen, but load brings an "
    "axle nearer the "
    "rail. Were the heights measured upward, or the two columns swapped?",
    "unloads": "The axle joint is {size} lower laden than unladen, more than {limit}. "
    "That is right "
    "only for an axle that unloads or levels itself. " + OUR_BOUND,
}
_MEASURE_DOWN = "Check that each height is measured down from the rail, and is in its own column."
_MEASURE_BOTH = (
    "Enter the joint's position in both conditions, or record that the suspension is "
    "self-levelling."
)


def in_phase(phase_deg: float) -> bool:
    """
    >>> in_phase(0), in_phase(180), in_phase(90)
    (True, True, False)
    """
    return rules.phasing(phase_deg).status is Status.PASS


def phasing_finding(context: RunContext, index: int) -> Finding:
    phase_deg = context.run.shafts[index].phase_deg
    ruling = rules.phasing(phase_deg)
    error = up_to_limit(ruling, DEGREES)
    formula = f"distance of the phase, {DEGREES.show(phase_deg)}, from 0° or 180°"
    return PHASING.finding(
        context.edition,
        context.shaft(index),
        ruling.status,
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
    ruling = rules.shaft_without_slip(longest_mm - shortest_mm, at_axle)
    if ruling.status is not Status.PASS:
        stretch = None if at_axle else up_to_limit(ruling, MM)
        why, whose = "ends at a sprung axle", ""
        if stretch is not None:
            why, whose = f"changes length by more than {stretch.limit_text}", f" {OUR_BOUND}"
        yield SLIP_ENGAGEMENT.finding(
            context.edition,
            context.shaft(index),
            ruling.status,
            f"The shaft {why} but has no slip joint. The conditions entered need "
            f"{travel.answer} of travel.{whose}",
            comparison=stretch,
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
    ruling = rules.spline_length(value_mm, spline.diameter_mm, diameters)
    if ruling.status is Status.PASS and (impossible := _overlong_spline(context, index, topic)):
        return impossible
    length = down_to_limit(ruling, MM)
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
        ruling.status,
        f"The {words} is {length.value_text}, {side} the {length.limit_text} required. {needs}",
        comparison=length,
        working=[least, travel],
        remedy=f"Make the shaft {length.margin_text.lstrip('−')} "
        f"{'longer' if topic is SLIP_ENGAGEMENT else 'shorter'} if the other end of its travel "
        f"allows, or fit a slip joint with {better}.",
    )


def _overlong_spline(context: RunContext, index: int, topic: Topic) -> Finding | None:
    spline = context.run.shafts[index].spline or Spline()
    figures = spline.engagement_extended_mm or 0.0, spline.clearance_contracted_mm or 0.0
    ruling = rules.spline_fits(*figures, max(context.lengths_mm(index)))
    if ruling.status is Status.PASS:
        return None
    total = up_to_limit(ruling, WHOLE_MM)
    numbers = " + ".join(map(MM.number, figures))
    return topic.finding(
        context.edition,
        context.shaft(index),
        ruling.status,
        f"The spline's engagement and end clearance add up to {total.value_text}, but the whole "
        f"shaft is only {total.limit_text} long.",
        comparison=total,
        working=[Step("Spline", "engagement + end clearance", numbers, total.value_text)],
        remedy="Enter both in millimetres along the spline. Is there a digit too many, or was "
        "the shaft's own length entered?",
        fields=[
            context.field("shafts", index, "spline", name) for name, *_ in _SPLINE_FIGURES.values()
        ],
    )


def height_findings(context: RunContext) -> Iterator[Finding]:
    ruling = rules.heights([z for pose in context.poses.values() for _, _, z in pose.points])
    if ruling.status is Status.PASS or ruling.value is None:
        return
    furthest = f"{ruling.value:g}"
    yield HEIGHTS.finding(
        context.edition,
        context.whole(),
        ruling.status,
        f"Every joint is within {rules.HEIGHTS_IN_METRES_WITHIN} mm of the rail. Were the heights "
        "typed in metres?",
        figure=(ruling.value, FINE_MM),
        working=[Step("Greatest height", "", "", FINE_MM.show(ruling.value))],
        remedy=f"Enter the heights in millimetres: {furthest} m is {MM.show(1000 * ruling.value)}.",
        fields=[context.field("joints", index, "z_mm") for index in range(len(context.run.joints))],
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
    levels = context.layout.vehicle.self_levelling_suspension
    points_forward = not context.poses["unladen"].points_rearward
    moved_mm = dist(unladen, laden)
    drop = rules.axle_drop(laden[2] - unladen[2], may_unload=levels or points_forward)
    ruling = worst(rules.axle_travel(moved_mm, levels), drop)
    formula = "distance from the unladen to the laden position"
    working = [Step("Movement", formula, "", MM.show(moved_mm))]
    comparison = None
    if ruling is drop:
        comparison = up_to_limit(ruling, MM)
        numbers = f"{MM.number(laden[2])} − {signed(MM.number(unladen[2]))}"
        working.append(Step("Drop", "laden z − unladen z", numbers, comparison.value_text))
    elif ruling.limit is not None:
        comparison = down_to_limit(ruling, MM)._replace(value=rounded(moved_mm, MM.places))
    return SUSPENSION_TRAVEL.finding(
        context.edition,
        context.joint(index),
        ruling.status,
        _TRAVEL_MESSAGES[ruling.rule].format(
            size=comparison.value_text if comparison else MM.show(moved_mm),
            limit=comparison and comparison.limit_text,
        ),
        comparison=comparison,
        figure=(rounded(moved_mm, MM.places), MM),
        working=working,
        remedy=_MEASURE_DOWN if ruling is drop else _MEASURE_BOTH,
        fields=[context.field("joints", index, "z_mm")],
    )
