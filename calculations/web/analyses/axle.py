"""The axle shaft page."""

from calculations.analysis_report import Figure
from calculations.axle.case import MAX_DUTIES, MAX_SECTIONS, AxleCase, Duty, Material, parse_case
from calculations.axle.drawings import sketch
from calculations.axle.report import axle_report
from calculations.units import (
    ANGLE,
    FORCE,
    FRACTION,
    LENGTH,
    MASS,
    NUMBER,
    POWER,
    RATIO,
    RPM,
    STRESS,
    TORQUE,
    Quantity,
)
from calculations.web.analyses import examples
from calculations.web.analyses.outline import Group, Input, Rows
from calculations.web.analyses.tool import Example, Tool, json_file

KIND = "axle"

_SURFACES = (
    ("machined", "Machined"),
    ("ground", "Ground"),
    ("hot-rolled", "Hot-rolled"),
    ("forged", "As forged"),
)


def _needed(key: str, label: str, hint: str, quantity: Quantity) -> Input:
    return Input(key, label, hint, quantity, required=True)


def _factor(key: str, label: str, hint: str, quantity: Quantity = FRACTION) -> Input:
    """A rare input, shown with the default that the case file gives it."""
    name = key.split(".")[-1]
    field = {**AxleCase.model_fields, **Material.model_fields, **Duty.model_fields}[name]
    return Input(key, label, hint, quantity, default=field.default, rare=True)


OUTLINE = (
    Group(
        "Shaft",
        (
            _needed(
                "inner_bearing_to_gear_mm",
                "X, to the gear",
                "From inner bearing A; 0 on a truck.",
                LENGTH,
            ),
            _needed(
                "gear_to_outer_bearing_mm", "Y, to bearing B", "From the gear or spline.", LENGTH
            ),
            _needed(
                "outer_bearing_to_wheel_mm", "Z, to the wheel", "From outer bearing B.", LENGTH
            ),
            _needed("material.tensile_strength_mpa", "Tensile strength", "Ultimate.", STRESS),
            _needed("material.yield_strength_mpa", "Yield strength", "Or proof stress.", STRESS),
            Input(
                "material.endurance_limit_mpa",
                "Endurance limit",
                "Blank: estimated by Marin.",
                STRESS,
            ),
            Input(
                "material.surface",
                "Surface",
                "For that estimate.",
                _SURFACES,
                rare=True,
                default="machined",
            ),
            _factor("material.reliability", "Reliability", "For that estimate, such as 99%."),
            _factor(
                "required_safety_factor", "Safety factor wanted", "Sets the least diameter.", NUMBER
            ),
        ),
    ),
    Group(
        "Tractor",
        (
            Input("ballasted_mass_kg", "Ballasted mass", "Gives wheel load and pull.", MASS),
            Input("tyre_radius_mm", "Tyre radius", "Rolling.", LENGTH),
            Input("engine_power_kw", "Engine power", "Rated.", POWER),
            Input("engine_speed_rpm", "Engine speed", "At that power.", RPM),
            _factor("rear_axle_share", "Rear axle's share", "Of the whole weight."),
            _factor("wheel_share", "One wheel's share", "Of the rear axle's load."),
            _factor("pull_share", "Pull on one side", "As a share of the weight."),
        ),
        "Leave this blank for a truck, and give each duty's loads directly.",
        folded=True,
    ),
    Group(
        "Final drive gear",
        (
            Input("gear.pitch_diameter_mm", "Pitch diameter", "Of the gear on this shaft.", LENGTH),
            Input("gear.pressure_angle_deg", "Pressure angle", "Often 20°.", ANGLE),
            Input(
                "gear.helix_angle_deg", "Helix angle", "Blank for a spur gear.", ANGLE, default=0
            ),
        ),
        "Leave this blank for a half shaft that is splined into a differential.",
        folded=True,
    ),
    Rows(
        "Sections to check",
        (
            Input("name", "Name", "Such as “Spline root”.", "text"),
            _needed("at_mm", "Position", "From inner bearing A.", LENGTH),
            _needed("diameter_mm", "Diameter", "The smaller, at a step.", LENGTH),
            Input(
                "notch_sensitivity",
                "Notch sensitivity",
                "q; 1 is the cautious value.",
                FRACTION,
                default=1,
            ),
            Input("kt_bending", "Kb, in bending", "Stress concentration.", NUMBER, default=1),
            Input("kt_torsion", "Kt, in torsion", "Stress concentration.", NUMBER, default=1),
        ),
        "Each spline, fillet and groove.",
        key="sections",
        noun="section",
        least=1,
        most=MAX_SECTIONS,
    ),
    Rows(
        "Duties",
        (
            Input("name", "Name", "Such as “Hill start”.", "text"),
            _needed("time_share", "Share of the time", "Such as 0.6 or 60%.", FRACTION),
            Input("torque_nm", "Torque", "In this one shaft.", TORQUE),
            Input("axle_speed_rpm", "Axle speed", "That of the wheel.", RPM),
            Input("wheel_load_n", "Wheel load", "0 if fully floating.", FORCE),
            Input("pull_n", "Pull", "At the tyre; 0 if fully floating.", FORCE),
            Input("gear_ratio", "Gear ratio", "Engine to axle.", RATIO, rare=True),
            _factor("meshes", "Gear meshes", "Between the two.", NUMBER),
            _factor("mesh_efficiency", "Efficiency", "Of each mesh, such as 97%."),
        ),
        "For a tractor, give the gear ratio and leave the loads blank. The shares must sum to 1.",
        key="duties",
        noun="duty",
        least=1,
        most=MAX_DUTIES,
        rare_title="Tractor's gearing",
    ),
)

TOOL = Tool(
    kind=KIND,
    title="Axle shaft strength",
    purpose="Stresses, least diameter and life of a tractor's axle shaft or a truck's half shaft.",
    outline=OUTLINE,
    calculate=lambda data: axle_report(parse_case(data)),
    blank={"duties": [{"time_share": 1}]},
    examples={
        "tractor": Example(
            "Tractor", "Sample figures, not those of a real tractor.", examples.tractor
        ),
        "truck": Example(
            "Truck half shaft",
            "Sample figures for a semi-floating half shaft, not those of a real axle.",
            examples.truck_half_shaft,
        ),
    },
    file=json_file("Case file", "axle-case.json", checked=lambda data: parse_case(data).to_json()),
    guide=Figure(
        "Where to measure",
        lambda width: sketch(parse_case(examples.tractor()), width, sizes=False),
    ),
)
