"""The forces on an axle shaft in one duty, after Raut and Bajaj. Forces in N, moments in N·m."""

import math
from dataclasses import dataclass

from calculations.axle.case import AxleCase, Duty

GRAVITY_M_S2 = 9.80665


@dataclass(frozen=True)
class Action:
    """What acts on the shaft at one place, positive in the directions of Rva and Rha."""

    at_mm: float
    vertical_n: float
    horizontal_n: float
    horizontal_couple_nm: float = 0.0


@dataclass(frozen=True)
class Cut:
    """What the shaft carries across one place."""

    vertical_shear_n: float
    horizontal_shear_n: float
    vertical_moment_nm: float
    horizontal_moment_nm: float

    @property
    def shear_n(self) -> float:
        return math.hypot(self.vertical_shear_n, self.horizontal_shear_n)

    @property
    def moment_nm(self) -> float:
        return math.hypot(self.vertical_moment_nm, self.horizontal_moment_nm)


@dataclass(frozen=True)
class Loads:
    """The two torque limits are None where the torque was given directly."""

    wheel_load_n: float
    pull_n: float
    traction_torque_nm: float | None
    engine_torque_nm: float | None
    torque_nm: float
    axle_speed_rpm: float
    tangential_n: float
    radial_n: float
    axial_n: float
    inner_vertical_n: float
    outer_vertical_n: float
    inner_horizontal_n: float
    outer_horizontal_n: float

    @property
    def inner_bearing_n(self) -> float:
        return math.hypot(self.inner_vertical_n, self.inner_horizontal_n)

    @property
    def outer_bearing_n(self) -> float:
        return math.hypot(self.outer_vertical_n, self.outer_horizontal_n)


def pitch_radius_m(case: AxleCase) -> float:
    return case.gear.pitch_diameter_mm / 2000 if case.gear else 0.0


def duty_loads(case: AxleCase, duty: Duty) -> Loads:
    """The case has checked that whatever a duty leaves out can be worked out from the rest."""
    weight_n = (case.ballasted_mass_kg or math.nan) * GRAVITY_M_S2
    engine_rpm, ratio = case.engine_speed_rpm or math.nan, duty.gear_ratio or math.nan
    wheel_n, pull_n = duty.wheel_load_n, duty.pull_n
    if wheel_n is None:
        wheel_n = case.rear_axle_share * case.wheel_share * weight_n
    if pull_n is None:
        pull_n = case.pull_share * weight_n
    torque_nm, traction_nm, engine_nm = duty.torque_nm, None, None
    if torque_nm is None:
        traction_nm = pull_n * (case.tyre_radius_mm or math.nan) / 1000
        flywheel_nm = (case.engine_power_kw or math.nan) * 60_000 / (2 * math.pi * engine_rpm)
        engine_nm = flywheel_nm * ratio * duty.mesh_efficiency**duty.meshes
        torque_nm = min(traction_nm, engine_nm)

    radius_m = pitch_radius_m(case)
    tangential_n = radial_n = axial_n = 0.0
    if case.gear:
        tangential_n = torque_nm / radius_m
        radial_n = tangential_n * math.tan(math.radians(case.gear.pressure_angle_deg))
        axial_n = tangential_n * math.tan(math.radians(case.gear.helix_angle_deg))

    span_m, y_m = case.outer_bearing_at_mm / 1000, case.gear_to_outer_bearing_mm / 1000
    z_m = case.outer_bearing_to_wheel_mm / 1000
    inner_vertical_n = (tangential_n * y_m + wheel_n * z_m) / span_m
    inner_horizontal_n = (axial_n * radius_m + radial_n * y_m - pull_n * z_m) / span_m
    return Loads(
        wheel_load_n=wheel_n,
        pull_n=pull_n,
        traction_torque_nm=traction_nm,
        engine_torque_nm=engine_nm,
        torque_nm=torque_nm,
        axle_speed_rpm=duty.axle_speed_rpm or engine_rpm / ratio,
        tangential_n=tangential_n,
        radial_n=radial_n,
        axial_n=axial_n,
        inner_vertical_n=inner_vertical_n,
        outer_vertical_n=tangential_n - inner_vertical_n - wheel_n,
        inner_horizontal_n=inner_horizontal_n,
        outer_horizontal_n=inner_horizontal_n - radial_n - pull_n,
    )


def actions(case: AxleCase, loads: Loads) -> tuple[Action, Action, Action, Action]:
    """At the inner bearing, the gear, the outer bearing and the wheel, all in one sense."""
    thrust_couple_nm = -loads.axial_n * pitch_radius_m(case)
    return (
        Action(0.0, loads.inner_vertical_n, loads.inner_horizontal_n),
        Action(case.gear_at_mm, -loads.tangential_n, -loads.radial_n, thrust_couple_nm),
        Action(case.outer_bearing_at_mm, loads.outer_vertical_n, -loads.outer_horizontal_n),
        Action(case.wheel_at_mm, loads.wheel_load_n, -loads.pull_n),
    )


def cut(inboard: tuple[Action, ...], at_mm: float) -> Cut:
    """From the actions on the inner side of the place."""
    return Cut(
        math.fsum(each.vertical_n for each in inboard),
        math.fsum(each.horizontal_n for each in inboard),
        _sum_nm([each.vertical_n * (at_mm - each.at_mm) / 1000 for each in inboard]),
        _sum_nm(
            [each.horizontal_n * (at_mm - each.at_mm) / 1000 for each in inboard]
            + [each.horizontal_couple_nm for each in inboard]
        ),
    )


def worst_cut(case: AxleCase, loads: Loads, at_mm: float) -> Cut:
    """The gear's thrust makes the moment jump there, so the larger side is taken."""
    acting = actions(case, loads)
    if case.is_at_gear(at_mm):
        sides = cut(acting[:1], case.gear_at_mm), cut(acting[:2], case.gear_at_mm)
        return max(sides, key=lambda side: side.moment_nm)
    return cut(tuple(each for each in acting if each.at_mm < at_mm), at_mm)


def diagram(case: AxleCase, loads: Loads, steps: int = 1) -> list[tuple[float, Cut]]:
    """Cuts along the whole shaft, with both sides of each load, and `steps` between loads."""
    acting = actions(case, loads)
    points = [(0.0, cut((), 0.0))]
    for count in range(1, len(acting)):
        start_mm, end_mm = acting[count - 1].at_mm, acting[count].at_mm
        places = [start_mm + (end_mm - start_mm) * step / steps for step in range(steps + 1)]
        points += [(at_mm, cut(acting[:count], at_mm)) for at_mm in places if end_mm > start_mm]
    return [*points, (case.wheel_at_mm, cut(acting, case.wheel_at_mm))]


def _sum_nm(terms: list[float]) -> float:
    """Terms that cancel to within rounding give exactly nothing."""
    total = math.fsum(terms)
    return total if abs(total) > 1e-12 * math.fsum(map(abs, terms)) else 0.0
