"""A run's modes, the shafts that each one moves, and the speeds at which each is met."""

import math
from dataclasses import dataclass
from itertools import pairwise

from calculations.findings import Result
from calculations.layout import Layout
from calculations.vibration.beam import Beam
from calculations.vibration.driveline.mountings import Mountings, RunBeam, run_beam
from calculations.vibration.frequencies import natural_frequencies_hz
from calculations.vibration.shapes import Mode, mode_shapes

# Unbalance shakes a shaft once a turn, and a joint working at an angle does so twice.
ORDERS = (1, 2)

# A mode is a shaft's when the shaft holds this much of its energy, compared with the busiest shaft.
_SHARE_OF_BUSIEST = 0.5


@dataclass(frozen=True)
class Crossing:
    """Where an order meets a mode. The road speed is None without a tyre size and final drive.

    The design speed allows for overspeed, so it takes in some that no road test could reach.
    """

    mode: int
    order: int
    shaft_rpm: float
    road_speed_kmh: float | None
    overspeed_only: bool


@dataclass(frozen=True)
class RunModes:
    """`shafts_moved` lists, for each mode, the shafts that hold most of its energy."""

    beam: Beam
    modes: tuple[Mode, ...]
    shafts_moved: tuple[tuple[int, ...], ...]
    kmh_per_rpm: float | None
    top_rpm: float | None
    governed_rpm: float

    def frequencies_of(self, shaft_index: int) -> list[float]:
        moved = zip(self.modes, self.shafts_moved, strict=True)
        return [mode.frequency_hz for mode, shafts in moved if shaft_index in shafts]

    @property
    def crossings(self) -> list[Crossing]:
        """Up to the run's top speed, slowest first."""
        crossings = [
            Crossing(
                index,
                order,
                rpm,
                self.kmh_per_rpm and self.kmh_per_rpm * rpm,
                rpm > self.governed_rpm,
            )
            for index, mode in enumerate(self.modes)
            for order in ORDERS
            if (rpm := 60 * mode.frequency_hz / order) <= (self.top_rpm or 0)
        ]
        return sorted(crossings, key=lambda crossing: crossing.shaft_rpm)


def run_modes(layout: Layout, result: Result, run_index: int, mountings: Mountings) -> RunModes:
    run, run_result = layout.runs[run_index], result.runs[run_index]
    jointed = run_beam(run, run_result, run_index, mountings)
    # Two bending modes for each tube, and one for each spring that can bounce.
    springs = len(run.shafts) - 1 + (2 if mountings.end_stiffness_n_per_mm else 0)
    count = 2 * len(run.shafts) + springs
    modes = mode_shapes(jointed.beam, natural_frequencies_hz(jointed.beam, count))
    kmh_per_rpm = result.speed.kmh_per_rpm and result.speed.kmh_per_rpm / run.speed_ratio
    return RunModes(
        beam=jointed.beam,
        modes=modes,
        shafts_moved=tuple(_shafts_moved(jointed, mode) for mode in modes),
        kmh_per_rpm=kmh_per_rpm,
        top_rpm=run_result.design_rpm,
        governed_rpm=_governed_rpm(layout, result) * run.speed_ratio,
    )


def _governed_rpm(layout: Layout, result: Result) -> float:
    """The fastest that the engine can drive the transmission's output, as far as is known."""
    power, speed, limits = layout.powertrain, result.speed, [math.inf]
    if power.engine_speed_rpm and power.top_gear_ratio:
        limits.append(power.engine_speed_rpm / power.top_gear_ratio)
    if speed.kmh_per_rpm:
        top_kmh = power.governed_road_speed_kmh or speed.design_road_speed_kmh
        limits.append(top_kmh / speed.kmh_per_rpm)
    return min(limits)


def _shafts_moved(jointed: RunBeam, mode: Mode) -> tuple[int, ...]:
    """A joint between two shafts counts half to each."""
    at_joints = mode.station_shares.copy()
    at_joints[1:-1] /= 2
    shares = [
        mode.span_shares[front:rear].sum() + at_joints[front] + at_joints[rear]
        for front, rear in pairwise(jointed.joint_stations)
    ]
    return tuple(i for i, share in enumerate(shares) if share >= _SHARE_OF_BUSIEST * max(shares))
