"""The inspection's fields for each shaft: its clearance and phasing, and the shaft table."""

from collections.abc import Mapping
from typing import Any

from django import forms

from calculations.design.shaft_names import phasing_question
from calculations.errors import InputError
from calculations.units import ANGLE, LENGTH, RPM, TORQUE, Quantity, parse_tube
from calculations.units.sizes import Tube
from calculations.web.fields import QuantityField
from certification.forms.job_fields import choice, text
from certification.models import Answer
from certification.procedure.dossier import NamedShaft
from certification.procedure.shaft_table import field_name

MOST_CLEARANCE_MM = 2000
MOST_TABLE_SHAFTS = 6
_OF_THE_VEHICLE = ("max_rpm", "max_torque_nm")


def clearance_field(label: str, hint: str = "") -> QuantityField:
    return figure_field(LENGTH, label, -MOST_CLEARANCE_MM, MOST_CLEARANCE_MM, hint)


def figure_field(
    quantity: Quantity, label: str, least: float, most: float, hint: str = ""
) -> QuantityField:
    field = QuantityField(
        quantity, label=label, help_text=hint, required=False, min_value=least, max_value=most
    )
    field.widget.attrs["inputmode"] = "decimal"
    return field


def phasing_field(shaft: NamedShaft) -> forms.ChoiceField:
    return choice(phasing_question(shaft.label, shaft.phase_deg), "", Answer.choices[:2])


class TubeField(forms.CharField):
    def clean(self, value: object) -> Tube | None:
        typed = super().clean(value)
        try:
            return parse_tube(typed) if typed else None
        except InputError as error:
            raise forms.ValidationError(error.problems[0].message) from None


def row_fields(index: int) -> dict[str, forms.Field]:
    name = f"Shaft {index + 1}"
    fields = {
        "tube": TubeField(label=f"{name} tube", help_text="Such as 89 x 1.65.", required=False),
        "length_mm": figure_field(LENGTH, f"{name} length", 100, 6000, "Between joint centres."),
        "joint_type": text(f"{name} joint type", "Its series.", limit=100),
        "joint_rating_nm": figure_field(TORQUE, f"{name} joint rating", 100, 200_000),
        "max_angle_deg": figure_field(ANGLE, f"{name} greatest joint angle", 0, 45),
        "bearing_type": text(f"{name} centre bearing", "Its type, if it has one.", limit=100),
        "bearing_rating_nm": figure_field(TORQUE, f"{name} bearing rating", 100, 200_000),
        "engagement_mm": figure_field(
            LENGTH, f"{name} slip engagement", 1, 1000, "One shaft must slip."
        ),
        "end_clearance_mm": figure_field(LENGTH, f"{name} slip end clearance", 1, 1000),
    }
    return {field_name(index, column): field for column, field in fields.items()}


def table_fields() -> dict[str, forms.Field]:
    fields: dict[str, forms.Field] = {
        "table_max_rpm": figure_field(
            RPM, "Highest shaft speed", 500, 20_000, "At the code’s road speed for this vehicle."
        ),
        "table_max_torque_nm": figure_field(
            TORQUE, "Highest torque", 100, 200_000, "The retarder’s, if that is greater."
        ),
    }
    for index in range(MOST_TABLE_SHAFTS):
        fields |= row_fields(index)
    return fields


def table_initial(table: Mapping[str, Any]) -> dict[str, Any]:
    initial = {f"table_{name}": table.get(name) for name in _OF_THE_VEHICLE}
    for index, row in enumerate(table.get("shafts", [])):
        initial |= {field_name(index, column): value for column, value in row.items()}
        if "wall_mm" in row:
            tube = f"{row['outside_diameter_mm']:.12g} × {row['wall_mm']:.12g} mm"
            initial[field_name(index, "tube")] = tube
    return initial


def table_from(typed: Mapping[str, Any], count: int) -> dict[str, Any]:
    rows = []
    for index in range(count):
        start = field_name(index, "")
        row = {name.removeprefix(start): typed[name] for name in typed if name.startswith(start)}
        tube = row.pop("tube")
        rows.append(row | (vars(tube) if tube else {}))
    return {name: typed[f"table_{name}"] for name in _OF_THE_VEHICLE} | {"shafts": rows}
