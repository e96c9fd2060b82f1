"""The true angle of each universal joint, in each load condition."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from calculations.c1.comparing import DEGREES, FINE_DEGREES, MM, RPM, Comparison, at_least, at_most
from calculations.c1.context import RunContext
from calculations.c1.reporting import REFERENCE_FIELD, REFERENCE_REMEDY, Topic, signed
from calculations.findings import Finding, Status, Step
from calculations.geometry import Pose, joint_letter

JOINT_ANGLE = Topic("joint-angle", "Joint angle")
INTER_AXLE = Topic("joint-angle", "Inter-axle joint angles", aspect="inter-axle")

# Spicer's greatest joint angle for a shaft speed, as (rpm, degrees).
SPICER_MAX_ANGLES = (
    (1500, 11.5),
    (2000, 8.7),
    (2500, 7.0),
    (3000, 5.8),
    (3500, 5.0),
    (4000, 4.2),
    (4500, 3.7),
    (5000, 3.2),
)


def max_angle_for_speed_deg(rpm: float) -> float:
    """Linear between the rows of the table; above it, angle × speed stays at 16,000.

    >>> max_angle_for_speed_deg(3250), max_angle_for_speed_deg(8000)
    (5.4, 2.0)
    """
    rpm = max(rpm, SPICER_MAX_ANGLES[0][0])
    for (slow_rpm, slow_deg), (fast_rpm, fast_deg) in pairwise(SPICER_MAX_ANGLES):
        if rpm <= fast_rpm:
            return slow_deg + (fast_deg - slow_deg) * (rpm - slow_rpm) / (fast_rpm - slow_rpm)
    return fast_deg * fast_rpm / rpm


class Ruling(NamedTuple):
    """The status of an angle, the limit that decides it, and the rule that the limit is from."""

    status: Status
    limit_deg: float
    rule: str


def rule_on(context: RunContext, angle_deg: float) -> Ruling:
    edition, duty = context.edition, context.duty
    angle_deg = DEGREES.compared(angle_deg)
    if (makers_deg := context.run.manufacturer_max_angle_deg) is not None:
        if not context.layout.manufacturer_reference:
            return Ruling(Status.MISSING, makers_deg, "unreferenced")
        if angle_deg > DEGREES.compared(makers_deg):
            return Ruling(Status.FAIL, makers_deg, "manufacturer")
    elif angle_deg > duty.max_angle_deg:
        return Ruling(Status.FAIL, duty.max_angle_deg, "maximum")
    if angle_deg < edition.min_angle_deg:
        return Ruling(Status.CAUTION, edition.min_angle_deg, "minimum")
    if makers_deg is not None:
        return Ruling(Status.PASS, makers_deg, "range")
    if angle_deg > duty.recommended_angle_deg:
        return Ruling(Status.CAUTION, duty.recommended_angle_deg, "recommended")
    limit_deg = _passing_limit_deg(context)
    if angle_deg > edition.high_angle_over_deg and context.speed.absent:
        return Ruling(Status.MISSING, edition.high_angle_over_deg, "unknown speed")
    if angle_deg > limit_deg:
        return Ruling(Status.CAUTION, limit_deg, "speed")
    return Ruling(Status.PASS, limit_deg, "range")


def _passing_limit_deg(context: RunContext) -> float:
    """The recommended maximum, or less where the shaft is fast as well."""
    limit_deg = context.duty.recommended_angle_deg
    if context.rpm is not None and limit_deg > context.edition.high_angle_over_deg:
        for_speed_deg = DEGREES.compared(max_angle_for_speed_deg(context.rpm))
        return min(limit_deg, max(for_speed_deg, context.edition.high_angle_over_deg))
    return limit_deg


def joint_angle_findings(context: RunContext) -> Iterator[Finding]:
    for index in range(len(context.run.joints)):
        for condition, pose in context.poses.items():
            yield _joint_finding(context, index, condition, pose)
    if context.run.inter_axle:
        for condition, pose in context.poses.items():
            yield _inter_axle_finding(context, condition, pose)


def _joint_finding(context: RunContext, index: int, condition: str, pose: Pose) -> Finding:
    angle_deg, min_deg = pose.true_angles_deg[index], context.edition.min_angle_deg
    ruling = rule_on(context, angle_deg)
    nearer_minimum = ruling.rule == "range" and angle_deg - min_deg < ruling.limit_deg - angle_deg
    if ruling.rule == "minimum" or nearer_minimum:
        angle = at_least(angle_deg, min_deg, DEGREES)
    else:
        angle = at_most(angle_deg, ruling.limit_deg, DEGREES)
    working = _working(pose, index)
    makers_deg = context.run.manufacturer_max_angle_deg
    if makers_deg is not None:
        working.append(context.makers_step("Greatest angle", DEGREES.show(makers_deg)))
    return JOINT_ANGLE.finding(
        context.edition,
        context.joint(index, condition),
        ruling.status,
        _message(context, ruling, angle),
        comparison=angle,
        working=working,
        remedy="" if ruling.status is Status.PASS else _remedy(context, ruling, index, pose),
        code_limit=context.duty.recommended_angle_deg if angle.limit == makers_deg else None,
        fields=[REFERENCE_FIELD] if ruling.rule == "unreferenced" else context.speed.fields,
    )


def _message(context: RunContext, ruling: Ruling, angle: Comparison) -> str:
    works, limit = f"The joint works at {angle.value_text}", DEGREES.show(ruling.limit_deg)
    duty, rpm = context.duty, context.rpm
    if context.run.manufacturer_max_angle_deg is not None:
        codes = DEGREES.show(duty.recommended_angle_deg)
        upper = f"the manufacturer's maximum of {limit} (the code recommends up to {codes})"
    else:
        upper = limit
    match ruling.rule:
        case "range":
            return f"{works}, between {DEGREES.show(context.edition.min_angle_deg)} and {upper}."
        case "minimum":
            return f"{works}, under the {limit} that keeps its needle rollers from brinelling."
        case "manufacturer":
            return f"{works}, over {upper}."
        case "maximum":
            return f"{works}, over the maximum of {limit}."
        case "unreferenced":
            return f"{works}, but the manufacturer's maximum of {limit} has no reference."
        case "unknown speed":
            return f"{works}. Over {limit} its speed matters, and the design speed is not known."
    message = f"{works}, over the {limit} recommended for {duty.name} duty."
    if rpm is None or DEGREES.compared(angle.value) <= DEGREES.compared(
        max_angle_for_speed_deg(rpm)
    ):
        return message
    too_fast = (
        f"{DEGREES.show(max_angle_for_speed_deg(rpm))} that suits {RPM.show(rpm)}. The code refers "
        "high speed with a high angle to the shaft's manufacturer."
    )
    if ruling.rule == "speed":
        return f"{works}, over the {too_fast}"
    return f"{message} It is also over the {too_fast}"


def _remedy(context: RunContext, ruling: Ruling, index: int, pose: Pose) -> str:
    if ruling.rule == "unreferenced":
        return REFERENCE_REMEDY
    if ruling.rule == "unknown speed":
        return context.speed.remedy
    aim = "Open the angle" if ruling.rule == "minimum" else "Reduce the angle"
    if ruling.rule != "minimum" and abs(pose.plan_angles_deg[index]) > abs(
        pose.side_angles_deg[index]
    ):
        return f"{aim}: most of it is sideways, so lessen the offset or lengthen the shaft."
    shafts = len(context.run.shafts)
    if shafts == 1:
        unit = "driving" if index == 0 else "driven"
        return f"{aim} by changing the slope of the {unit} unit, then check the other joint."
    bearing = min(max(index, 1), shafts - 1)
    return f"{aim} by changing the height of centre bearing {bearing}, then check the other joints."


def _working(pose: Pose, index: int) -> list[Step]:
    steps = []
    if index < len(pose.lengths_mm):
        (x1, _, z1), (x2, _, z2) = pose.points[index : index + 2]
        steps.append(
            Step(
                f"Slope of shaft {index + 1}",
                "tan⁻¹(Δz ÷ Δx)",
                f"tan⁻¹({MM.number(z2 - z1)} ÷ {signed(MM.number(x2 - x1))})",
                DEGREES.show(pose.slopes_deg[index + 1]),
            )
        )
    side = DEGREES.show(pose.side_angles_deg[index])
    numbers = _difference(pose.slopes_deg, index)
    steps.append(Step("Side-view angle", "slope before − slope after", numbers, side))
    true = DEGREES.show(pose.true_angles_deg[index])
    if not any(pose.yaws_deg[index : index + 2]):
        return [*steps, Step("True angle", "size of the side-view angle", "", true)]
    plan = DEGREES.show(pose.plan_angles_deg[index])
    return [
        *steps,
        Step("Plan-view angle", "yaw before − yaw after", _difference(pose.yaws_deg, index), plan),
        Step(
            "True angle",
            "angle between the two axes in 3D",
            f"about √({signed(side)}² + {signed(plan)}²)".replace("°", ""),
            true,
        ),
    ]


def _difference(angles_deg: tuple[float, ...], index: int) -> str:
    before, after = angles_deg[index : index + 2]
    return f"{FINE_DEGREES.show(before)} − {signed(FINE_DEGREES.show(after))}"


def end_difference_deg(pose: Pose) -> float:
    """The first joint's angle less the last's, each as it is printed."""
    return DEGREES.compared(pose.true_angles_deg[0]) - DEGREES.compared(pose.true_angles_deg[-1])


def _inter_axle_finding(context: RunContext, condition: str, pose: Pose) -> Finding:
    limit_deg = context.edition.inter_axle_difference_deg
    difference = at_most(abs(end_difference_deg(pose)), limit_deg, DEGREES)
    first, last = DEGREES.show(pose.true_angles_deg[0]), DEGREES.show(pose.true_angles_deg[-1])
    letter = joint_letter(len(pose.points) - 1)
    side = "within" if difference.within else "more than"
    return INTER_AXLE.finding(
        context.edition,
        context.whole(condition),
        Status.PASS if difference.within else Status.CAUTION,
        f"The end joints of the inter-axle shaft differ by {difference.value_text}, {side} "
        f"{difference.limit_text}.",
        comparison=difference,
        working=[
            Step("Difference", f"|A − {letter}|", f"|{first} − {last}|", difference.value_text)
        ],
        remedy="Set both axles to their manufacturer's installation angles, so that the two "
        "joints work at the same angle.",
    )
