"""A run's geometry for thousands of settings at once.

These are the formulas of `geometry` and `c1.kinematics` over arrays, whose axes are: joint or
shaft, load condition, setting. They guide the search; the ordinary check has the last word.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from calculations.c1.context import RunContext
from calculations.solver.adjustments import Adjustment, Array, joint_levers

Vectors = tuple[Array, Array, Array]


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
        levers = joint_levers(context.run, adjustments, context.layout.conditions[0])
        self._drop_levers = np.diff(levers, axis=1).T
        self._end_slopes_deg = np.array([pose.slopes_deg for pose in poses]).T[[0, -1], :, None]
        self._end_levers = np.array(
            [[each.kind == end for each in adjustments] for end in ("input", "output")], float
        )
        self._turns = np.tan(np.radians([pose.yaws_deg for pose in poses])).T[..., None]
        self._direction = 1 if poses[0].points_rearward else -1
        self._phases = np.radians([*context.phases_deg, 0.0]).tolist()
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
            squeezes = np.log(np.cos(np.radians(shapes.side_angles_deg)))
            cosine = np.exp(-np.abs(squeezes[0::2].sum(axis=0) - squeezes[1::2].sum(axis=0)))
        else:
            first, second, between = self._output_pins(shapes)
            mean, swing = (first + second) / 2, np.hypot((first - second) / 2, between)
            cosine = np.sqrt((mean - swing) / (mean + swing))
        angles: Array = np.degrees(np.arccos(cosine))
        return angles

    def _output_pins(self, shapes: Shapes) -> Vectors:
        """The dot products of two perpendicular positions of the input's pins, at the output."""
        scale = self._direction / np.sqrt(1 + self._turns**2 + shapes.falls**2)
        axes = list(zip(scale, self._turns * scale, shapes.falls * scale, strict=True))
        level = (-axes[0][1], axes[0][0], np.zeros_like(axes[0][0]))
        x, y, z = (np.stack(pair) for pair in zip(level, _cross(axes[0], level), strict=True))
        pins = (x, y, z)
        for axis, phase in zip(axes[1:], self._phases, strict=True):
            pins = _cross(axis, pins)
            if phase:
                turned = zip(pins, _cross(axis, pins), strict=True)
                x, y, z = (np.cos(phase) * now + np.sin(phase) * ahead for now, ahead in turned)
                pins = (x, y, z)
        x, y, z = pins
        squares = x * x + y * y + z * z
        return squares[0], squares[1], x[0] * x[1] + y[0] * y[1] + z[0] * z[1]


def non_uniformities(shapes: Shapes) -> Array:
    tangents_squared = np.tan(np.radians(shapes.side_angles_deg)) ** 2
    terms = tangents_squared / np.sqrt(1 + tangents_squared)
    totals: Array = terms[0::2].sum(axis=0) - terms[1::2].sum(axis=0)
    return totals


def _cross(a: Vectors, b: Vectors) -> Vectors:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])
