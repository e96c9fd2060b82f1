"""The vibration model file, and the beam that it describes."""

import math
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from calculations.errors import InputError, Problem
from calculations.reading import InputModel, validate
from calculations.units import (
    DensityKgM3,
    InertiaKgM2,
    LengthMm,
    MassKg,
    ModulusGpa,
    StiffnessNPerMm,
)
from calculations.vibration.beam import Beam, Body, Branch, Span, Station
from calculations.vibration.timoshenko import shear_factor

MAX_SEGMENTS = 200
MAX_MASSES = 200
MAX_SUPPORTS = 20
MAX_PARALLEL_SHAFTS = 4

# Positions closer than this are one station: lengths typed in inches rarely add up exactly.
_SAME_PLACE_MM = 1e-4

_AnyCase = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)
Diameter = Annotated[LengthMm, Field(ge=0.5, le=5000)]
Bore = Annotated[LengthMm, Field(ge=0)]
Position = Annotated[LengthMm, Field(ge=0)]
Inertia = Annotated[InertiaKgM2, Field(ge=0, le=1e6)]
Modulus = Annotated[ModulusGpa, Field(ge=0.1, le=1500)]
Density = Annotated[DensityKgM3, Field(ge=100, le=25_000)]
Stiffness = Annotated[StiffnessNPerMm, Field(ge=1e-6)]
End = Annotated[Literal["free", "pinned", "clamped"], _AnyCase]


class Material(InputModel):
    youngs_modulus_gpa: Modulus
    shear_modulus_gpa: Modulus | None = None
    density_kg_m3: Density

    def shear_factor(self, outside_mm: float, inside_mm: float) -> float:
        """A composite's moduli imply no real Poisson's ratio, so it is held between 0 and ½."""
        ratio = self.youngs_modulus_gpa / (2 * (self.shear_modulus_gpa or math.inf)) - 1
        return shear_factor(outside_mm, inside_mm, min(max(ratio, 0.0), 0.5))

    def span(
        self,
        length_mm: float,
        outside_mm: float,
        inside_mm: float,
        *,
        mass: bool,
        shear: bool = False,
    ) -> Span:
        area_m2 = math.pi / 4 * (outside_mm**2 - inside_mm**2) * 1e-6
        second_moment_m4 = math.pi / 64 * (outside_mm**4 - inside_mm**4) * 1e-12
        density = self.density_kg_m3 if mass else 0.0
        shear_pa = 1e9 * (self.shear_modulus_gpa or math.inf)
        sheared_m2 = self.shear_factor(outside_mm, inside_mm) * area_m2
        return Span(
            length_m=length_mm / 1000,
            bending_stiffness_n_m2=self.youngs_modulus_gpa * 1e9 * second_moment_m4,
            torsional_stiffness_n_m2=shear_pa * 2 * second_moment_m4,
            mass_kg_per_m=density * area_m2,
            polar_inertia_kg_m2_per_m=density * 2 * second_moment_m4,
            shear_stiffness_n=shear_pa * sheared_m2 if shear else math.inf,
            rotary_inertia_kg_m2_per_m=density * second_moment_m4 if shear else 0.0,
        )


# 30 × 10⁶ psi and 0.283 lb/in³: the steel that gives VSB6's constant of 1.21 × 10⁸.
STEEL = Material(youngs_modulus_gpa=206.843, shear_modulus_gpa=79.3, density_kg_m3=7833.4)


def _check_bore(outside_mm: float | None, inside_mm: float) -> None:
    if outside_mm is not None and inside_mm > outside_mm - 0.01:
        raise InputError(
            f"The inside diameter must be less than the outside diameter, {outside_mm:g} mm.",
            path=("inside_diameter_mm",),
        )


class Segment(InputModel):
    """A rigid segment has no mass, and needs no diameters."""

    kind: Annotated[Literal["continuous", "massless", "rigid"], _AnyCase] = "continuous"
    length_mm: Annotated[LengthMm, Field(ge=0.01, le=100_000)]
    outside_diameter_mm: Diameter | None = None
    inside_diameter_mm: Bore = 0.0

    @model_validator(mode="after")
    def _has_a_section(self) -> Self:
        if self.kind != "rigid" and self.outside_diameter_mm is None:
            raise InputError(
                "This is required unless the segment is rigid.", path=("outside_diameter_mm",)
            )
        _check_bore(self.outside_diameter_mm, self.inside_diameter_mm)
        return self


class Mass(InputModel):
    """Both inertias are about the mass's own centre."""

    at_mm: Position
    mass_kg: Annotated[MassKg, Field(ge=0, le=1e6)]
    bending_inertia_kg_m2: Inertia = 0.0
    polar_inertia_kg_m2: Inertia = 0.0
    eccentricity_mm: Annotated[LengthMm, Field(ge=-5000, le=5000)] = 0.0

    def body(self) -> Body:
        return Body(
            self.mass_kg,
            self.bending_inertia_kg_m2,
            self.polar_inertia_kg_m2,
            self.eccentricity_mm / 1000,
        )


class Support(InputModel):
    at_mm: Position
    stiffness_n_per_mm: Stiffness


class ParallelShaft(InputModel):
    from_mm: Position
    to_mm: Position
    outside_diameter_mm: Diameter
    inside_diameter_mm: Bore = 0.0

    @model_validator(mode="after")
    def _has_length_and_section(self) -> Self:
        if self.to_mm < self.from_mm + 1:
            raise InputError(
                f"The shaft must end to the right of where it starts, {self.from_mm:g} mm.",
                path=("to_mm",),
            )
        _check_bore(self.outside_diameter_mm, self.inside_diameter_mm)
        return self


class VibrationModel(InputModel):
    """Positions are from the left end."""

    format: Literal[1] = 1
    material: Material = STEEL
    ends: Annotated[tuple[End, ...], Field(min_length=2, max_length=2)]
    torsion: bool = False
    shear: bool = False
    segments: Annotated[tuple[Segment, ...], Field(min_length=1, max_length=MAX_SEGMENTS)]
    masses: Annotated[tuple[Mass, ...], Field(max_length=MAX_MASSES)] = ()
    supports: Annotated[tuple[Support, ...], Field(max_length=MAX_SUPPORTS)] = ()
    parallel_shafts: Annotated[
        tuple[ParallelShaft, ...], Field(max_length=MAX_PARALLEL_SHAFTS)
    ] = ()

    @property
    def length_mm(self) -> float:
        return math.fsum(segment.length_mm for segment in self.segments)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if problems := list(self._problems()):
            raise InputError(problems)
        return self

    def _problems(self) -> Iterator[Problem]:
        length_mm = self.length_mm
        for group, key in (
            ("masses", "at_mm"),
            ("supports", "at_mm"),
            ("parallel_shafts", "to_mm"),
        ):
            for index, item in enumerate(getattr(self, group)):
                if (at_mm := getattr(item, key)) > length_mm + _SAME_PLACE_MM:
                    yield Problem(
                        (group, index, key),
                        f"{at_mm:.10g} mm is beyond the end of the beam, "
                        f"which is {length_mm:.10g} mm long.",
                    )
        kinds = {segment.kind for segment in self.segments}
        point_mass_kg = sum(mass.mass_kg for mass in self.masses)
        if "continuous" not in kinds and not self.parallel_shafts and point_mass_kg < 1e-9:
            yield Problem(("masses",), "The model has no mass: add one, or a continuous segment.")
        if kinds == {"rigid"} and "clamped" in self.ends and "free" not in self.ends:
            yield Problem(("segments",), "Every segment is rigid, and the ends hold them still.")
        if (self.torsion or self.shear) and self.material.shear_modulus_gpa is None:
            need = "torsion" if self.torsion else "shear"
            yield Problem(("material", "shear_modulus_gpa"), f"This is required for {need}.")

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)

    def beam(self) -> Beam:
        """The segments, cut wherever a mass, support or parallel shaft meets them."""
        segment_ends = list(accumulate(segment.length_mm for segment in self.segments))
        places = [0.0, *segment_ends]
        places += [mass.at_mm for mass in self.masses] + [each.at_mm for each in self.supports]
        places += [end for each in self.parallel_shafts for end in (each.from_mm, each.to_mm)]
        stations_mm: list[float] = []
        station_of: dict[float, int] = {}
        for place in sorted(places):
            if not stations_mm or place > stations_mm[-1] + 2 * _SAME_PLACE_MM:
                stations_mm.append(place)
            station_of[place] = len(stations_mm) - 1
        spans = [
            self._span(segment, right - left)
            for segment, ends in zip(self.segments, pairwise([0.0, *segment_ends]), strict=True)
            for left, right in pairwise(stations_mm[station_of[ends[0]] : station_of[ends[1]] + 1])
        ]
        branches = []
        for shaft in self.parallel_shafts:
            section = shaft.outside_diameter_mm, shaft.inside_diameter_mm
            first, last = station_of[shaft.from_mm], station_of[shaft.to_mm]
            length_mm = stations_mm[last] - stations_mm[first]
            span = self.material.span(length_mm, *section, mass=True, shear=self.shear)
            branches.append(Branch(first, last, span))
        stations = self._stations(stations_mm, station_of)
        return Beam(stations, tuple(spans), tuple(branches), self.torsion)

    def _span(self, segment: Segment, length_mm: float) -> Span:
        if segment.kind == "rigid" or segment.outside_diameter_mm is None:
            return Span(length_mm / 1000)
        section = segment.outside_diameter_mm, segment.inside_diameter_mm
        return self.material.span(
            length_mm, *section, mass=segment.kind == "continuous", shear=self.shear
        )

    def _stations(
        self, places_mm: list[float], station_of: dict[float, int]
    ) -> tuple[Station, ...]:
        bodies: list[list[Body]] = [[] for _ in places_mm]
        springs = [0.0] * len(places_mm)
        for mass in self.masses:
            bodies[station_of[mass.at_mm]].append(mass.body())
        for support in self.supports:
            springs[station_of[support.at_mm]] += support.stiffness_n_per_mm * 1000
        ends = {0: self.ends[0], len(places_mm) - 1: self.ends[1]}
        return tuple(
            Station(
                at_m=at_mm / 1000,
                bodies=tuple(bodies[index]),
                support_n_per_m=springs[index] if ends.get(index, "free") == "free" else math.inf,
                clamped=ends.get(index) == "clamped",
            )
            for index, at_mm in enumerate(places_mm)
        )


def parse_model(data: object) -> VibrationModel:
    return validate(VibrationModel, data)
