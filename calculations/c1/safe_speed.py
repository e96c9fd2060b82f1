"""Each shaft's speed against its safe speed."""

from math import floor

from calculations.c1.comparing import DEGREES, MM, RPM, Comparison, at_most, exceeds
from calculations.c1.context import RunContext
from calculations.c1.reporting import REFERENCE_FIELD, REFERENCE_REMEDY, Topic
from calculations.errors import FieldPath
from calculations.findings import Finding, ShaftResult, Status, Step
from calculations.tubes import (
    STEEL_CONSTANT_RPM_MM,
    critical_speed_rpm,
    inside_diameter_mm,
    length_for_critical_speed_mm,
)

SAFE_SPEED = Topic("safe-speed", "Safe speed")


def worst_angle_deg(context: RunContext, index: int) -> float:
    """The greatest true angle at either end of a shaft, over all conditions."""
    poses = context.poses.values()
    return max(angle for pose in poses for angle in pose.true_angles_deg[index : index + 2])


def safe_factor(context: RunContext, index: int, angle_deg: float) -> float:
    """Safe speed ÷ critical speed, for a shaft whose worst joint angle is `angle_deg`."""
    share = context.edition.safe_speed_share(DEGREES.compared(angle_deg))
    return context.edition.slip_factor(context.run.shafts[index].slip) * share


def shaft_result(context: RunContext, index: int) -> ShaftResult:
    shaft = context.run.shafts[index]
    lengths_mm = context.lengths_mm(index)
    span_mm = max(lengths_mm) - shaft.bearing_to_rear_joint_mm
    critical_rpm = code_safe_rpm = max_length_mm = None
    if shaft.is_steel:
        tube = (shaft.outside_diameter_mm, shaft.wall_mm)
        factor = safe_factor(context, index, worst_angle_deg(context, index))
        critical_rpm = critical_speed_rpm(*tube, span_mm)
        code_safe_rpm = critical_rpm * factor
        if context.rpm is not None:
            max_length_mm = length_for_critical_speed_mm(*tube, context.rpm / factor)
    makers_rpm = context.layout.manufacturer_reference and shaft.manufacturer_safe_speed_rpm
    return ShaftResult(
        length_mm=max(lengths_mm),
        slip_travel_mm=max(lengths_mm) - min(lengths_mm),
        critical_length_mm=span_mm,
        critical_rpm=critical_rpm,
        safe_rpm=makers_rpm or code_safe_rpm,
        code_safe_rpm=code_safe_rpm,
        max_safe_length_mm=max_length_mm,
    )


def speed_status(context: RunContext, safe_rpm: float) -> Status:
    if context.rpm is not None and exceeds(context.rpm, safe_rpm, RPM):
        return Status.FAIL
    if context.speed.absent:
        return Status.MISSING
    return Status.CAUTION if exceeds(_engine_rpm(context), safe_rpm, RPM) else Status.PASS


def _engine_rpm(context: RunContext) -> float:
    return (context.speed.result.engine_basis_rpm or 0.0) * context.run.speed_ratio


def safe_speed_finding(context: RunContext, index: int, result: ShaftResult) -> Finding:
    shaft = context.run.shafts[index]
    makers_rpm = shaft.manufacturer_safe_speed_rpm
    safe_rpm = makers_rpm or result.code_safe_rpm
    rpm = context.rpm
    fields: list[FieldPath] = context.speed.fields
    if safe_rpm is None:
        status = Status.MISSING
        message = f"The code's formula is for steel tubes, and this one is {shaft.material}."
        remedy = "Enter the shaft manufacturer's safe speed, and the document that gives it."
        fields = [context.field("shafts", index, "manufacturer_safe_speed_rpm")]
    elif makers_rpm and not context.layout.manufacturer_reference:
        status = Status.MISSING
        message = f"The manufacturer's safe speed of {RPM.show(makers_rpm)} has no reference."
        remedy, fields = REFERENCE_REMEDY, [REFERENCE_FIELD]
    else:
        status = speed_status(context, safe_rpm)
        message = f"The shaft is safe to {RPM.show(safe_rpm)}, but the design speed is not known."
        remedy = context.speed.remedy
    if status is Status.CAUTION:
        rpm = _engine_rpm(context)
    comparison = None if rpm is None or safe_rpm is None else at_most(rpm, safe_rpm, RPM)
    if comparison is not None and status is not Status.MISSING:
        message = _speed_message(status, comparison, result, bool(makers_rpm))
        remedy = "" if status is Status.PASS else _speed_remedy(context, index, result, status)
    working = _speed_working(context, index, result)
    if status is Status.CAUTION and comparison is not None:
        formula = "engine basis × run's speed ratio"
        working.append(Step("Shaft speed on the engine basis", formula, "", comparison.value_text))
    return SAFE_SPEED.finding(
        context.edition,
        context.shaft(index),
        status,
        message,
        comparison=comparison,
        working=working,
        remedy=remedy,
        code_limit=result.code_safe_rpm if makers_rpm else None,
        fields=fields,
    )


def _speed_message(status: Status, speed: Comparison, result: ShaftResult, makers: bool) -> str:
    whose = "the manufacturer's" if makers else "its"
    limit = f"{whose} safe speed of {speed.limit_text}"
    if makers and result.code_safe_rpm is not None:
        limit += f" (the code's would be {RPM.show(result.code_safe_rpm)})"
    if status is Status.CAUTION:
        return (
            f"On the engine basis the shaft would turn at {speed.value_text}, above {limit}. "
            "It is safe only on the road basis."
        )
    side = "within" if status is Status.PASS else "above"
    message = f"The shaft turns at up to {speed.value_text}, {side} {limit}."
    if makers or result.max_safe_length_mm is None:
        return message
    return f"{message} Its longest safe length is {MM.show(floor(result.max_safe_length_mm))}."


def _speed_remedy(context: RunContext, index: int, result: ShaftResult, status: Status) -> str:
    others = "fit a tube of larger diameter, or add a shaft and centre bearing"
    if status is Status.CAUTION:
        return f"Confirm that the engine basis cannot be reached in service; otherwise {others}."
    if context.run.shafts[index].manufacturer_safe_speed_rpm or not result.max_safe_length_mm:
        return "Fit a shaft that its manufacturer rates for this speed, or add a centre bearing."
    longest = MM.show(floor(result.max_safe_length_mm))
    return f"Shorten the shaft to {longest} or less between its supports, {others}."


def _speed_working(context: RunContext, index: int, result: ShaftResult) -> list[Step]:
    shaft, design_rpm = context.run.shafts[index], context.speed.result.design_rpm
    steps = []
    if result.critical_rpm is not None and result.code_safe_rpm is not None:
        steps += _formula_working(context, index, result, result.critical_rpm, result.code_safe_rpm)
    if shaft.manufacturer_safe_speed_rpm:
        steps.append(context.makers_step("Safe speed", RPM.show(shaft.manufacturer_safe_speed_rpm)))
    elif not shaft.is_steel:
        steps.append(Step("Safe speed", "the manufacturer's figure", "", "not entered"))
    if design_rpm is not None and context.rpm is not None:
        numbers = f"{RPM.number(design_rpm)} × {context.run.speed_ratio:g}"
        formula = "design speed × run's speed ratio"
        steps.append(Step("Shaft speed", formula, numbers, RPM.show(context.rpm)))
        if result.max_safe_length_mm is not None and result.code_safe_rpm is not None:
            steps.append(
                Step(
                    "Longest safe length",
                    "L × √(the code's safe speed ÷ shaft speed)",
                    f"{MM.number(result.critical_length_mm)} × "
                    f"√({RPM.number(result.code_safe_rpm)} ÷ {RPM.number(context.rpm)})",
                    MM.show(floor(result.max_safe_length_mm)),
                )
            )
    return steps


def _formula_working(
    context: RunContext, index: int, result: ShaftResult, critical_rpm: float, safe_rpm: float
) -> list[Step]:
    shaft, edition = context.run.shafts[index], context.edition
    span, setback_mm = MM.number(result.critical_length_mm), shaft.bearing_to_rear_joint_mm
    if setback_mm:
        numbers = f"{MM.number(result.length_mm)} − {setback_mm:g}"
        length = Step("L", "longest joint to joint − bearing to rear joint", numbers, f"{span} mm")
    else:
        length = Step("L", "longest joint to joint", "", f"{span} mm")
    constant = f"{STEEL_CONSTANT_RPM_MM / 1e8:g}×10⁸"
    bore_mm = inside_diameter_mm(shaft.outside_diameter_mm, shaft.wall_mm)
    angle_deg = DEGREES.compared(worst_angle_deg(context, index))
    kind = "inboard slip" if shaft.slip == "inboard" else "fixed length"
    by_angle = f" at {DEGREES.show(angle_deg)}" if len(edition.safe_speed_shares) > 1 else ""
    return [
        length,
        Step(
            "Critical speed",
            f"{constant} × √(D² + d²) ÷ L²",
            f"{constant} × √({shaft.outside_diameter_mm:g}² + {bore_mm:g}²) ÷ {span}²",
            RPM.show(critical_rpm),
        ),
        Step(
            "Safe speed by the code" if shaft.manufacturer_safe_speed_rpm else "Safe speed",
            f"critical speed × {kind} factor × safe share{by_angle}",
            f"{RPM.number(critical_rpm)} × {edition.slip_factor(shaft.slip):.2f} × "
            f"{edition.safe_speed_share(angle_deg):.2f}",
            RPM.show(safe_rpm),
        ),
    ]
