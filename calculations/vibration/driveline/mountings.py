"""What a layout lacks for a vibration model, and the beam that a run then becomes."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from calculations.errors import InputError
from calculations.findings import RunResult
from calculations.layout import MAX_RUNS, MAX_SHAFTS, Layout, Run, Shaft, joint_letter
from calculations.reading import InputModel, validate
from calculations.units import MassKg, StiffnessNPerMm
from calculations.vibration.beam import Beam, Body, Span, Station
from calculations.vibration.model import STEEL, Material

MAX_EXCEPTIONS = MAX_RUNS * (MAX_SHAFTS + 1)

YokeMass = Annotated[MassKg, Field(ge=0, le=500)]
Mounting = Annotated[StiffnessNPerMm, Field(ge=1, le=1e9)]
Place = Annotated[str, Field(max_length=10)]


def joint_key(run_index: int, index: int) -> str:
    return f"{run_index + 1}:{joint_letter(index)}"


def bearing_key(run_index: int, index: int) -> str:
    return f"{run_index + 1}:{index + 1}"


class JointMass(InputModel):
    joint: Place
    mass_kg: YokeMass


class BearingStiffness(InputModel):
    bearing: Place
    stiffness_n_per_mm: Mounting


class Mountings(InputModel):
    """One figure for every joint and one for every bearing, then any that differ.

    With no `end_stiffness_n_per_mm`, the units at a run's ends are rigid, as VSB6 takes them.
    """

    format: Literal[1] = 1
    yoke_mass_kg: YokeMass
    bearing_stiffness_n_per_mm: Mounting | None = None
    end_stiffness_n_per_mm: Mounting | None = None
    other_material: Material | None = None
    shear: bool = False
    joints: Annotated[tuple[JointMass, ...], Field(max_length=MAX_EXCEPTIONS)] = ()
    bearings: Annotated[tuple[BearingStiffness, ...], Field(max_length=MAX_EXCEPTIONS)] = ()

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        for group, key in (("joints", "joint"), ("bearings", "bearing")):
            places = [getattr(each, key) for each in getattr(self, group)]
            for index, place in enumerate(places):
                if place in places[:index]:
                    raise InputError(f"This {key} is listed twice.", path=(group, index, key))
        return self

    def check_against(self, layout: Layout) -> None:
        """A figure given for a part that the layout lacks must not be dropped in silence."""
        runs = list(enumerate(layout.runs))
        joints = {joint_key(n, i) for n, run in runs for i in range(len(run.joints))}
        bearings = {bearing_key(n, i) for n, run in runs for i in range(len(run.shafts) - 1)}
        for group, key, known in (("joints", "joint", joints), ("bearings", "bearing", bearings)):
            for index, each in enumerate(getattr(self, group)):
                if (place := getattr(each, key)) not in known:
                    run_number, _, name = place.partition(":")
                    raise InputError(
                        f"Run {run_number} of the layout has no {key} {name}.",
                        path=(group, index, key),
                    )

    def mass_kg(self, run_index: int, index: int) -> float:
        masses = {each.joint: each.mass_kg for each in self.joints}
        return masses.get(joint_key(run_index, index), self.yoke_mass_kg)

    def stiffness_n_per_mm(self, run_index: int, index: int) -> float:
        own = {each.bearing: each.stiffness_n_per_mm for each in self.bearings}
        stiffness = own.get(bearing_key(run_index, index), self.bearing_stiffness_n_per_mm)
        if stiffness is None:
            raise InputError(
                "The layout has a centre bearing, so its stiffness is needed.",
                path=("bearing_stiffness_n_per_mm",),
            )
        return stiffness

    def material_of(self, shaft: Shaft) -> Material:
        material = STEEL if shaft.is_steel else self.other_material
        if material is None:
            raise InputError(
                f"The layout has a tube of {shaft.material}, so give its modulus and density.",
                path=("other_material",),
            )
        return material

    def tube(self, shaft: Shaft, length_mm: float) -> Span:
        outside_mm = shaft.outside_diameter_mm
        inside_mm = outside_mm - 2 * shaft.wall_mm
        return self.material_of(shaft).span(
            length_mm, outside_mm, inside_mm, mass=True, shear=self.shear
        )

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)


def parse_mountings(data: object) -> Mountings:
    return validate(Mountings, data)


@dataclass(frozen=True)
class RunBeam:
    """`joint_stations` says which of the beam's stations each universal joint is."""

    beam: Beam
    joint_stations: tuple[int, ...]


def run_beam(run: Run, result: RunResult, run_index: int, mountings: Mountings) -> RunBeam:
    """The run laid straight, each shaft at its longest, and hinged at every joint.

    It is taken whole, since a shaft's front joint is carried by the end of the shaft before it.
    """
    end_n_per_m = 1000 * (mountings.end_stiffness_n_per_mm or math.inf)
    stations = [Station(0.0, (Body(mountings.mass_kg(run_index, 0)),), end_n_per_m)]
    spans, joint_stations = [], [0]
    for index, shaft in enumerate(run.shafts):
        length_mm, is_last = result.shafts[index].length_mm, index == len(run.shafts) - 1
        joint_m = stations[-1].at_m + length_mm / 1000
        spring = end_n_per_m if is_last else 1000 * mountings.stiffness_n_per_mm(run_index, index)
        if (overhang_mm := shaft.bearing_to_rear_joint_mm) > 0.01:
            spans.append(mountings.tube(shaft, length_mm - overhang_mm))
            stations.append(Station(joint_m - overhang_mm / 1000, support_n_per_m=spring))
            length_mm, spring = overhang_mm, 0.0
        spans.append(mountings.tube(shaft, length_mm))
        yokes = Body(mountings.mass_kg(run_index, index + 1))
        stations.append(Station(joint_m, (yokes,), spring, hinged=not is_last))
        joint_stations.append(len(stations) - 1)
    return RunBeam(Beam(tuple(stations), tuple(spans)), tuple(joint_stations))
