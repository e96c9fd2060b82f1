"""Each shaft's length from joint to joint."""

from calculations.c1.comparing import MM, WHOLE_MM
from calculations.c1.context import RunContext
from calculations.c1.reporting import (
    REFERENCE_FIELD,
    REFERENCE_REMEDY,
    Reliance,
    Topic,
    signed,
    up_to_limit,
)
from calculations.c1.rules import speed as rules
from calculations.c1.rules.ruling import Ruling, is_relied_on
from calculations.findings import Finding, Status, Step

SHAFT_LENGTH = Topic("shaft-length", "Shaft length")


def _ruling(context: RunContext, index: int, length_mm: float) -> Ruling:
    makers_mm = context.run.shafts[index].manufacturer_max_length_mm
    if makers_mm is not None and not context.layout.manufacturer_reference:
        return Ruling(Status.MISSING, "unreferenced", length_mm, makers_mm)
    return rules.shaft_length(length_mm, context.edition.max_length_mm, makers_mm)


def length_status(context: RunContext, index: int, length_mm: float) -> Status:
    return _ruling(context, index, length_mm).status


def shaft_length_finding(context: RunContext, index: int) -> Finding:
    code_mm = context.edition.max_length_mm
    makers_mm = context.run.shafts[index].manufacturer_max_length_mm
    condition, pose = max(context.poses.items(), key=lambda each: each[1].lengths_mm[index])
    ruling = _ruling(context, index, pose.lengths_mm[index])
    status, length, reliance = ruling.status, up_to_limit(ruling, WHOLE_MM), None
    if is_relied_on(ruling, rules.shaft_length(length.value, code_mm, None)):
        field = context.field("shafts", index, "manufacturer_max_length_mm")
        reliance = Reliance(field, f"the manufacturer's greatest length of {length.limit_text}")
    offsets = [b - a for a, b in zip(*pose.points[index : index + 2], strict=True)]
    squares = " + ".join(f"{signed(MM.number(offset))}²" for offset in offsets)
    working = [
        Step(f"Length, {condition}", "√(Δx² + Δy² + Δz²)", f"√({squares})", length.value_text)
    ]
    remedy = "Add a shaft and centre bearing, or move a bearing to share the length more evenly."
    if makers_mm is None:
        limit = f"the code's practical limit of {length.limit_text}"
        remedy += " A longer shaft may be accepted in special circumstances."
    else:
        limit = f"the manufacturer's {length.limit_text} (the code's is {MM.show(code_mm)})"
        working.append(context.makers_step("Longest allowed", length.limit_text))
    if status is Status.MISSING:
        message = f"The manufacturer's greatest length of {length.limit_text} has no reference."
        remedy = REFERENCE_REMEDY
    else:
        side = "within" if length.within else "over"
        message = f"The shaft is {length.value_text} from joint to joint, {side} {limit}."
    return SHAFT_LENGTH.finding(
        context.edition,
        context.shaft(index),
        status,
        message,
        comparison=length,
        working=working,
        remedy=remedy,
        code_limit=None if makers_mm is None else code_mm,
        fields=[REFERENCE_FIELD],
        reliance=reliance,
    )
