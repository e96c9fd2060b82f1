"""What the examiner must measure again, what the page then shows, and what a fleet copies."""

import json

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from calculations import phone
from calculations.design.form.filling import entry_from
from calculations.design.form.readings import layout_to_keep
from certification.models import Inspection, State
from certification.procedure import prototypes, remeasuring
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Refused
from certification.procedure.inspected import shafts
from certification.procedure.starting import start_job
from certification.samples import layouts
from certification.samples.walk import Walk
from tests.browser import sign_in
from tests.calculations.design import truck
from tests.calculations.design.test_readings import act, stretched
from tests.calculations.design.truck import falls
from tests.certification.procedure import pages
from tests.certification.procedure.pages import inspect, powertrain, rebuild, shaft
from tests.designer import fields_in, press
from tests.jobs import sign

TICK = "I measured this layout myself"


def as_designed(job):
    """With the inclinometer zeroed on the rail."""
    typed = {}
    for each in remeasuring.figures(Dossier(job)):
        typed[each.name] = (each.design_text or "0").split("°")[0].replace(",", "")
        typed |= {f"{each.name}-way": each.design_way} if each.design_way else {}
    return typed


def stretch(world):
    walk = world.walk(alone=True, before=truck.layout(), proposed=stretched())
    walk.to(State.INSPECT)
    return walk


def twin_of(world, first):
    vehicle = {name: getattr(first.vehicle, name) for name in ("make", "model", "gvm_kg")}
    vehicle |= {name: getattr(first.vehicle, name) for name in ("manufactured", "adr_category")}
    vehicle |= {"dangerous_goods": False, "guards_originally_fitted": False}
    route = ("kind_of_work", "within_manufacturer_specification", "sleeved_tube", "modifier_name")
    return start_job(
        membership=world.cast.examiner,
        own_work=False,
        vehicle=vehicle | {"vin": "6F5000000MA123457"},
        details={name: getattr(first, name) for name in route},
        like=first,
    )


def test_a_worked_out_layout_is_confirmed_by_measuring_and_never_by_a_tick(client, world):
    walk = stretch(world)
    assert TICK not in pages.page(client, world.examiner, "job-inspect", walk.job).text
    for measured in ({}, {"measured": {"r0-s1-length_mm": "900"}}):
        with pytest.raises(Refused, match="not measured on this one"):
            walk.inspect(confirmed_layout=Dossier(walk.job).as_built.revision, **measured)
    inspect(client, walk.job, **as_designed(walk.job))
    assert Dossier(walk.job).inspection.confirmed_layout == Dossier(walk.job).as_built.revision
    with pytest.raises(Refused, match="not measured on this one"):
        walk.inspect(confirmed_layout=Dossier(walk.job).as_built.revision, measured={})


def test_an_examiners_own_readings_of_the_finished_vehicle_are_not_typed_twice(client, world):
    job = world.job(State.INSPECT, alone=True, proposed=truck.layout())
    assert TICK in pages.page(client, world.examiner, "job-inspect", job).text
    inspect(client, job, layout_matches="1")
    assert Dossier(job).inspection.confirmed_layout == Dossier(job).as_built.revision


def test_coordinates_that_were_worked_out_are_never_confirmed_by_a_tick(client, world):
    job = world.job(State.INSPECT, alone=True)
    assert TICK in pages.page(client, world.examiner, "job-inspect", job).text
    typed = entry_from(Dossier(job).as_built.layout)
    moved = act(typed, "wheelbase", wheelbase_mm="50", take_up="last-shaft").entry
    rebuild(job, layout_to_keep(moved))
    assert TICK not in pages.page(client, world.examiner, "job-inspect", job).text
    assert "not measured on this one" in inspect(client, job, layout_matches="any").text
    assert Dossier(job).inspection.confirmed_layout is None


def test_a_difference_is_shown_before_the_inspection_passes_on_it(client, world):
    done = world.walk(alone=True)
    done.to(State.INSPECT)
    done.inspect()
    answers = fields_in(pages.page(client, world.examiner, "job-inspect", done.job))
    for name in ("version", "drawn_for", "layout_matches"):
        answers.pop(name, None)
    job = world.job(State.INSPECT, alone=True)
    typed, length = answers | as_designed(job), "r0-s1-length_mm"
    designed_mm = int(typed[length].split()[0])
    # All is typed and passed in one go.
    shown = inspect(client, job, "pass_inspection", **typed | {length: designed_mm + 8})
    assert [each.field for each in shown.context["blockers"]] == ["differences"]
    assert "8 mm from the design, beyond the tolerance" in shown.text
    shown = press(client, shown, "pass_inspection", {length: designed_mm + 7})
    assert "differences" in [each.field for each in shown.context["blockers"]]
    assert press(client, shown, "pass_inspection", typed | {length: designed_mm + 7}).url


def test_a_tick_that_was_given_before_this_rule_stands(client, world):
    job = stretch(world).job
    inspect(client, job, clearance_1_1="30")
    built = Dossier(job).as_built.revision
    Inspection.objects.filter(modification=job).update(confirmed_layout=built)
    inspect(client, job, clearance_1_1="31")
    inspection = Dossier(job).inspection
    assert (inspection.confirmed_layout, inspection.shafts["clearance_1_1"]) == (built, 31)


def test_a_figure_that_is_not_as_designed_is_not_folded_away(client, world):
    job = stretch(world).job
    for rail, is_open in (("0", False), ("0.5", True)):
        inspect(client, job, **as_designed(job) | falls("chassis_reading", rail))
        shown = pages.page(client, world.examiner, "job-inspect", job)
        assert shown.context["form"].parts()["measure"]["open"] == is_open
        assert (
            "0.5° from the design, beyond the tolerance of ±0.2°.</li>" in shown.text
        ) == is_open


def test_the_page_says_what_to_read_and_what_is_left(world, live_server, page):
    job = stretch(world).job
    sign_in(page, live_server, world.examiner)
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(live_server.url + reverse("job-inspect", args=[job.pk]))
    pinion = page.locator(".slope", has_text="Pinion slope")
    expect(pinion).not_to_contain_text("Should read")
    # It is designed to fall 2° against the rail.
    for rail, way, reads in (("0.5", "falls", "2.5°, falling"), ("3", "rises", "1°, rising")):
        page.locator("[name=chassis_reading]").fill(rail)
        page.locator(f"[name=chassis_reading-way][value={way}]").check()
        expect(pinion).to_contain_text(f"Should read {reads} to the rear.")
    page.locator("[name=r0-s1-reading-way][value=falls]").check()
    expect(pinion.locator(":checked")).to_have_count(0)

    heading = page.locator("summary", has_text="Fittings and road test")
    heading.click()
    left = heading.locator(".left > :visible")
    expect(left).to_have_text(["Clearance.", "Centre bearings.", "Phasing.", "Road test."])
    for box in page.locator("[data-shaft] [type=text]").all():
        box.fill("30")
    for yes in page.locator(".part[open] :is([value=yes], [value=passed])").all():
        yes.check()
    expect(left).to_have_text(["Road test ticks."])
    for tick in page.locator(".ticks input").all():
        tick.check()
    expect(heading.locator(".count")).to_have_text("Filled in")


def test_a_phone_with_no_signal_says_the_same():
    def ask(design, typed):
        given = {"design": json.dumps(design.to_json()), "before": "", "typed": typed, "width": 360}
        return json.loads(phone.answer("inspect", json.dumps(given)))

    answer = ask(truck.layout(), falls("chassis_reading", "0.5") | falls("r0-s1-reading", "5.7"))
    assert "0.5° from the design, beyond the tolerance" in answer["findings"]
    assert 'data-design-deg="5.7"' in answer["fields"]
    assert (answer["mayBeMeasured"], ask(stretched(), {})["mayBeMeasured"]) == (True, False)


def test_one_clearance_for_all_is_recorded_as_the_least_and_not_as_each_shafts(client, world):
    job = world.job(State.INSPECT)
    inspect(client, job, clearance_mm="20", clearance_1_2="45")
    inspect(client, job)
    seen = [(each.clearance_mm, each.clearance_is_least_of_all) for each in shafts(Dossier(job))]
    assert seen == [(20, True), (45, False)]


def test_a_twin_is_built_to_the_proposal_and_may_rest_on_the_first_road_test(world):
    walk = world.walk(alone=True)
    first = walk.to(State.INSPECT)
    typed = as_designed(first)
    length = "r0-s1-length_mm"
    walk.inspect(measured=typed | {length: str(float(typed[length].split()[0]) + 4)})
    walk.inspect()
    walk.move(world.examiner, "pass_inspection")
    record = sign(first)
    twin = twin_of(world, first)
    proposed, built = Dossier(first).proposed.layout, Dossier(first).as_built.layout
    assert Dossier(twin).proposed.layout == proposed != built
    assert "its proposed layout" in twin.events.get(action="copy").note

    second = Walk(twin, modifier=world.examiner, examiner=world.cast.examiner)
    second.to(State.INSPECT)
    with pytest.raises(Refused, match="not measured on this one"):
        second.inspect(confirmed_layout=Dossier(twin).as_built.revision)
    second.inspect(
        measured=as_designed(twin),
        road_test="prototype",
        prototype_reference=record.certificate_number,
    )
    assert prototypes.objection(Dossier(twin)) == ""


@pytest.mark.parametrize(
    ("proposed", "built"),
    [
        (layouts.two_shafts(joint_b_mm=420), layouts.two_shafts()),
        (layouts.two_shafts(), shaft(1, outside_diameter_mm=102)),
        (layouts.two_shafts(), powertrain(engine_speed_rpm=2150)),
    ],
    ids=["a proposal that fails", "another tube", "a corrected engine speed"],
)
def test_a_proposal_that_was_not_what_was_certified_is_not_copied(world, proposed, built):
    first = world.job(State.INSPECT, alone=True, proposed=proposed)
    rebuild(first, built)
    twin = twin_of(world, first)
    assert Dossier(twin).proposed.layout == Dossier(first).as_built.layout
    assert "its as-built layout" in twin.events.get(action="copy").note
