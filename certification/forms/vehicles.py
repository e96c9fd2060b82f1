"""The vehicle's details."""

import re
import unicodedata
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from calculations import layout
from calculations.errors import InputError
from calculations.reading import validate
from calculations.units import MASS
from calculations.web.fields import QuantityField
from certification.forms.job_fields import Month, YesNo, text
from certification.models import AdrCategory, Vehicle

VIN_LENGTH = 17


def _tidy(typed: str) -> str:
    return unicodedata.normalize("NFKC", typed).upper()


class VehicleForm(forms.Form):
    use_required_attribute = False

    vin = text("VIN", "17 characters, from the identification plate.", limit=60)
    chassis_number = text("Chassis number", "Only needed if there is no VIN.", limit=40)
    make = text("Make", "As on the plate.", limit=60, required=True)
    model = text("Model", "As on the plate.", limit=80, required=True)
    manufactured = Month(label="Built", help_text="Month and year, such as 03/2019.", max_length=40)
    registration = text("Registration", "Blank if it is unregistered.", limit=20)
    gvm_kg = QuantityField(MASS, label="GVM", help_text="Gross vehicle mass: 22500 or 22.5 t.")
    adr_category = forms.ChoiceField(
        label="ADR category",
        help_text="As on the plate. N is a truck and M a bus.",
        choices=[("", "Choose…"), *AdrCategory.choices],
    )
    body_type = text("Body type", "Such as tipper, tray or coach.", limit=60)
    operator = text("Registered operator", "Who the vehicle is registered to.", limit=160)
    advanced_braking = text(
        "Advanced braking system",
        "Such as ABS, EBS or stability control. Blank if none.",
        limit=120,
    )
    dangerous_goods = YesNo("Does it carry dangerous goods?", "If so, every shaft needs a guard.")
    guards_originally_fitted = YesNo(
        "Was it built with tail shaft guards?", "If so, every shaft still needs one."
    )
    self_levelling_suspension = forms.BooleanField(
        label="The suspension is self-levelling",
        help_text="Such as air bags that hold one ride height, laden or not.",
        required=False,
    )

    @classmethod
    def details_of(cls, vehicle: Vehicle) -> dict[str, Any]:
        return {name: getattr(vehicle, name) for name in cls.base_fields}

    def clean_vin(self) -> str:
        vin = re.sub(r"[\s\-‐–—*]", "", _tidy(self.cleaned_data["vin"]))
        if re.search("[IOQ]", vin):
            raise ValidationError("A VIN has no I, O or Q. Is one of them a 1 or a 0?")
        if not re.fullmatch("[A-Z0-9]*", vin):
            raise ValidationError("A VIN has only letters and digits.")
        if vin and len(vin) != VIN_LENGTH:
            raise ValidationError(
                f"A VIN has {VIN_LENGTH} characters and this has {len(vin)}. "
                "An older vehicle’s shorter number goes under chassis number."
            )
        return vin

    def clean_chassis_number(self) -> str:
        return self._tidied("chassis_number")

    def clean_registration(self) -> str:
        return self._tidied("registration")

    def _tidied(self, name: str) -> str:
        tidied = " ".join(_tidy(self.cleaned_data[name]).split())
        self.fields[name].run_validators(tidied)  # capitals can be longer
        return tidied

    def clean_gvm_kg(self) -> float:
        try:
            facts = {"kind": "truck", "gvm_kg": self.cleaned_data["gvm_kg"]}
            return validate(layout.Vehicle, facts).gvm_kg
        except InputError as error:
            raise ValidationError(error.problems[0].message) from None

    def clean(self) -> None:
        if self.cleaned_data.get("vin") == "" and self.cleaned_data.get("chassis_number") == "":
            self.add_error("vin", "Give the VIN, or the chassis number if there is no VIN.")
