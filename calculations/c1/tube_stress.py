"""Whether each metal tube can carry its torque, whatever rating is stated for it."""

from collections.abc import Iterator

from calculations.c1.comparing import MPA, NM, at_most
from calculations.c1.context import RunContext
from calculations.c1.design_torque import makers_torque_reliance
from calculations.c1.reporting import OUR_BOUND, Reliance, Topic, ours
from calculations.c1.rules import torque as rules
from calculations.c1.rules.ruling import Ruling, is_relied_on
from calculations.c1.torque import FLOOR_REMEDY, RunTorque, floor_fields, run_torque
from calculations.findings import Finding, Status, Step
from calculations.layout import Shaft
from calculations.tubes import inside_diameter_mm

TUBE_STRESS = Topic("tube-stress", "Tube stress", source=ours("the tube carries the torque"))

_STRESS = "At {torque} the tube's shear stress is {value}, {side} "
_YIELDS = "the {limit} at which it yields."
_MESSAGES = {
    "ordinary": _STRESS + "the {limit} allowed for {material} of unknown strength.",
    "greatest": _STRESS + "the {limit} allowed for any {material} tube.",
    "yield": _STRESS + _YIELDS,
    "yield at floor": _STRESS + _YIELDS + " It would yield even at the floor.",
    "paper only": "At the floor of {torque} the tube's shear stress is {value}, over {limit}.",
    "unknown": "The tube's shear stress cannot be judged, as the torque is not known.",
    "floor unknown": "The tube is declared the same as the original, but could be overstressed at "
    "the torque that it is sure to meet.",
}
_STRONGER = "Fit a tube of larger diameter or thicker wall"


def tube_stress_findings(context: RunContext) -> Iterator[Finding]:
    carried = run_torque(context)
    for index, shaft in enumerate(context.run.shafts):
        if carried.is_judged and shaft.made_of in rules.STRESS_BOUNDS:
            yield _finding(context, index, carried, rules.STRESS_BOUNDS[shaft.made_of])


def _stress_mpa(shaft: Shaft, torque_nm: float) -> float:
    bore_mm = inside_diameter_mm(shaft.outside_diameter_mm, shaft.wall_mm)
    return rules.shear_stress_mpa(torque_nm, shaft.outside_diameter_mm, bore_mm)


def _ruling(
    context: RunContext,
    shaft: Shaft,
    carried: RunTorque,
    bounds: rules.StressBounds,
    yield_mpa: float | None,
) -> Ruling:
    def at(torque_nm: float, floor_nm: float) -> Ruling:
        stresses_mpa = _stress_mpa(shaft, torque_nm), _stress_mpa(shaft, floor_nm)
        return rules.tube_stress(*stresses_mpa, bounds, yield_mpa)

    least_nm, most_nm = carried.floor
    if context.run.same_parts_and_torque_as_original:
        sure = at(least_nm, least_nm)
        if sure.status is Status.FAIL or least_nm == most_nm:
            return sure
        worst_case = Ruling(Status.MISSING, "") if most_nm is None else at(most_nm, most_nm)
        if worst_case.status is Status.PASS:
            return worst_case
        return worst_case._replace(status=Status.MISSING, rule="floor unknown")
    if context.torque.result.code_drive_nm is None and most_nm is not None:
        # With no engine figures, a manufacturer's torque is the least that the engine can give.
        least_nm = min(carried.least_nm, most_nm)
    ruling = at(carried.least_nm, least_nm)
    if carried.design_nm is None and ruling.status is not Status.FAIL:
        return Ruling(Status.MISSING, "unknown")
    return ruling


def _reliance(
    context: RunContext, index: int, ruling: Ruling, carried: RunTorque, bounds: rules.StressBounds
) -> Reliance | None:
    shaft, makers_nm = (
        context.run.shafts[index],
        context.layout.powertrain.manufacturer_max_torque_nm,
    )
    yield_mpa = shaft.yield_strength_mpa
    if makers_nm is not None:
        calculated = run_torque(context, calculated=True)
        if is_relied_on(ruling, _ruling(context, shaft, calculated, bounds, yield_mpa)):
            return makers_torque_reliance(makers_nm)
    if yield_mpa and is_relied_on(ruling, _ruling(context, shaft, carried, bounds, None)):
        field = context.field("shafts", index, "yield_strength_mpa")
        return Reliance(field, f"the tube's yield strength of {MPA.show(yield_mpa)}")
    return None


def _finding(
    context: RunContext, index: int, carried: RunTorque, bounds: rules.StressBounds
) -> Finding:
    shaft = context.run.shafts[index]
    ruling = _ruling(context, shaft, carried, bounds, shaft.yield_strength_mpa)
    stress, torque = None, ""
    working = [Step("Shear stress", "16 T D ÷ π(D⁴ − d⁴)", "", "not known")]
    if ruling.value is not None and ruling.limit is not None:
        stress = at_most(ruling.value, ruling.limit, MPA)
        torque_nm = ruling.value / _stress_mpa(shaft, 1.0)
        torque = NM.show(torque_nm)
        working = _working(context, shaft, ruling, torque_nm, stress.value_text)
    message = _MESSAGES[ruling.rule].format(
        torque=torque,
        value=stress and stress.value_text,
        limit=stress and stress.limit_text,
        side="within" if stress and stress.within else "over",
        material=shaft.made_of,
    )
    remedies = {
        "unknown": context.torque.remedy,
        "floor unknown": FLOOR_REMEDY,
        "ordinary": f"{_STRONGER}, or enter its yield strength from its maker's document.",
    }
    return TUBE_STRESS.finding(
        context.edition,
        context.shaft(index),
        ruling.status,
        message if ruling.status is Status.MISSING else f"{message} {OUR_BOUND}",
        comparison=stress,
        working=working,
        remedy=remedies.get(ruling.rule, f"{_STRONGER}."),
        fields=floor_fields(context) if ruling.rule == "floor unknown" else context.torque.fields,
        reliance=_reliance(context, index, ruling, carried, bounds),
    )


def _working(
    context: RunContext, shaft: Shaft, ruling: Ruling, torque_nm: float, stress: str
) -> list[Step]:
    at_floor = context.run.same_parts_and_torque_as_original or ruling.rule == "paper only"
    outside_mm = shaft.outside_diameter_mm
    bore_mm = inside_diameter_mm(outside_mm, shaft.wall_mm)
    numbers = (
        f"16 × {NM.number(torque_nm)}×10³ × {outside_mm:g} ÷ π({outside_mm:g}⁴ − {bore_mm:g}⁴)"
    )
    steps = [
        Step(
            "T",
            "the run's floor" if at_floor else "the run's design torque",
            "",
            NM.show(torque_nm),
        ),
        Step("Shear stress", "16 T D ÷ π(D⁴ − d⁴)", numbers, stress),
    ]
    if (yield_mpa := shaft.yield_strength_mpa) is not None:
        share = rules.SHEAR_SHARE_OF_YIELD
        yields = MPA.show(share * yield_mpa)
        steps.append(
            Step("Yield in shear", f"{share} × yield strength", f"{share} × {yield_mpa:g}", yields)
        )
    return steps
