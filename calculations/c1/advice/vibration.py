"""What the code's non-uniformity cannot see, because it takes no account of speed."""

from collections.abc import Iterator, Sequence
from math import sqrt

from calculations.c1.comparing import DEGREES, KMH, RAD_S2, RPM, at_most, exceeds
from calculations.c1.context import RunContext
from calculations.c1.joint_angles import end_difference_deg
from calculations.c1.kinematics import bends, yoke_signs
from calculations.c1.reporting import OUR_BOUND, Subject, Topic, up_to_limit
from calculations.c1.rules import joints as rules
from calculations.c1.rules.joints import (
    MAX_INERTIAL_RAD_S2,
    MAX_TORSIONAL_RAD_S2,
    acceleration_rad_s2,
)
from calculations.findings import Finding, RunResult, Status, Step
from calculations.geometry import Pose

_CALCULATOR = "Beyond VSB6: the limit reported for Dana's Spicer calculator"
TORSIONAL = Topic("torsional-acceleration", "Torsional acceleration", source=_CALCULATOR)
DRIVE_INERTIA = Topic("inertia", "Drive inertia", aspect="drive", source=_CALCULATOR)
COAST_INERTIA = Topic("inertia", "Coast inertia", aspect="coast", source=_CALCULATOR)
END_ANGLES = Topic(
    "end-angles", "End angles", source="Beyond VSB6: Spicer's rule for a single shaft"
)
ANGLE_FOR_SPEED = Topic(
    "angle-for-speed", "Angle for speed", source="Beyond VSB6: Spicer's maximum angle for speed"
)
HALF_CRITICAL = Topic(
    "half-critical", "Half-critical speed", source="Beyond VSB6: second-order shaft vibration"
)

_WHAT_SHAKES = {
    TORSIONAL: "The output speeds up and slows down",
    DRIVE_INERTIA: "Under drive, the shafts themselves speed up and slow down",
    COAST_INERTIA: "When coasting, the shafts themselves speed up and slow down",
}
_REMEDIES = {
    TORSIONAL: "Match the joint angles more closely, so that they cancel.",
    DRIVE_INERTIA: "Reduce the joint angles, beginning at the driving end.",
    COAST_INERTIA: "Reduce the joint angles, beginning at the driven end.",
}


def inertia_angles_deg(
    pose: Pose, phases_deg: Sequence[float], even: Sequence[bool] = ()
) -> tuple[float, float]:
    """The drive and coast angles. Each joint counts once for every shaft that it shakes."""
    signs = yoke_signs(pose, phases_deg, even)
    terms = [sign * bend**2 for sign, bend in zip(signs, bends(pose), strict=True)]
    drive = sum(shafts * term for shafts, term in enumerate(reversed(terms)))
    coast = sum(shafts * term for shafts, term in enumerate(terms))
    return sqrt(abs(drive)), sqrt(abs(coast))


def inertia_cautions(context: RunContext) -> Iterator[Finding]:
    """Drive or coast inertia so far over its guide that it is no longer only advice."""
    return _inertia_findings(context, Status.CAUTION)


def _inertias(context: RunContext, condition: str, rpm: float) -> list[tuple[Topic, float, Status]]:
    angles_deg = inertia_angles_deg(context.poses[condition], context.phases_deg, context.even)
    return [
        (topic, angle_deg, rules.inertia(acceleration_rad_s2(rpm, angle_deg)).status)
        for topic, angle_deg in zip((DRIVE_INERTIA, COAST_INERTIA), angles_deg, strict=True)
    ]


def _inertia_findings(context: RunContext, status: Status) -> Iterator[Finding]:
    if (rpm := context.rpm) is None:
        return
    for condition, pose in context.poses.items():
        for topic, angle_deg, ruled in context.once(_inertias, condition, rpm):
            if (Status.NOTE if ruled is Status.PASS else ruled) is not status:
                continue
            squares = [
                "0" if even else f"{DEGREES.number(angle)}²"
                for angle, even in zip(pose.true_angles_deg, context.even, strict=True)
            ]
            if topic is DRIVE_INERTIA:
                theta = _inertia_step("driving", squares, angle_deg)
            else:
                theta = _inertia_step("driven", squares[::-1], angle_deg)
            yield _acceleration_finding(context, topic, condition, rpm, angle_deg, theta)


def vibration_findings(context: RunContext, result: RunResult) -> Iterator[Finding]:
    """None without a speed: the design speed's own finding says what to enter."""
    if (rpm := context.rpm) is None:
        return
    for condition in context.poses:
        equivalent_deg = result.conditions[condition].equivalent_angle_deg
        formula = "equivalent angle, by exact 3D kinematics"
        theta = Step("θ", formula, "", DEGREES.show(equivalent_deg))
        yield _acceleration_finding(context, TORSIONAL, condition, rpm, equivalent_deg, theta)
    yield from _inertia_findings(context, Status.NOTE)
    for index in range(len(context.run.joints)):
        yield _angle_for_speed_finding(context, index, rpm)
    for index, shaft in enumerate(result.shafts):
        if shaft.critical_rpm is not None and not exceeds(shaft.critical_rpm / 2, rpm, RPM):
            yield _half_critical_finding(context, index, shaft.critical_rpm, rpm)


def _inertia_step(end: str, squares: list[str], angle_deg: float) -> Step:
    shafts = len(squares) - 1
    terms = " ± ".join([f"{shafts - index} × {squares[index]}" for index in range(shafts)])
    formula = f"√|(n−1)θ₁² ± (n−2)θ₂² ± …|, from the {end} end, signed by phase and plane"
    return Step("θ", formula, f"√|{terms}|", DEGREES.show(angle_deg))


def _acceleration_finding(
    context: RunContext, topic: Topic, condition: str, rpm: float, angle_deg: float, theta: Step
) -> Finding:
    guide = MAX_TORSIONAL_RAD_S2 if topic is TORSIONAL else MAX_INERTIAL_RAD_S2
    shake = at_most(acceleration_rad_s2(rpm, angle_deg), guide, RAD_S2)
    status = Status.NOTE
    against = f"{'within' if shake.within else 'over'} the guide of {shake.limit_text}."
    if topic is not TORSIONAL and (ruling := rules.inertia(shake.value)).status is not Status.PASS:
        status, shake = ruling.status, up_to_limit(ruling, RAD_S2)
        against = (
            f"over {shake.limit_text}, twice the guide. The code asks for evenness in each shaft, "
            f"not only at the axle. {OUR_BOUND}"
        )
    speed = RPM.number(rpm)
    numbers = f"({speed} × 2π ÷ 60)² × sin² {theta.answer}"
    return topic.finding(
        context.edition,
        context.whole(condition),
        status,
        f"{_WHAT_SHAKES[topic]} by {shake.value_text} at {speed} rpm, like one joint at "
        f"{theta.answer}: {against}",
        comparison=shake,
        working=[theta, Step("Acceleration", "ω² sin²θ", numbers, shake.value_text)],
        remedy="" if shake.within else _REMEDIES[topic],
    )


def end_angle_findings(context: RunContext) -> Iterator[Finding]:
    """An inter-axle shaft has this as a rule of its own."""
    if len(context.run.shafts) > 1 or context.run.inter_axle or any(context.even):
        return
    for condition, pose in context.poses.items():
        apart = at_most(abs(end_difference_deg(pose)), rules.END_ANGLES_WITHIN_DEG, DEGREES)
        if apart.within:
            continue
        numbers = "|{} − {}|".format(*map(DEGREES.show, pose.true_angles_deg))
        formula = f"|{context.letter(0)} − {context.letter(1)}|"
        yield END_ANGLES.finding(
            context.edition,
            context.whole(condition),
            Status.NOTE,
            f"The shaft's two joint angles differ by {apart.value_text}. Spicer asks for no more "
            f"than {apart.limit_text}.",
            comparison=apart,
            working=[Step("Difference", formula, numbers, apart.value_text)],
            remedy="Set the driven unit more nearly parallel to the driving unit.",
        )


def _angle_for_speed_finding(context: RunContext, index: int, rpm: float) -> Finding:
    condition, pose = max(context.poses.items(), key=lambda each: each[1].true_angles_deg[index])
    # A joint that turns evenly shares its angle between two bends.
    limit_deg = rules.max_angle_for_speed_deg(rpm) * (2 if context.even[index] else 1)
    angle = at_most(pose.true_angles_deg[index], limit_deg, DEGREES)
    speed = RPM.show(rpm)
    # The worst condition can change from one revision to the next; the key must not.
    subject = Subject(context.joint(index).key, *context.joint(index, condition)[1:])
    return ANGLE_FOR_SPEED.finding(
        context.edition,
        subject,
        Status.NOTE,
        f"The joint's greatest angle is {angle.value_text}, {'within' if angle.within else 'over'} "
        f"the {angle.limit_text} that suits {speed}.",
        comparison=angle,
        working=[
            Step("Greatest angle for speed", f"Spicer's table at {speed}", "", angle.limit_text)
        ],
        remedy="" if angle.within else "Reduce the angle, or ask the shaft's manufacturer.",
    )


def _half_critical_finding(
    context: RunContext, index: int, critical_rpm: float, rpm: float
) -> Finding:
    half_rpm = critical_rpm / 2
    reached = RPM.show(half_rpm)
    working = [
        Step("Half-critical", "critical speed ÷ 2", f"{RPM.number(critical_rpm)} ÷ 2", reached)
    ]
    figure = (half_rpm, RPM)
    if (kmh_per_rpm := context.speed.result.kmh_per_rpm) is not None:
        kmh_per_shaft_rpm = kmh_per_rpm / context.run.speed_ratio
        figure = (half_rpm * kmh_per_shaft_rpm, KMH)
        road_speed = KMH.show(figure[0])
        numbers = f"{RPM.number(half_rpm)} × {kmh_per_shaft_rpm:.5g}"
        working.append(Step("Road speed", "shaft speed × km/h per rpm", numbers, road_speed))
        reached = f"{road_speed} ({reached})"
    return HALF_CRITICAL.finding(
        context.edition,
        context.shaft(index),
        Status.NOTE,
        f"The shaft reaches half its critical speed at {reached}, within its working range of up "
        f"to {RPM.show(rpm)}. The joints' two pulses a turn can set it vibrating there.",
        figure=figure,
        working=working,
        remedy="Listen for vibration near this speed on the road test. A shorter shaft or a larger "
        "tube raises it.",
    )
