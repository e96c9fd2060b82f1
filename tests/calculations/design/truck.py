"""A sample 6x4 as it is typed under the vehicle: unladen, with the rail falling 0.5°."""

from calculations.design.form.entry import Entry
from calculations.design.form.readings import layout_to_keep

VEHICLE = {
    "vehicle.kind": "truck",
    "vehicle.gvm_kg": "22500",
    "vehicle.dangerous_goods": "no",
    "vehicle.guards_originally_fitted": "no",
}
SPEEDS = {
    "powertrain.engine_speed_rpm": "2100",
    "powertrain.top_gear_ratio": "0.85",
    "powertrain.final_drive_ratio": "4.1",
    "powertrain.tyre_circumference_mm": "11R22.5",
}


def falls(name, text):
    return {name: text, f"{name}-way": "falls"}


def slip(prefix):
    figures = {"diameter_mm": "45", "engagement_extended_mm": "80", "clearance_contracted_mm": "50"}
    return {f"{prefix}spline.{key}": text for key, text in figures.items()}


FIELDS = {
    **VEHICLE,
    **SPEEDS,
    "shafts0": "2",
    "method0": "measured",
    "derive_loads": "yes",
    **falls("chassis_reading", "0.5"),
    **falls("r0-input_reading", "3.5"),
    "r0-j0-x_mm": "1900",
    "r0-j0-z_mm": "280",
    "r0-s0-length_mm": "1100",
    **falls("r0-s0-reading", "2.6"),
    "r0-s0-tube": '4" x .134"',
    "r0-s0-slip": "none",
    "r0-s0-bearing_to_rear_joint_mm": "120",
    "r0-s1-length_mm": "51 1/2 in",
    **falls("r0-s1-reading", "6.2"),
    "r0-s1-tube": '4" x .134"',
    "r0-s1-slip": "inboard",
    **slip("r0-s1-"),
    **falls("r0-output_reading", "2.5"),
    "r0-rise_mm": "40",
    "r0-turn_deg": "0.4",
    "r0-turn_deg-way": "nose-up",
    "r0-unaltered_inter_axle_shafts": "1",
}
INTER_AXLE = {
    "r0-unaltered_inter_axle_shafts": "",
    "shafts1": "1",
    "method1": "measured",
    "r1-inter_axle": "yes",
    **falls("r1-input_reading", "2.5"),
    "r1-j0-x_mm": "5050",
    "r1-j0-z_mm": "476",
    "r1-s0-length_mm": "702",
    **falls("r1-s0-reading", "4.9"),
    "r1-s0-tube": "89 x 1.65",
    "r1-s0-slip": "inboard",
    **slip("r1-s0-"),
    **falls("r1-output_reading", "2.5"),
    "r1-rise_mm": "45",
    "r1-turn_deg": "0",
}


def entry(*changes):
    fields = dict(FIELDS)
    for each in changes:
        fields |= each
    return Entry.from_fields(fields)


def layout(*changes):
    return layout_to_keep(entry(*changes))
