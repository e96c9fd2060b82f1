"""Whether the joints of a run cancel one another's uneven speed."""

from collections.abc import Iterator, Mapping, Sequence
from math import radians, sin, sqrt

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
from calculations.c1.reporting import OUR_BOUND, Topic, down_to_limit, listed, ours, up_to_limit
from calculations.c1.rules import joints as rules
from calculations.c1.rules.joints import non_uniformity as non_uniformity
from calculations.findings import ConditionResult, Finding, RunResult, Status, Step
from calculations.geometry import Pose

NON_UNIFORMITY_CHECK = Topic("non-uniformity", "Non-uniformity")
EQUIVALENT_ANGLE = Topic("non-uniformity", "Equivalent joint angle", aspect="equivalent")
TOTAL_NON_UNIFORMITY = Topic(
    "total-non-uniformity",
    "Non-uniformity to the axle",
    source=ours("N from the transmission to the axle input, through auxiliary units"),
)
JOINT_RELATION = Topic("joint-relation", "Three-joint nomogram")

_MESSAGES = {
    "within": "N is {n}, within the range of {band}.",
    "above": "N is {n}, above the range of {band}.",
    "below": "N is {n}, below the range of {band}, and below the {limit} that the code's nomogram "
    "would accept.",
    "slightly negative": "N is {n}, just below the range of {band}. Equal angles are the ideal, "
    "and half of all careful measurements of them give a negative N. The code's nomogram accepts "
    "the same unevenness either way, so Tailshaft passes N down to {limit}.",
}


def non_uniformity_status(edition: Edition, value: float) -> Status:
    return rules.evenness(value, edition.min_non_uniformity, edition.max_non_uniformity).status


def _is_twisted(context: RunContext, condition: str) -> bool:
    """Whether a side view misses something: an offset, a yaw or a phase."""
    return context.poses[condition].has_offset_or_yaw or not all(map(in_phase, context.phases_deg))


def non_uniformity_findings(
    context: RunContext, results: Mapping[str, ConditionResult]
) -> Iterator[Finding]:
    for condition, result in results.items():
        yield _side_view_finding(context, condition, result)
        if _is_twisted(context, condition):
            yield _equivalent_angle_finding(context, condition, result.equivalent_angle_deg)


def _side_view_finding(context: RunContext, condition: str, result: ConditionResult) -> Finding:
    edition, value = context.edition, result.non_uniformity
    ruling = rules.evenness(value, edition.min_non_uniformity, edition.max_non_uniformity)
    is_negative = ruling.rule in ("below", "slightly negative")
    n = (down_to_limit if is_negative else up_to_limit)(ruling, NON_UNIFORMITY)
    band = f"{edition.min_non_uniformity:g} to {edition.max_non_uniformity:g}"
    message = _MESSAGES[ruling.rule].format(n=n.value_text, band=band, limit=n.limit_text)
    if ruling.rule == "below" and not exceeds(-value, edition.max_non_uniformity, NON_UNIFORMITY):
        message += " It is the sign that is outside the range, not the size."
    every_letter = list(map(context.letter, range(len(context.even))))
    letters = context.cardan(every_letter)
    if even := [letter for letter in every_letter if letter not in letters]:
        message += f" It leaves out {listed(even)}: such a joint turns evenly."
    angles = [FINE_DEGREES.show(abs(angle)) for angle in context.cardan(result.side_angles_deg)]
    return NON_UNIFORMITY_CHECK.finding(
        edition,
        context.whole(condition),
        ruling.status,
        message,
        comparison=n,
        working=[Step("N", _alternating(letters), _alternating(angles), n.value_text)],
        remedy="" if n.within else _remedy(context, letters, is_negative),
    )


def _remedy(context: RunContext, letters: Sequence[str], is_negative: bool) -> str:
    larger, smaller = letters[0::2], letters[1::2]
    if is_negative:
        larger, smaller = smaller, larger
    how = "a centre bearing's height" if len(context.run.shafts) > 1 else "the slope of either unit"
    or_else = f", or to open it at {listed(smaller)}" if smaller else ""
    return f"Change {how} to reduce the angle at {listed(larger)}{or_else}."


def _alternating(angles: Sequence[str]) -> str:
    terms = (f"{'+−'[index % 2]} sin {angle} tan {angle}" for index, angle in enumerate(angles))
    return " ".join(terms).removeprefix("+ ")


def total_non_uniformity_findings(
    contexts: Sequence[RunContext], results: Sequence[RunResult]
) -> Iterator[Finding]:
    for path in contexts[0].driveline.paths_to_first_axles:
        for condition in contexts[0].layout.conditions if len(path) > 1 else ():
            runs = [(contexts[run], results[run].conditions[condition]) for run in path]
            yield _total_finding(runs, condition)


def _total_finding(runs: Sequence[tuple[RunContext, ConditionResult]], condition: str) -> Finding:
    last = runs[-1][0]
    sizes = [
        rules.size_of_n(
            result.non_uniformity,
            result.equivalent_angle_deg if _is_twisted(context, condition) else None,
        )
        for context, result in runs
    ]
    ruling = rules.evenness_through_units(sizes, last.edition.max_non_uniformity)
    total = up_to_limit(ruling, NON_UNIFORMITY)
    angles = [angle for context, result in runs for angle in context.cardan(result.side_angles_deg)]
    names = [context.layout.run_label(context.index) for context, _ in runs]
    return TOTAL_NON_UNIFORMITY.finding(
        last.edition,
        last.whole(condition),
        ruling.status,
        f"From the transmission to this axle, the runs' sizes of N add up to {total.value_text}, "
        f"{'within' if total.within else 'over'} {total.limit_text}. They are added because the "
        f"phase across a unit is not known. {OUR_BOUND}",
        comparison=total,
        working=[
            Step(
                "The code's signed sum",
                "sin A tan A − sin B tan B + …, through every run",
                _alternating([FINE_DEGREES.show(abs(angle)) for angle in angles]),
                NON_UNIFORMITY.show(non_uniformity(angles)),
            ),
            Step(
                "Sum of sizes",
                "Σ |N|, or sin θ tan θ where offset, yaw or phase makes that greater",
                " + ".join(map(NON_UNIFORMITY.show, sizes)),
                total.value_text,
            ),
        ],
        remedy=f"Match the joint angles more closely, first in “{names[sizes.index(max(sizes))]}”.",
    )


def _equivalent_angle_finding(context: RunContext, condition: str, angle_deg: float) -> Finding:
    ruling = rules.evenness_in_3d(angle_deg, context.edition.max_equivalent_angle_deg)
    angle = up_to_limit(ruling, DEGREES)
    slowest_share = 1 - sin(radians(angle_deg)) ** 2
    return EQUIVALENT_ANGLE.finding(
        context.edition,
        context.whole(condition),
        ruling.status,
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
    """The nomogram, which is only for three Cardan joints in phase and in about one plane."""
    if (
        len(context.run.joints) != 3
        or any(context.even)
        or not all(map(in_phase, context.phases_deg))
    ):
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
    first, middle, last = map(context.letter, range(3))
    squares = f"{DEGREES.number(a)}² + {DEGREES.number(c)}²"
    return JOINT_RELATION.finding(
        context.edition,
        context.joint(1, condition),
        Status.NOTE,
        f"Joint {middle} is at {angle.value_text}, "
        f"{'within' if angle.within else 'outside'} the {span} "
        f"that cancels joints {first} and {last}; the ideal is {ideal}. "
        "The code accepts this method or N.",
        comparison=angle,
        working=[
            Step(f"Ideal {middle}", f"√({first}² + {last}²)", f"√({squares})", ideal),
            Step(
                f"Acceptable {middle}",
                f"√({first}² + {last}² ± {band:g})",
                f"√({squares} ± {band:g})",
                span,
            ),
        ],
        remedy=""
        if angle.within
        else f"For the smoothest running, bring joint {middle} nearer {ideal}.",
    )
