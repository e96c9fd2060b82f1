"""Readings are kept as taken, the other loads are derived, and the record says which is which."""

from math import cos, dist, radians, sin

import pytest

from calculations.design import unaltered
from calculations.design.form import again
from calculations.design.form.actions import perform
from calculations.design.form.angles import angles_so_far
from calculations.design.form.entry import Entry
from calculations.design.form.filling import entry_from
from calculations.design.form.host import Host, Source
from calculations.design.form.interpret import interpret
from calculations.design.form.readings import as_copied, layout_to_keep
from calculations.design.form.record import account
from calculations.design.starting_points import STARTING_POINTS
from calculations.geometry import pose_of
from calculations.layout import parse_layout
from tests.calculations.design import truck
from tests.calculations.design.truck import INTER_AXLE, falls


def act(entry, action, **typed):
    return perform(entry.to_fields() | typed | {"action": action}, {}, Host())


def stretched(*changes):
    outcome = act(truck.entry(*changes), "wheelbase", wheelbase_mm="900", take_up="added-shaft")
    return layout_to_keep(outcome.entry)


def test_each_load_follows_from_the_axles_travel():
    run = truck.layout({"r0-bump_mm": "100", "r0-rebound_mm": "60"}).runs[0]
    z_mm = 280 + 1100 * sin(radians(2.1)) + 51.5 * 25.4 * sin(radians(5.7))
    heights = {"unladen": z_mm, "laden": z_mm - 40, "bump": z_mm - 100, "rebound": z_mm + 60}
    assert run.joints[2].z_mm == pytest.approx(heights, abs=0.01)
    slopes = {"unladen": 2, "laden": 2.4, "bump": 3, "rebound": 1.4}
    assert run.output_slope_deg == pytest.approx(slopes)
    assert isinstance(run.joints[1].z_mm, float)


def test_an_axle_carries_its_second_flange_as_one_rigid_body():
    first, second = truck.layout(INTER_AXLE).runs
    spans = [
        dist(first.joints[-1].position(load), second.joints[0].position(load))
        for load in ("unladen", "laden")
    ]
    assert spans[0] == pytest.approx(spans[1], abs=1e-3)
    assert second.input_slope_deg == pytest.approx({"unladen": 2, "laden": 2.4})
    back_mm = 5050 - first.joints[-1].x_mm
    laden_mm = 476 - 40 + back_mm * sin(radians(0.4))
    assert second.joints[0].z_mm["laden"] == pytest.approx(laden_mm, abs=0.01)
    assert (second.driven_by, second.ends_at) == (1, "axle")


def test_a_front_axles_nose_is_at_its_rear():
    run = truck.layout({"r0-flow": "forward", "r0-j0-x_mm": "4000"}).runs[0]
    assert run.output_slope_deg == pytest.approx({"unladen": 2, "laden": 1.6})
    assert "turns 0.4° nose up" in account(truck.layout({"r0-flow": "forward"})).statements[0]


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ({"r0-turn_deg": ""}, "r0-turn_deg"),
        ({"r0-turn_deg-way": ""}, "r0-turn_deg"),
        ({"r0-rise_mm": ""}, "r0-rise_mm"),
        ({"r0-rise_mm": "900"}, "r0-rise_mm"),
        ({"r0-bump_mm": "39"}, "r0-bump_mm"),
        (INTER_AXLE | {"r0-bump_mm": "90"}, "r1-bump_mm"),
        ({"vehicle.self_levelling_suspension": "yes"}, "ride_height_mm"),
        ({"r0-j2-y_mm-0": "5", "r0-j2-y_mm-1": "9"}, "derive_loads"),
    ],
)
def test_no_movement_is_assumed(changes, name):
    typed = interpret(truck.entry(changes))
    assert (typed.layout, typed.errors + typed.needed) == (None, [name])


def test_air_suspension_needs_only_its_ride_height():
    air = {"vehicle.self_levelling_suspension": "yes", "ride_height_mm": "9.5 in"}
    layout = truck.layout(air, {"r0-rise_mm": "", "r0-turn_deg": ""})
    assert pose_of(layout.runs[0], "laden") == pose_of(layout.runs[0], "unladen")
    assert account(layout).statements[0] == "The ride height was 241.3 mm."
    assert layout_to_keep(entry_from(layout)) == layout


@pytest.mark.parametrize("changes", [{}, INTER_AXLE, {"r0-bump_mm": "90"}])
def test_a_layout_file_opens_the_way_it_was_measured(changes):
    layout = parse_layout(truck.layout(changes).to_json())
    fields = entry_from(layout).to_fields()
    for name in ("r0-s1-length_mm", "r0-s1-tube", "r0-s0-reading", "r0-turn_deg-way", "method0"):
        assert fields[name] == truck.FIELDS[name]
    assert layout_to_keep(Entry.from_fields(fields)) == layout


def test_readings_that_no_longer_give_the_coordinates_are_not_shown():
    data = truck.layout().to_json()
    data["runs"][0]["joints"][1]["z_mm"] = 330
    layout = parse_layout(data)
    assert entry_from(layout).to_fields()["r0-j1-z_mm"] == "330"
    assert account(layout)[1:] == ([], ("laden",))


def test_a_stretch_keeps_what_was_read_and_marks_the_rest_as_derived():
    rows = {(part, figure): rest for part, figure, *rest in account(stretched()).rows}
    assert rows["Shaft 1", "Slope"] == ["2.6°, falls to the rear", "Inclinometer"]
    assert rows["Shaft 2", "Tube"][0] == rows["Shaft 3", "Tube"][0] == '4" x .134"'
    for shaft in ("Shaft 2", "Shaft 3"):
        text, how = rows[shaft, "Length"]
        assert (len(text.removesuffix(" mm").partition(".")[2]) <= 1, how[:7]) == (True, "Derived")


def test_the_wheelbase_tool_moves_both_flanges_of_the_first_axle_alike():
    old, new = truck.layout(INTER_AXLE), stretched(INTER_AXLE)
    for run, joint in ((0, -1), (1, 0), (1, 1)):
        for load in ("unladen", "laden"):
            x, y, z = old.runs[run].joints[joint].position(load)
            assert dist(new.runs[run].joints[joint].position(load), (x + 900, y, z)) < 0.3


@pytest.mark.parametrize(("reading", "count"), [("3.0", 0), ("3.01", 1), ("1.99", 1)])
def test_tilting_the_axle_disproves_an_unaltered_inter_axle_shaft(reading, count):
    tilted = {"r0-output_reading": reading}
    assert len(unaltered.objections(truck.layout(), truck.layout(tilted))) == count
    assert unaltered.objections(truck.layout(), truck.layout(tilted, INTER_AXLE)) == []
    posted = truck.entry(tilted).to_fields() | {"action": "finish"}
    assert len(perform(posted, {}, Host(before=truck.layout())).refusal) == count


def test_so_does_more_torque():
    old, new = (truck.layout({"powertrain.engine_torque_nm": nm}) for nm in ("1400", "1500"))
    assert "more torque" in unaltered.objections(old, new)[0]
    assert unaltered.objections(new, old) == []


def test_slopes_alone_give_the_joint_angles():
    fields = {"shafts0": "2", "method0": "measured", "derive_loads": "yes"}
    fields |= falls("r0-input_reading", "3") | falls("r0-s0-reading", "1.5")
    assert angles_so_far(Entry.from_fields(fields)) == [("Joint A", "1.50° unladen")]
    fields |= {"r0-s1-reading": "0.25 rising"}
    assert angles_so_far(Entry.from_fields(fields))[1] == ("Joint B", "1.75° unladen")


def test_joints_are_lettered_once_through_the_vehicle():
    assert [joint for joint, _ in angles_so_far(truck.entry(INTER_AXLE))][2:] == [
        f"Joint {letter}" for letter in "CDE"
    ]
    assert truck.entry(INTER_AXLE).label_of("r1-j0-x_mm") == "Run 2 Joint D distance x"


@pytest.mark.parametrize("text", ["2.5 up", "down 2.5°", "2.5 (Up)"])
@pytest.mark.parametrize(("way", "slope_deg"), [("falls", 2), ("rises", -3)])
def test_a_bare_up_or_down_is_asked_about_though_a_way_was_carried(text, way, slope_deg):
    entry = truck.entry({"r0-output_reading": text})
    assert interpret(entry).notes["r0-output_reading"].kind == "ask"
    settled = interpret(act(entry, f"slope:r0-output_reading:{way}").entry)
    assert settled.layout.runs[0].output_slope_deg["unladen"] == slope_deg


def test_words_and_the_chosen_way_must_agree():
    assert truck.layout({"r0-output_reading": "2.5 nose up"})
    typed = interpret(truck.entry({"r0-output_reading": "2.5 nose down"}))
    assert "the other way is chosen" in typed.notes["r0-output_reading"].text


def test_removing_a_run_keeps_what_drives_the_others():
    entry = entry_from(layout_to_keep(entry_from(STARTING_POINTS["drop-box"].layout)))
    entry.runs[2].values["driven_by"] = "2"
    assert [run.values["driven_by"] for run in act(entry, "remove-run:0").entry.runs] == ["", "1"]


def test_only_what_the_work_changed_is_measured_again():
    names = [figure.name for figure in again.figures_to_measure(stretched(), truck.layout())]
    assert names == [
        "chassis_reading",
        "r0-s1-length_mm",
        "r0-s1-reading",
        "r0-s2-length_mm",
        "r0-s2-reading",
        "r0-s2-spline.engagement_extended_mm",
        "r0-s2-spline.clearance_contracted_mm",
        "r0-output_reading",  # at the same slope, but its axle has moved
    ]
    assert again.figures_to_measure(truck.layout(), truck.layout()) == []


MEASURED = falls("chassis_reading", "1") | falls("r0-s1-reading", "5") | {"r0-s1-length_mm": "1320"}
DESIGNS = {
    "derived": truck.layout,
    "with an inter-axle run": lambda: truck.layout(INTER_AXLE),
    "coordinates by load": lambda: STARTING_POINTS["tandem"].layout,
}


@pytest.mark.parametrize("make", DESIGNS.values(), ids=DESIGNS)
def test_the_checks_run_on_what_was_measured_again(make):
    design = make()
    built, notes, _ = again.as_built(design, MEASURED)
    was, now = (pose_of(each.runs[0], "unladen") for each in (design, built))
    assert now.slopes_deg == pytest.approx((*was.slopes_deg[:2], 4, was.slopes_deg[3]), abs=0.01)
    assert now.points[2][0] == pytest.approx(was.points[1][0] + 1320 * cos(radians(4)), abs=0.2)
    rises = [
        each.runs[0].joints[2].z_mm["unladen"] - each.runs[0].joints[2].z_mm["laden"]
        for each in (design, built)
    ]
    assert rises[1] == pytest.approx(rises[0], abs=0.2)
    if len(design.runs) > 1:
        gaps = [
            dist(each.runs[0].joints[2].position("laden"), each.runs[1].joints[0].position("laden"))
            for each in (design, built)
        ]
        assert gaps[1] == pytest.approx(gaps[0], abs=0.3)
    assert notes["r0-s1-reading"].text.startswith("4°, falling to the rear against the rail: 1.7")
    assert any(row[2:] == ("1320 mm", "Tape") for row in account(built).rows)
    assert again.as_built(built, MEASURED).layout == built


@pytest.mark.parametrize(
    ("typed", "count"),
    [
        (falls("r0-s1-reading", "6.4") | {"r0-s1-length_mm": "1310"}, 0),
        (falls("r0-s1-reading", "5.7"), 1),  # the design's figure, with the rail forgotten
        (falls("r0-s1-reading", "6.41") | {"r0-s1-length_mm": "1305"}, 2),
    ],
)
def test_a_figure_beyond_the_measuring_tolerance_is_singled_out(typed, count):
    design = truck.layout()
    built = again.as_built(design, falls("chassis_reading", "0.5") | typed)
    assert len(built.differences(again.figures_to_measure(design, None))) == count


def test_a_designs_slope_says_that_it_is_against_the_rail():
    hints = again.hints(again.figures_to_measure(truck.layout(), None), {})
    assert hints["r0-s1-reading"].startswith("Design: 5.7°, falling to the rear, against the rail.")


@pytest.mark.parametrize(
    ("changes", "falling", "rising"),
    [
        ({}, "Nose up (falls to the rear)", "Nose down (rises to the rear)"),
        ({"r0-flow": "forward"}, "Nose down (falls to the rear)", "Nose up (rises to the rear)"),
    ],
)
def test_a_pinions_nose_points_toward_the_power(changes, falling, rising):
    entry = truck.entry(changes)
    pinion = again.figures_to_measure(truck.layout(changes), None)[-1]
    for ways in (entry.ways_of("r0-output_reading"), pinion.ways):
        assert ways[:2] == (("falls", falling), ("rises", rising))
    assert "Nose" not in str(entry.ways_of("r0-input_reading"))


def test_measuring_again_needs_the_rail_and_refuses_nonsense():
    design = truck.layout()
    assert again.as_built(design, {}).layout == design
    assert again.as_built(design, falls("r0-s1-reading", "5")).needed == ("chassis_reading",)
    assert again.as_built(design, {"r0-s1-length_mm": "1310"}).layout.runs[0].measuring.readings
    for text in ("1.3", "long"):
        built = again.as_built(design, {"r0-s1-length_mm": text})
        assert (built.layout, built.notes["r0-s1-length_mm"].kind) == (None, "error")


def test_the_ride_height_is_measured_again_on_air_suspension():
    air = {"vehicle.self_levelling_suspension": "yes", "ride_height_mm": "240"}
    figures = again.figures_to_measure(stretched(air), truck.layout(air))
    assert (figures[1].name, figures[1].design_text) == ("ride_height_mm", "240 mm")
    built = again.as_built(stretched(air), {"ride_height_mm": "252"})
    assert built.layout.ride_height_mm == 252
    assert "12 mm from the design" in built.notes["ride_height_mm"].text


def test_a_copy_does_not_claim_that_its_readings_were_taken_on_this_vehicle():
    copy = as_copied(truck.layout())
    host = Host(sources=[Source("1", "Another job", truck.entry)])
    assert layout_to_keep(perform({"action": "copy:1"}, {}, host).entry) == copy
    assert entry_from(copy).to_fields()["r0-s1-length_mm"] == "51 1/2 in"
    assert {row[3] for row in account(copy).rows} == {"Read on another vehicle", "As stated"}
    rows = account(again.as_built(copy, {"r0-s0-length_mm": "1100"}).layout).rows
    assert [row[:2] for row in rows if row[3] == "Tape"] == [("Shaft 1", "Length")]
