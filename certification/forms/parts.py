"""One part of an organisation's list."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from pydantic import TypeAdapter
from pydantic import ValidationError as Implausible

from calculations import plausible
from calculations.errors import InputError
from calculations.units import TORQUE, Tube, parse_tube
from calculations.web.fields import QuantityField
from certification.models import Organisation, PartKind


class PartForm(forms.Form):
    organisation = forms.ModelChoiceField(
        Organisation.objects.none(), empty_label=None, help_text="Whose list it goes in."
    )
    kind = forms.ChoiceField(choices=PartKind.choices, label="Kind of part")
    name = forms.CharField(max_length=100, help_text="Make and series, or the part number.")
    tube = forms.CharField(
        required=False, max_length=60, help_text='Diameter × wall: 89 x 1.65, or 3.5" x .083".'
    )
    torque_rating_nm = QuantityField(
        TORQUE,
        label="Torque rating",
        help_text="For a joint, the lowest of its cross, yokes and flange. You may type lb-ft.",
    )
    rating_source = forms.CharField(
        max_length=240, label="Source", help_text="Catalogue and page, or the maker’s letter."
    )

    def __init__(self, *args: Any, organisations: QuerySet[Organisation], **options: Any) -> None:
        super().__init__(*args, **options)
        field = self.fields["organisation"]
        assert isinstance(field, forms.ModelChoiceField)
        field.queryset = organisations
        if len(organisations) == 1:
            field.initial, field.disabled = organisations[0].pk, True

    def clean_tube(self) -> Tube | None:
        text = self.cleaned_data["tube"]
        if not text or self.cleaned_data.get("kind") != PartKind.SHAFT:
            return None
        try:
            tube = parse_tube(text)
        except InputError as error:
            raise ValidationError(error.problems[0].message) from None
        _plausible(plausible.TubeDiameter, tube.outside_diameter_mm)
        _plausible(plausible.TubeWall, tube.wall_mm)
        return tube

    def clean_torque_rating_nm(self) -> float:
        return _plausible(plausible.Torque, self.cleaned_data["torque_rating_nm"])


def _plausible(kind: Any, value: float) -> float:
    """The layout's own range, so that no part can be kept that a layout would refuse."""
    try:
        TypeAdapter(kind).validate_python(value)
    except Implausible as error:
        raise ValidationError(error.errors()[0]["msg"].removeprefix("Value error, ")) from None
    return value
