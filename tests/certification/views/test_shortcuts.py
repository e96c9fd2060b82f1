"""What a job does not ask because it already knows, and where it must still ask."""

import pytest
from django.urls import reverse
from django.utils import timezone

from certification.models import Answer, Modification, RoadTest, State
from certification.procedure.description import description
from certification.procedure.dossier import Dossier
from certification.procedure.shortcuts import skip_own_consultation
from certification.samples import layouts
from tests.designer import fields_in, press
from tests.factories import World, member
from tests.jobs import altered, post

pytestmark = pytest.mark.django_db

WORK = {"worked_on": "1.2.26", "workshop": "Sample shop", "balancing": "Report 7"}
CAUTIONED = layouts.two_shafts(joint_b_mm=335)
FAILING = altered(
    layouts.two_shafts(), lambda data: data["runs"][0]["joints"][0].update(torque_rating_nm=900)
)


@pytest.fixture
def world():
    return World()


def opened(client, user, route, job, *more):
    client.force_login(user)
    return client.get(reverse(route, args=[job.pk, *more]))


def test_only_an_examiner_alone_with_a_sound_proposal_skips_consulting(world):
    by_the_book = {"within_manufacturer_specification": True, "manufacturer_document": "Guide 4"}
    for options, skipped in (
        ({}, True),
        ({"proposed": None, **by_the_book}, True),
        ({"proposed": None}, False),
        ({"proposed": CAUTIONED}, False),
        ({"proposed": FAILING, **by_the_book}, False),
    ):
        job = world.job(State.CONSULT, alone=True, **options)
        assert skip_own_consultation(job=job, actor=world.examiner) == skipped
        assert job.state == (State.OTHER_CODES if skipped else State.CONSULT)
        assert not job.events.filter(action="give_advice").exists()

    walk = world.walk()
    walk.to(State.ADVICE)
    walk.move(world.examiner, "ask_changes", "Sample advice")
    assert not skip_own_consultation(job=walk.job, actor=world.examiner)

    job = world.job(State.CONSULT, alone=True)
    world.examiner.accreditations.update(expires_on="2020-01-01")
    assert not skip_own_consultation(job=job, actor=world.examiner)


def test_step_2_stays_while_it_has_the_old_layout_to_offer(client, world):
    for before, state in ((None, State.CONSULT), (layouts.one_shaft(), State.OTHER_CODES)):
        job = world.job(State.CONSULT, alone=True, before=before)
        press(client, opened(client, world.examiner, "job-layout", job, "proposed"), "finish")
        assert Modification.objects.get(pk=job.pk).state == state


def test_step_4_books_the_inspection_only_when_given_its_date(client, world):
    data = WORK | {"action": "confirm_work"}
    job = world.job(State.WORK)
    assert fields_in(opened(client, world.modifier, "job-work", job))["booked_for"] == ""
    early = post(client, world.modifier, "job-work", job, **data, booked_for="31.1.26")
    assert (list(early.context["form"].errors), job.state) == (["booked_for"], State.WORK)
    post(client, world.modifier, "job-work", job, **data, booked_for="2.2.26")
    assert (job.state, job.booked_place) == (State.INSPECT, "Sample shop")
    assert Dossier(job).as_built.layout == Dossier(job).proposed.layout

    later = world.job(State.WORK)
    post(client, world.modifier, "job-work", later, **data)
    assert (later.state, later.booked_for) == (State.BOOK, None)


def test_an_examiner_books_themselves_for_today(client, world):
    job = world.job(State.WORK, alone=True)
    page = opened(client, world.examiner, "job-work", job)
    press(client, page, "confirm_work", {"balancing": "Report 7"})
    job.refresh_from_db()
    assert (job.state, job.booked_for) == (State.INSPECT, timezone.localdate())
    assert job.booked_place == job.workshop == "Sample Body Builders"


def test_the_description_is_drafted_from_the_layouts_and_never_left_blank(client, world):
    job = world.job(State.WORK, before=layouts.one_shaft(), description="")
    # The samples' last joints are at 3400 and 4425 mm.
    drafted = (
        "Driveline redesigned: 2 shafts in place of 1, with the last joint moved about 1020 mm."
    )
    assert drafted in opened(client, world.modifier, "job-work", job).text
    for typed, kept in (("", drafted), ("Our words", "Our words"), ("", "Our words")):
        post(client, world.modifier, "job-work", job, **WORK, description=typed)
        assert description(Dossier(job)) == kept


def test_the_workshop_and_examiner_are_those_that_this_modifier_used_last(client, world):
    member("another", examiner=True)
    first = world.job(State.CONSULT)
    assert fields_in(opened(client, world.modifier, "job-consult", first))["examiner"] == ""
    world.job(State.BOOK)
    suggested = fields_in(opened(client, world.modifier, "job-consult", first))["examiner"]
    assert (suggested, first.practice) == (str(world.cast.examiner.pk), None)

    ours, theirs = world.job(State.WORK), world.job(State.WORK, alone=True)
    for job, workshop in ((ours, "Sample workshop"), (theirs, "Sample Body Builders")):
        assert fields_in(opened(client, world.examiner, "job-work", job))["workshop"] == workshop


def test_an_issued_twin_offers_its_road_test_and_plate_position_but_no_finding(client, world):
    record = world.record(alone=True)
    twin = world.walk(alone=True)
    page = opened(client, world.examiner, "job-inspect", twin.to(State.INSPECT))
    fields = fields_in(page)
    assert record.certificate_number in fields["prototype_reference"]
    assert not {"road_test", "layout_matches", "brackets_adequate", "compliance-2"} & set(fields)
    assert fields["clearance_1_1"] == fields["clearance_1_2"] == ""
    press(client, page, "save")
    assert Dossier(twin.job).inspection.prototype_reference == ""
    issue = fields_in(opened(client, world.examiner, "job-issue", twin.to(State.ISSUE)))
    assert (issue["plate_position"], issue["plate_number"]) == ("Driver’s door pillar", "")

    rival = member("rival", examiner=True)
    for user, options in (
        (world.examiner, {"proposed": layouts.two_shafts(joint_b_mm=330)}),
        (world.examiner, {"vehicle": {"model": "8x4"}}),
        (rival.user, {"by": rival, "examiner": rival}),
    ):
        other = world.job(State.INSPECT, alone=True, **options)
        assert fields_in(opened(client, user, "job-inspect", other))["prototype_reference"] == ""

    record.modification.inspections.update(road_test=RoadTest.PROTOTYPE)
    third = world.job(State.INSPECT, alone=True)
    assert (
        fields_in(opened(client, world.examiner, "job-inspect", third))["prototype_reference"] == ""
    )


def test_rework_skips_consulting_only_if_a_sound_layout_is_said_to_stand(client, world):
    for proposed, tick, state in (
        (CAUTIONED, {"layout_stands": "on"}, State.OTHER_CODES),
        (CAUTIONED, {}, State.CONSULT),
        (FAILING, {"layout_stands": "on"}, State.CONSULT),
    ):
        job = world.job(State.INSPECT, proposed=proposed)
        post(client, world.examiner, "job-inspect", job, action="send_back", rework="Guard", **tick)
        assert (job.state, job.round_number) == (state, 2)


def test_no_centre_bearing_is_said_once_and_only_without_a_layout(client, world):
    by_the_book = {"within_manufacturer_specification": True, "manufacturer_document": "Guide 4"}
    for options, bushes in (({"proposed": None, **by_the_book}, Answer.NOT_APPLICABLE), ({}, None)):
        job = world.job(State.INSPECT, **options)
        post(client, world.examiner, "job-inspect", job, action="save", brackets_adequate="na")
        assert (Dossier(job).inspection.bushes_unloaded or None) == bushes
