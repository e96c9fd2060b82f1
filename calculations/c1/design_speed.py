"""The highest speed that the driveline is designed for."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import pi

from calculations.c1.comparing import KMH, MM, RPM
from calculations.c1.editions import Duty, Edition
from calculations.c1.reporting import VEHICLE, Topic, down_to_limit, listed, ours
from calculations.c1.rules import vehicle as rules
from calculations.driveline import driveline_of
from calculations.errors import FieldPath
from calculations.findings import Finding, SpeedResult, Status, Step
from calculations.layout import Layout, Powertrain

DESIGN_SPEED = Topic("design-speed", "Design speed")
TYRE = Topic("tyre", "Tyre", source=ours("figures that cannot be right"))
FINAL_DRIVE = Topic("final-drive", "Final drive", source=ours("figures that cannot be right"))

_INPUTS = {
    "engine_speed_rpm": "the governed engine speed",
    "top_gear_ratio": "the top gear ratio",
    "final_drive_ratio": "the final drive ratio",
    "tyre_circumference_mm": "the tyre's rolling circumference",
}


@dataclass(frozen=True)
class DesignSpeed:
    """While `absent` names any input, the design speed is at least `result.design_rpm`."""

    result: SpeedResult
    absent: tuple[str, ...]
    working: tuple[Step, ...]

    @property
    def fields(self) -> list[FieldPath]:
        return [("powertrain", name) for name in self.absent]

    @property
    def remedy(self) -> str:
        return f"Enter {listed([_INPUTS[name] for name in self.absent])}." if self.absent else ""


def design_speed(layout: Layout, edition: Edition, duty: Duty) -> DesignSpeed:
    power = layout.powertrain
    working: list[Step] = []
    engine_rpm = road_rpm = kmh_per_rpm = None
    if power.engine_speed_rpm is not None and power.top_gear_ratio is not None:
        engine_rpm = rules.engine_basis_rpm(
            power.engine_speed_rpm, power.top_gear_ratio, edition.overspeed_factor
        )
        working.append(
            Step(
                "Engine basis",
                f"{edition.overspeed_factor:g} × governed engine speed ÷ top gear ratio",
                f"{edition.overspeed_factor:g} × {power.engine_speed_rpm:g} ÷ "
                f"{power.top_gear_ratio:g}",
                RPM.show(engine_rpm),
            )
        )
    road_kmh, road_step = _design_road_speed(power, edition, duty)
    working.append(road_step)
    if power.tyre_circumference_mm is not None and power.final_drive_ratio is not None:
        # The axle run that is geared down most needs the fastest transmission output.
        ratio = min(layout.runs[run].speed_ratio for run in driveline_of(layout).axle_runs)
        kmh_per_rpm = rules.kmh_per_rpm(power.tyre_circumference_mm, power.final_drive_ratio, ratio)
        road_rpm = road_kmh / kmh_per_rpm
        estimate = f" (estimated from {power.tyre_size})" if power.tyre_size else ""
        working.append(
            Step(
                "Road basis",
                f"design road speed ÷ tyre circumference{estimate} × final drive ratio ÷ "
                "least speed ratio of a run to an axle",
                f"({KMH.number(road_kmh)} × 10⁶ ÷ 60) ÷ {power.tyre_circumference_mm:g} × "
                f"{power.final_drive_ratio:g} ÷ {ratio:g}",
                RPM.show(road_rpm),
            )
        )
    bases = [road_rpm] if power.road_basis_reason else [engine_rpm, road_rpm]
    known = [rpm for rpm in bases if rpm is not None]
    absent = tuple(name for name in _INPUTS if getattr(power, name) is None)
    if not absent:
        rule = "road basis, for the reason given" if power.road_basis_reason else "greater basis"
        working.append(Step("Design speed", f"the {rule}", "", RPM.show(max(known))))
    result = SpeedResult(engine_rpm, road_rpm, max(known, default=None), road_kmh, kmh_per_rpm)
    return DesignSpeed(result, absent, tuple(working))


def _design_road_speed(power: Powertrain, edition: Edition, duty: Duty) -> tuple[float, Step]:
    kmh = float(duty.road_speed_kmh)
    formula, numbers = f"{duty.name} duty speed", ""
    if (governed_kmh := power.governed_road_speed_kmh) is not None:
        formula = f"min({formula}, {edition.overspeed_factor:g} × governed road speed)"
        numbers = f"min({kmh:g}, {edition.overspeed_factor:g} × {governed_kmh:g})"
    if (makers_kmh := power.manufacturer_design_speed_kmh) is not None:
        formula = f"max({formula}, manufacturer's design speed)"
        numbers = f"max({numbers or f'{kmh:g}'}, {makers_kmh:g})"
    kmh = rules.design_road_speed_kmh(kmh, governed_kmh, makers_kmh, edition.overspeed_factor)
    return kmh, Step("Design road speed", formula, numbers, KMH.show(kmh))


def design_speed_finding(layout: Layout, edition: Edition, speed: DesignSpeed) -> Finding:
    rpm = speed.result.design_rpm
    if speed.absent or rpm is None:
        so_far = "" if rpm is None else f" It is at least {RPM.show(rpm)}."
        return DESIGN_SPEED.finding(
            edition,
            VEHICLE,
            Status.MISSING,
            f"The design speed needs both the engine basis and the road basis.{so_far}",
            working=speed.working,
            remedy=speed.remedy,
            fields=speed.fields,
        )
    if reason := layout.powertrain.road_basis_reason:
        basis = f"road speed. The reason given: {reason}"
    else:
        basis = "engine speed." if rpm == speed.result.engine_basis_rpm else "road speed."
    message = f"The design speed is {RPM.show(rpm)} at the transmission output, based on {basis}"
    return DESIGN_SPEED.finding(
        edition, VEHICLE, Status.PASS, message, figure=(rpm, RPM), working=speed.working
    )


def tyre_findings(layout: Layout, edition: Edition) -> Iterator[Finding]:
    tyre_mm = layout.powertrain.tyre_circumference_mm
    if tyre_mm is None or (ruling := rules.tyre(tyre_mm)).status is Status.PASS:
        return
    tyre = down_to_limit(ruling, MM)
    yield TYRE.finding(
        edition,
        VEHICLE,
        ruling.status,
        f"No heavy vehicle's tyre has a circumference of only {tyre.value_text}. Was its diameter "
        "meant?",
        comparison=tyre,
        working=[Step("Circumference", "π × diameter", f"π × {tyre_mm:g}", MM.show(pi * tyre_mm))],
        remedy="Enter the distance that the tyre rolls in one turn, or its size.",
        fields=[("powertrain", "tyre_circumference_mm")],
    )


def final_drive_findings(layout: Layout, edition: Edition) -> Iterator[Finding]:
    ratio, top_gear = layout.powertrain.final_drive_ratio, layout.powertrain.top_gear_ratio
    if ratio is None or top_gear is None:
        return
    if (ruling := rules.final_drive(ratio, top_gear)).status is Status.PASS:
        return
    yield FINAL_DRIVE.finding(
        edition,
        VEHICLE,
        ruling.status,
        f"No heavy vehicle's final drive ratio is as low as {ratio:g}. Is it swapped with top "
        "gear's?",
        remedy="Enter the axle's whole ratio, with any hub reduction, and check top gear's.",
        fields=[("powertrain", "final_drive_ratio"), ("powertrain", "top_gear_ratio")],
    )
