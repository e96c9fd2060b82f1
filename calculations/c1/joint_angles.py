"""The true angle of each universal joint, in each load condition."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from calculations.c1.comparing import DEGREES, FINE_DEGREES, MM, RPM, at_least, at_most
from calculations.c1.context import RunContext
from calculations.c1.reporting import (
    OUR_BOUND,
    REFERENCE_FIELD,
    REFERENCE_REMEDY,
    Reliance,
    Topic,
    ours,
    signed,
    up_to_limit,
)
from calculations.c1.rules import joints as rules
from calculations.c1.rules import ruling as rulings
from calculations.c1.rules.joints import SPICER_MAX_ANGLES as SPICER_MAX_ANGLES
from calculations.c1.rules.joints import max_angle_for_speed_deg as max_angle_for_speed_deg
from calculations.findings import Finding, Status, Step
from calculations.geometry import Pose
from calculations.layout import REQUIRED_CONDITIONS

JOINT_ANGLE = Topic("joint-angle", "Joint angle")
INTER_AXLE = Topic("joint-angle", "Inter-axle joint angles", aspect="inter-axle")
JOINT_KIND = Topic("joint-kind", "Kind of joint", source=ours("N is for Cardan joints"))

_NAMES_AN_EVEN_JOINT = re.compile(
    r"(?:double|dbl|dual|twin)\W*(?:card[ao]n|hooke|uni|u\W*joint|joint|cross)|"
    r"(?<![a-z])c\W?v\W?(?:j|joints?)?(?![a-z])|constant\W*velocity|homokinetic|rzeppa|birfield|"
    r"tripode?\b",
    re.IGNORECASE,
)
_TOO_FAST = (
    "the {suits} that suits {rpm} in Spicer's table. The code refers high speed with a high angle "
    "to the shaft's manufacturer."
)
_MESSAGES = {
    "range": "between {least} and {upper}.",
    "minimum": "under the {limit} that keeps its needle rollers from brinelling.",
    "manufacturer's minimum": "under the manufacturer's minimum of {limit}.",
    "manufacturer": "over {upper}.",
    "maximum": "over the maximum of {limit}.",
    "recommended": "over the {limit} recommended for {duty} duty.",
    "recommended and speed": "over the {limit} recommended for {duty} duty. It is also over "
    + _TOO_FAST,
    "speed": "over " + _TOO_FAST,
    "speed × angle": "over the {limit} that any joint can take at {rpm}, by the most that Dana "
    "publishes. " + OUR_BOUND,
    "unreferenced": "but the manufacturer's maximum of {limit} has no reference.",
    "unknown speed": "and over {limit} its speed matters, but the design speed is not known.",
}


class Ruling(NamedTuple):
    """The status of an angle, the limit that decides it, and the rule that the limit is from."""

    status: Status
    limit_deg: float
    rule: str


def rule_on(
    context: RunContext, angle_deg: float, joint: int = 0, condition: str = "laden"
) -> Ruling:
    """A passing angle has the rule "range", and the greatest angle that would pass."""
    bends, is_required = _bends(context, joint), condition in REQUIRED_CONDITIONS
    least_deg, lowest = context.once(_at_least_angle, bends, is_required)
    # Every rule but the minimum is an upper limit, so all that lies between them passes alike.
    if lowest.status is Status.PASS and least_deg <= angle_deg <= lowest.limit_deg:
        return lowest
    return _rule_on(context, angle_deg, bends, is_required)


def _at_least_angle(context: RunContext, bends: int, is_required: bool) -> tuple[float, Ruling]:
    least_deg = max(context.edition.min_angle_deg, context.run.manufacturer_min_angle_deg or 0)
    return least_deg, _rule_on(context, least_deg, bends, is_required)


def _rule_on(context: RunContext, angle_deg: float, bends: int, is_required: bool) -> Ruling:
    makers_deg = context.run.manufacturer_max_angle_deg
    each = _rulings(context, angle_deg, bends, is_required, makers_deg)
    status, rule, _, limit_deg = rulings.worst(*each)
    if status is Status.PASS:
        return Ruling(status, min(ruling.limit or 0.0 for ruling in each[:-1]), "range")
    return Ruling(status, limit_deg or 0.0, rule)


def passing_band_deg(context: RunContext, joint: int) -> tuple[float, float]:
    """The least and greatest angles at which a joint passes, unladen and laden."""
    makers_deg = context.run.manufacturer_max_angle_deg
    *upper, lower = _rulings(context, 0.0, _bends(context, joint), True, makers_deg)
    return lower.limit or 0.0, min(ruling.limit or 0.0 for ruling in upper)


def _rulings(
    context: RunContext, angle_deg: float, bends: int, is_required: bool, makers_deg: float | None
) -> list[rulings.Ruling]:
    """Every rule for one angle. The last is the only one whose limit is a minimum.

    `is_required` tells unladen and laden from a passing condition, such as bump.
    """
    edition, duty, rpm = context.edition, context.duty, context.rpm
    if makers_deg is None:
        each = [rules.greatest_angle(angle_deg, duty.recommended_angle_deg, duty.max_angle_deg)]
    elif context.layout.manufacturer_reference:
        each = [rules.makers_greatest_angle(angle_deg, makers_deg)]
    else:
        each = [rulings.Ruling(Status.MISSING, "unreferenced", angle_deg, makers_deg)]
    if rpm is not None:
        each.append(rules.angle_at_speed(angle_deg, rpm, edition.high_angle_over_deg, bends))
        if is_required:
            each.append(rules.angle_times_speed(angle_deg, rpm, bends))
    if context.speed.absent and each[0].status is Status.PASS:
        each.append(rules.angle_at_unknown_speed(angle_deg, edition.high_angle_over_deg, bends))
    least = context.run.manufacturer_min_angle_deg
    return [*each, rules.least_angle(angle_deg, edition.min_angle_deg, least)]


def _bends(context: RunContext, joint: int) -> int:
    return 2 if context.even[joint] else 1


def joint_angle_findings(context: RunContext) -> Iterator[Finding]:
    for index in range(len(context.run.joints)):
        for condition, pose in context.poses.items():
            yield _joint_finding(context, index, condition, pose)
    if context.run.inter_axle:
        for condition, pose in context.poses.items():
            yield _inter_axle_finding(context, condition, pose)


def names_an_even_joint(joint_type: str) -> bool:
    return bool(_NAMES_AN_EVEN_JOINT.search(joint_type.replace("_", " ")))


def joint_kind_findings(context: RunContext) -> Iterator[Finding]:
    for index, joint in enumerate(context.run.joints):
        if joint.kind is None and names_an_even_joint(joint.type or ""):
            yield JOINT_KIND.finding(
                context.edition,
                context.joint(index),
                Status.MISSING,
                f"The joint's type, “{joint.type}”, names a joint that turns evenly, but its kind "
                "is not given. Such a joint cancels no other.",
                working=[Step("Kind", "", "", "not entered")],
                remedy="Say whether it is a Cardan, double Cardan or constant-velocity joint.",
                fields=[context.field("joints", index, "kind")],
            )


def _joint_finding(context: RunContext, index: int, condition: str, pose: Pose) -> Finding:
    angle_deg, makers_deg = pose.true_angles_deg[index], context.run.manufacturer_max_angle_deg
    min_deg = max(context.edition.min_angle_deg, context.run.manufacturer_min_angle_deg or 0)
    ruling = rule_on(context, angle_deg, index, condition)
    nearer_minimum = ruling.rule == "range" and angle_deg - min_deg < ruling.limit_deg - angle_deg
    if ruling.rule == "minimum" or nearer_minimum:
        angle = at_least(angle_deg, min_deg, DEGREES)
    else:
        angle = at_most(angle_deg, ruling.limit_deg, DEGREES)
    working, reliance = _working(pose, index), None
    if context.even[index]:
        half = DEGREES.show(angle_deg / 2)
        working.append(Step("Angle that counts against speed", "true angle ÷ 2", "", half))
    if makers_deg is not None:
        working.append(context.makers_step("Greatest angle", DEGREES.show(makers_deg)))
        bends, is_required = _bends(context, index), condition in REQUIRED_CONDITIONS
        by_code = rulings.worst(*_rulings(context, angle_deg, bends, is_required, None))
        if rulings.is_relied_on(rulings.Ruling(ruling.status, ruling.rule), by_code):
            words = f"the manufacturer's greatest joint angle of {DEGREES.show(makers_deg)}"
            reliance = Reliance(context.field("manufacturer_max_angle_deg"), words)
    return JOINT_ANGLE.finding(
        context.edition,
        context.joint(index, condition),
        ruling.status,
        f"The joint works at {angle.value_text}, "
        f"{_why(context, ruling, index, angle_deg, min_deg)}",
        comparison=angle,
        working=working,
        remedy="" if ruling.status is Status.PASS else _remedy(context, ruling, index, pose),
        code_limit=context.duty.recommended_angle_deg if angle.limit == makers_deg else None,
        fields=[REFERENCE_FIELD] if ruling.rule == "unreferenced" else context.speed.fields,
        reliance=reliance,
    )


def _why(context: RunContext, ruling: Ruling, index: int, angle_deg: float, min_deg: float) -> str:
    rule, rpm, duty = ruling.rule, context.rpm, context.duty
    words = {"duty": duty.name, "least": DEGREES.show(min_deg)}
    words["limit"] = words["upper"] = DEGREES.show(ruling.limit_deg)
    if ruling.limit_deg == context.run.manufacturer_max_angle_deg:
        codes = DEGREES.show(duty.recommended_angle_deg)
        words["upper"] = (
            f"the manufacturer's maximum of {words['limit']} (the code recommends up to {codes})"
        )
    if rule == "minimum" and min_deg > context.edition.min_angle_deg:
        rule = "manufacturer's minimum"
    if rpm is not None and ruling.status is not Status.PASS:
        high_deg = context.edition.high_angle_over_deg
        speed = rules.angle_at_speed(angle_deg, rpm, high_deg, _bends(context, index))
        suits_deg = _bends(context, index) * DEGREES.compared(max_angle_for_speed_deg(rpm))
        words |= {"rpm": RPM.show(rpm), "suits": DEGREES.show(suits_deg)}
        if rule == "recommended" and speed.status is not Status.PASS:
            rule = "recommended and speed"
    return _MESSAGES[rule].format_map(words)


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
    ruling = rules.inter_axle_angles(abs(end_difference_deg(pose)), limit_deg)
    difference = up_to_limit(ruling, DEGREES)
    first, last = DEGREES.show(pose.true_angles_deg[0]), DEGREES.show(pose.true_angles_deg[-1])
    formula = f"|{context.letter(0)} − {context.letter(len(pose.points) - 1)}|"
    side = "within" if difference.within else "more than"
    return INTER_AXLE.finding(
        context.edition,
        context.whole(condition),
        ruling.status,
        f"The end joints of the inter-axle shaft differ by {difference.value_text}, {side} "
        f"{difference.limit_text}.",
        comparison=difference,
        working=[Step("Difference", formula, f"|{first} − {last}|", difference.value_text)],
        remedy="Set both axles to their manufacturer's installation angles, so that the two "
        "joints work at the same angle.",
    )
