"""An observation belongs to the vehicle and the parts on which it was made."""

import pytest

from calculations.c1 import check
from certification.models import State
from certification.procedure import checklist, dossier
from certification.records.afterwards import reinstate, suspend, withdraw
from certification.records.reading import read_snapshot, standing_of
from certification.samples import layouts
from tests.certification.procedure import pages
from tests.certification.procedure.pages import DRIVEN, inspect, joint, obstacles, rebuild, shaft
from tests.designer import fields_in, press
from tests.factories import member
from tests.jobs import BY_MANUFACTURER, post

GUARDED = layouts.two_shafts(guard=True)
TANKER = {"proposed": GUARDED, "vehicle": {"dangerous_goods": True}}
BEARING = {"brackets_adequate", "bushes_unloaded"}
CLEARANCES = {"clearance_1_1", "clearance_1_2"}
OBSERVED = CLEARANCES | BEARING | {"phasing_1_1", "phasing_1_2", "guards_fitted"}
OBSERVED |= {"balanced", "road_test"}

# name: (the layout as rebuilt, what lapses, words of the reason)
REBUILT = {
    "a fatter tube": (
        shaft(1, GUARDED, outside_diameter_mm=152),
        OBSERVED - {"clearance_1_1", "phasing_1_1"},
        "the tube diameter of shaft 2 changed from 89 mm to 152 mm",
    ),
    "the bearing raised": (
        joint(1, GUARDED, z_mm=321.9),
        CLEARANCES | BEARING | {"guards_fitted", "road_test"},
        "drop of joint B changed from 324 mm to 321.9 mm",
    ),
    "the bearing read 2 mm higher": (joint(1, GUARDED, z_mm=322), set(), ""),
    "another joint at the axle": (
        joint(2, GUARDED, type="Other series"),
        {"clearance_1_2", "phasing_1_2", "balanced", "road_test"},
        "the type of joint C changed from Sample joint to Other series",
    ),
    "another final drive": (
        pages.powertrain(GUARDED, final_drive_ratio=3.9),
        {"road_test"},
        "the final drive ratio changed from 3.7 to 3.9",
    ),
    "a rating put right": (shaft(1, GUARDED, torque_rating_nm=9500), set(), ""),
}


@pytest.mark.parametrize("name", REBUILT)
def test_an_observation_lapses_with_what_it_depends_on_and_says_why(client, world, name):
    layout, expected, words = REBUILT[name]
    job = world.job(**TANKER)
    rebuild(job, layout)
    shown = pages.page(client, world.examiner, "job-inspect", job)
    form = shown.context["form"]
    assert {name for name in OBSERVED if name in form.fields and not form[name].value()} == expected
    assert all(words in form[name].help_text for name in expected)
    # Saving the page as it is neither renews them nor forgets why they are asked.
    inspect(client, job)
    blocking = obstacles(client, job)
    assert blocking.keys() & OBSERVED == expected
    assert all(words in blocking[name] for name in expected)


def test_another_vin_is_another_vehicle(client, world):
    job = world.job(**TANKER)
    pages.send(client, world.examiner, "job-vehicle", job, vin="6F5000000MA999999")
    blocking = obstacles(client, job)
    assert all("to 6F5000000MA999999" in blocking[name] for name in OBSERVED)
    assert "chassis_reading" in blocking


def test_a_clash_does_not_renew_what_lapsed_while_the_page_was_open(client, world):
    job = world.job()
    stale = pages.page(client, world.examiner, "job-inspect", job)
    rebuild(job, shaft(1, outside_diameter_mm=152))
    clash = press(client, stale, "save")
    assert (clash.status_code, press(client, clash, "save").status_code) == (409, 302)
    assert {"clearance_1_2", "road_test"} <= obstacles(client, job).keys()
    assert "clearance_1_2" not in obstacles(client, job, clearance_1_2="35")


def test_the_table_stands_for_the_layout_on_the_manufacturers_route(client, world):
    job = world.job(**BY_MANUFACTURER)
    blocking = obstacles(client, job, table_1_tube="152 x 1.65")
    assert {"clearance_1_1", "phasing_1_1", "balanced", "road_test"} <= blocking.keys()
    assert "from 89 mm to 152 mm" in blocking["road_test"]


def test_phasing_and_clearance_are_recorded_for_each_shaft(client, world):
    job = world.job(State.INSPECT)

    def suggested():
        form = pages.page(client, world.examiner, "job-inspect", job).context["form"]
        return next(i.support.suggestion for i in form.items if i.question.key == "installation-4")

    assert suggested() is None
    blocking = obstacles(client, job, phasing_1_1="yes", clearance_1_1="40", clearance_1_2="0")
    assert "phasing_1_1" not in blocking and "clearance_1_1" not in blocking
    assert "Record the phasing of Shaft 2" in blocking["phasing_1_2"]
    assert "Shaft 2 must be above zero" in blocking["clearance_1_2"]
    assert suggested() is None
    assert "correctly phased" in obstacles(client, job, phasing_1_2="no")["phasing_1_2"]
    assert suggested() == "no"
    inspect(client, job, phasing_1_2="yes")
    assert suggested() == "yes"


def test_the_record_gives_each_shafts_clearance_and_both_examiners(client, world):
    job = world.job()
    assert not obstacles(client, job, clearance_1_2='1/2"')
    job.examiner = member("colleague", organisation=world.practice, examiner=True).user
    type(job).objects.update(examiner=job.examiner)
    assert not obstacles(client, job)
    pages.sign(client, job)
    sealed = read_snapshot(job.records.get())
    assert [(each.clearance_mm, each.phasing) for each in sealed.shafts] == [
        (35, "yes"),
        (12.7, "yes"),
    ]
    assert (sealed.inspection.clearance_mm, sealed.examiner.name) == (12.7, "Sample colleague")
    assert [each.ave_number for each in sealed.inspectors] == ["SAMPLE-001", "SAMPLE-colleague"]


def test_one_clearance_sent_for_all_shafts_is_a_lower_bound_for_each(client, world):
    job = world.job()
    shown = fields_in(pages.page(client, world.examiner, "job-inspect", job))
    released = {name: text for name, text in shown.items() if name not in CLEARANCES}
    post(client, world.examiner, "job-inspect", job, **released | {"clearance_mm": "8"})
    assert not obstacles(client, job)
    pages.sign(client, job)
    shafts = read_snapshot(job.records.get()).shafts
    assert {(each.clearance_mm, each.clearance_is_least_of_all) for each in shafts} == {(8, True)}


def test_rewording_the_findings_unsettles_nothing_but_another_figure_does(
    client, world, monkeypatch
):
    job = world.job(proposed=layouts.two_shafts(joint_b_mm=335))

    def checking(change):
        def changed(layout, **options):
            result = check(layout, **options)
            return type(result)(**vars(result) | {"findings": tuple(map(change, result.findings))})

        monkeypatch.setattr(dossier, "check", changed)

    checking(lambda each: each._replace(message=f"In other words: {each.message}", where="Here"))
    assert not pages.page(client, world.examiner, "job-issue", job).context["outstanding"]
    assert all(item.answer for item in checklist.items(dossier.Dossier(job)))
    checking(lambda each: each._replace(value=each.value and each.value + 0.1))
    assert len(pages.page(client, world.examiner, "job-issue", job).context["outstanding"]) == 2


def stand_in(client, job, reference, **more):
    found = obstacles(client, job, road_test="prototype", prototype_reference=reference, **more)
    return found.get("prototype_reference", "")


def test_a_prototype_is_a_current_record_of_the_same_design(client, world):
    record = world.record()
    number = record.certificate_number
    for options, words in (
        ({"proposed": shaft(1, wall_mm=2.1)}, "tube wall of shaft 2 changed"),
        ({"proposed": joint(2, x_mm=4436)}, "length of shaft 2 changed"),
        ({"vehicle": {"model": "8x4"}}, "it is for a Sample 6x4 tipper"),
        ({"vehicle": {"gvm_kg": 26000.0}}, "its GVM is lower"),
    ):
        assert words in stand_in(client, world.job(**options), number)
    twin, second = world.job(proposed=joint(2, x_mm=4434)), world.job()
    assert "current record of the same design" in stand_in(client, twin, "Bob drove one like it")
    assert "current record of the same design" in stand_in(client, twin, number + "0")
    assert not stand_in(client, twin, f"VIN {record.vin.lower()}")
    pages.sign(client, twin)
    assert number in read_snapshot(twin.records.get()).inspection.road_test.prototype_reference

    assert "not road tested" in stand_in(client, second, twin.certificate_number)
    suspend(record=record, actor=world.regulator, reason="Sample")
    assert "no longer current" in stand_in(client, second, number)
    (suspension,) = standing_of(record).suspensions
    reinstate(record=record, actor=world.regulator, suspension=suspension.sequence)
    assert not stand_in(client, second, number)
    withdraw(record=record, actor=world.examiner, reason="Sample")
    assert "no longer current" in pages.sign(client, second).text
    assert second.state == State.ISSUE


def test_a_test_report_serves_but_not_after_a_failure_of_the_same_design(client, world):
    walk = world.walk()
    job = walk.to(State.ISSUE)
    assert not stand_in(client, job, "Report 12", test_report=pages.photo("report-12.jpg"))
    inspect(client, job, road_test="failed")
    inspect(client, job, **DRIVEN)
    assert "failed its own road test" in stand_in(client, job, "Report 12")

    # Nor does a round of rework, or a new job, wash the failure away.
    walk.move(world.examiner, "send_back", "Sample")
    assert "failed its own road test" in stand_in(client, walk.to(State.ISSUE), "Report 12")
    again = world.job(alone=True, vehicle={"vin": job.vehicle.vin})
    assert "failed its own road test" in stand_in(client, again, "Report 12")
    rebuild(job, shaft(1, outside_diameter_mm=102))
    assert not stand_in(client, job, "Report 12")
