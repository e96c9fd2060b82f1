"""The highest torque that the driveline is designed for."""

from dataclasses import dataclass

from calculations.c1.comparing import NM
from calculations.c1.editions import Edition
from calculations.c1.reporting import REFERENCE_FIELD, REFERENCE_REMEDY, VEHICLE, Topic, listed
from calculations.errors import FieldPath
from calculations.findings import Finding, Status, Step, TorqueResult
from calculations.layout import Layout

DESIGN_TORQUE = Topic("design-torque", "Design torque")

_INPUTS = {"engine_torque_nm": "the engine's torque", "low_gear_ratio": "the lowest gear ratio"}
_DRIVE_FORMULA = "engine torque × lowest gear ratio × converter stall ratio"


@dataclass(frozen=True)
class DesignTorque:
    """While `fields` names any input, the design torque is at least `least_nm`."""

    result: TorqueResult
    least_nm: float
    lacks_reference: bool
    fields: tuple[FieldPath, ...]
    remedy: str
    working: tuple[Step, ...]


def design_torque(layout: Layout) -> DesignTorque:
    power = layout.powertrain
    makers_nm = power.manufacturer_max_torque_nm
    working = []
    drive_nm = None
    if power.engine_torque_nm is not None and power.low_gear_ratio is not None:
        drive_nm = power.engine_torque_nm * power.low_gear_ratio * power.converter_stall_ratio
        working.append(
            Step(
                "Drive torque" if makers_nm is None else "Drive torque by the code",
                _DRIVE_FORMULA,
                f"{power.engine_torque_nm:g} × {power.low_gear_ratio:g} × "
                f"{power.converter_stall_ratio:g}",
                NM.show(drive_nm),
            )
        )
    code_drive_nm = drive_nm
    lacks_reference = makers_nm is not None and not layout.manufacturer_reference
    fields: tuple[FieldPath, ...] = ()
    remedy = ""
    if lacks_reference:
        drive_nm, fields, remedy = None, (REFERENCE_FIELD,), REFERENCE_REMEDY
    elif makers_nm is not None:
        drive_nm = makers_nm
        source = f"the manufacturer's figure ({layout.manufacturer_reference})"
        working.append(Step("Drive torque", source, "", NM.show(drive_nm)))
    elif drive_nm is None:
        absent = [name for name in _INPUTS if getattr(power, name) is None]
        fields = tuple(("powertrain", name) for name in absent)
        remedy = (
            f"Enter {listed([_INPUTS[name] for name in absent])}, or the manufacturer's maximum "
            "torque for this application."
        )
    least_nm = max(drive_nm or 0.0, power.retarder_torque_nm)
    if drive_nm is None:
        unreferenced = "the manufacturer's figure (no reference given)"
        formula = unreferenced if lacks_reference else _DRIVE_FORMULA
        working.append(Step("Drive torque", formula, "", "not known"))
    else:
        working.append(
            Step(
                "Design torque",
                "max(drive torque, retarder torque)",
                f"max({NM.number(drive_nm)}, {NM.number(power.retarder_torque_nm)})",
                NM.show(least_nm),
            )
        )
    result = TorqueResult(code_drive_nm, drive_nm, None if drive_nm is None else least_nm)
    return DesignTorque(result, least_nm, lacks_reference, fields, remedy, tuple(working))


def design_torque_findings(layout: Layout, edition: Edition, torque: DesignTorque) -> list[Finding]:
    design_nm = torque.result.design_nm
    if design_nm is not None:
        if design_nm != torque.result.drive_nm:
            source = "the retarder"
        elif layout.powertrain.manufacturer_max_torque_nm is not None:
            source = "the manufacturer's figure"
            if torque.result.code_drive_nm is not None:
                source += f" (the code's would be {NM.show(torque.result.code_drive_nm)})"
        else:
            source = "the engine in the lowest gear"
        status = Status.PASS
        message = (
            f"The design torque is {NM.show(design_nm)} at the transmission output, from {source}."
        )
    elif torque.lacks_reference:
        status, message = Status.MISSING, "The manufacturer's maximum torque has no reference."
    elif all(run.same_parts_and_torque_as_original for run in layout.runs):
        return []
    else:
        status, message = Status.MISSING, "The drive torque is not known."
    return [
        DESIGN_TORQUE.finding(
            edition,
            VEHICLE,
            status,
            message,
            figure=None if design_nm is None else (design_nm, NM),
            working=torque.working,
            remedy=torque.remedy,
            fields=torque.fields,
        )
    ]
