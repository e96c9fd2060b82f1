"""Each shaft's speed against its safe speed."""

from collections.abc import Iterator
from math import floor, inf

from calculations.c1.comparing import DEGREES, MM, RPM, Comparison, at_most
from calculations.c1.context import RunContext
from calculations.c1.reporting import (
    OUR_BOUND,
    REFERENCE_FIELD,
    REFERENCE_REMEDY,
    Reliance,
    Topic,
    ours,
    up_to_limit,
)
from calculations.c1.rules import speed as rules
from calculations.c1.rules.ruling import Ruling, is_relied_on, worst
from calculations.c1.speed_working import speed_working
from calculations.errors import FieldPath
from calculations.findings import Finding, ShaftResult, Status, Step
from calculations.materials import Material
from calculations.tubes import critical_speed_rpm, length_for_critical_speed_mm

SAFE_SPEED = Topic("safe-speed", "Safe speed")
OVERHANG = Topic("overhang", "Bearing overhang", source=ours("the length for critical speed"))

_TURNS = "The shaft turns at up to {value}, {side} "
_MESSAGES = {
    "safe": _TURNS + "{safe}.",
    "critical": _TURNS + "its adjusted critical speed of {limit}, where it would whirl. No "
    "manufacturer's figure can allow that. " + OUR_BOUND,
    "near critical": _TURNS + "{limit}, which is 85 % of its adjusted critical speed and the most "
    "that the code mentions. It is within {safe}. " + OUR_BOUND,
    "composite": _TURNS + "{limit}, the adjusted critical speed of a steel tube of its size. It is "
    "within {safe}. " + OUR_BOUND,
    "engine basis": "On the engine basis the shaft would turn at {value}, above the {limit} that "
    "is safe for it. It is safe only on the road basis.",
    "under power": "Without overspeeding, the engine can turn the shaft at {value}, above its "
    "adjusted critical speed of {limit}. No reason can allow that. " + OUR_BOUND,
    "unknown material": "“{material}” could be more than one material, or none that is known.",
    "not steel": "The code's formula is for steel tubes, and this one is {material}.{estimate}",
    "unreferenced": "The manufacturer's safe speed of {safe_rpm} has no reference.",
    "unknown speed": "The shaft is safe to {safe_rpm}, but the design speed is not known.",
}
_STIFFEN = "fit a tube of larger diameter, or add a shaft and centre bearing"
_CONFIRM = f"Have the shaft's manufacturer confirm this speed in writing; otherwise {_STIFFEN}."
_REMEDIES = {
    "safe": "Fit a shaft that its manufacturer rates for this speed, or add a centre bearing.",
    "critical": f"Shorten the shaft, {_STIFFEN}.",
    "under power": f"Shorten the shaft, {_STIFFEN}.",
    "near critical": _CONFIRM,
    "composite": _CONFIRM,
    "engine basis": "Confirm that the engine basis cannot be reached in service; "
    f"otherwise {_STIFFEN}.",
    "unknown material": "Say whether it is steel, stainless steel, aluminium or composite.",
    "not steel": "Enter the shaft manufacturer's safe speed, and the document that gives it.",
    "unreferenced": REFERENCE_REMEDY,
}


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
    tube, lengths_mm = (shaft.outside_diameter_mm, shaft.wall_mm), context.lengths_mm(index)
    span_mm = rules.critical_length_mm(max(lengths_mm), shaft.bearing_to_rear_joint_mm)
    critical_rpm = adjusted_rpm = code_safe_rpm = max_length_mm = None
    if shaft.made_of in rules.CRITICAL_SPEED_FACTORS:
        critical_rpm = (
            critical_speed_rpm(*tube, span_mm) * rules.CRITICAL_SPEED_FACTORS[shaft.made_of]
        )
        adjusted_rpm = critical_rpm * context.edition.slip_factor(shaft.slip)
    if shaft.is_steel and critical_rpm is not None:
        factor = safe_factor(context, index, worst_angle_deg(context, index))
        code_safe_rpm = critical_rpm * factor
        if context.rpm is not None:
            max_length_mm = length_for_critical_speed_mm(*tube, context.rpm / factor)
    safe_rpm = code_safe_rpm
    if context.layout.manufacturer_reference and shaft.manufacturer_safe_speed_rpm:
        safe_rpm = min(shaft.manufacturer_safe_speed_rpm, adjusted_rpm or inf)
    return ShaftResult(
        length_mm=max(lengths_mm),
        slip_travel_mm=max(lengths_mm) - min(lengths_mm),
        critical_length_mm=span_mm,
        critical_rpm=critical_rpm,
        safe_rpm=safe_rpm,
        code_safe_rpm=code_safe_rpm,
        max_safe_length_mm=max_length_mm,
        adjusted_critical_rpm=adjusted_rpm,
    )


def speed_status(context: RunContext, safe_rpm: float) -> Status:
    """Of a shaft in this run, by its safe speed alone."""
    return worst(*_against_safe_speed(context, safe_rpm)).status


def rule_on_speed(
    context: RunContext, index: int, span_mm: float, angle_deg: float, makers_rpm: float | None
) -> Ruling:
    """Every rule for a shaft's speed. One that passes has the lowest of its limits."""
    shaft, material = context.run.shafts[index], context.run.shafts[index].made_of
    steel_rpm = critical_speed_rpm(shaft.outside_diameter_mm, shaft.wall_mm, span_mm)
    steel_adjusted_rpm = steel_rpm * context.edition.slip_factor(shaft.slip)
    safe_rpm = makers_rpm
    if makers_rpm is None and material is Material.STEEL:
        safe_rpm = steel_rpm * safe_factor(context, index, angle_deg)
    each = []
    if material is None:
        each.append(Ruling(Status.MISSING, "unknown material", context.rpm))
    if safe_rpm is None:
        each.append(Ruling(Status.MISSING, "not steel", context.rpm))
    elif makers_rpm and not context.layout.manufacturer_reference:
        each.append(Ruling(Status.MISSING, "unreferenced", context.rpm, safe_rpm))
    else:
        each += _against_safe_speed(context, safe_rpm)
    if material in rules.CRITICAL_SPEED_FACTORS:
        each += _against_physics(
            context, steel_adjusted_rpm * rules.CRITICAL_SPEED_FACTORS[material]
        )
    elif material is Material.COMPOSITE and context.rpm is not None:
        each.append(rules.composite_shaft_speed(context.rpm, steel_adjusted_rpm))
    ruling = worst(*each)
    if ruling.status is not Status.PASS:
        return ruling
    at_design_speed = (one for one in each if one.rule in ("safe", "near critical", "composite"))
    return min(at_design_speed, key=lambda one: RPM.compared(one.limit or 0.0))


def _against_safe_speed(context: RunContext, safe_rpm: float) -> list[Ruling]:
    each = [] if context.rpm is None else [rules.safe_speed(context.rpm, safe_rpm)]
    if context.speed.absent:
        return [*each, Ruling(Status.MISSING, "unknown speed", context.rpm, safe_rpm)]
    return [*each, rules.speed_on_engine_basis(_engine_rpm(context), safe_rpm)]


def _against_physics(context: RunContext, adjusted_rpm: float) -> list[Ruling]:
    each = [] if context.rpm is None else [rules.metal_shaft_speed(context.rpm, adjusted_rpm)]
    if context.layout.powertrain.road_basis_reason:
        engine_rpm = _engine_rpm(context)
        driven_rpm = engine_rpm / context.edition.overspeed_factor
        each.append(rules.speed_under_power(driven_rpm, adjusted_rpm))
        each.append(rules.speed_on_engine_basis(engine_rpm, adjusted_rpm))
    return each


def _engine_rpm(context: RunContext) -> float:
    return (context.speed.result.engine_basis_rpm or 0.0) * context.run.speed_ratio


def safe_speed_finding(context: RunContext, index: int, result: ShaftResult) -> Finding:
    makers_rpm = context.run.shafts[index].manufacturer_safe_speed_rpm
    makers_field = context.field("shafts", index, "manufacturer_safe_speed_rpm")
    span_mm, angle_deg = result.critical_length_mm, worst_angle_deg(context, index)
    ruling, reliance = rule_on_speed(context, index, span_mm, angle_deg, makers_rpm), None
    if makers_rpm and is_relied_on(ruling, rule_on_speed(context, index, span_mm, angle_deg, None)):
        words = f"the manufacturer's safe speed of {RPM.show(makers_rpm)}"
        reliance = Reliance(makers_field, words)
    speed = None
    if ruling.value is not None and ruling.limit is not None:
        speed = at_most(ruling.value, ruling.limit, RPM)
    fields: dict[str, list[FieldPath]] = {
        "unknown material": [context.field("shafts", index, "material")],
        "not steel": [makers_field],
        "unreferenced": [REFERENCE_FIELD],
    }
    return SAFE_SPEED.finding(
        context.edition,
        context.shaft(index),
        ruling.status,
        _message(context, index, result, ruling.rule, speed),
        comparison=speed,
        figure=None if ruling.value is None else (ruling.value, RPM),
        working=speed_working(context, index, result, angle_deg, ruling),
        remedy=_remedy(context, index, result, ruling.rule),
        code_limit=result.code_safe_rpm if makers_rpm else None,
        fields=fields.get(ruling.rule, context.speed.fields),
        reliance=reliance,
    )


def _message(
    context: RunContext, index: int, result: ShaftResult, rule: str, speed: Comparison | None
) -> str:
    shaft = context.run.shafts[index]
    makers_rpm = shaft.manufacturer_safe_speed_rpm
    safe_rpm = RPM.show(makers_rpm or result.code_safe_rpm or 0.0)
    if speed is not None and rule == "safe":
        safe_rpm = speed.limit_text
    safe = f"its safe speed of {safe_rpm}"
    if makers_rpm:
        safe = f"the manufacturer's safe speed of {safe_rpm}"
        if result.code_safe_rpm is not None:
            safe += f" (the code's would be {RPM.show(result.code_safe_rpm)})"
    elif result.max_safe_length_mm is not None:
        safe += f". Its longest safe length is {MM.show(floor(result.max_safe_length_mm))}"
    estimate = ""
    if rule == "not steel" and result.adjusted_critical_rpm is not None:
        estimate = (
            f" Its adjusted critical speed is about {RPM.show(result.adjusted_critical_rpm)}."
        )
    return _MESSAGES[rule].format(
        value=speed and speed.value_text,
        limit=speed and speed.limit_text,
        side="within" if speed and speed.within else "above",
        safe=safe,
        safe_rpm=safe_rpm,
        material=shaft.material,
        estimate=estimate,
    )


def _remedy(context: RunContext, index: int, result: ShaftResult, rule: str) -> str:
    by_the_code = not context.run.shafts[index].manufacturer_safe_speed_rpm
    if rule == "safe" and by_the_code and result.max_safe_length_mm:
        longest = MM.show(floor(result.max_safe_length_mm))
        return f"Shorten the shaft to {longest} or less between its supports, {_STIFFEN}."
    return _REMEDIES.get(rule) or context.speed.remedy


def overhang_findings(context: RunContext) -> Iterator[Finding]:
    for index, shaft in enumerate(context.run.shafts):
        ruling = rules.overhang(shaft.bearing_to_rear_joint_mm)
        if ruling.status is Status.PASS:
            continue
        overhang = up_to_limit(ruling, MM)
        yield OVERHANG.finding(
            context.edition,
            context.bearing(index),
            ruling.status,
            f"The shaft overhangs its centre bearing by {overhang.value_text}, more than "
            f"{overhang.limit_text}. The code's formula ignores an overhang, so critical speed is "
            f"taken over the whole length from joint to joint. {OUR_BOUND}",
            comparison=overhang,
            working=[Step("Bearing to rear joint", "", "", overhang.value_text)],
            remedy="Move the bearing nearer its joint, or have the shaft's manufacturer assess it.",
        )
