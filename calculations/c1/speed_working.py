"""The working that a safe-speed finding shows, line by line."""

from math import floor

from calculations.c1.comparing import DEGREES, MM, RPM
from calculations.c1.context import RunContext
from calculations.c1.rules.ruling import Ruling
from calculations.c1.rules.speed import CRITICAL_SPEED_FACTORS, GREATEST_SAFE_SHARE
from calculations.findings import ShaftResult, Step
from calculations.tubes import STEEL_CONSTANT_RPM_MM, inside_diameter_mm

# For a rule that compares a figure not yet shown: its label, its formula, and which figure it is.
_LAST_STEPS = {
    "engine basis": (
        "Shaft speed on the engine basis",
        "engine basis × run's speed ratio",
        "value",
    ),
    "under power": ("Speed under power", "engine speed ÷ top gear × run's speed ratio", "value"),
    "near critical": ("Limit", f"{GREATEST_SAFE_SHARE} × adjusted critical speed", "limit"),
    "composite": ("Limit", "adjusted critical speed of a steel tube of this size", "limit"),
}


def speed_working(
    context: RunContext, index: int, result: ShaftResult, angle_deg: float, ruling: Ruling
) -> list[Step]:
    shaft = context.run.shafts[index]
    makers_rpm = shaft.manufacturer_safe_speed_rpm
    steps = []
    if result.critical_rpm is not None and result.adjusted_critical_rpm is not None:
        steps += _critical_speed_steps(context, index, result, result.critical_rpm)
        kind = "inboard slip" if shaft.slip == "inboard" else "fixed length"
        formula = f"critical speed × {kind} factor"
        numbers = (
            f"{RPM.number(result.critical_rpm)} × {context.edition.slip_factor(shaft.slip):.2f}"
        )
        if makers_rpm or not shaft.is_steel or ruling.rule == "under power":
            adjusted = RPM.show(result.adjusted_critical_rpm)
            steps.append(Step("Adjusted critical speed", formula, numbers, adjusted))
        if result.code_safe_rpm is not None:
            by_angle = len(context.edition.safe_speed_shares) > 1
            steps.append(
                Step(
                    "Safe speed by the code" if makers_rpm else "Safe speed",
                    f"{formula} × safe share{f' at {DEGREES.show(angle_deg)}' if by_angle else ''}",
                    f"{numbers} × "
                    f"{context.edition.safe_speed_share(DEGREES.compared(angle_deg)):.2f}",
                    RPM.show(result.code_safe_rpm),
                )
            )
    if makers_rpm:
        steps.append(context.makers_step("Safe speed", RPM.show(makers_rpm)))
    elif not shaft.is_steel:
        steps.append(Step("Safe speed", "the manufacturer's figure", "", "not entered"))
    steps += _shaft_speed_steps(context, result)
    if ruling.rule in _LAST_STEPS:
        label, formula, figure = _LAST_STEPS[ruling.rule]
        steps.append(Step(label, formula, "", RPM.show(getattr(ruling, figure))))
    return steps


def _critical_speed_steps(
    context: RunContext, index: int, result: ShaftResult, critical_rpm: float
) -> list[Step]:
    shaft, span = context.run.shafts[index], MM.number(result.critical_length_mm)
    if result.critical_length_mm < result.length_mm:
        numbers = f"{MM.number(result.length_mm)} − {shaft.bearing_to_rear_joint_mm:g}"
        length = Step("L", "longest joint to joint − bearing to rear joint", numbers, f"{span} mm")
    else:
        length = Step("L", "longest joint to joint", "", f"{span} mm")
    constant = f"{STEEL_CONSTANT_RPM_MM / 1e8:g}×10⁸"
    bore_mm = inside_diameter_mm(shaft.outside_diameter_mm, shaft.wall_mm)
    formula = f"{constant} × √(D² + d²) ÷ L²"
    numbers = f"{constant} × √({shaft.outside_diameter_mm:g}² + {bore_mm:g}²) ÷ {span}²"
    if shaft.made_of is not None and not shaft.is_steel:
        formula += f" × Tailshaft's factor for {shaft.made_of}"
        numbers += f" × {CRITICAL_SPEED_FACTORS[shaft.made_of]}"
    return [length, Step("Critical speed", formula, numbers, RPM.show(critical_rpm))]


def _shaft_speed_steps(context: RunContext, result: ShaftResult) -> list[Step]:
    design_rpm = context.speed.result.design_rpm
    if design_rpm is None or context.rpm is None:
        return []
    numbers = f"{RPM.number(design_rpm)} × {context.run.speed_ratio:g}"
    speed = Step("Shaft speed", "design speed × run's speed ratio", numbers, RPM.show(context.rpm))
    if result.max_safe_length_mm is None or result.code_safe_rpm is None:
        return [speed]
    longest = Step(
        "Longest safe length",
        "L × √(the code's safe speed ÷ shaft speed)",
        f"{MM.number(result.critical_length_mm)} × "
        f"√({RPM.number(result.code_safe_rpm)} ÷ {RPM.number(context.rpm)})",
        MM.show(floor(result.max_safe_length_mm)),
    )
    return [speed, longest]
