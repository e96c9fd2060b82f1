"""The reply to a keystroke."""

import cmath
import math
from itertools import pairwise

import pytest
from django.urls import reverse
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from calculations.design.form.entry import Entry
from calculations.design.form.interpret import interpret
from calculations.design.starting_points import STARTING_POINTS
from calculations.layout import at, parse_layout
from calculations.web.designer.results import Showing, render_results


def test_values_are_said_back_as_understood(calculator, example):
    typed = {
        "r0-j1-x_mm": "3.01m",
        "r0-s0-tube": '3.5" x .083"',
        "r0-output_slope_deg": "−1°30'",
        "vehicle.gvm_kg": "22.5 t",
    }
    notes = calculator.open(example).live(typed)["notes"]
    assert [notes[name][1] for name in typed] == [
        "3,010 mm",
        "88.9 × 2.108 mm",
        "1.5°, rising to the rear",
        "22,500 kg",
    ]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("r0-j1-z_mm", "abc", "cannot be read"),
        ("vehicle.gvm_kg", "22.5", "22.5 t"),
        ("powertrain.retarder_torque_nm", "lots", "cannot be read"),
        ("powertrain.low_gear_ratio", "0.5", "swapped"),
        ("r0-j2-x_mm", "2500", "out of order"),
        ("r0-j1-y_mm", "left", "cannot be read"),
        ("r0-j2-z_mm-1", "200 m", "too large"),
        ("r0-s0-tube", "500 x 2", "too large"),
        ("r0-s0-bearing_to_rear_joint_mm", "600", "half"),
        ("r0-s1-spline.diameter_mm", "1.75", "1.75 in"),
        ("r0-adjustable.bearing_height_mm", "-5", "too small"),
        ("r0-name", "x" * 101, "100 characters"),
        ("tolerance.angle_deg", "45", "too large"),
        ("c2", "Laden", "name of its own"),
    ],
)
def test_a_fault_is_shown_at_its_field_and_gives_no_verdict(calculator, example, name, text, cause):
    reply = calculator.open(example).live({name: text})
    errors = {field: note[1] for field, note in reply["notes"].items() if note[0] == "error"}
    assert list(errors) == [name]
    assert cause in errors[name]
    assert "No result" in reply["regions"]["summary"]


def test_a_value_given_for_one_load_is_needed_for_the_other(calculator, example):
    calculator.open(example).press("by-load:r0-j2-y_mm")
    regions = calculator.live({"r0-j2-y_mm-0": "150"})["regions"]
    assert "1 field to go" in regions["summary"]
    assert "Joint C offset y, laden" in regions["findings"]


def test_a_missing_input_links_to_its_field(calculator, example):
    regions = calculator.open(example).live({"r0-j1-torque_rating_nm": ""})["regions"]
    assert "Incomplete" in regions["summary"]
    assert '<a href="#id_r0-j1-torque_rating_nm">Joint B rating</a>' in regions["findings"]


def test_folded_findings_are_sent_only_once_opened(calculator, example):
    calculator.open(example)
    folded = calculator.live()["regions"]["findings"]
    opened = calculator.live({"unfolded": "passed advice"})["regions"]["findings"]
    for text in ("Safe speed", "Torsional acceleration", 'class="drawing"'):
        assert text in opened
        assert text not in folded
    assert opened.index("Vibration advice") < opened.index("Torsional acceleration")


def test_each_view_is_a_different_drawing(calculator, example):
    views = ("side", "plan", "speed", "old")
    assert len({calculator.live({"view": view})["regions"]["drawing"] for view in views}) == 4


# The standard's example on a chassis that falls 1° to the rear: its printed slopes are 2.5°, 1.85°,
# 2.02° (−1.42° laden) and 3°, and its lengths follow from its coordinates by Pythagoras.
READINGS = {
    "chassis_reading-0": "1",
    "chassis_reading-0-way": "falls",
    "chassis_reading-1": "1",
    "chassis_reading-1-way": "falls",
    "r0-input_reading": "86.5",
    "r0-input_reading-way": "face-top-rearward",
    "r0-s0-length_mm": "930.5",
    "r0-s0-reading": "2.85",
    "r0-s1-length_mm-0": "1415.9",
    "r0-s1-length_mm-1": "1415.4",
    "r0-s1-reading-0": "3.02",
    "r0-s1-reading-1": "0.42",
    "r0-s1-reading-1-way": "rises",
    "r0-output_reading": "4",
}


def test_readings_give_the_standards_coordinates(calculator, example):
    run = calculator.open(example).press("method:0:measured").download(READINGS)["runs"][0]
    assert (run["input_slope_deg"], run["output_slope_deg"]) == (2.5, 3)
    assert run["joints"][1]["x_mm"] == pytest.approx(3010, abs=0.1)
    assert run["joints"][1]["z_mm"] == pytest.approx(335, abs=0.1)
    assert run["joints"][2]["z_mm"] == pytest.approx({"unladen": 385, "laden": 300}, abs=0.1)


def test_a_chassis_that_settles_under_load_tilts_only_what_was_read_laden(calculator, example):
    calculator.open(example).press("method:0:measured").press("check", READINGS)
    laden = {"chassis_reading-1": "2", "r0-s1-reading-1": "0.58", "r0-s1-reading-1-way": "falls"}
    run = calculator.download(laden)["runs"][0]
    assert run["input_slope_deg"] == 2.5
    assert run["joints"][1]["z_mm"] == pytest.approx(335, abs=0.1)
    assert run["joints"][2]["z_mm"] == pytest.approx({"unladen": 385, "laden": 300}, abs=0.1)


@pytest.mark.parametrize("start", ["two-shafts", "rear-engined-bus"])
def test_readings_of_a_vehicle_on_a_slope_give_its_true_angles(calculator, start):
    """The layout is turned into the world's axes by hand, and read there with no product code."""
    layout = STARTING_POINTS[start].layout
    run, readings = layout.runs[0], {}

    def read(name, slope_deg):
        readings[name] = f"{abs(slope_deg):.4f}"
        readings[f"{name}-way"] = "falls" if slope_deg > 0 else "rises"

    for load, (condition, tilt_deg) in enumerate({"unladen": -1.5, "laden": 0.8}.items()):
        # As x + iz, with z downward, a positive turn makes things fall to the rear.
        turn = cmath.rect(1, math.radians(tilt_deg))
        points = [turn * complex(*joint.position(condition)[::2]) for joint in run.joints]
        read(f"chassis_reading-{load}", tilt_deg)
        if condition == "unladen":
            read("r0-input_reading", run.input_slope_deg + tilt_deg)
        read(f"r0-output_reading-{load}", run.output_slope_deg + tilt_deg)
        for index, (a, b) in enumerate(pairwise(points)):
            span = b - a
            readings[f"r0-s{index}-length_mm-{load}"] = f"{abs(span):.4f}"
            read(f"r0-s{index}-reading-{load}", math.degrees(math.atan(span.imag / span.real)))

    calculator.open(layout.to_json()).press("method:0:measured")
    typed = calculator.download(readings)["runs"][0]
    typed = parse_layout(layout.to_json() | {"runs": [typed]}).runs[0]
    for condition in layout.conditions:
        for ours, theirs in zip(typed.joints, run.joints, strict=True):
            assert ours.position(condition) == pytest.approx(theirs.position(condition), abs=0.02)
        assert at(typed.input_slope_deg, condition) == pytest.approx(run.input_slope_deg)
        assert at(typed.output_slope_deg, condition) == pytest.approx(run.output_slope_deg)


def test_a_blank_form_asks_in_each_load_for_the_readings_that_a_load_changes(calculator):
    fields = calculator.press("clear-samples").press("method:0:measured").fields
    laden = {name for name in fields if name.endswith("reading-1")}
    assert laden == {"chassis_reading-1", "r0-s1-reading-1", "r0-output_reading-1"}


def test_blanks_that_a_button_has_marked_stay_marked_until_filled(calculator):
    notes = calculator.press("clear-samples").press("solve").live({"r0-j0-x_mm": "2080"})["notes"]
    assert (notes["r0-j0-x_mm"][0], notes["r0-j0-z_mm"][0]) == ("understood", "error")


def test_a_reading_is_given_no_direction_by_default(calculator, example):
    reply = calculator.open(example).press("method:0:measured").live({"r0-s0-reading-way": ""})
    assert "No result" in reply["regions"]["summary"]
    assert "which way" in reply["notes"]["r0-s0-reading"][1]


def test_a_length_in_the_wrong_unit_is_questioned_at_the_reading(calculator, example):
    reply = calculator.open(example).press("method:0:measured").live({"r0-s0-length_mm": "36.6"})
    assert "36.6 in" in reply["notes"]["r0-s0-length_mm"][1]


AWKWARD = ["", "0", "-1", "1e15", "nan", "\x00", "\ud800", "<b>", "9" * 3000, "laden", "6", "no"]


@pytest.mark.parametrize("method", ["coordinates", "measured"])
def test_any_text_in_any_fields_gives_an_answer(calculator, example, method):
    fields = calculator.open(example).press(f"method:0:{method}").press("add-condition").fields
    valid = calculator.press("remove-condition:2").fields
    names = st.sampled_from(sorted(fields | valid))

    @settings(max_examples=150, suppress_health_check=list(HealthCheck))
    @given(st.dictionaries(names, st.sampled_from(AWKWARD), max_size=4))
    def answers(typed):
        entry = Entry.from_fields(valid | typed)
        understood = interpret(entry)
        assert understood.layout or understood.errors or understood.needed
        for html in render_results(entry, understood, Showing.from_fields(typed)).values():
            assert b"<b><" not in html.encode()

    answers()


def test_visitors_are_limited_and_can_be_turned_away(calculator, client, settings):
    settings.PUBLIC_CHECKS_PER_MINUTE = 8
    # Twice the allowance and more, since the minute may turn over part way.
    replies = {client.post(reverse("designer-live")).status_code for _ in range(20)}
    assert replies == {200, 429}
    settings.PUBLIC_CALCULATOR = False
    for route in ("calculator", "designer-live", "designer-sheet"):
        assert client.post(reverse(route)).status_code == 404
