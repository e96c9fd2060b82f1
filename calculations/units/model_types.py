"""Field types for input models: each takes a number, or text with its unit."""

from typing import Annotated

from pydantic import BeforeValidator

from calculations.units import quantities
from calculations.units.values import to_value


def _typed(quantity: quantities.Quantity) -> BeforeValidator:
    return BeforeValidator(lambda raw: to_value(raw, quantity))


LengthMm = Annotated[float, _typed(quantities.LENGTH)]
AngleDeg = Annotated[float, _typed(quantities.ANGLE)]
Ratio = Annotated[float, _typed(quantities.RATIO)]
Number = Annotated[float, _typed(quantities.NUMBER)]
Fraction = Annotated[float, _typed(quantities.FRACTION)]
TorqueNm = Annotated[float, _typed(quantities.TORQUE)]
MassKg = Annotated[float, _typed(quantities.MASS)]
SpeedKmh = Annotated[float, _typed(quantities.SPEED)]
Rpm = Annotated[float, _typed(quantities.RPM)]
ForceN = Annotated[float, _typed(quantities.FORCE)]
StressMpa = Annotated[float, _typed(quantities.STRESS)]
ModulusGpa = Annotated[float, _typed(quantities.MODULUS)]
StiffnessNPerMm = Annotated[float, _typed(quantities.STIFFNESS)]
FrequencyHz = Annotated[float, _typed(quantities.FREQUENCY)]
PowerKw = Annotated[float, _typed(quantities.POWER)]
DensityKgM3 = Annotated[float, _typed(quantities.DENSITY)]
InertiaKgM2 = Annotated[float, _typed(quantities.INERTIA)]
Hours = Annotated[float, _typed(quantities.HOURS)]
