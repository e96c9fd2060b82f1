"""Typed values: one parser for form fields, files and cells."""

from calculations.units.dates import format_date, parse_date
from calculations.units.figures import format_figure, rounded
from calculations.units.model_types import (
    AngleDeg,
    DensityKgM3,
    ForceN,
    Fraction,
    FrequencyHz,
    Hours,
    InertiaKgM2,
    LengthMm,
    MassKg,
    ModulusGpa,
    Number,
    PowerKw,
    Ratio,
    Rpm,
    SpeedKmh,
    StiffnessNPerMm,
    StressMpa,
    TorqueNm,
)
from calculations.units.numerals import DecimalMark, format_number
from calculations.units.quantities import (
    ANGLE,
    DENSITY,
    FORCE,
    FRACTION,
    FREQUENCY,
    HOURS,
    INERTIA,
    LENGTH,
    MASS,
    MODULUS,
    NUMBER,
    POWER,
    RATIO,
    RPM,
    SPEED,
    STIFFNESS,
    STRESS,
    TORQUE,
    Quantity,
)
from calculations.units.sizes import Tube, Tyre, parse_tube, parse_tyre
from calculations.units.text import quoted
from calculations.units.values import format_value, parse_value, to_value

__all__ = [
    "ANGLE", "DENSITY", "FORCE", "FRACTION", "FREQUENCY", "HOURS", "INERTIA", "LENGTH", "MASS",
    "MODULUS", "NUMBER", "POWER", "RATIO", "RPM", "SPEED", "STIFFNESS", "STRESS", "TORQUE",
    "AngleDeg", "DecimalMark", "DensityKgM3", "ForceN", "Fraction", "FrequencyHz", "Hours",
    "InertiaKgM2", "LengthMm", "MassKg", "ModulusGpa", "Number", "PowerKw", "Quantity", "Ratio",
    "Rpm", "SpeedKmh", "StiffnessNPerMm", "StressMpa", "TorqueNm", "Tube", "Tyre", "format_date",
    "format_figure", "format_number", "format_value", "parse_date", "parse_tube", "parse_tyre",
    "parse_value", "quoted", "rounded", "to_value",
]  # fmt: skip
