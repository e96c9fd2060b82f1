from datetime import date

import pytest
from django.core.exceptions import ValidationError

from calculations.units import LENGTH
from calculations.web.fields import DayFirstDateField, QuantityField


def test_a_quantity_is_cleaned_to_its_own_unit():
    field = QuantityField(LENGTH, label="Clearance", required=False)
    assert field.clean('3 1/2"') == pytest.approx(88.9)
    assert (field.clean("0"), field.clean("  ")) == (0, None)
    assert (field.label, field.prepare_value(25.0)) == ("Clearance (mm)", "25")


@pytest.mark.parametrize(
    ("text", "message"), [("-1", "at least 0 mm"), ("2 m", "at most 1,000 mm"), ("", "required")]
)
def test_a_quantity_out_of_bounds_is_refused(text, message):
    with pytest.raises(ValidationError, match=message):
        QuantityField(LENGTH, min_value=0, max_value=1000).clean(text)


@pytest.mark.parametrize("text", ["nan", "1e999", "12\x00", "\ud800", "5 kg", "100%"])
@pytest.mark.parametrize("field", [QuantityField(LENGTH), DayFirstDateField()])
def test_nonsense_is_a_field_error(field, text):
    with pytest.raises(ValidationError) as refusal:
        field.clean(text)
    assert refusal.value.messages[0].encode()


def test_a_date_is_day_first_and_shown_with_its_month_named():
    field = DayFirstDateField()
    assert field.clean("01/02/2026") == date(2026, 2, 1)
    assert field.prepare_value(date(2026, 2, 1)) == "1 Feb 2026"
