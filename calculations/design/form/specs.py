"""Every input of the layout form: what it is called, how it is read, and its hint."""

from dataclasses import dataclass
from enum import StrEnum

from calculations.c1.editions import CURRENT_EDITION, EDITIONS
from calculations.design.measuring import Way
from calculations.layout import MAX_RUNS, Adjustable, Tolerance
from calculations.units import (
    ANGLE,
    LENGTH,
    MASS,
    RATIO,
    RPM,
    SPEED,
    STRESS,
    TORQUE,
    Quantity,
)


class Kind(StrEnum):
    NUMBER = "number"
    NUMBERS = "numbers"
    READING = "reading"  # an unsigned angle, and a choice of which way it slopes
    TUBE = "tube"
    TYRE = "tyre"
    TEXT = "text"
    PARAGRAPH = "paragraph"
    CHOICE = "choice"
    YES_NO = "yes-no"
    TICK = "tick"
    COUNT = "count"  # a whole number, chosen from a list


@dataclass(frozen=True, eq=False)
class Spec:
    """`key` is the layout file's, dotted where nested. A blank stands for `default`."""

    key: str
    label: str
    hint: str
    kind: Kind = Kind.NUMBER
    quantity: Quantity = LENGTH
    choices: tuple[tuple[str, str], ...] = ()
    default: float | str | bool | None = None
    required: bool = False
    by_load: bool = False
    keypad: bool = False  # never negative and seldom typed with a unit


def _number(
    key: str,
    label: str,
    hint: str,
    quantity: Quantity = LENGTH,
    *,
    default: float | None = None,
    required: bool = False,
    keypad: bool = True,
) -> Spec:
    return Spec(
        key, label, hint, quantity=quantity, default=default, required=required, keypad=keypad
    )


def _by_load(
    key: str, label: str, hint: str, quantity: Quantity = LENGTH, *, default: float | None = None
) -> Spec:
    required = default is None
    return Spec(
        key, label, hint, quantity=quantity, default=default, required=required, by_load=True
    )


def _yes_no(key: str, label: str, hint: str, *, default: bool | None = None) -> Spec:
    choices = (("yes", "Yes"), ("no", "No"))
    return Spec(key, label, hint, Kind.YES_NO, choices=choices, default=default)


def _reading(key: str, label: str, hint: str, ways: tuple[tuple[str, str], ...]) -> Spec:
    return Spec(
        key, label, hint, Kind.READING, ANGLE, ways, required=True, by_load=True, keypad=True
    )


_ALONG = ((Way.FALLS, "Falls to the rear"), (Way.RISES, "Rises to the rear"))
_ALONG_OR_FACE = (
    *_ALONG,
    (Way.FACE_TOP_REARWARD, "Face: top leans rearward"),
    (Way.FACE_TOP_FORWARD, "Face: top leans forward"),
)
# Each stands for the way that a rear axle's pinion then slopes.
NOSE_WAYS = {"nose-up": Way.FALLS, "nose-down": Way.RISES}
_SLOPE_HINT = "Against the rail. Negative if it rises to the rear."
_YAW_HINT = "Positive if it points left going rearward."
_READING_HINT = "On a machined surface along its axis, or on the flange’s face."
_SOURCE_HINT = "Catalogue and page, or the maker’s letter."
_NEEDS_REFERENCE = "Replaces the code’s. Cite the manufacturer’s document."

# fmt: off
VEHICLE = (
    Spec("vehicle.kind", "Kind of vehicle", "With the GVM, this sets the duty class.", Kind.CHOICE,
         choices=(("truck", "Truck"), ("bus", "Bus")), required=True),
    _number("vehicle.gvm_kg", "GVM", "From the vehicle’s plate.", MASS,
            required=True, keypad=False),
    _yes_no("vehicle.dangerous_goods", "Dangerous goods", "Does it carry them?"),
    _yes_no("vehicle.guards_originally_fitted", "Original guards",
            "Was it built with shaft guards?"),
    Spec("vehicle.self_levelling_suspension", "Self-levelling suspension",
         "Keeps one ride height at any load.", Kind.TICK, default=False),
)
TYRE = Spec("powertrain.tyre_circumference_mm", "Tyre",
            "Rolling circumference in mm, or a size such as 11R22.5.", Kind.TYRE)
TYRE_SIZE = Spec("powertrain.tyre_size", "Circumference estimated from",
                 "Clear this once the circumference is measured.", Kind.TEXT)
SPEEDS = (
    _number("powertrain.engine_speed_rpm", "Engine speed",
            "Governed speed, or a petrol engine’s or motor’s maximum.", RPM),
    _number("powertrain.top_gear_ratio", "Top gear ratio", "Below 1 for an overdrive.", RATIO),
    _number("powertrain.final_drive_ratio", "Final drive ratio", "From the axle’s tag.", RATIO),
    TYRE,
    _number("powertrain.governed_road_speed_kmh", "Speed limiter",
            "Governed road speed. Blank if none.", SPEED),
)
RETARDER = _number("powertrain.retarder_torque_nm", "Retarder torque",
                   "Its peak braking torque, if one is fitted.", TORQUE, default=0, keypad=False)
TORQUES = (
    _number("powertrain.engine_torque_nm", "Engine torque", "Its peak. You may type lb-ft.", TORQUE,
            keypad=False),
    _number("powertrain.low_gear_ratio", "Lowest gear ratio", "The crawler, if fitted.", RATIO),
    _number("powertrain.converter_stall_ratio", "Stall ratio",
            "Blank if there is no torque converter.", RATIO, default=1),
    RETARDER,
)
TRANSMISSION = Spec("powertrain.transmission", "Transmission",
                    "An automated manual is a manual. An automatic needs its stall ratio.",
                    Kind.CHOICE, choices=(("manual", "Manual"), ("automatic", "Automatic")))
WHEEL_SLIP = (
    _yes_no("powertrain.on_road_only", "On-road only",
            "Then the parts need carry only what makes the wheels slip."),
    _number("powertrain.drive_axle_capacity_kg", "Drive axles’ capacity",
            "Rated mass of all driven axles together.", MASS, keypad=False),
)
MANUFACTURER = (
    Spec("manufacturer_reference", "Manufacturer’s document",
         "The source of every manufacturer’s figure in this layout.", Kind.PARAGRAPH),
    _number("powertrain.manufacturer_max_torque_nm", "Manufacturer’s drive torque",
            "For this application. Often lower, as the wheels slip first.", TORQUE, keypad=False),
    _number("powertrain.manufacturer_design_speed_kmh", "Manufacturer’s design road speed",
            "Used if higher than the code’s.", SPEED),
    Spec("powertrain.road_basis_reason", "Reason to design for road speed alone",
         "Why the shafts can never reach the engine’s speed in top gear.", Kind.PARAGRAPH),
)
TOLERANCE = (
    _number("tolerance.length_mm", "Tolerance on lengths", "How far out the tape may be, ±.",
            default=Tolerance().length_mm),
    _number("tolerance.angle_deg", "Tolerance on angles", "How far out the inclinometer may be, ±.",
            ANGLE, default=Tolerance().angle_deg),
)
EDITION = Spec("edition", "Edition of VSB6", "The earlier one is for checking old work only.",
               Kind.CHOICE, default=CURRENT_EDITION.key,
               choices=tuple((key, edition.title) for key, edition in EDITIONS.items()))
RIDE_HEIGHT = _number("ride_height_mm", "Ride height",
                      "On air suspension: the axle’s centre to the underside of the rail.")
TOP = (*VEHICLE, *SPEEDS, TYRE_SIZE, *TORQUES, TRANSMISSION, *WHEEL_SLIP, *MANUFACTURER,
       *TOLERANCE, EDITION, RIDE_HEIGHT)

# Deriving the other loads from the unladen one
DERIVE = Spec("derive_loads", "Derive the other loads", "From each axle’s travel.", Kind.TICK,
              default=False)
RISE = _number("rise_mm", "Rise when laden", "How much nearer the rail the pinion’s joint comes.")
TURN = Spec("turn_deg", "Turn when laden", "How far the pinion turns. Type 0 if it does not.",
            Kind.READING, ANGLE, (("nose-up", "Nose up"), ("nose-down", "Nose down")), keypad=True)
BUMP = _number("bump_mm", "Travel to bump", "Up from unladen, if known.")
REBOUND = _number("rebound_mm", "Travel to rebound", "Down from unladen, if known.")
TRAVEL = (RISE, TURN, BUMP, REBOUND)

# Coordinates
X = _by_load("x_mm", "Distance x", "Back from the front axle.")
Z = _by_load("z_mm", "Drop z", "Down from the chassis rail.")
INPUT_SLOPE = _by_load("input_slope_deg", "Slope", _SLOPE_HINT, ANGLE)
OUTPUT_SLOPE = _by_load("output_slope_deg", "Slope", f"{_SLOPE_HINT} Or type “2 nose up”.", ANGLE)

# Readings. The first joint's X and Z place the run.
CHASSIS_READING = _reading("chassis_reading", "Reading",
                           "On the rail, which may tilt under load. Type 0 if you zeroed the "
                           "inclinometer there.", _ALONG)
INPUT_READING = _reading("input_reading", "Reading", _READING_HINT, _ALONG_OR_FACE)
OUTPUT_READING = _reading("output_reading", "Reading", _READING_HINT, _ALONG_OR_FACE)
SHAFT_READING = _reading("reading", "Reading", "On a clean length of the tube.", _ALONG)
SHAFT_LENGTH = Spec("length_mm", "Length", "Between the centres of its joints.",
                    required=True, by_load=True, keypad=True)
FLOW = Spec("flow", "Power flows", "Forward for a front axle or a rear engine.", Kind.CHOICE,
            choices=(("rearward", "Rearward"), ("forward", "Forward")), default="rearward")

Y = _by_load("y_mm", "Offset y", "Left of the centre line; negative to the right.", default=0)
INPUT_YAW = _by_load("input_yaw_deg", "Yaw", _YAW_HINT, ANGLE, default=0)
OUTPUT_YAW = _by_load("output_yaw_deg", "Yaw", _YAW_HINT, ANGLE, default=0)

SAME_PARTS = Spec("same_parts_and_torque_as_original", "Same parts and torque as original",
                  "Then no ratings are needed.", Kind.TICK, default=False)
SPRUNG = _yes_no("to_sprung_axle", "Ends at a sprung axle", "No for a drop box or retarder.",
                 default=True)
RUN_NAME = Spec("name", "Name", "The two units that it joins.", Kind.TEXT)
DRIVEN_BY = Spec("driven_by", "Driven by", "The transmission, or the unit at another run’s end.",
                 Kind.COUNT, choices=(("", "Work it out"), ("0", "The transmission"),
                                      *((f"{n}", f"Run {n}") for n in range(1, MAX_RUNS + 1))))
ENDS_AT = Spec("ends_at", "Ends at", "A unit is a retarder, drop box or auxiliary box.",
               Kind.CHOICE, choices=(("axle", "An axle"), ("unit", "A unit"), ("pto", "A PTO")))
CONNECTIONS = (DRIVEN_BY, ENDS_AT)
UNALTERED = Spec("unaltered_inter_axle_shafts", "Unaltered inter-axle shafts beyond it",
                 "Not touched and no axle tilted, so not measured. Otherwise add a run.",
                 Kind.COUNT, choices=(("", "Not said"), ("0", "None"), ("1", "One: a tandem"),
                                      ("2", "Two: a tridem")))
INTER_AXLE = Spec("inter_axle", "Runs between two axles", "As in a tandem.", Kind.TICK,
                  default=False)
RATIOS = (
    _number("speed_ratio", "Speed ratio", "Its top speed ÷ the transmission output’s.", RATIO,
            default=1),
    _number("torque_ratio", "Torque ratio", "Its greatest torque ÷ the transmission output’s.",
            RATIO, default=1),
)
RUN_OPTIONS = (
    RUN_NAME,
    SPRUNG,
    INTER_AXLE,
    UNALTERED,
    *RATIOS,
    _number("manufacturer_max_angle_deg", "Manufacturer’s greatest joint angle", _NEEDS_REFERENCE,
            ANGLE),
    _number("manufacturer_min_angle_deg", "Manufacturer’s least joint angle",
            "Used if higher than the code’s.", ANGLE),
)
ADJUSTABLE = (
    _number("adjustable.bearing_height_mm", "Centre bearings", "Up or down, at the bearing.",
            default=Adjustable().bearing_height_mm),
    _number("adjustable.output_slope_deg", "Pinion tilt",
            "Either way. Blank allows it only on a single shaft.", ANGLE),
    _number("adjustable.input_slope_deg", "Driving unit’s tilt", "Either way.", ANGLE,
            default=Adjustable().input_slope_deg),
    Spec("cross_members_x_mm", "Cross-members",
         "Where a new bearing could hang: distances from the front axle, as 2900; 3800.",
         Kind.NUMBERS),
)
RUN = (INPUT_YAW, OUTPUT_YAW, SAME_PARTS, *CONNECTIONS, *RUN_OPTIONS, *ADJUSTABLE)

JOINT_KIND = Spec("kind", "Kind", "Taken as a single cross unless you say.", Kind.CHOICE, choices=(
    ("cardan", "Single cross"), ("double_cardan", "Double Cardan"), ("cv", "CV")))
JOINT_RATING = (
    Spec("type", "Type", "Make and series.", Kind.TEXT),
    _number("torque_rating_nm", "Rating", "Lowest of cross, yokes and flange.", TORQUE,
            keypad=False),
    Spec("rating_source", "Source", _SOURCE_HINT, Kind.TEXT),
)
JOINT = (Y, JOINT_KIND, *JOINT_RATING)

TUBE = Spec("tube", "Tube", 'Diameter × wall: 89 x 1.65, or 3.5" x .083". Or 50 solid.',
            Kind.TUBE, required=True)
SLIP = Spec("slip", "Slip joint", "Inboard slides between the shaft’s own joints.", Kind.CHOICE,
            choices=(("none", "None"), ("inboard", "Inboard"), ("outboard", "Outboard")),
            required=True)
GUARD = _yes_no("guard", "Guard fitted", "A loop at the shaft’s front end.")
BEARING_SETBACK = _number("bearing_to_rear_joint_mm", "Bearing to joint",
                          "From the centre bearing to the next joint.", default=0)
SPLINE = (
    _number("spline.diameter_mm", "Spline diameter", "Over the splines."),
    _number("spline.engagement_extended_mm", "Engagement",
            "Least, when extended, over full bump, rebound and axle wind-up."),
    _number("spline.clearance_contracted_mm", "End clearance",
            "Least, when contracted, over full bump, rebound and axle wind-up."),
)
SHAFT_OPTIONS = (
    _number("phase_deg", "Phase", "Twist between its yokes; clockwise, looking along the flow.",
            ANGLE, default=0, keypad=False),
    Spec("material", "Material", "Steel, stainless steel, aluminium or composite.", Kind.TEXT,
         default="steel"),
    _number("yield_strength_mpa", "Yield strength", "Of the tube, from its certificate.", STRESS),
    _number("manufacturer_safe_speed_rpm", "Manufacturer’s safe speed", _NEEDS_REFERENCE, RPM),
    _number("manufacturer_max_length_mm", "Manufacturer’s greatest length", _NEEDS_REFERENCE),
)
SHAFT_RATING = (
    _number("torque_rating_nm", "Rating", "Of the tube and its welded ends.", TORQUE, keypad=False),
    Spec("rating_source", "Source", _SOURCE_HINT, Kind.TEXT),
)
BEARING_RATING = (
    Spec("bearing_type", "Type", "Make and series.", Kind.TEXT),
    _number("bearing_torque_rating_nm", "Rating", "If its maker gives one.", TORQUE, keypad=False),
    Spec("bearing_rating_source", "Source", _SOURCE_HINT, Kind.TEXT),
    _yes_no("bearing_matches_shaft_series", "Same series", "As its shaft. Stands for a rating."),
)
SHAFT = (TUBE, SLIP, GUARD, BEARING_SETBACK, *SPLINE, *SHAFT_OPTIONS, *SHAFT_RATING,
         *BEARING_RATING)
# fmt: on

_GROUPS = {
    "top": (*TOP, CHASSIS_READING, DERIVE),
    "run": (*RUN, INPUT_SLOPE, OUTPUT_SLOPE, INPUT_READING, OUTPUT_READING, FLOW, *TRAVEL),
    "j": (*JOINT, X, Z),
    "s": (*SHAFT, SHAFT_LENGTH, SHAFT_READING),
}
_BY_KEY = {(group, spec.key): spec for group, members in _GROUPS.items() for spec in members}


def find(group: str, key: str) -> Spec | None:
    """An input of the "top" of the form, or of a "run", joint ("j") or shaft ("s")."""
    return _BY_KEY.get((group, key))


def of_group(group: str) -> tuple[Spec, ...]:
    return _GROUPS[group]
