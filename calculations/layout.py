"""A driveline as it is entered: validated, frozen, and in mm, degrees, rpm and N·m.

An optional value is None when absent, and the check that needs it then reports it as missing.
"""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from calculations import plausible, typed_keys
from calculations.consistency import layout_problems
from calculations.driveline import EndsAt
from calculations.errors import InputError
from calculations.geometry import Vector, at, joint_letter
from calculations.materials import Material, read_material
from calculations.placeholders import is_stated
from calculations.reading import InputModel, validate
from calculations.readings import Measuring
from calculations.shown import ShownInNotebooks

__all__ = [
    "MAX_CONDITIONS",
    "MAX_RUNS",
    "MAX_SHAFTS",
    "REQUIRED_CONDITIONS",
    "Adjustable",
    "Joint",
    "Layout",
    "Powertrain",
    "Run",
    "Shaft",
    "Spline",
    "Tolerance",
    "Vehicle",
    "at",
    "joint_letter",
    "parse_layout",
]

MAX_RUNS = 6
MAX_SHAFTS = 6
MAX_CONDITIONS = 8
MAX_CROSS_MEMBERS = 30
REQUIRED_CONDITIONS = ("unladen", "laden")

JointKind = Literal["cardan", "double_cardan", "cv"]


def _any_case(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _any_spelling(value: object) -> object:
    return "_".join(value.lower().replace("-", " ").split()) if isinstance(value, str) else value


def _not_a_tick(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("Must be a run's number, or 0 for the transmission.")
    return value


def _blank_is_absent(text: str | None) -> str | None:
    return text or None


def _placeholder_is_absent(text: str | None) -> str | None:
    """Text that unlocks a looser limit must say something: a dash or "n/a" is a blank."""
    return text if text and is_stated(text) else None


def _condition_name(name: str) -> str:
    name = " ".join(name.split())
    return name.lower() if name.lower() in REQUIRED_CONDITIONS else name


def _each_condition_once(values: dict[object, object]) -> dict[object, object]:
    if len({_condition_name(str(name)) for name in values}) < len(values):
        raise ValueError("A load condition is given twice.")
    return values


def _required_and_distinct(names: tuple[str, ...]) -> tuple[str, ...]:
    if len({name.casefold() for name in names}) < len(names):
        raise ValueError("Each load condition needs a name of its own.")
    if not set(REQUIRED_CONDITIONS) <= set(names):
        raise ValueError("The load conditions must include “unladen” and “laden”.")
    return names


def _at_most(limit: int, things: str) -> BeforeValidator:
    """Counts before any item is read, so that a huge list is refused at once."""

    def count(value: object) -> object:
        if isinstance(value, list | tuple | dict) and len(value) > limit:
            raise ValueError(f"The limit is {limit} {things}; there are {len(value)}.")
        return value

    return BeforeValidator(count)


_AnyCase = BeforeValidator(_any_case)
_FewConditions = _at_most(MAX_CONDITIONS, "load conditions")
_Once = BeforeValidator(_each_condition_once)
_OneOrEach = Discriminator(lambda value: "<each>" if isinstance(value, dict) else "<one>")

Name = Annotated[Annotated[str, Field(max_length=100)] | None, AfterValidator(_blank_is_absent)]
Text = Annotated[Annotated[str, Field(max_length=1000)] | None, AfterValidator(_blank_is_absent)]
Grounds = Annotated[Text, AfterValidator(_placeholder_is_absent)]
ConditionName = Annotated[str, Field(min_length=1, max_length=40), AfterValidator(_condition_name)]
Positions = Annotated[
    Annotated[plausible.Position, Tag("<one>")]
    | Annotated[dict[ConditionName, plausible.Position], _Once, _FewConditions, Tag("<each>")],
    _OneOrEach,
]
Slopes = Annotated[
    Annotated[plausible.Slope, Tag("<one>")]
    | Annotated[dict[ConditionName, plausible.Slope], _Once, _FewConditions, Tag("<each>")],
    _OneOrEach,
]


class Vehicle(InputModel):
    kind: Annotated[Literal["truck", "bus"], _AnyCase]
    gvm_kg: plausible.VehicleMass
    dangerous_goods: bool | None = None
    guards_originally_fitted: bool | None = None
    self_levelling_suspension: bool = False


class Powertrain(InputModel):
    """`tyre_size` is given only when the circumference is an estimate made from it."""

    engine_speed_rpm: plausible.EngineSpeed | None = None
    top_gear_ratio: plausible.TopGearRatio | None = None
    final_drive_ratio: plausible.FinalDriveRatio | None = None
    tyre_circumference_mm: plausible.TyreCircumference | None = None
    tyre_size: Name = None
    governed_road_speed_kmh: plausible.RoadSpeed | None = None
    manufacturer_design_speed_kmh: plausible.RoadSpeed | None = None
    road_basis_reason: Grounds = None
    engine_torque_nm: plausible.Torque | None = None
    low_gear_ratio: plausible.GearRatio | None = None
    converter_stall_ratio: plausible.StallRatio = 1.0
    retarder_torque_nm: plausible.RetarderTorque = 0.0
    manufacturer_max_torque_nm: plausible.Torque | None = None
    transmission: Annotated[Literal["manual", "automatic"], _AnyCase] | None = None
    on_road_only: bool | None = None
    drive_axle_capacity_kg: plausible.AxleCapacity | None = None

    _tyre = model_validator(mode="before")(typed_keys.with_tyre_size)

    @model_validator(mode="after")
    def _gears_in_order(self) -> Self:
        low, top = self.low_gear_ratio, self.top_gear_ratio
        if low is not None and top is not None and low < top:
            raise InputError(
                f"The lowest gear has the largest ratio, but {low:g} is less than top gear's "
                f"{top:g}. Are the two swapped?",
                path=("low_gear_ratio",),
            )
        return self


class Joint(InputModel):
    """A universal joint. Its rating is the lowest of its cross, yokes and flange.

    Without a `kind` it is a Cardan joint, unless its `type` says otherwise: that must be settled.
    """

    x_mm: Positions
    y_mm: Positions = 0.0
    z_mm: Positions
    kind: Annotated[JointKind, BeforeValidator(_any_spelling)] | None = None
    type: Name = None
    torque_rating_nm: plausible.Torque | None = None
    rating_source: Text = None

    @property
    def turns_evenly(self) -> bool:
        return self.kind in ("double_cardan", "cv")

    def position(self, condition: str) -> Vector:
        return (at(self.x_mm, condition), at(self.y_mm, condition), at(self.z_mm, condition))


class Spline(InputModel):
    """The worst figures over full bump, rebound and axle wind-up."""

    diameter_mm: plausible.SplineDiameter | None = None
    engagement_extended_mm: plausible.SplineLength | None = None
    clearance_contracted_mm: plausible.SplineLength | None = None


class Shaft(InputModel):
    """A tube and, unless it is the last of its run, the centre bearing near its rear joint.

    A solid shaft is a tube whose wall is half its diameter.
    """

    outside_diameter_mm: plausible.TubeDiameter
    wall_mm: plausible.TubeWall
    material: Annotated[str, Field(min_length=1, max_length=100), _AnyCase] = "steel"
    yield_strength_mpa: plausible.YieldStrength | None = None
    slip: Annotated[Literal["none", "inboard", "outboard"], _AnyCase]
    phase_deg: plausible.Phase = 0.0
    bearing_to_rear_joint_mm: plausible.BearingSetback = 0.0
    bearing_type: Name = None
    bearing_torque_rating_nm: plausible.Torque | None = None
    bearing_rating_source: Text = None
    bearing_matches_shaft_series: bool | None = None
    torque_rating_nm: plausible.Torque | None = None
    rating_source: Text = None
    guard: bool | None = None
    manufacturer_safe_speed_rpm: plausible.ShaftSpeed | None = None
    manufacturer_max_length_mm: plausible.ShaftLength | None = None
    spline: Spline | None = None

    _solid = model_validator(mode="before")(typed_keys.with_solid_wall)

    @property
    def made_of(self) -> Material | None:
        """None when the name could mean more than one material, or none."""
        return read_material(self.material)

    @property
    def is_steel(self) -> bool:
        return self.made_of is Material.STEEL

    @property
    def is_solid(self) -> bool:
        return self.wall_mm >= self.outside_diameter_mm / 2


class Adjustable(InputModel):
    """How far the solver may move things, either way."""

    bearing_height_mm: plausible.HeightAdjustment = 60.0
    output_slope_deg: plausible.SlopeAdjustment | None = None
    input_slope_deg: plausible.SlopeAdjustment = 0.0


class Run(InputModel):
    """The shafts between two fixed units, in the order of the power flow.

    `driveline.driveline_of` infers `driven_by` and `ends_at` where they are absent.
    """

    name: Name = None
    driven_by: Annotated[int, Field(ge=0, le=1000), BeforeValidator(_not_a_tick)] | None = None
    ends_at: Annotated[EndsAt, _AnyCase] | None = None
    input_slope_deg: Slopes
    output_slope_deg: Slopes
    input_yaw_deg: Slopes = 0.0
    output_yaw_deg: Slopes = 0.0
    speed_ratio: plausible.RunRatio = 1.0
    torque_ratio: plausible.RunRatio = 1.0
    to_sprung_axle: bool = True
    inter_axle: bool = False
    same_parts_and_torque_as_original: bool = False
    manufacturer_max_angle_deg: plausible.JointAngle | None = None
    manufacturer_min_angle_deg: plausible.LeastJointAngle | None = None
    shafts: Annotated[tuple[Shaft, ...], Field(min_length=1), _at_most(MAX_SHAFTS, "shafts a run")]
    joints: Annotated[
        tuple[Joint, ...],
        Field(min_length=2),
        _at_most(MAX_SHAFTS + 1, f"joints, for {MAX_SHAFTS} shafts a run"),
    ]
    adjustable: Adjustable = Adjustable()
    cross_members_x_mm: Annotated[
        tuple[plausible.Position, ...], _at_most(MAX_CROSS_MEMBERS, "cross-members")
    ] = ()
    # Shafts beyond this run's axle that the work left alone, and that were not measured.
    unaltered_inter_axle_shafts: Annotated[int, Field(ge=0, le=2)] | None = None
    measuring: Measuring | None = None

    _noses = model_validator(mode="before")(typed_keys.with_noses_turned)

    @property
    def output_slope_range_deg(self) -> float:
        """A single shaft has no bearing to move, so by default its pinion may be shimmed."""
        if self.unaltered_inter_axle_shafts:
            return 0.0  # Tilting it would bend joints that nobody has measured.
        if self.adjustable.output_slope_deg is not None:
            return self.adjustable.output_slope_deg
        return 2.0 if len(self.shafts) == 1 else 0.0


class Tolerance(InputModel):
    """How far out each measurement may be, either way."""

    length_mm: plausible.LengthTolerance = 2.0
    angle_deg: plausible.AngleTolerance = 0.2


class Layout(InputModel, ShownInNotebooks):
    format: Literal[1]
    edition: Annotated[Literal["vsb6-3.2", "vsb6-earlier"], _AnyCase] = "vsb6-3.2"
    manufacturer_reference: Grounds = None
    vehicle: Vehicle
    powertrain: Powertrain = Powertrain()
    conditions: Annotated[
        tuple[ConditionName, ...], _FewConditions, AfterValidator(_required_and_distinct)
    ]
    runs: Annotated[tuple[Run, ...], Field(min_length=1), _at_most(MAX_RUNS, "runs")]
    tolerance: Tolerance = Tolerance()
    ride_height_mm: plausible.RideHeight | None = None

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if problems := list(layout_problems(self)):
            raise InputError(problems)
        return self

    def run_label(self, index: int) -> str:
        return self.runs[index].name or f"Run {index + 1}"

    def run_title(self, index: int) -> str:
        """A heading for a run, with its number if there are several."""
        name = self.runs[index].name
        if len(self.runs) == 1:
            return name or "Driveline"
        return f"Run {index + 1}: {name}" if name else f"Run {index + 1}"

    def letter_of(self, run_index: int, joint_index: int) -> str:
        """A joint's letter as people see it: the letters run once through the whole vehicle."""
        return joint_letter(sum(len(run.joints) for run in self.runs[:run_index]) + joint_index)

    def to_json(self) -> dict[str, Any]:
        """A complete layout file, with every default written out."""
        return self.model_dump(mode="json", exclude_none=True)


def parse_layout(data: object) -> Layout:
    """A layout from a file's data, or an `InputError` that names each field at fault."""
    return validate(Layout, data)
