"""Every form of a job, with each typed field holding what a careless person might put in it."""

import pytest
from django import forms
from django.urls import reverse
from django.utils.html import escape

from calculations.web.fields import DayFirstDateField, QuantityField
from certification.forms.job_fields import Month
from certification.models import Record, State
from certification.records.reading import load_snapshot
from certification.samples import layouts
from tests.jobs import ROUTE, SIGNING, VEHICLE, post

# route: what else makes the form valid
FORMS = {
    "job-new": ROUTE | VEHICLE,
    "job-vehicle": VEHICLE,
    "job-route": ROUTE,
    "job-consult": {},
    "job-codes": {"changed": ["engine"]},
    "job-work": {},
    "job-book": {},
    "job-inspect": {},
    "job-issue": {},
    "job-cancel": {},
}
NON_LATIN = "传动轴 Ωß ش 🚚 7"
PARSED = (DayFirstDateField, QuantityField, Month)


def fields_of(response):
    shown = [
        response.context[name] for name in ("form", "vehicle_form") if name in response.context
    ]
    return {field.name: field for form in shown for field in form}


def typed_fields(response):
    boxes = (forms.TextInput, forms.Textarea)
    fields = fields_of(response)
    return {name: each for name, each in fields.items() if isinstance(each.field.widget, boxes)}


@pytest.mark.parametrize("route", FORMS)
def test_what_cannot_be_kept_is_refused_at_its_field_and_shown_again(client, world, route):
    job = world.job(alone=True, proposed=layouts.two_shafts(joint_b_mm=335))
    address = reverse(route, args=[] if route == "job-new" else [job.pk])
    client.force_login(world.examiner)
    blank = client.get(address)
    typed, version = typed_fields(blank), job.version
    parsed = [name for name, each in typed.items() if isinstance(each.field, PARSED)]
    chosen = [name for name, each in fields_of(blank).items() if hasattr(each.field, "choices")]
    seen = {"version": job.vehicle.version if route == "job-vehicle" else version}
    for names, value in (
        (typed, "9" * 5000),
        (typed, "a\0b"),
        *((parsed, each) for each in (NON_LATIN, "1/1/0001", "1/1/2090", "nan", "-1e999")),
        (chosen, "a\0" + "9" * 50),
    ):
        if not names:
            continue
        response = client.post(address, FORMS[route] | seen | dict.fromkeys(names, value))
        assert response.status_code == 200
        fields = fields_of(response)
        assert [name for name in names if not fields[name].errors] == [], value[:20]
        assert all(fields[name].value() in (value, [value]) for name in names)
        if names is typed and route != "job-consult":  # whose form has gone by this step
            assert escape(value) in response.text
    job.refresh_from_db()
    assert job.version == version
    assert client.post(address, seen).status_code in (200, 302)


def test_any_script_is_sealed_as_it_was_typed(client, world):
    job = world.job(State.WORK, alone=True)
    walk_on = {"worked_on": "1/2/2026", "workshop": NON_LATIN, "balancing": NON_LATIN}
    post(client, world.examiner, "job-work", job, **walk_on, action="confirm_work")
    assert (job.state, job.workshop) == (State.BOOK, NON_LATIN)
    job = world.job(description=NON_LATIN)
    typed = dict.fromkeys(("certificate_number", "plate_position", "comments"), NON_LATIN)
    # No font has all of these letters, so signing first warns of that.
    warning = post(client, world.examiner, "job-issue", job, **SIGNING | typed).context["form"]
    post(client, world.examiner, "job-issue", job, **SIGNING | typed, warned=warning.font_warning)
    snapshot = load_snapshot(Record.objects.get())
    assert {snapshot["certificate"]["number"], snapshot["job"]["description"]} == {NON_LATIN}
