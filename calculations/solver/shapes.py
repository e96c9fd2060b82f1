"""A run's geometry for thousands of settings at once.

These are the formulas of `geometry` and `c1.kinematics` over arrays, whose axes are: joint or
shaft, load condition, setting. They guide the search; the ordinary check has the last word.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from calculations.c1.context import RunContext
from calculations.c1.kinematics import yoke_signs
from calculations.driveline import End
from calculations.solver.adjustments import Adjustment, Array, joint_levers
from calculations.solver.units import first_joint_levers, tilts

_ENDS: tuple[End, End] = ("input", "output")

Pins = tuple[NDArray[Any], NDArray[Any], NDArray[Any]]


class Shapes(NamedTuple):
    falls: Array
    """The tangent of the slope of the input unit, each shaft, and the output unit."""
    side_angles_deg: Array


class Linkage:
    """One run, with the settings of its adjustments as the only unknowns."""

    def __init__(self, context: RunContext, adjustments: Sequence[Adjustment]) -> None:
        poses = list(context.poses.values())
        steps = np.diff(np.array([pose.points for pose in poses]), axis=1).T[..., None]
        self._along_mm = steps[0]
        self._level_mm = np.hypot(steps[0], steps[1])
        self._drop_mm = steps[2]
        rearward, downward = first_joint_levers(context.layout, context.index, adjustments)
        self._first_joint_levers = rearward if rearward.any() else None
        levers = joint_levers(
            context.run,
            adjustments,
            context.layout.conditions[0],
            index=context.index,
            first_joint=downward,
        )
        self._drop_levers = np.diff(levers, axis=1).T
        self._end_slopes_deg = np.array([pose.slopes_deg for pose in poses]).T[[0, -1], :, None]
        self._end_levers = np.array(
            [[tilts(each, context.index, end) for each in adjustments] for end in _ENDS], float
        )
        self._turns = np.tan(np.radians([pose.yaws_deg for pose in poses])).T[..., None]
        self._direction = 1 if poses[0].points_rearward else -1
        self._phases = np.radians([*context.phases_deg, 0.0]).tolist()
        self.cardans = [at for at, joint in enumerate(context.run.joints) if not joint.turns_evenly]
        # Each joint counts once for every shaft that it shakes: under drive, then when coasting.
        shaken = np.arange(len(context.run.joints))
        signs = yoke_signs(poses[0], context.phases_deg, context.even)
        self._inertia_weights = np.array([shaken[::-1], shaken]) * signs
        self.is_flat = not self._turns.any()
        self.reach = np.array([each.reach for each in adjustments])

        # Joint angles are very nearly linear in the settings: degrees per unit of each.
        nudges = np.vstack([np.zeros(len(adjustments)), np.eye(len(adjustments)) * 1e-3])
        angles = self.shapes(nudges).side_angles_deg.mean(axis=1)
        self.angles_at_rest_deg: Array = angles[:, 0]
        self.angle_rates: Array = (angles[:, 1:] - angles[:, :1]) / 1e-3
        self.degrees_per_unit: Array = np.abs(self.angle_rates).max(axis=0)
        self.movable_joints = [at for at, rates in enumerate(self.angle_rates) if rates.any()]

    def shapes(self, settings: Array) -> Shapes:
        drops_mm = self._drop_mm + (self._drop_levers @ settings.T)[:, None]
        falls = np.empty((len(drops_mm) + 2, *drops_mm.shape[1:]))
        falls[1:-1] = drops_mm / self._along_mm
        if self._first_joint_levers is not None:
            falls[1] = drops_mm[0] / (self._along_mm[0] - settings @ self._first_joint_levers)
        ends_deg = self._end_slopes_deg + (self._end_levers @ settings.T)[:, None]
        falls[:: len(falls) - 1] = np.tan(np.radians(ends_deg))
        slopes_deg = np.degrees(np.arctan(falls))
        return Shapes(falls, slopes_deg[:-1] - slopes_deg[1:])

    def true_angles_deg(self, shapes: Shapes) -> Array:
        if self.is_flat:
            return np.abs(shapes.side_angles_deg)
        y1, y2, z1, z2 = self._turns[:-1], self._turns[1:], shapes.falls[:-1], shapes.falls[1:]
        across = np.sqrt((y1 * z2 - z1 * y2) ** 2 + (z1 - z2) ** 2 + (y2 - y1) ** 2)
        angles: Array = np.degrees(np.arctan2(across, 1 + y1 * y2 + z1 * z2))
        return angles

    def lengths_mm(self, shapes: Shapes) -> Array:
        """Each shaft's longest over the load conditions."""
        lengths: Array = np.hypot(self._level_mm, shapes.falls[1:-1] * self._along_mm).max(axis=1)
        return lengths

    def length_ranges_mm(self) -> tuple[Array, Array]:
        """The shortest and longest that the adjustments can make each shaft."""
        swing_mm = (np.abs(self._drop_levers) @ self.reach)[:, None, None]
        least = np.hypot(self._level_mm, np.maximum(np.abs(self._drop_mm) - swing_mm, 0))
        most = np.hypot(self._level_mm, np.abs(self._drop_mm) + swing_mm)
        return least.max(axis=(1, 2)), most.max(axis=(1, 2))

    def equivalent_angles_deg(self, shapes: Shapes) -> Array:
        if self.is_flat and not any(self._phases):
            # In one plane each joint squeezes the motion by its cosine, and the next undoes it.
            squeezes = np.log(np.cos(np.radians(shapes.side_angles_deg[self.cardans])))
            cosine = np.exp(-np.abs(squeezes[0::2].sum(axis=0) - squeezes[1::2].sum(axis=0)))
        else:
            cosine = self._cosines_in_3d(shapes)
        angles: Array = np.degrees(np.arccos(cosine))
        return angles

    def inertia_angles_deg(self, shapes: Shapes) -> Array:
        """The drive angle in each condition, then the coast angle."""
        bends = 1j * shapes.side_angles_deg
        if not self.is_flat:
            bends = bends - np.diff(np.degrees(np.arctan(self._turns)), axis=0)
            bends *= self.true_angles_deg(shapes) / np.maximum(np.abs(bends), 1e-12)
        sums = np.tensordot(self._inertia_weights, bends * bends, axes=1)
        angles: Array = np.sqrt(np.abs(sums)).reshape(-1, shapes.falls.shape[-1])
        return angles

    def _cosines_in_3d(self, shapes: Shapes) -> Array:
        """Follows the input's pins through each cross, as `c1.kinematics.transmission` does.

        Its two perpendicular starting positions are the real and imaginary parts of one vector.
        The axes are left unnormalised: their lengths scale both parts alike, and so cancel.
        """
        y, z = self._turns[0], shapes.falls[0]
        stretch = np.sqrt(1 + y * y + z * z)
        pins: Pins = (-y * stretch - 1j * z, stretch - 1j * (y * z), 1j * (1 + y * y))
        for joint, phase in enumerate(self._phases):
            before, (y, z) = (y, z), (self._turns[joint + 1], shapes.falls[joint + 1])
            pins = _across(y, z, pins) if joint in self.cardans else _bent(before, (y, z), pins)
            if phase:
                now, ahead = (
                    np.cos(phase),
                    self._direction * np.sin(phase) / np.sqrt(1 + y * y + z * z),
                )
                a, b, c = _across(y, z, pins)
                pins = (
                    now * pins[0] + ahead * a,
                    now * pins[1] + ahead * b,
                    now * pins[2] + ahead * c,
                )
        a, b, c = pins
        mean = (a * a.conj() + b * b.conj() + c * c.conj()).real
        swing = np.abs(a * a + b * b + c * c)
        cosines: Array = np.sqrt((mean - swing) / (mean + swing))
        return cosines


def non_uniformities(shapes: Shapes, cardans: Sequence[int] | None = None) -> Array:
    angles_deg = shapes.side_angles_deg if cardans is None else shapes.side_angles_deg[[*cardans]]
    tangents_squared = np.tan(np.radians(angles_deg)) ** 2
    terms = tangents_squared / np.sqrt(1 + tangents_squared)
    totals: Array = terms[0::2].sum(axis=0) - terms[1::2].sum(axis=0)
    return totals


def _across(y: Array, z: Array, pins: Pins) -> Pins:
    """The cross product of the axis (1, y, z) with the pins."""
    return (y * pins[2] - z * pins[1], z * pins[0] - pins[2], pins[1] - y * pins[0])


def _bent(before: tuple[Array, Array], after: tuple[Array, Array], pins: Pins) -> Pins:
    """A joint that turns evenly only carries the pins round its bend."""
    a, b = ([part / np.sqrt(1 + y * y + z * z) for part in (1, y, z)] for y, z in (before, after))
    share = sum(p * q for p, q in zip(pins, b, strict=True)) / (
        1 + sum(p * q for p, q in zip(a, b, strict=True))
    )
    x, y, z = (pin - share * (p + q) for pin, p, q in zip(pins, a, b, strict=True))
    return (x, y, z)
