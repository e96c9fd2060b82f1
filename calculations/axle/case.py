"""The input file of an axle shaft analysis: its dimensions, material and duties.

Along the shaft from the inner bearing A: the gear at X, the outer bearing B a further Y, and the
wheel a further Z. A duty's loads follow from the tractor's figures unless it gives them directly.
"""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from calculations.errors import InputError, Problem
from calculations.reading import InputModel, validate
from calculations.units import (
    AngleDeg,
    ForceN,
    Fraction,
    LengthMm,
    MassKg,
    Number,
    PowerKw,
    Ratio,
    Rpm,
    StressMpa,
    TorqueNm,
)

MAX_SECTIONS = 20
MAX_DUTIES = 20
LARGEST_MARIN_DIAMETER_MM = 254.0
# The S-N line starts from this share of the tensile strength, at 10³ cycles.
LINE_TOP_SHARE = 0.9

# Three equal shares can be typed as 0.333.
_SHARE_TOLERANCE = 0.0011
_SAME_PLACE_MM = 1e-4

_AnyCase = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)
Surface = Literal["ground", "machined", "hot-rolled", "forged"]
Name = Annotated[str, Field(max_length=60)]
Share = Annotated[Fraction, Field(ge=0, le=1)]
Distance = Annotated[LengthMm, Field(ge=0, le=5000)]
Strength = Annotated[StressMpa, Field(ge=10, le=4000)]
Concentration = Annotated[Number, Field(ge=1, le=20)]
Force = Annotated[ForceN, Field(ge=-1e8, le=1e8)]
Speed = Annotated[Rpm, Field(ge=0.001, le=50_000)]


class Gear(InputModel):
    pitch_diameter_mm: Annotated[LengthMm, Field(ge=10, le=5000)]
    pressure_angle_deg: Annotated[AngleDeg, Field(ge=0, le=45)]
    helix_angle_deg: Annotated[AngleDeg, Field(ge=-60, le=60)] = 0.0


class Material(InputModel):
    """Surface and reliability matter only where no endurance limit is given."""

    tensile_strength_mpa: Strength
    yield_strength_mpa: Strength
    endurance_limit_mpa: Strength | None = None
    surface: Annotated[Surface, _AnyCase] = "machined"
    reliability: Annotated[Fraction, Field(ge=0.5, le=0.999999)] = 0.5

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        tensile_mpa = self.tensile_strength_mpa
        if self.yield_strength_mpa > tensile_mpa:
            raise InputError(
                f"The yield strength cannot be above the tensile strength, {tensile_mpa:g} MPa.",
                path=("yield_strength_mpa",),
            )
        if (self.endurance_limit_mpa or 0) >= LINE_TOP_SHARE * tensile_mpa:
            raise InputError(
                "The endurance limit must be below the top of the S-N line, "
                f"{LINE_TOP_SHARE} × the tensile strength = {LINE_TOP_SHARE * tensile_mpa:g} MPa.",
                path=("endurance_limit_mpa",),
            )
        return self


class Section(InputModel):
    name: Name = ""
    at_mm: Annotated[LengthMm, Field(ge=0)]
    diameter_mm: Annotated[LengthMm, Field(ge=3, le=1000)]
    kt_bending: Concentration = 1.0
    kt_torsion: Concentration = 1.0
    notch_sensitivity: Share = 1.0


class Duty(InputModel):
    name: Name = ""
    time_share: Share
    gear_ratio: Annotated[Ratio, Field(ge=0.1, le=10_000)] | None = None
    meshes: Annotated[int, Field(ge=0, le=20)] = 0
    mesh_efficiency: Annotated[Fraction, Field(ge=0.1, le=1)] = 1.0
    torque_nm: Annotated[TorqueNm, Field(ge=0, le=1e7)] | None = None
    wheel_load_n: Force | None = None
    pull_n: Force | None = None
    axle_speed_rpm: Speed | None = None


class AxleCase(InputModel):
    """With no gear, torque enters through a spline at X and brings no side load with it."""

    format: Literal[1] = 1
    ballasted_mass_kg: Annotated[MassKg, Field(ge=50, le=1e6)] | None = None
    rear_axle_share: Share = 0.8
    wheel_share: Share = 0.6
    pull_share: Annotated[Fraction, Field(gt=0, le=1)] = 0.325
    engine_power_kw: Annotated[PowerKw, Field(ge=0.1, le=10_000)] | None = None
    engine_speed_rpm: Speed | None = None
    tyre_radius_mm: Annotated[LengthMm, Field(ge=50, le=3000)] | None = None
    gear: Gear | None = None
    inner_bearing_to_gear_mm: Distance
    gear_to_outer_bearing_mm: Annotated[LengthMm, Field(ge=1, le=5000)]
    outer_bearing_to_wheel_mm: Distance
    material: Material
    required_safety_factor: Annotated[Number, Field(ge=1, le=20)] = 1.0
    sections: Annotated[tuple[Section, ...], Field(min_length=1, max_length=MAX_SECTIONS)]
    duties: Annotated[tuple[Duty, ...], Field(min_length=1, max_length=MAX_DUTIES)]

    @property
    def gear_at_mm(self) -> float:
        return self.inner_bearing_to_gear_mm

    @property
    def outer_bearing_at_mm(self) -> float:
        return self.gear_at_mm + self.gear_to_outer_bearing_mm

    @property
    def wheel_at_mm(self) -> float:
        return self.outer_bearing_at_mm + self.outer_bearing_to_wheel_mm

    def is_at_gear(self, at_mm: float) -> bool:
        return abs(at_mm - self.gear_at_mm) <= _SAME_PLACE_MM

    def section_label(self, index: int) -> str:
        return self.sections[index].name or f"Section {index + 1}"

    def duty_label(self, index: int) -> str:
        return self.duties[index].name or f"Duty {index + 1}"

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if problems := [*self._section_problems(), *self._duty_problems()]:
            raise InputError(problems)
        return self

    def _section_problems(self) -> Iterator[Problem]:
        for index, section in enumerate(self.sections):
            if section.at_mm > self.wheel_at_mm + _SAME_PLACE_MM:
                yield Problem(
                    ("sections", index, "at_mm"),
                    f"{section.at_mm:g} mm is beyond the wheel, which is {self.wheel_at_mm:g} mm "
                    "from the inner bearing.",
                )
            too_large = section.diameter_mm > LARGEST_MARIN_DIAMETER_MM
            if too_large and self.material.endurance_limit_mpa is None:
                yield Problem(
                    ("sections", index, "diameter_mm"),
                    f"The Marin size factor stops at {LARGEST_MARIN_DIAMETER_MM:g} mm. "
                    "Give the material's endurance limit.",
                )

    def _duty_problems(self) -> Iterator[Problem]:
        shares = math.fsum(duty.time_share for duty in self.duties)
        if abs(shares - 1) > _SHARE_TOLERANCE:
            yield Problem(
                ("duties",), f"The time shares must sum to 1, but they sum to {shares:g}."
            )
        geared = self.engine_speed_rpm is not None
        powered = geared and self.engine_power_kw is not None and self.tyre_radius_mm is not None
        for index, duty in enumerate(self.duties):
            for key in ("wheel_load_n", "pull_n"):
                if getattr(duty, key) is None and self.ballasted_mass_kg is None:
                    yield Problem(
                        ("duties", index, key),
                        "Give this force, 0 if the shaft carries none; or give the ballasted mass.",
                    )
            pulls = duty.pull_n is None or duty.pull_n > 0
            if duty.torque_nm is None and not (powered and duty.gear_ratio and pulls):
                yield Problem(
                    ("duties", index, "torque_nm"),
                    "Give the torque; or the engine's power and speed, the tyre radius, this "
                    "duty's gear ratio and a pull above zero.",
                )
            if duty.axle_speed_rpm is None and not (geared and duty.gear_ratio):
                yield Problem(
                    ("duties", index, "axle_speed_rpm"),
                    "Give the axle's speed; or the engine's speed and this duty's gear ratio.",
                )


def parse_case(data: object) -> AxleCase:
    return validate(AxleCase, data)
