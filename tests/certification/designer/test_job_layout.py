"""The designer on a job."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from calculations.c1 import check
from calculations.design.form.readings import with_connections
from certification.models import Part, State, TypedLayout
from certification.procedure.layouts import current_revision, load
from certification.samples import layouts
from tests.browser import PHONE, assert_accessible, assert_no_sideways_scroll, sign_in
from tests.designer import Designer, fields_in, press
from tests.factories import World, member
from tests.queries import assert_queries_do_not_grow

pytestmark = pytest.mark.django_db


@pytest.fixture
def world():
    return World()


def address(job, role="proposed"):
    return reverse("job-layout", args=[job.pk, role])


def opened(client, user, job, role="proposed"):
    client.force_login(user)
    return client.get(address(job, role))


def saved(job, role="proposed"):
    return load(current_revision(job, role))


def test_a_new_layout_starts_blank_and_cannot_be_saved_so(client, world):
    job = world.walk(proposed=None).job
    page = press(client, opened(client, world.modifier, job), "start:tandem")
    assert not [text for name, text in fields_in(page).items() if name.endswith("_mm") and text]
    assert b"GVM<" not in page.content
    refused = press(client, page, "finish")
    assert b"This is needed" in refused.content
    assert not job.layouts.exists()


def test_the_vehicle_comes_from_its_record_whatever_is_posted(client, world):
    job = world.job(State.WORK)
    typed = {"vehicle.gvm_kg": "5000", "edition": "vsb6-earlier", "r0-j1-z_mm": "330"}
    response = press(client, opened(client, world.modifier, job), "finish", typed)
    assert response.url == reverse("job-consult", args=[job.pk])
    layout = saved(job)
    assert (layout.vehicle.gvm_kg, layout.edition) == (job.vehicle.gvm_kg, "vsb6-3.2")
    assert layout.runs[0].joints[1].z_mm == 330


def test_readings_come_back_as_typed_and_carry_on_to_the_as_built_layout(client, world):
    walk = world.walk()
    job = walk.to(State.WORK)
    page = press(client, opened(client, world.modifier, job), "method:0:measured")
    typed = {"r0-s0-tube": '3.5" x .083"', "r0-input_reading": "87.5"}
    typed["r0-input_reading-way"] = "face-top-rearward"
    assert press(client, page, "finish", typed).status_code == 302
    assert typed.items() <= fields_in(client.get(address(job))).items()
    walk.job.refresh_from_db()
    walk.to(State.INSPECT)
    assert typed.items() <= fields_in(opened(client, world.examiner, job, "as_built")).items()


def test_typed_text_that_no_longer_reads_as_the_revision_gives_way_to_it(client, world):
    job = world.job(State.WORK)
    page = opened(client, world.modifier, job)
    stale = fields_in(page) | {"r0-j1-z_mm": "999"}
    TypedLayout.objects.create(revision=current_revision(job, "proposed"), fields=stale)
    assert fields_in(client.get(address(job)))["r0-j1-z_mm"] == "324"


def test_a_second_editor_is_told_and_keeps_their_typing(client, world):
    job = world.job(State.WORK)
    page = opened(client, world.modifier, job)
    press(client, page, "finish", {"r0-j1-z_mm": "330"})
    # Pressing another button on the way must not pass for having seen the change.
    late = press(client, press(client, page, "check", {"r0-j1-z_mm": "320"}), "finish")
    assert b"changed while you had the page open" in late.content
    assert saved(job).runs[0].joints[1].z_mm == 330
    assert press(client, late, "finish").status_code == 302
    assert saved(job).runs[0].joints[1].z_mm == 320


def test_a_page_overtaken_by_the_booking_saves_nothing_and_loses_nothing(client, world):
    walk = world.walk()
    page = opened(client, world.modifier, walk.to(State.WORK))
    job = walk.to(State.INSPECT)
    for _ in range(2):
        page = press(client, page, "finish", {"r0-j1-z_mm": "330"})
        assert fields_in(page)["r0-j1-z_mm"] == "330"
    assert saved(job).runs[0].joints[1].z_mm == 324


def test_only_the_examiner_changes_the_as_built_layout(client, world):
    job = world.job(State.INSPECT)
    fields = fields_in(opened(client, world.examiner, job, "as_built"))
    shown = opened(client, world.modifier, job, "as_built")
    assert b"Figures entered" in shown.content
    assert b"Save layout" not in shown.content
    posted = fields | {"action": "finish", "r0-j1-z_mm": "330"}
    assert client.post(address(job, "as_built"), posted).status_code == 403
    assert opened(client, member("outsider", modifier=True).user, job).status_code == 404


def test_a_proposal_cannot_stand_in_for_an_as_built_measurement(client, world):
    job = world.walk().to(State.INSPECT)
    page = opened(client, world.examiner, job, "as_built")
    page = press(client, page, "solve", {"r0-j1-z_mm": "335"})
    assert "Raise centre bearing 1 by 10 mm" in page.text
    assert "apply:0" not in page.text
    proposal = page.context["proposals"]["offers"][0]["json"]
    page = press(client, page, "apply:0", {"proposal0": proposal})
    assert fields_in(page)["r0-j1-z_mm"] == "335"


def test_the_old_layouts_gaps_are_not_said_to_hold_up_the_job(client, world):
    job = world.walk().job
    blank = opened(client, world.modifier, job, "before")
    old = press(client, blank, f"copy:{job.layouts.get().pk}")
    assert press(client, old, "finish").status_code == 302
    live = client.post(reverse("designer-live"), fields_in(old)).json()["regions"]["findings"]
    for text in (old.text, live, client.get(f"{address(job, 'before')}?revision=1").text):
        assert "recorded, not certified" in text
    assert "recorded, not certified" not in client.get(address(job)).text


def test_an_older_revision_can_be_seen_and_downloaded(client, world):
    job = world.job(State.WORK)
    press(client, opened(client, world.modifier, job), "finish", {"r0-j1-z_mm": "330"})
    assert b"<dd>324 mm</dd>" in client.get(address(job), {"revision": 1}).content
    download = client.get(address(job), {"revision": 1, "download": ""}).json()
    assert download["runs"][0]["joints"][1]["z_mm"] == 324
    for number in ("9", "x", "9" * 30):
        assert client.get(address(job), {"revision": number}).status_code == 404


def test_a_previous_job_can_be_copied_but_not_a_strangers(client, world):
    earlier = world.job(State.WORK, proposed=layouts.five_shafts())
    foreign = world.job(State.WORK, alone=True, proposed=layouts.one_shaft())
    page = opened(client, world.modifier, world.walk(proposed=None).job)
    assert foreign.reference.encode() not in page.content
    refused = press(client, page, f"copy:{current_revision(foreign, 'proposed').pk}")
    assert b"Choose a layout to copy" in refused.content
    copied = press(client, page, "copy", {"copy_from": current_revision(earlier, "proposed").pk})
    press(client, copied, "finish")
    runs = saved(page.context["job"]).to_json()["runs"]
    assert all(run.pop("measuring")["unread"] for run in runs)
    assert runs == with_connections(saved(earlier))["runs"]


def test_queries_do_not_grow_with_the_jobs_on_offer(client, world):
    job = world.job(State.WORK)
    client.force_login(world.modifier)
    assert_queries_do_not_grow(client, address(job), lambda *_: world.job(State.WORK))


def test_a_stretch_on_a_phone_with_parts_from_the_list(page, live_server, world):
    job = world.walk(proposed=None).job
    for kind in ("joint", "shaft", "bearing"):
        Part.objects.create(
            organisation=world.shop,
            kind=kind,
            name=f"Sample <{kind}>",
            torque_rating_nm=9500,
            rating_source="Sample catalogue",
        )
    sign_in(page, live_server, world.modifier)
    page.set_viewport_size(PHONE)
    page.goto(live_server.url + address(job, "before"))
    designer = Designer(page)
    designer.type_standard_example()
    designer.save()

    page.goto(live_server.url + address(job))
    designer.change_wheelbase(900, "With another shaft and bearing")
    designer.expect_verdict("Incomplete")
    for part in ("Joint C", "Shaft 2", "Centre bearing 2"):
        page.get_by_label(f"{part} from your parts list").select_option(index=1)
    expect(designer.field("Joint C Type")).to_have_value("Sample <joint>")
    designer.apply_proposal()
    designer.expect_verdict("Pass")
    page.get_by_label("Over the old").check()
    expect(page.locator("#drawing")).to_contain_text("Before: 2 shafts. After: 3 shafts.")
    assert_no_sideways_scroll(page)
    assert_accessible(page)
    designer.save()

    layout = saved(job)
    assert (check(layout).verdict, layout.runs[0].joints[-1].x_mm) == ("pass", 5325)
    assert layout.runs[0].shafts[1].bearing_rating_source == "Sample catalogue"
    for path in (f"{address(job)}?revision=1", reverse("parts"), reverse("part-new")):
        page.goto(live_server.url + path)
        assert_no_sideways_scroll(page)
        assert_accessible(page)
