"""Each shaft's length from joint to joint."""

from calculations.c1.comparing import MM, at_most, exceeds
from calculations.c1.context import RunContext
from calculations.c1.reporting import REFERENCE_FIELD, REFERENCE_REMEDY, Topic, signed
from calculations.findings import Finding, Status, Step

SHAFT_LENGTH = Topic("shaft-length", "Shaft length")


def length_status(context: RunContext, index: int, length_mm: float) -> Status:
    makers_mm = context.run.shafts[index].manufacturer_max_length_mm
    if makers_mm is None:
        too_long = exceeds(length_mm, context.edition.max_length_mm, MM)
        return Status.CAUTION if too_long else Status.PASS
    if not context.layout.manufacturer_reference:
        return Status.MISSING
    return Status.FAIL if exceeds(length_mm, makers_mm, MM) else Status.PASS


def shaft_length_finding(context: RunContext, index: int) -> Finding:
    code_mm = context.edition.max_length_mm
    makers_mm = context.run.shafts[index].manufacturer_max_length_mm
    condition, pose = max(context.poses.items(), key=lambda each: each[1].lengths_mm[index])
    length = at_most(pose.lengths_mm[index], makers_mm or code_mm, MM)
    status = length_status(context, index, length.value)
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
    )
