"""What may be moved in a run, and how its joints follow."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from math import dist
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from calculations.driveline import Flange
from calculations.layout import Adjustable, Run

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Adjustment:
    """A bearing's height (mm, positive downward like z) or an end unit's slope (degrees)."""

    kind: Literal["bearing", "input", "output"]
    reach: float
    """How far it may move, either way."""
    shaft: int = 0
    is_new: bool = False
    run: int | None = None
    """None for whichever run it is applied to."""
    carried: tuple[Flange, ...] = ()
    """The other runs' flanges on the same housing, which swing about this run's joint."""

    def is_of(self, run: int | None) -> bool:
        return run is None or self.run in (None, run)

    @property
    def is_height(self) -> bool:
        return self.kind == "bearing"


def adjustments_of(run: Run, new_bearings: Collection[int] = ()) -> list[Adjustment]:
    """A new bearing has no height yet, so it is free even where the old ones are fixed."""
    height_mm = run.adjustable.bearing_height_mm
    free_mm = max(height_mm, Adjustable().bearing_height_mm)
    every = [
        *(
            Adjustment("bearing", free_mm, shaft, is_new=True)
            if shaft in new_bearings
            else Adjustment("bearing", height_mm, shaft)
            for shaft in range(len(run.shafts) - 1)
        ),
        Adjustment("output", run.output_slope_range_deg),
        Adjustment("input", run.adjustable.input_slope_deg),
    ]
    return [adjustment for adjustment in every if adjustment.reach > 0]


def _setback_share(run: Run, shaft: int, condition: str) -> float:
    front, rear = (joint.position(condition) for joint in run.joints[shaft : shaft + 2])
    return run.shafts[shaft].bearing_to_rear_joint_mm / dist(front, rear)


def bearing_position_mm(run: Run, shaft: int, condition: str) -> tuple[float, float]:
    """A centre bearing's x and z."""
    share = _setback_share(run, shaft, condition)
    front, rear = (joint.position(condition) for joint in run.joints[shaft : shaft + 2])
    return rear[0] + share * (front[0] - rear[0]), rear[2] + share * (front[2] - rear[2])


def joint_levers(
    run: Run,
    adjustments: Sequence[Adjustment],
    condition: str,
    *,
    index: int | None = None,
    first_joint: Array | None = None,
) -> Array:
    """How far each joint drops for a unit of each adjustment.

    A shaft pivots on its bearing, so a joint moves further than the bearing ahead of it, and the
    next shaft's rear joint swings slightly the other way. The first joint moves only with its unit.
    """
    levers = np.zeros((len(adjustments), len(run.joints)))
    if first_joint is not None:
        levers[:, 0] = first_joint
    for shaft in range(len(run.shafts) - 1):
        moved = np.array(
            [each.is_height and each.shaft == shaft and each.is_of(index) for each in adjustments]
        )
        share = _setback_share(run, shaft, condition)
        levers[:, shaft + 1] = (moved - share * levers[:, shaft]) / (1 - share)
    return levers


def adjusted(
    run: Run,
    adjustments: Sequence[Adjustment],
    setting: Array,
    condition: str,
    *,
    index: int | None = None,
    first_drop_mm: float = 0.0,
) -> Run:
    """The run with each of its own adjustments made, by the same amount in every load condition.

    `first_drop_mm` is how far its unit is about to carry its first joint, which the rest follow.
    """
    drops_mm = setting @ joint_levers(run, adjustments, condition, index=index)
    carried = joint_levers(
        run, [Adjustment("input", 0)], condition, first_joint=np.array([first_drop_mm])
    )
    drops_mm[1:] += carried[0, 1:]
    joints = tuple(
        joint.model_copy(update={"z_mm": shifted(joint.z_mm, drop_mm)})
        for joint, drop_mm in zip(run.joints, drops_mm.tolist(), strict=True)
    )
    update: dict[str, object] = {"joints": joints}
    for adjustment, change in zip(adjustments, setting.tolist(), strict=True):
        if not adjustment.is_height and adjustment.is_of(index):
            key = f"{adjustment.kind}_slope_deg"
            update[key] = shifted(getattr(run, key), change)
    return run.model_copy(update=update)


def shifted(value: float | Mapping[str, float], change: float) -> float | dict[str, float]:
    def shift(number: float) -> float:
        return round(number + round(change, 3), 9) if change else number

    if isinstance(value, Mapping):
        return {name: shift(number) for name, number in value.items()}
    return shift(value)
