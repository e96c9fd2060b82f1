"""What the code's non-uniformity cannot see, because it takes no account of speed."""

from collections.abc import Iterator, Sequence
from math import pi, radians, sin, sqrt

from calculations.c1.comparing import DEGREES, KMH, RAD_S2, RPM, at_most, exceeds
from calculations.c1.context import RunContext
from calculations.c1.joint_angles import max_angle_for_speed_deg
from calculations.c1.kinematics import bends, yoke_signs
from calculations.c1.reporting import Topic
from calculations.findings import Finding, RunResult, Status, Step
from calculations.geometry import Pose

MAX_TORSIONAL_RAD_S2 = 300
MAX_INERTIAL_RAD_S2 = 1000

_CALCULATOR = "Beyond VSB6: the limit reported for Dana's Spicer calculator"
TORSIONAL = Topic("torsional-acceleration", "Torsional acceleration", source=_CALCULATOR)
DRIVE_INERTIA = Topic("inertia", "Drive inertia", aspect="drive", source=_CALCULATOR)
COAST_INERTIA = Topic("inertia", "Coast inertia", aspect="coast", source=_CALCULATOR)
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


def acceleration_rad_s2(rpm: float, angle_deg: float) -> float:
    """ω² sin²θ: about the peak angular acceleration behind one joint.

    >>> round(acceleration_rad_s2(2500, 6))
    749
    """
    return (rpm * pi / 30 * sin(radians(angle_deg))) ** 2


def inertia_angles_deg(pose: Pose, phases_deg: Sequence[float]) -> tuple[float, float]:
    """The drive and coast angles. Each joint counts once for every shaft that it shakes."""
    signs = yoke_signs(pose, phases_deg)
    terms = [sign * bend**2 for sign, bend in zip(signs, bends(pose), strict=True)]
    drive = sum(shafts * term for shafts, term in enumerate(reversed(terms)))
    coast = sum(shafts * term for shafts, term in enumerate(terms))
    return sqrt(abs(drive)), sqrt(abs(coast))


def vibration_findings(context: RunContext, result: RunResult) -> Iterator[Finding]:
    """None without a speed: the design speed's own finding says what to enter."""
    if (rpm := context.rpm) is None:
        return
    for condition, pose in context.poses.items():
        equivalent_deg = result.conditions[condition].equivalent_angle_deg
        formula = "equivalent angle, by exact 3D kinematics"
        theta = Step("θ", formula, "", DEGREES.show(equivalent_deg))
        yield _acceleration_finding(context, TORSIONAL, condition, rpm, equivalent_deg, theta)
        squares = [f"{DEGREES.number(angle)}²" for angle in pose.true_angles_deg]
        drive_deg, coast_deg = inertia_angles_deg(pose, context.phases_deg)
        theta = _inertia_step("driving", squares, drive_deg)
        yield _acceleration_finding(context, DRIVE_INERTIA, condition, rpm, drive_deg, theta)
        theta = _inertia_step("driven", squares[::-1], coast_deg)
        yield _acceleration_finding(context, COAST_INERTIA, condition, rpm, coast_deg, theta)
    for index in range(len(context.run.joints)):
        yield _angle_for_speed_finding(context, index, rpm)
    for index, shaft in enumerate(result.shafts):
        if shaft.critical_rpm is not None and not exceeds(shaft.critical_rpm / 2, rpm, RPM):
            yield _half_critical_finding(context, index, shaft.critical_rpm, rpm)


def _inertia_step(end: str, squares: list[str], angle_deg: float) -> Step:
    weights = range(len(squares) - 1, 0, -1)
    terms = " ± ".join(f"{n} × {square}" for n, square in zip(weights, squares, strict=False))
    formula = f"√|(n−1)θ₁² ± (n−2)θ₂² ± …|, from the {end} end, signed by phase and plane"
    return Step("θ", formula, f"√|{terms}|", DEGREES.show(angle_deg))


def _acceleration_finding(
    context: RunContext, topic: Topic, condition: str, rpm: float, angle_deg: float, theta: Step
) -> Finding:
    guide = MAX_TORSIONAL_RAD_S2 if topic is TORSIONAL else MAX_INERTIAL_RAD_S2
    shake = at_most(acceleration_rad_s2(rpm, angle_deg), guide, RAD_S2)
    speed = RPM.number(rpm)
    numbers = f"({speed} × 2π ÷ 60)² × sin² {theta.answer}"
    return topic.finding(
        context.edition,
        context.whole(condition),
        Status.NOTE,
        f"{_WHAT_SHAKES[topic]} by {shake.value_text} at {speed} rpm, like one joint at "
        f"{theta.answer}: {'within' if shake.within else 'over'} the guide of {shake.limit_text}.",
        comparison=shake,
        working=[theta, Step("Acceleration", "ω² sin²θ", numbers, shake.value_text)],
        remedy="" if shake.within else _REMEDIES[topic],
    )


def _angle_for_speed_finding(context: RunContext, index: int, rpm: float) -> Finding:
    condition, pose = max(context.poses.items(), key=lambda each: each[1].true_angles_deg[index])
    angle = at_most(pose.true_angles_deg[index], max_angle_for_speed_deg(rpm), DEGREES)
    speed = RPM.show(rpm)
    # The worst condition can change from one revision to the next; the key must not.
    subject = context.joint(index, condition)._replace(key=context.joint(index).key)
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
