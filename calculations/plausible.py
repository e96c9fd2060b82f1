"""The range that each quantity of a layout can take on a road vehicle.

These catch slips of the unit or the keyboard. They are not engineering limits: those are in
`c1.editions`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

from pydantic import AfterValidator

from calculations.units import AngleDeg, LengthMm, MassKg, Ratio, Rpm, SpeedKmh, StressMpa, TorqueNm

# The units that a bare number may have been meant in, likeliest first, with their size.
_LOOKALIKES: Mapping[str, Mapping[str, float]] = {
    "mm": {"in": 25.4, "m": 1000.0, "cm": 10.0},
    "kg": {"t": 1000.0},
    "N·m": {"kNm": 1000.0},
    "MPa": {"GPa": 1000.0},
}


@dataclass(frozen=True)
class Range:
    what: str
    low: float
    high: float
    unit: str = ""
    zero_allowed: bool = False

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high or (self.zero_allowed and value == 0)

    def complaint(self, value: float) -> str:
        """
        >>> Range("a tube's diameter", 20, 400, "mm").complaint(1)
        "1 mm is too small for a tube's diameter (20 to 400 mm). Did you mean 1 in (25.4 mm)?"
        """
        unit = self.unit if self.unit in ("", "°") else f" {self.unit}"
        size = "small" if value < self.low else "large"
        text = (
            f"{value:,.10g}{unit} is too {size} for {self.what} "
            f"({self.low:,.10g} to {self.high:,.10g}{unit})."
        )
        guesses = [
            f"{value:g} {other} ({value * factor:,.6g}{unit})"
            for other, factor in _LOOKALIKES.get(self.unit, {}).items()
            if value > 0 and value * factor in self
        ]
        if guesses:
            return f"{text} Did you mean {' or '.join(guesses)}?"
        return f"{text} Was another unit meant?" if value > 0 and self.unit else text

    def check(self, value: float) -> float:
        if value not in self:
            raise ValueError(self.complaint(value))
        return value


def _within(
    what: str, low: float, high: float, unit: str = "", *, zero_allowed: bool = False
) -> AfterValidator:
    return AfterValidator(Range(what, low, high, unit, zero_allowed).check)


# Short enough for a close-coupled shaft, yet long enough to catch one typed in cm or inches.
SHAFT_LENGTH = Range("a shaft's length", 200, 10_000, "mm")
STEEPEST_DEG = 60

Position = Annotated[LengthMm, _within("a position on a vehicle", -100_000, 100_000, "mm")]
Slope = Annotated[AngleDeg, _within("a slope or yaw", -STEEPEST_DEG, STEEPEST_DEG, "°")]
Phase = Annotated[AngleDeg, _within("a phase angle", -360, 360, "°")]
JointAngle = Annotated[AngleDeg, _within("a joint's greatest angle", 0.1, STEEPEST_DEG, "°")]
LeastJointAngle = Annotated[AngleDeg, _within("a joint's least angle", 0, STEEPEST_DEG, "°")]
ShaftLength = Annotated[LengthMm, AfterValidator(SHAFT_LENGTH.check)]
TubeDiameter = Annotated[LengthMm, _within("a tube's diameter", 20, 400, "mm")]
TubeWall = Annotated[LengthMm, _within("a tube's wall", 0.5, 200, "mm")]
BearingSetback = Annotated[
    LengthMm, _within("the distance from bearing to joint", 1, 5000, "mm", zero_allowed=True)
]
SplineDiameter = Annotated[LengthMm, _within("a spline's diameter", 10, 300, "mm")]
SplineLength = Annotated[LengthMm, _within("a length along a spline", 0, 2000, "mm")]
TyreCircumference = Annotated[LengthMm, _within("a tyre's circumference", 1000, 15_000, "mm")]
VehicleMass = Annotated[MassKg, _within("a GVM", 500, 1_000_000, "kg")]
AxleCapacity = Annotated[MassKg, _within("the drive axles' capacity", 1, 1_000_000, "kg")]
YieldStrength = Annotated[StressMpa, _within("a yield strength", 20, 5000, "MPa")]
EngineSpeed = Annotated[Rpm, _within("an engine's or motor's speed", 300, 30_000, "rpm")]
ShaftSpeed = Annotated[Rpm, _within("a shaft's speed", 100, 100_000, "rpm")]
RoadSpeed = Annotated[SpeedKmh, _within("a road speed", 5, 400, "km/h")]
TopGearRatio = Annotated[Ratio, _within("a top gear ratio", 0.2, 30)]
GearRatio = Annotated[Ratio, _within("a gear ratio", 0.2, 500)]
FinalDriveRatio = Annotated[Ratio, _within("a final drive ratio", 0.5, 100)]
StallRatio = Annotated[Ratio, _within("a converter's stall ratio", 1, 10)]
RunRatio = Annotated[Ratio, _within("a ratio to the transmission output", 0.01, 100)]
Torque = Annotated[TorqueNm, _within("a torque", 50, 10_000_000, "N·m")]
RetarderTorque = Annotated[
    TorqueNm, _within("a retarder's torque", 50, 10_000_000, "N·m", zero_allowed=True)
]
HeightAdjustment = Annotated[LengthMm, _within("an adjustment of height", 0, 1000, "mm")]
SlopeAdjustment = Annotated[AngleDeg, _within("an adjustment of slope", 0, 30, "°")]
LengthTolerance = Annotated[LengthMm, _within("a measuring tolerance", 0, 20, "mm")]
AngleTolerance = Annotated[AngleDeg, _within("a measuring tolerance", 0, 5, "°")]
AxleRise = Annotated[LengthMm, _within("an axle's rise under load", -400, 400, "mm")]
AxleTravel = Annotated[LengthMm, _within("an axle's travel", 0, 500, "mm")]
PinionTurn = Annotated[AngleDeg, _within("a pinion's turn under load", -15, 15, "°")]
RideHeight = Annotated[LengthMm, _within("a ride height", 30, 2000, "mm")]
