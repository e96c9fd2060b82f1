"""The highest torque that the driveline is designed for, and the floor under it."""

from collections.abc import Iterator
from dataclasses import dataclass

from calculations.c1.comparing import KG, NM
from calculations.c1.editions import Edition
from calculations.c1.reporting import (
    OUR_BOUND,
    REFERENCE_FIELD,
    REFERENCE_REMEDY,
    VEHICLE,
    Reliance,
    Topic,
    down_to_limit,
    listed,
    ours,
)
from calculations.c1.rules import torque as rules
from calculations.driveline import driveline_of
from calculations.errors import FieldPath
from calculations.findings import Finding, Status, Step, TorqueResult
from calculations.layout import Layout, Powertrain

DESIGN_TORQUE = Topic("design-torque", "Design torque")
_CANNOT_BE = ours("figures that cannot be right")
CONVERTER = Topic("design-torque", "Converter", "converter", _CANNOT_BE)
AXLE_CAPACITY = Topic("design-torque", "Drive axles' capacity", "capacity", _CANNOT_BE)

MAKERS_TORQUE_FIELD: FieldPath = ("powertrain", "manufacturer_max_torque_nm")

_INPUTS = {
    "engine_torque_nm": "the engine's torque",
    "low_gear_ratio": "the lowest gear ratio",
    "converter_stall_ratio": "the converter's stall ratio",
    "drive_axle_capacity_kg": "the drive axles' true capacity",
    "final_drive_ratio": "the final drive ratio",
    "tyre_circumference_mm": "the tyre's rolling circumference",
}
_DRIVE_FORMULA = "engine torque × lowest gear ratio × converter stall ratio"
_SLIP_FORMULA = (
    f"{rules.TYRE_FRICTION} × {{}} × {rules.GRAVITY_M_S2} × tyre radius ÷ "
    f"({rules.AXLE_EFFICIENCY} × final drive ratio) × greatest speed ratio of a run to an axle"
)


@dataclass(frozen=True)
class DesignTorque:
    """While `fields` names any input, the design torque is at least `least_nm`.

    `calculated_nm` is what the design torque would be without a manufacturer's figure, and
    `floor_slip_nm` is the wheel-slip torque at half the GVM.
    """

    result: TorqueResult
    least_nm: float
    lacks_reference: bool
    fields: tuple[FieldPath, ...]
    remedy: str
    working: tuple[Step, ...]
    calculated_nm: float | None = None
    floor_slip_nm: float | None = None


def design_torque(layout: Layout) -> DesignTorque:
    power = layout.powertrain
    makers_nm, retarder_nm = power.manufacturer_max_torque_nm, power.retarder_torque_nm
    working: list[Step] = []
    low_gear_nm = _low_gear_nm(power, working)
    drive_nm, slip_nm = low_gear_nm, None
    if power.on_road_only and power.drive_axle_capacity_kg is not None:
        slip_nm = _wheel_slip_nm(
            layout, power.drive_axle_capacity_kg, "drive axles' capacity", working
        )
        drive_nm = None if low_gear_nm is None or slip_nm is None else min(low_gear_nm, slip_nm)
    absent = _absent(layout)
    calculated_nm = None if absent or drive_nm is None else max(drive_nm, retarder_nm)
    lacks_reference = makers_nm is not None and not layout.manufacturer_reference
    fields: tuple[FieldPath, ...] = ()
    remedy = ""
    if lacks_reference:
        drive_nm, fields, remedy = None, (REFERENCE_FIELD,), REFERENCE_REMEDY
        unreferenced = "the manufacturer's figure (no reference given)"
        working.append(Step("Drive torque", unreferenced, "", "not known"))
    elif makers_nm is not None:
        drive_nm = makers_nm
        source = f"the manufacturer's figure ({layout.manufacturer_reference})"
        working.append(Step("Drive torque", source, "", NM.show(drive_nm)))
    elif absent:
        fields = tuple(("powertrain", name) for name in absent)
        remedy = f"Enter {listed([_INPUTS[name] for name in absent])}"
        remedy += (
            "." if low_gear_nm else ", or the manufacturer's maximum torque for this application."
        )
        working.append(Step("Drive torque", "", "", "not known"))
    elif slip_nm is not None and drive_nm is not None:
        working.append(Step("Drive torque", "the lesser, on the road only", "", NM.show(drive_nm)))
    least_nm = max(drive_nm or 0.0, retarder_nm)
    if fields:
        drive_nm = None
    elif drive_nm is not None:
        numbers = f"max({NM.number(drive_nm)}, {NM.number(retarder_nm)})"
        working.append(
            Step("Design torque", "max(drive torque, retarder torque)", numbers, NM.show(least_nm))
        )
    floor_slip_nm, floor_nm = _floor(layout, low_gear_nm, working)
    return DesignTorque(
        result=TorqueResult(low_gear_nm, drive_nm, None if fields else least_nm, slip_nm, floor_nm),
        least_nm=least_nm,
        lacks_reference=lacks_reference,
        fields=fields,
        remedy=remedy,
        working=tuple(working),
        calculated_nm=calculated_nm,
        floor_slip_nm=floor_slip_nm,
    )


def _absent(layout: Layout) -> list[str]:
    """The inputs of the calculated drive torque that are blank, or cannot be right."""
    power = layout.powertrain
    absent = [name for name in ("engine_torque_nm", "low_gear_ratio") if not getattr(power, name)]
    if rules.converter(power.transmission, power.converter_stall_ratio).status is not Status.PASS:
        absent.append("converter_stall_ratio")
    if power.on_road_only and (capacity_kg := power.drive_axle_capacity_kg) is not None:
        if rules.axle_capacity(capacity_kg, layout.vehicle.gvm_kg).status is not Status.PASS:
            absent.append("drive_axle_capacity_kg")
        absent += [
            name
            for name in ("final_drive_ratio", "tyre_circumference_mm")
            if not getattr(power, name)
        ]
    return absent


def _low_gear_nm(power: Powertrain, working: list[Step]) -> float | None:
    if power.engine_torque_nm is None or power.low_gear_ratio is None:
        return None
    efficiency = rules.TRANSMISSION_EFFICIENCY[power.transmission]
    factors = (power.engine_torque_nm, power.low_gear_ratio, power.converter_stall_ratio)
    torque_nm = rules.low_gear_torque_nm(*factors, efficiency)
    formula, numbers = _DRIVE_FORMULA, " × ".join(f"{factor:g}" for factor in factors)
    if power.transmission is not None:
        formula += f" × Spicer's efficiency ({power.transmission})"
        numbers += f" × {efficiency:g}"
    working.append(Step("Torque in the lowest gear", formula, numbers, NM.show(torque_nm)))
    return torque_nm


def _wheel_slip_nm(layout: Layout, mass_kg: float, mass: str, working: list[Step]) -> float | None:
    """Referred to the transmission output."""
    tyre_mm, final = layout.powertrain.tyre_circumference_mm, layout.powertrain.final_drive_ratio
    if tyre_mm is None or final is None:
        return None
    ratio = max(layout.runs[run].speed_ratio for run in driveline_of(layout).axle_runs)
    torque_nm = rules.wheel_slip_torque_nm(mass_kg, tyre_mm, final) * ratio
    numbers = (
        f"{rules.TYRE_FRICTION} × {mass_kg:g} × {rules.GRAVITY_M_S2} × ({tyre_mm / 1000:g} ÷ 2π) ÷ "
        f"({rules.AXLE_EFFICIENCY} × {final:g}) × {ratio:g}"
    )
    label = f"Wheel-slip torque at the {mass}"
    working.append(Step(label, _SLIP_FORMULA.format("mass"), numbers, NM.show(torque_nm)))
    return torque_nm


def _floor(
    layout: Layout, low_gear_nm: float | None, working: list[Step]
) -> tuple[float | None, float | None]:
    """The wheel-slip torque at half the GVM, and the floor."""
    mass_kg = rules.FLOOR_SHARE_OF_GVM * layout.vehicle.gvm_kg
    slip_nm = _wheel_slip_nm(layout, mass_kg, "mass of half the GVM", working)
    floor_nm = rules.floor(low_gear_nm, slip_nm, layout.powertrain.retarder_torque_nm).known_nm
    if floor_nm is not None:
        formula = "the lesser of that and the lowest gear's torque, and at least the retarder's"
        working.append(Step("Tailshaft's floor", formula, "", NM.show(floor_nm)))
    return slip_nm, floor_nm


def design_torque_findings(layout: Layout, edition: Edition, torque: DesignTorque) -> list[Finding]:
    findings = list(_impossible_figures(layout, edition))
    design_nm = torque.result.design_nm
    if design_nm is not None:
        return [_known_torque_finding(layout, edition, torque, design_nm), *findings]
    if torque.lacks_reference:
        message = "The manufacturer's maximum torque has no reference."
    elif all(run.same_parts_and_torque_as_original for run in layout.runs):
        return findings
    else:
        message = "The drive torque is not known."
    unknown = DESIGN_TORQUE.finding(
        edition,
        VEHICLE,
        Status.MISSING,
        message,
        working=torque.working,
        remedy=torque.remedy,
        fields=torque.fields,
    )
    return [unknown, *findings]


def makers_torque_reliance(makers_nm: float) -> Reliance:
    return Reliance(
        MAKERS_TORQUE_FIELD, f"the manufacturer's maximum torque of {NM.show(makers_nm)}"
    )


def _known_torque_finding(
    layout: Layout, edition: Edition, torque: DesignTorque, design_nm: float
) -> Finding:
    power, result = layout.powertrain, torque.result
    message = f"The design torque is {NM.show(design_nm)} at the transmission output, from "
    message += f"{_source(power, result)}."
    status, comparison, reliance = Status.PASS, None, None
    if (makers_nm := power.manufacturer_max_torque_nm) is not None:
        floor = rules.floor(result.code_drive_nm, torque.floor_slip_nm, power.retarder_torque_nm)
        floor_nm = floor.least_nm if torque.floor_slip_nm is None else floor.most_nm
        ruling = rules.makers_torque(
            makers_nm, power.engine_torque_nm, power.low_gear_ratio, floor_nm
        )
        status = ruling.status
        if status is not Status.PASS:
            comparison = down_to_limit(ruling, NM)
            message += " " + _DOUBTS[ruling.rule].format(comparison.limit_text)
        if torque.calculated_nm is None and status is not Status.MISSING:
            reliance = makers_torque_reliance(makers_nm)
    return DESIGN_TORQUE.finding(
        edition,
        VEHICLE,
        status,
        message,
        comparison=comparison,
        figure=(design_nm, NM),
        working=torque.working,
        remedy="Enter the manufacturer's greatest torque at the transmission output, in the lowest "
        "gear and for this vehicle, or clear the figure.",
        fields=[MAKERS_TORQUE_FIELD],
        reliance=reliance,
    )


_DOUBTS = {
    "engine's own": "The manufacturer's figure is no more than the engine's own {}, "
    "which the lowest "
    "gear multiplies. Was the engine's torque, or the gearbox's input rating, copied?",
    "under floor": "The manufacturer's figure is under the floor of {}, which the "
    "driveline is sure "
    "to meet. " + OUR_BOUND,
}


def _source(power: Powertrain, result: TorqueResult) -> str:
    if result.design_nm != result.drive_nm:
        return "the retarder"
    if power.manufacturer_max_torque_nm is None:
        slips = result.drive_nm != result.code_drive_nm
        return "wheel slip, by Spicer's method" if slips else "the engine in the lowest gear"
    if result.code_drive_nm is None:
        return "the manufacturer's figure"
    return f"the manufacturer's figure (the lowest gear gives {NM.show(result.code_drive_nm)})"


def _impossible_figures(layout: Layout, edition: Edition) -> Iterator[Finding]:
    power = layout.powertrain
    ruling = rules.converter(power.transmission, power.converter_stall_ratio)
    if ruling.status is not Status.PASS:
        yield CONVERTER.finding(
            edition,
            VEHICLE,
            ruling.status,
            "An automatic transmission's converter multiplies torque, but no stall ratio above 1 "
            "is entered.",
            working=[Step("Stall ratio", "", "", f"{power.converter_stall_ratio:g}")],
            remedy="Enter the converter's stall ratio. An automated manual is a manual.",
            fields=[("powertrain", "converter_stall_ratio")],
        )
    if power.drive_axle_capacity_kg is None:
        return
    ruling = rules.axle_capacity(power.drive_axle_capacity_kg, layout.vehicle.gvm_kg)
    if ruling.status is not Status.PASS:
        capacity = down_to_limit(ruling, KG)
        yield AXLE_CAPACITY.finding(
            edition,
            VEHICLE,
            ruling.status,
            f"The drive axles' capacity of {capacity.value_text} is under a quarter of "
            "the GVM. Was "
            "it typed in tonnes, or for one axle of several?",
            comparison=capacity,
            working=[Step("Least capacity", "GVM ÷ 4", "", capacity.limit_text)],
            remedy="Enter the capacity of all driven axles together, in kilograms.",
            fields=[("powertrain", "drive_axle_capacity_kg")],
        )
