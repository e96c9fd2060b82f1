from datetime import date

import pytest
from django.urls import reverse

from certification.forms.vehicles import VehicleForm
from certification.models import Modification, State, Vehicle
from certification.procedure.dossier import Dossier
from certification.samples import layouts
from tests.factories import World, member
from tests.jobs import ROUTE, VEHICLE, post

pytestmark = pytest.mark.django_db


@pytest.fixture
def world():
    return World()


def start(client, user, query="", **data):
    client.force_login(user)
    return client.post(reverse("job-new") + query, VEHICLE | ROUTE | data)


@pytest.mark.parametrize(
    ("name", "typed", "understood"),
    [
        ("vin", " 6f5 000000-ma 123456", "6F5000000MA123456"),
        ("gvm_kg", "22,500 kg", 22500),
        ("registration", "xv 12 ab", "XV 12 AB"),
        *(
            ("manufactured", typed, date(2019, 3, 1))
            for typed in ("3/19", "Mar 2019", "march 2019", "2019-03", "03.2019", "15/3/2019")
        ),
        ("manufactured", "3/98", date(1998, 3, 1)),
    ],
)
def test_vehicle_reads_what_people_type(name, typed, understood):
    form = VehicleForm(VEHICLE | {name: typed})
    assert form.is_valid(), form.errors
    assert form.cleaned_data[name] == understood


@pytest.mark.parametrize(
    ("name", "typed", "words"),
    [
        ("vin", "6F5000000MA12345", "this has 16"),
        ("vin", "6F5O00000MA123456", "no I, O or Q"),
        ("vin", "6F5000000MA12345é", "letters and digits"),
        ("vin", "", "or the chassis number"),
        ("gvm_kg", "22.5", "t"),
        ("gvm_kg", "nan", ""),
        ("gvm_kg", "-22500", ""),
        ("manufactured", "13/2019", "month and year"),
        ("manufactured", "2019", "month and year"),
        ("manufactured", "01/2045", "future"),
        ("dangerous_goods", "", "Yes or No"),
        ("make", "x" * 61, "60 characters"),
        ("registration", "ß" * 15, "20 characters"),
    ],
)
def test_bad_value_is_named_at_its_field_and_the_rest_is_kept(client, world, name, typed, words):
    response = start(client, world.modifier, **{name: typed})
    errors = response.context["vehicle_form"].errors
    assert list(errors) == [name]
    assert words in errors[name][0]
    assert 'value="6x4"' in response.text
    assert not Vehicle.objects.exists()


def test_a_chassis_number_stands_in_for_a_vin(client, world):
    start(client, world.modifier, vin="", chassis_number="ab 1234")
    job = Modification.objects.get()
    assert (job.vehicle.identifier, job.state, job.modifier) == ("AB 1234", "consult", world.shop)


def test_an_examiner_starts_a_job_for_a_named_modifier(client, world):
    assert "modifier_name" in start(client, world.examiner).context["form"].errors
    start(client, world.examiner, modifier_name="Sample Bodies")
    job = Modification.objects.get()
    assert (job.modifier, job.practice, job.examiner) == (None, world.practice, world.examiner)


def test_a_sleeved_tube_ends_the_job_with_the_reason(client, world):
    start(client, world.modifier, kind_of_work="longer_tube", sleeved_tube="yes")
    job = Modification.objects.get()
    assert job.state == State.REFUSED
    assert "full-length seamless tube" in client.get(job.get_absolute_url(), follow=True).text


def test_sleeving_is_asked_unless_the_shaft_is_shortened(client, world):
    assert "sleeved_tube" in start(client, world.modifier, sleeved_tube="").context["form"].errors
    start(client, world.modifier, kind_of_work="shorten", sleeved_tube="")
    assert Modification.objects.get().state == State.CONSULT


def test_the_manufacturers_route_waits_for_its_document(client, world):
    start(client, world.modifier, within_manufacturer_specification="yes")
    job = Modification.objects.get()
    assert job.state == State.ROUTE
    route = ROUTE | {"within_manufacturer_specification": "yes", "manufacturer_document": "Guide"}
    post(client, world.modifier, "job-route", job, **route)
    assert job.state == State.CONSULT


def test_a_known_vin_adds_a_job_to_the_vehicle_within_one_organisation(client, world):
    start(client, world.modifier, registration="ABC123")
    start(client, world.modifier)
    start(client, member("other", modifier=True).user)
    ours = world.shop.vehicles.get()
    assert (ours.modifications.count(), ours.registration, Vehicle.objects.count()) == (
        2,
        "ABC123",
        2,
    )


def test_a_fleet_copy_takes_the_design_but_no_certificate_or_identity(client, world):
    walk = world.walk(before=layouts.one_shaft())
    walk.declare({"H1": ("Sample Chassis", "H-1")})
    first = walk.to(State.ISSUE)
    client.force_login(world.modifier)
    page = client.get(reverse("job-new"), {"copy": first.pk})
    assert page.context["vehicle_form"].initial["vin"] == ""
    assert page.context["vehicle_form"].initial["model"] == first.vehicle.model
    start(client, world.modifier, f"?copy={first.pk}")
    copy = Dossier(Modification.objects.latest("pk"))
    assert copy.proposed.layout.runs == layouts.two_shafts().runs
    assert copy.before.layout.runs == layouts.one_shaft().runs
    assert [(each.code, each.certificate_number) for each in copy.other_codes] == [("H1", "")]
    assert (copy.as_built, copy.inspection.pk, copy.job.balancing) == (None, None, "")


def test_nobody_copies_another_organisations_job_or_vehicle(client, world):
    job = world.job(State.CONSULT)
    outsider = member("outsider", modifier=True).user
    for query in (f"?copy={job.pk}", f"?vehicle={job.vehicle_id}", "?copy=²"):
        assert start(client, outsider, query).status_code == 404


def test_a_calculators_layout_becomes_the_proposal_with_the_vehicles_facts(client, world):
    client.force_login(world.modifier)
    session = client.session
    session["starting_layout"] = layouts.two_shafts().to_json()
    session.save()
    client.post(reverse("job-new"), VEHICLE | ROUTE | {"dangerous_goods": "yes"})
    proposed = Dossier(Modification.objects.get()).proposed
    assert proposed.result.verdict == "fail"  # unguarded shafts
    assert "starting_layout" not in client.session
