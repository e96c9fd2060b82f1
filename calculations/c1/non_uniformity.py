"""Whether the joints of a run cancel one another's uneven speed."""

from collections.abc import Iterator, Mapping, Sequence
from math import radians, sin, sqrt, tan

from calculations.c1.comparing import (
    DEGREES,
    FINE_DEGREES,
    NON_UNIFORMITY,
    at_least,
    at_most,
    exceeds,
)
from calculations.c1.context import RunContext
from calculations.c1.editions import Edition
from calculations.c1.fittings import in_phase
from calculations.c1.kinematics import bends
from calculations.c1.reporting import Topic, listed
from calculations.findings import ConditionResult, Finding, Status, Step
from calculations.geometry import Pose, joint_letter

NON_UNIFORMITY_CHECK = Topic("non-uniformity", "Non-uniformity")
EQUIVALENT_ANGLE = Topic("non-uniformity", "Equivalent joint angle", aspect="equivalent")
JOINT_RELATION = Topic("joint-relation", "Three-joint nomogram")


def non_uniformity(side_angles_deg: Sequence[float]) -> float:
    """N = sin A tan A − sin B tan B + sin C tan C − …

    >>> round(non_uniformity([0.65, 3.27, 4.42]), 5)
    0.00283
    """
    terms = [sin(angle) * tan(angle) for angle in map(radians, side_angles_deg)]
    return sum(terms[0::2]) - sum(terms[1::2])


def non_uniformity_status(edition: Edition, value: float) -> Status:
    value = NON_UNIFORMITY.compared(value)
    within = edition.min_non_uniformity <= value <= edition.max_non_uniformity
    return Status.PASS if within else Status.CAUTION


def non_uniformity_findings(
    context: RunContext, results: Mapping[str, ConditionResult]
) -> Iterator[Finding]:
    phased = not all(map(in_phase, context.phases_deg))
    for condition, result in results.items():
        yield _side_view_finding(context, condition, result)
        if phased or context.poses[condition].has_offset_or_yaw:
            yield _equivalent_angle_finding(context, condition, result.equivalent_angle_deg)


def _side_view_finding(context: RunContext, condition: str, result: ConditionResult) -> Finding:
    edition, value = context.edition, result.non_uniformity
    band = f"{edition.min_non_uniformity:g} to {edition.max_non_uniformity:g}"
    # The lower the better, so a passing value's margin is always taken to the upper limit.
    comparison = at_most(value, edition.max_non_uniformity, NON_UNIFORMITY)
    side = "within" if comparison.within else "above"
    message = f"N is {comparison.value_text}, {side} the range of {band}."
    letters = [joint_letter(index) for index in range(len(result.side_angles_deg))]
    larger, smaller = listed(letters[0::2]), listed(letters[1::2])
    if exceeds(edition.min_non_uniformity, value, NON_UNIFORMITY):
        comparison = at_least(value, edition.min_non_uniformity, NON_UNIFORMITY)
        message = f"N is {comparison.value_text}, below the range of {band}."
        if not exceeds(-value, edition.max_non_uniformity, NON_UNIFORMITY):
            message += " It is the sign that is outside the range, not the size."
        larger, smaller = smaller, larger
    angles = [FINE_DEGREES.show(abs(angle)) for angle in result.side_angles_deg]
    how = "a centre bearing's height" if len(letters) > 2 else "the slope of either unit"
    return NON_UNIFORMITY_CHECK.finding(
        edition,
        context.whole(condition),
        non_uniformity_status(edition, value),
        message,
        comparison=comparison,
        working=[Step("N", _alternating(letters), _alternating(angles), comparison.value_text)],
        remedy=f"Change {how} to reduce the angle at {larger}, or to open it at {smaller}.",
    )


def _alternating(angles: Sequence[str]) -> str:
    terms = (f"{'+−'[index % 2]} sin {angle} tan {angle}" for index, angle in enumerate(angles))
    return " ".join(terms).removeprefix("+ ")


def _equivalent_angle_finding(context: RunContext, condition: str, angle_deg: float) -> Finding:
    angle = at_most(angle_deg, context.edition.max_equivalent_angle_deg, DEGREES)
    slowest_share = 1 - sin(radians(angle_deg)) ** 2
    return EQUIVALENT_ANGLE.finding(
        context.edition,
        context.whole(condition),
        Status.PASS if angle.within else Status.CAUTION,
        f"With offsets and phasing, the run turns as unevenly as one joint at {angle.value_text}, "
        f"{'within' if angle.within else 'over'} {angle.limit_text}.",
        comparison=angle,
        working=[
            Step(
                "θ",
                "cos⁻¹ √(slowest ÷ fastest output speed, by exact 3D kinematics)",
                f"cos⁻¹ √{slowest_share:.7f}",
                angle.value_text,
            )
        ],
        remedy="Joints cancel only when they bend in one plane with their yokes in phase. Lessen "
        "the sideways offset, set the units parallel, or correct the phasing.",
    )


def joint_relation_findings(context: RunContext) -> Iterator[Finding]:
    """The nomogram, which is only for three joints in phase and in about one plane."""
    if len(context.run.joints) != 3 or not all(map(in_phase, context.phases_deg)):
        return
    for condition, pose in context.poses.items():
        if not exceeds(_out_of_plane_deg(pose), context.edition.out_of_plane_deg, DEGREES):
            yield _joint_relation_finding(context, condition, pose)


def _out_of_plane_deg(pose: Pose) -> float:
    """How far any joint bends out of the plane of the one that bends most."""
    each = bends(pose)
    largest = max(each, key=abs)
    return max(abs((bend / largest).imag) for bend in each) * abs(largest) if largest else 0.0


def _joint_relation_finding(context: RunContext, condition: str, pose: Pose) -> Finding:
    a, b, c = pose.true_angles_deg
    band = context.edition.relation_band_deg2
    ideal2 = a**2 + c**2
    low_deg, high_deg = sqrt(max(ideal2 - band, 0.0)), sqrt(ideal2 + band)
    if low_deg and b - low_deg < high_deg - b:
        angle = at_least(b, low_deg, DEGREES)
    else:
        angle = at_most(b, high_deg, DEGREES)
    ideal, span = DEGREES.show(sqrt(ideal2)), f"{DEGREES.show(low_deg)} to {DEGREES.show(high_deg)}"
    squares = f"{DEGREES.number(a)}² + {DEGREES.number(c)}²"
    return JOINT_RELATION.finding(
        context.edition,
        context.joint(1, condition),
        Status.NOTE,
        f"Joint B is at {angle.value_text}, {'within' if angle.within else 'outside'} the {span} "
        f"that cancels joints A and C; the ideal is {ideal}. The code accepts this method or N.",
        comparison=angle,
        working=[
            Step("Ideal B", "√(A² + C²)", f"√({squares})", ideal),
            Step("Acceptable B", f"√(A² + C² ± {band:g})", f"√({squares} ± {band:g})", span),
        ],
        remedy="" if angle.within else f"For the smoothest running, bring joint B nearer {ideal}.",
    )
