"""The speed and torque that a job's vehicle is known to reach, whatever its shaft table says."""

from collections.abc import Iterator
from typing import NamedTuple

from calculations.c1.design_torque import design_torque
from calculations.c1.editions import CURRENT_EDITION
from calculations.c1.rules import least_demands, torque, vehicle
from certification.procedure.dossier import CheckedLayout, Dossier

# A table's figure may be rounded down from a layout's. The shafts still meet the layout's own.
ROUNDING_SHARE = 0.95
_CHANGES_OF_POWERTRAIN = {"engine", "transmission", "axle", "retarder"}


class Figure(NamedTuple):
    value: float
    source: str


class Demands(NamedTuple):
    """A table's figure under an `expected` one needs a reason. Every shaft must bear the `sure`."""

    expected_rpm: Figure
    expected_nm: Figure
    sure_rpm: Figure
    sure_nm: Figure
    engine_basis_rpm: Figure
    retarder_nm: Figure = Figure(0, "")
    engine_nm: float | None = None
    low_gear_ratio: float | None = None


def demands(dossier: Dossier) -> Demands:
    """A layout can raise the least that any such vehicle asks, but never lower it."""
    least = _of_any_such_vehicle(dossier)
    if (known := dossier.proposed or dossier.before) is None:
        return least
    own = _of_layout(known)
    least = least._replace(
        expected_rpm=max(least.expected_rpm, own.expected_rpm),
        expected_nm=max(least.expected_nm, own.expected_nm),
    )
    if known is dossier.before and dossier.declared_changes & _CHANGES_OF_POWERTRAIN:
        return least  # The old figures may no longer hold, so they ask but do not block.
    return own._replace(
        expected_rpm=least.expected_rpm,
        expected_nm=least.expected_nm,
        sure_rpm=max(least.sure_rpm, own.sure_rpm),
        sure_nm=max(least.sure_nm, own.sure_nm),
        engine_basis_rpm=max(least.engine_basis_rpm, own.engine_basis_rpm),
    )


def _of_any_such_vehicle(dossier: Dossier) -> Demands:
    gvm_kg = dossier.job.vehicle.gvm_kg
    duty_kmh = CURRENT_EDITION.duty(dossier.job.vehicle.kind, gvm_kg).road_speed_kmh
    road = Figure(
        least_demands.road_basis_rpm(duty_kmh), f"Tailshaft’s least for {duty_kmh:g} km/h"
    )
    floor = Figure(least_demands.floor_nm(gvm_kg), "Tailshaft’s least for this GVM")
    engine = Figure(least_demands.SLOW_ENGINE_RPM, "Tailshaft’s least for an engine in top gear")
    basis_rpm = vehicle.engine_basis_rpm(engine.value, 1.0, CURRENT_EDITION.overspeed_factor)
    basis = Figure(basis_rpm, "Tailshaft’s least on the code’s engine basis")
    return Demands(road, floor, max(road, engine), floor, basis)


def _of_layout(known: CheckedLayout) -> Demands:
    """The table does not say which run a shaft is in, so only the mildest run's figures block."""
    power, speed = known.layout.powertrain, known.result.speed
    source = f"from the {known.revision.get_role_display().lower()}"
    speed_ratios, torque_ratios, floors = zip(*_road_runs(known), strict=True)
    engine_basis_rpm = speed.engine_basis_rpm or 0
    driven_rpm = engine_basis_rpm / CURRENT_EDITION.overspeed_factor
    expected_rpm = (speed.road_basis_rpm or driven_rpm) * max(speed_ratios)
    expected_nm = max(
        power.manufacturer_max_torque_nm or 0, *(each.most_nm or each.least_nm for each in floors)
    )
    return Demands(
        expected_rpm=Figure(ROUNDING_SHARE * expected_rpm, f"95 % of that {source}"),
        expected_nm=Figure(ROUNDING_SHARE * expected_nm, f"95 % of that {source}"),
        sure_rpm=Figure(max(speed.design_rpm or 0, driven_rpm) * min(speed_ratios), source),
        sure_nm=Figure(min(each.least_nm for each in floors), f"the floor {source}"),
        engine_basis_rpm=Figure(engine_basis_rpm * min(speed_ratios), f"the engine basis {source}"),
        retarder_nm=Figure(
            power.retarder_torque_nm * min(torque_ratios), f"the retarder’s, {source}"
        ),
        engine_nm=power.engine_torque_nm,
        low_gear_ratio=power.low_gear_ratio,
    )


def _road_runs(known: CheckedLayout) -> Iterator[tuple[float, float, torque.Floor]]:
    """The speed ratio, torque ratio and floor of each run but a PTO."""
    layout, design = known.layout, design_torque(known.layout)
    runs = zip(layout.runs, known.result.runs, strict=True)
    for run in [run for run, result in runs if result.ends_at != "pto"] or layout.runs:
        floor = torque.floor(
            design.result.code_drive_nm,
            design.floor_slip_nm,
            layout.powertrain.retarder_torque_nm,
            run.speed_ratio,
            run.torque_ratio,
        )
        yield run.speed_ratio, run.torque_ratio, floor
