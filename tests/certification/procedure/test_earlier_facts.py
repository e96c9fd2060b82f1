"""A fact is not washed away by taking it back, starting again or copying another vehicle."""

import pytest

from calculations.design.form import again
from certification.models import State
from certification.procedure import reviewing, standing_changes
from certification.procedure.blocking import reason_field
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Refused
from certification.procedure.starting import start_job
from certification.samples import layouts
from certification.samples.walk import Walk
from tests.certification.procedure import pages
from tests.certification.procedure.pages import (
    DRIVEN,
    inspect,
    joint,
    obstacles,
    powertrain,
    rebuild,
    shaft,
)
from tests.certification.procedure.test_cross_checks import inspected, table
from tests.certification.procedure.test_measuring_again import TICK, as_designed
from tests.certification.procedure.test_observations import stand_in
from tests.jobs import BY_MANUFACTURER, altered, sign


def doubted(client, job):
    return {row.title: row for row in table(client, job, "caution")}


def listed(record):
    reviewing.review_records()
    record.refresh_from_db()
    return [each["message"] for each in record.review.objections if each["title"] == "Road test"]


def test_a_failed_road_test_becomes_a_pass_only_with_a_reason_or_rework(client, world):
    walk = world.walk()
    job = walk.to(State.ISSUE)
    inspect(client, job, road_test="failed")
    field = reason_field(doubted(client, job)["Failed road test"])
    assert list(obstacles(client, job, **DRIVEN)) == [field]
    assert not obstacles(client, job, **{field: "A tyre was out of round"})

    inspect(client, job, road_test="failed")
    assert list(obstacles(client, job, **DRIVEN)) == [field]
    walk.move(world.examiner, "send_back", "Balance the shafts again")
    assert not doubted(client, walk.to(State.ISSUE))


def test_a_road_test_that_fails_after_issue_outlasts_its_correction(client, world):
    walk = world.walk()
    record = sign(walk.to(State.ISSUE), "C-1", "P-1")
    twin = world.job()
    assert not stand_in(client, twin, "C-1")
    pages.sign(client, twin)
    resting = twin.records.get()
    assert listed(record) == listed(resting) == []

    walk.move(world.examiner, "correct", "A complaint")
    inspect(client, walk.job, road_test="failed")
    walk.move(world.examiner, "abandon_correction")
    assert "since failed a road test" in stand_in(client, world.job(), "C-1")
    assert listed(record) == ["A failed road test was recorded after this certificate was issued."]
    assert listed(resting) == ["Its prototype, certificate C-1, has since failed a road test."]
    walk.move(world.examiner, "correct", "Wrong plate number")
    pages.sign(client, walk.job)
    assert walk.job.records.count() == 1 and "Failed road test" in doubted(client, walk.job)

    standing_changes.withdraw(record=record, actor=world.examiner, reason="Sample")
    assert listed(resting) == ["Its prototype, certificate C-1, has been withdrawn."]


def test_no_tick_stands_in_once_a_figure_has_been_found_to_differ(client, world):
    walk = world.walk(alone=True)
    job, length = walk.to(State.INSPECT), "r0-s1-length_mm"
    for typed_mm, is_confirmed in (("1417", True), ("1700", False), ("", False)):
        walk.inspect(measured={length: typed_mm})
        inspection = Dossier(job).inspection
        assert inspection.measured.get(length, "") == typed_mm
        assert bool(inspection.confirmed_layout) == is_confirmed
    assert TICK not in pages.page(client, world.examiner, "job-inspect", job).text
    inspect(client, job, **as_designed(job))
    assert Dossier(job).inspection.confirmed_layout == Dossier(job).as_built.revision


def test_a_prototype_does_not_cover_faster_shafts(client, world):
    number = world.record().certificate_number
    for rpm, words in ((2440, ""), (2460, "its shafts reach 3388 rpm, and these reach 3473 rpm")):
        refusal = stand_in(client, world.job(proposed=powertrain(engine_speed_rpm=rpm)), number)
        assert words in refusal and bool(refusal) == bool(words)

    number, job = world.record(**BY_MANUFACTURER).certificate_number, world.job(**BY_MANUFACTURER)
    assert not stand_in(client, job, number)
    assert "these reach 3500 rpm" in stand_in(client, job, number, table_max_rpm="3500")


def test_a_manufacturers_safe_speed_is_for_the_shaft_that_it_was_entered_with(client, world):
    # At 3388 rpm this tube is safe to about 1620 mm by the code, and critical at 1880 mm.
    cited = altered(
        shaft(1, manufacturer_safe_speed_rpm=4400), lambda d: d.update(manufacturer_reference="G4")
    )
    design = joint(2, cited, x_mm=4710)
    job = world.job(State.INSPECT, proposed=design)
    for built, words in (
        (joint(2, cited, x_mm=4719), None),
        (joint(2, cited, x_mm=4690), None),
        (joint(2, cited, x_mm=4722), "length of shaft 2 changed from 1701 mm to 1713 mm"),
        (shaft(1, design, wall_mm=2.1), "tube wall of shaft 2 changed"),
    ):
        rebuild(job, built)
        assert Dossier(job).as_built.result.reliances
        row = doubted(client, job).get("Manufacturer’s speed")
        assert words in row.message if words else row is None


def test_a_new_job_is_held_against_the_vehicles_last_certificate(client, world):
    guarded = powertrain(layouts.two_shafts(guard=True), retarder_torque_nm=6000)
    facts = {"guards_originally_fitted": True, "dangerous_goods": True}
    vin = world.record(proposed=guarded, vehicle=facts).vin
    assert not obstacles(client, inspected(world, proposed=guarded, vehicle=facts | {"vin": vin}))

    job = inspected(world, vehicle={"vin": vin})
    row = doubted(client, job)["Earlier certificate"]
    for words in ("had guards", "dangerous goods", "retarder torque was 6000 and is now 0"):
        assert words in row.message
    assert list(obstacles(client, job)) == [reason_field(row)]


def test_a_description_that_the_modifier_rewrites_must_be_inspected_again(client, world):
    job = world.job(State.ISSUE)
    pages.send(client, world.modifier, "job-work", job, description="Cut, sleeved and rewelded")
    assert "the description of the work. Pass it again" in pages.sign(client, job).text
    assert not job.records.exists()


def test_a_copy_to_another_kind_of_truck_does_not_bring_its_powertrain_unasked(client, world):
    first = world.job(State.INSPECT, alone=True)
    names = ("make", "model", "gvm_kg", "manufactured", "adr_category", "dangerous_goods")
    alike = {name: getattr(first.vehicle, name) for name in (*names, "guards_originally_fitted")}
    route = ("kind_of_work", "within_manufacturer_specification", "sleeved_tube", "modifier_name")
    others = ({"gvm_kg": 22000.0}, {"gvm_kg": 26000.0}, {"model": "8x4"})
    for serial, other in enumerate(others):
        copy = start_job(
            membership=world.cast.examiner,
            own_work=False,
            vehicle=alike | other | {"vin": f"6F5000000MA12345{serial}"},
            details={name: getattr(first, name) for name in route},
            like=first,
        )
        Walk(copy, modifier=world.examiner, examiner=world.cast.examiner).to(State.INSPECT)
        assert list(doubted(client, copy)) == ["Copied powertrain"][:serial]
    rebuild(copy, powertrain(engine_torque_nm=800))
    assert not doubted(client, copy)


@pytest.mark.parametrize(("pinion_deg", "is_blocked"), [(3.5, False), (3.6, True)])
def test_an_unaltered_shaft_is_held_against_the_design_too(client, world, pinion_deg, is_blocked):
    def tandem(slope_deg):
        changes = {"unaltered_inter_axle_shafts": 1, "output_slope_deg": slope_deg}
        return altered(layouts.two_shafts(), lambda data: data["runs"][0].update(changes))

    job = world.job(State.INSPECT, proposed=tandem(3))
    rebuild(job, tandem(pinion_deg))
    said = [row.message for row in table(client, job, "fail")]
    assert any("tilted by 0.6° from the design" in each for each in said) == is_blocked


def test_the_shaft_behind_an_axle_that_moved_is_measured_again():
    def moved(data):
        main, between = data["runs"]
        for each in (main["joints"][-1], *between["joints"]):
            each["x_mm"] -= 100

    def only_a_bearing(data):
        data["runs"][0]["joints"][1]["z_mm"] += 5

    before = layouts.five_shafts()
    for work, is_asked in ((moved, True), (only_a_bearing, False)):
        asked = [each.name for each in again.figures_to_measure(altered(before, work), before)]
        assert ("r1-s0-reading" in asked) == is_asked


@pytest.mark.parametrize(
    ("old", "code", "titles"),
    [
        # The new axle moves 85 mm, which is three quarters of 113.3 mm.
        (joint(2, z_mm={"unladen": 385, "laden": 271}), "F1", ["Suspension travel"]),
        (joint(2, z_mm={"unladen": 385, "laden": 272}), "F1", []),
        (joint(2, y_mm=11), "D1", ["Sideways offset"]),
        (joint(2, y_mm=10), "D1", []),
    ],
)
def test_an_axle_keeps_its_travel_and_offset_unless_a_code_says(client, world, old, code, titles):
    assert list(doubted(client, inspected(world, before=old))) == titles
    assert not (titles and doubted(client, inspected(world, [code], before=old)))


def test_a_run_that_fails_cannot_be_left_out(client, world):
    def without_second_run(layout, **values):
        def change(data):
            data["runs"] = [data["runs"][0] | values]

        return altered(layout, change)

    def blocks(job):
        return [row.title for row in table(client, job, "fail")]

    tandem = layouts.five_shafts()
    job = world.job(State.INSPECT, proposed=tandem)
    rebuild(job, without_second_run(tandem))
    assert blocks(job) == ["Inter-axle shaft"]
    rebuild(job, without_second_run(tandem, unaltered_inter_axle_shafts=1))
    assert blocks(job) == []
    job = world.job(State.INSPECT, before=tandem, proposed=without_second_run(tandem))
    assert blocks(job) == ["Inter-axle shaft"]

    def through_a_unit(data):
        data["runs"][0] |= {"to_sprung_axle": False, "ends_at": "unit"}
        data["runs"][1]["inter_axle"] = False

    job = world.job(State.INSPECT, proposed=altered(tandem, through_a_unit))
    rebuild(job, without_second_run(tandem))
    assert "Missing run" in doubted(client, job)


def test_a_manufacturers_safe_speed_is_not_carried_from_a_shorter_old_shaft(client, world):
    old = altered(
        shaft(1, manufacturer_safe_speed_rpm=4400), lambda d: d.update(manufacturer_reference="G4")
    )
    job = world.job(State.INSPECT, before=old, proposed=joint(2, old, x_mm=4710))
    assert "from 1416 mm to 1701 mm" in doubted(client, job)["Manufacturer’s speed"].message


def test_a_new_job_does_not_forget_that_the_vehicle_was_sent_back(client, world):
    walk = world.walk()
    same = {"vin": walk.to(State.INSPECT).vehicle.vin}
    walk.inspect()
    assert not doubted(client, world.job(State.INSPECT, alone=True, vehicle=same))
    walk.move(world.examiner, "send_back", "Shaft 2 is too long")
    second = world.job(alone=True, vehicle=same)
    assert "too long" not in doubted(client, second)["Earlier failure"].message
    sign(second)
    assert not doubted(client, world.job(State.INSPECT, alone=True, vehicle=same))


def test_a_ride_height_that_is_not_the_designs_needs_a_reason(client, world):
    design = altered(layouts.two_shafts(), lambda data: data.update(ride_height_mm=250))
    walk = world.walk(proposed=design, vehicle={"self_levelling_suspension": True})
    job = walk.to(State.INSPECT)
    for height_mm, titles in (("240", []), ("239", ["Ride height"])):
        walk.inspect(measured=as_designed(job) | {"ride_height_mm": height_mm})
        assert list(doubted(client, job)) == titles


def test_a_tube_of_a_new_size_is_measured(client, world):
    walk = world.walk(before=shaft(1, outside_diameter_mm=63.5))
    job, name = walk.to(State.INSPECT), "r0-s1-tube_diameter_mm"
    assert as_designed(job) == {name: "89 mm"}
    with pytest.raises(Refused, match="Shaft 2 tube diameter: This is not the design’s tube"):
        walk.inspect(measured={name: "63.5"})
    assert "Shaft 2 tube diameter" in pages.page(client, world.examiner, "job-inspect", job).text
    inspect(client, job, **{name: '3.5"'})
    assert Dossier(job).inspection.confirmed_layout == Dossier(job).as_built.revision
