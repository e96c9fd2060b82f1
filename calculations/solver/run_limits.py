"""One run's limits, and how far inside each a setting lies, in degrees of joint angle."""

from collections.abc import Sequence
from math import asin, degrees, inf, pi, radians, sqrt
from typing import NamedTuple

import numpy as np

from calculations.c1.comparing import DEGREES, MM, NON_UNIFORMITY
from calculations.c1.context import RunContext
from calculations.c1.fittings import in_phase
from calculations.c1.joint_angles import passing_band_deg
from calculations.c1.rules.joints import GREATEST_INERTIAL_RAD_S2, LEAST_NON_UNIFORMITY
from calculations.c1.rules.speed import critical_length_mm
from calculations.c1.safe_speed import safe_factor
from calculations.solver.adjustments import Adjustment, Array
from calculations.solver.shapes import Linkage, Shapes, non_uniformities
from calculations.tubes import length_for_critical_speed_mm

# The check rounds before it compares, so a value passes until half a digit beyond its limit.
_ANGLE_ROUNDING_DEG = 0.499 * 10**-DEGREES.places
N_ROUNDING = 0.499 * 10**-NON_UNIFORMITY.places
# A degree of slope changes the length of an ordinary shaft by about this much.
_MM_PER_DEGREE = 1.0


class Limit(NamedTuple):
    demand: str
    condition: str | None
    is_curved: bool


def fastest_rpm(context: RunContext) -> float | None:
    """The speed at which a shaft must be safe to draw neither a fail nor a caution."""
    engine_rpm = (context.speed.result.engine_basis_rpm or 0.0) * context.run.speed_ratio
    return max(context.rpm or 0.0, engine_rpm) or None


def safe_span_mm(context: RunContext, shaft: int, diameter_mm: float, angle_deg: float) -> float:
    """The longest span of a steel tube in this shaft's place, at this worst joint angle."""
    rpm = fastest_rpm(context)
    if rpm is None:
        return inf
    critical_rpm = rpm / safe_factor(context, shaft, angle_deg)
    return length_for_critical_speed_mm(
        diameter_mm, context.run.shafts[shaft].wall_mm, critical_rpm
    )


def longest_allowed_mm(context: RunContext, shaft: int) -> float:
    return context.run.shafts[shaft].manufacturer_max_length_mm or context.edition.max_length_mm


class RunLimits:
    """With `shorten`, a shaft that is over a length limit must come under it, if it can."""

    def __init__(
        self, context: RunContext, adjustments: Sequence[Adjustment], *, shorten: bool = True
    ) -> None:
        self.context, self.adjustments = context, adjustments
        self.linkage = Linkage(context, adjustments)
        self._joints = self.linkage.movable_joints
        bands = [passing_band_deg(context, joint) for joint in range(len(context.run.joints))]
        self._floor_deg = DEGREES.compared(bands[0][0])
        self._ceilings_deg = np.array([DEGREES.compared(most) for _, most in bands])
        self._inertia_limit_deg = self._inertia_within_reach_deg()
        self._length_limits: list[tuple[int, float]] = []
        self.shortens = False
        self.slowed_by_angle: set[int] = set()
        """Shafts that are safe only while their joints keep to smaller angles than usual."""
        self._find_length_limits(shorten)
        phased = not all(map(in_phase, context.phases_deg))
        self.twisted = [
            place
            for place, pose in enumerate(context.poses.values())
            if phased or pose.has_offset_or_yaw
        ]
        self.each = self._named() if self._joints else []

    def slacks(self, shapes: Shapes) -> Array:
        """A row for each of `each`, and a column for each setting."""
        edition, count = self.context.edition, shapes.falls.shape[-1]
        if not self._joints:
            return np.empty((0, count))
        angles = self.linkage.true_angles_deg(shapes)
        movable = angles[self._joints]
        n, n_per_degree = self.non_uniformity(shapes)
        rows = [
            (movable - (self._floor_deg - _ANGLE_ROUNDING_DEG)).reshape(-1, count),
            (self._ceilings_deg[self._joints, None, None] + _ANGLE_ROUNDING_DEG - movable).reshape(
                -1, count
            ),
            (n - (LEAST_NON_UNIFORMITY - N_ROUNDING)) / n_per_degree,
            (edition.max_non_uniformity + N_ROUNDING - n) / n_per_degree,
        ]
        if self.context.run.inter_axle:
            difference = angles[0] - angles[-1]
            limit_deg = edition.inter_axle_difference_deg
            rows += [limit_deg - difference, limit_deg + difference]
        if self.twisted:
            equivalent = self.linkage.equivalent_angles_deg(shapes)[self.twisted]
            rows.append(edition.max_equivalent_angle_deg + _ANGLE_ROUNDING_DEG - equivalent)
        if self._inertia_limit_deg:
            rows.append(self._inertia_limit_deg - self.linkage.inertia_angles_deg(shapes))
        if self._length_limits:
            lengths_mm = self.linkage.lengths_mm(shapes)
            rows += [(mm - lengths_mm[[at]]) / _MM_PER_DEGREE for at, mm in self._length_limits]
        return np.concatenate(rows)

    def non_uniformity(self, shapes: Shapes) -> tuple[Array, Array]:
        """N, and how fast it changes with the joint angles, since it is nearly a sum of squares."""
        cardans = self.linkage.cardans
        size_deg = np.sqrt((shapes.side_angles_deg[cardans] ** 2).sum(axis=0) + 0.01)
        return non_uniformities(shapes, cardans), 2 * radians(1) ** 2 * size_deg

    def excess_deg(self, shapes: Shapes) -> Array:
        """How far the worst joint is past the angle at which a caution becomes a fail."""
        failing_deg = self.context.run.manufacturer_max_angle_deg or self.context.duty.max_angle_deg
        worst_deg = self.linkage.true_angles_deg(shapes)[self._joints].max(axis=(0, 1), initial=0)
        excess: Array = np.maximum(worst_deg - failing_deg - _ANGLE_ROUNDING_DEG, 0)
        return excess

    def _inertia_within_reach_deg(self) -> float | None:
        """The angle at which the shafts shake too much, unless passing joints cannot reach it."""
        sine = sqrt(GREATEST_INERTIAL_RAD_S2) / ((self.context.rpm or 1) * pi / 30)
        most_deg = self._ceilings_deg.max() * sqrt(sum(range(len(self._ceilings_deg))))
        return degrees(asin(sine)) if sine < 1 and degrees(asin(sine)) < most_deg + 1 else None

    def _find_length_limits(self, shorten: bool) -> None:
        shortest, longest = self.linkage.length_ranges_mm()
        for shaft in range(len(self.context.run.shafts)):
            now_mm = max(self.context.lengths_mm(shaft))
            for limit_mm in (longest_allowed_mm(self.context, shaft), self._safe_mm(shaft, now_mm)):
                if shortest[shaft] < limit_mm < longest[shaft] and (shorten or now_mm <= limit_mm):
                    self._length_limits.append((shaft, limit_mm))
                    self.shortens |= now_mm > limit_mm

    def _safe_mm(self, index: int, now_mm: float) -> float:
        """A shaft's longest safe length. Where that depends on its angles, they are capped too."""
        shaft, edition = self.context.run.shafts[index], self.context.edition
        if not shaft.is_steel or shaft.manufacturer_safe_speed_rpm:
            return inf
        ends = self._ceilings_deg[index : index + 2]
        steps = {min(up_to, ends.max()) for up_to, _ in edition.safe_speed_shares}
        limit_mm = inf
        for angle_deg in sorted(steps, reverse=True):
            if angle_deg <= edition.min_angle_deg:
                break
            span_mm = safe_span_mm(self.context, index, shaft.outside_diameter_mm, angle_deg)
            limit_mm = span_mm + now_mm - critical_length_mm(now_mm, shaft.bearing_to_rear_joint_mm)
            if now_mm <= limit_mm:
                if angle_deg < ends.max():
                    self.slowed_by_angle.add(index)
                np.minimum(ends, angle_deg, out=ends)
                break
        return limit_mm

    def _named(self) -> list[Limit]:
        edition, conditions = self.context.edition, self.context.layout.conditions
        bent = not self.linkage.is_flat
        demands = [
            *(
                (f"joint {self.context.letter(at)} at least {self._floor_deg:g}°", bent)
                for at in self._joints
            ),
            *(
                (f"joint {self.context.letter(at)} at most {self._ceilings_deg[at]:g}°", bent)
                for at in self._joints
            ),
            (f"non-uniformity at least {NON_UNIFORMITY.show(LEAST_NON_UNIFORMITY)}", True),
            (f"non-uniformity at most {edition.max_non_uniformity:g}", True),
        ]
        if self.context.run.inter_axle:
            demands += [(f"end joints within {edition.inter_axle_difference_deg:g}°", bent)] * 2
        equivalent = f"equivalent angle at most {edition.max_equivalent_angle_deg:g}°"
        return [
            *(Limit(demand, name, curved) for demand, curved in demands for name in conditions),
            *(Limit(equivalent, conditions[place], True) for place in self.twisted),
            *(
                Limit(f"{end} inertia at most {GREATEST_INERTIAL_RAD_S2} rad/s²", name, True)
                for end in ("drive", "coast")
                for name in conditions
                if self._inertia_limit_deg
            ),
            *(
                Limit(f"shaft {shaft + 1} at most {MM.show(limit_mm)} long", None, True)
                for shaft, limit_mm in self._length_limits
            ),
        ]
