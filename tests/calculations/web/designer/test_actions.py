"""The designer's buttons."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from calculations.c1 import check
from calculations.layout import parse_layout
from certification.views.new_job import STARTING_LAYOUT
from tests.designer import press


def points(text, run=0):
    return {f"points_file{run}": SimpleUploadedFile("points.csv", text.encode())}


def test_a_proposal_is_previewed_applied_and_undone(calculator, example):
    calculator.open(example).press("solve", {"r0-s0-tube": "89mm x 1.65mm"})
    assert "Raise centre bearing 1" in calculator.text
    assert calculator.fields["r0-j1-z_mm"] == "335"
    assert 323.1 <= float(calculator.press("apply:0").fields["r0-j1-z_mm"]) <= 324.8
    assert check(parse_layout(calculator.download())).verdict == "pass"
    assert calculator.fields["r0-s0-tube"] == "89mm x 1.65mm"
    assert calculator.press("undo").fields["r0-j1-z_mm"] == "335"


def test_a_proposal_applied_to_readings_still_passes(calculator, example):
    calculator.open(example).press("method:0:measured").press("solve").press("apply:0")
    assert calculator.fields["method0"] == "measured"
    assert check(parse_layout(calculator.download())).verdict == "pass"


def test_a_proposal_for_an_earlier_layout_is_refused(calculator, example):
    calculator.open(example).press("solve").press("apply:0", {"r0-j2-x_mm": "4500"})
    assert "has changed since" in calculator.text
    assert (calculator.fields["r0-j1-z_mm"], calculator.fields["r0-j2-x_mm"]) == ("335", "4500")


def test_with_no_fix_the_nearest_layout_is_marked_as_not_passing(calculator, example):
    calculator.open(example).press("solve", {"r0-j2-z_mm-0": "700", "r0-j2-z_mm-1": "100"})
    assert "No fix within what may move" in calculator.text
    assert "which does not pass" in calculator.text


def test_a_stretch_turns_two_shafts_into_three(calculator, example):
    calculator.open(example).press("wheelbase", {"wheelbase_mm": "0.9 m", "take_up": "added-shaft"})
    joints = calculator.download()["runs"][0]["joints"]
    assert [joint["x_mm"] for joint in joints] == [2080, 3010, 3910, 5325]


def test_a_refused_action_keeps_everything_typed(calculator, example):
    typed = {"wheelbase_mm": "a bit", "r0-j1-z_mm": "13 1/4 in"}
    calculator.open(example).press("wheelbase", typed)
    assert typed.items() <= calculator.fields.items()
    assert "cannot be read" in calculator.text


def test_shafts_can_be_added_and_removed_while_the_form_is_unfinished(calculator, example):
    fields = calculator.open(example).press("add-shaft:0", {"r0-j0-x_mm": "oops"}).fields
    assert [fields[f"r0-j{i}-x_mm"] for i in range(4)] == ["oops", "3010", "", "4425"]
    fields = calculator.press("remove-shaft:0:0").fields
    assert [fields[f"r0-j{i}-x_mm"] for i in range(3)] == ["oops", "", "4425"]


def test_removing_a_condition_keeps_the_others_values(calculator, example):
    calculator.open(example).press("add-condition").press("add-condition")
    typed = {"c2": "bump", "c3": "rebound", "r0-j2-z_mm-2": "250", "r0-j2-z_mm-3": "420"}
    heights = calculator.press("remove-condition:2", typed).download()["runs"][0]["joints"][2]
    assert heights["z_mm"] == {"unladen": 385, "laden": 300, "rebound": 420}
    assert "requires both" in calculator.press("remove-condition:1").text


@pytest.mark.parametrize(
    ("action", "room"), [("add-shaft:0", 4), ("add-run", 5), ("add-condition", 6)]
)
def test_the_form_stops_at_the_layouts_limits(calculator, action, room):
    calculator.press("clear-samples")
    for _ in range(room):
        assert "at most" not in calculator.press(action).text
    assert "at most" in calculator.press(action).text


@pytest.mark.parametrize(
    "action",
    ["start:", "copy:1", "by-load:", "by-load:r0-name", "method:9:x", "remove-shaft:0:1", "apply:0",
     "remove-run:0", "remove-condition:-1", "undo", "upload-layout", "upload-points", "wheelbase",
     "upload-points:0", "upload-points:1"],
)  # fmt: skip
def test_a_button_that_cannot_act_says_so_and_changes_nothing(calculator, action):
    before = calculator.fields["r0-j1-z_mm"], calculator.fields["shafts0"]
    assert calculator.press(action).response.context["outcome"].refusal
    assert (calculator.fields["r0-j1-z_mm"], calculator.fields["shafts0"]) == before


def test_a_points_file_fills_an_empty_form(calculator, cases):
    calculator.press("start:one-shaft").press("clear-samples")
    fields = calculator.press("upload-points:0", points((cases / "points.csv").read_text())).fields
    names = ("shafts0", "r0-j1-x_mm", "r0-j1-z_mm", "r0-j2-z_mm-0", "r0-j2-z_mm-1")
    assert [fields[name] for name in names] == ["2", "3010", "335", "385", "300"]


@pytest.mark.parametrize("preparation", ["clear-samples", "repeat-ratings:0"])
def test_a_points_file_fills_the_run_that_it_is_given_for(calculator, preparation):
    first_run = calculator.press("start:retarder").press(preparation).fields.get("r0-j1-x_mm")
    upload = points("x,z unladen,z laden\n3250,330,330\n4600,480,430\n", run=1)
    fields = calculator.press("upload-points:1", upload).fields
    assert [fields[name] for name in ("r1-j0-x_mm", "r1-j1-z_mm-1")] == ["3250", "430"]
    assert fields["r0-j1-x_mm"] == first_run


def test_a_bad_points_file_names_its_row(calculator):
    calculator.press("upload-points:0", points("joint,x,z\nA,2000,300\nB,3000,deep\n"))
    assert "Row 3" in calculator.text
    assert calculator.fields["r0-j0-x_mm"] == "2080"


def test_a_bad_points_file_marks_its_own_runs_field_alone(calculator):
    calculator.press("start:retarder").press("upload-points:1", points("x,z\n1,oops\n", run=1))
    assert re.findall(r'is-invalid" id="(points_file\d)"', calculator.text) == ["points_file1"]


def test_a_tools_refusal_opens_that_tool_alone(calculator):
    calculator.press("upload-points:0", points("x,z\n2080,oops\n3010,335\n"))
    assert re.findall(r'name="tool" open>\s*<summary>.*> ([\w ]+)<', calculator.text) == ["Files"]


def test_a_converted_samples_level_chassis_is_a_sample_too(calculator):
    assert "chassis_reading-1-sample" in calculator.press("method:0:measured").fields


def test_a_blank_chassis_reading_is_not_filled_in_by_converting_another_run(calculator):
    calculator.press("start:retarder").press("method:0:measured")
    calculator.press("method:1:measured", {"chassis_reading-0": ""})
    assert "First give the chassis reading" in calculator.text
    assert calculator.fields["chassis_reading-0"] == ""


def test_points_with_no_y_do_not_wipe_out_typed_offsets(calculator, example):
    calculator.open(example)
    typed = {"r0-j2-y_mm": "70", "r0-s0-tube": ""} | points("x,z\n2000,300\n3000,320\n4300,350\n")
    assert "no y column" in calculator.press("upload-points:0", typed).text
    assert calculator.fields["r0-j2-y_mm"] == "70"


def test_a_bad_layout_file_names_its_key(calculator, example):
    example["runs"][0]["shafts"][0]["wal_mm"] = 2
    assert "Did you mean ‘wall_mm’?" in calculator.open(example).text


@pytest.mark.parametrize(
    "steps",
    [
        [],
        ["method:0:measured"],
        ["method:0:measured", "start:tandem", "method:1:coordinates"],
        ["solve", "apply:0"],
        ["add-shaft:0"],
        ["by-load:r0-j2-x_mm", "by-load:r0-j2-z_mm"],
    ],
)
def test_no_figure_loses_its_sample_mark_by_being_worked_on(calculator, client, steps):
    for step in steps:
        calculator.press(step)
    assert "still in the form" in calculator.press("finish").text
    assert STARTING_LAYOUT not in client.session
    assert "(sample figures)" in calculator.download()["runs"][0]["name"]
    left = calculator.press("clear-samples").fields
    figures = [
        text
        for name, text in left.items()
        if name[:2] in ("r0", "r1", "po", "ve") and not name.endswith("_axle")
    ]
    assert [text for text in figures if text[:1].isdigit() or text == "yes"] == []


def test_figures_worked_out_from_real_ones_are_not_samples(calculator, example):
    one_sample = {"r0-s0-guard": "no", "r0-s0-guard-sample": "no"}
    fields = calculator.open(example).press("solve", one_sample).press("apply:0").fields
    assert [name for name in fields if name.endswith("-sample")] == ["r0-s0-guard-sample"]


def test_points_that_look_upside_down_or_back_to_front_are_pointed_out(calculator):
    calculator.press("upload-points:0", points("x,z\n4400,-300\n3000,-320\n"))
    assert "measured upward" in calculator.text
    calculator.press("use-points:0", {"points_z": "down"}).press("use-points:0")
    assert "flows forward" in calculator.text


def test_points_in_doubt_are_applied_only_as_they_were_shown(calculator, example, cases):
    example["runs"][0]["joints"][1]["z_mm"] = 340
    upload = points((cases / "points" / "zup-from-ground.csv").read_text())
    calculator.open(example).press("upload-points:0", upload)
    assert "85 mm lower laden" in calculator.text
    assert "The joints as they were understood" in calculator.text
    assert calculator.press("use-points:0").fields["r0-j1-z_mm"] == "340"
    assert calculator.press("use-points:0", {"points_z": "up"}).fields["r0-j1-z_mm"] == "340"
    assert "<td>335</td>" in calculator.text
    assert calculator.press("use-points:0").fields["r0-j1-z_mm"] == "335"


def test_points_of_one_load_leave_the_axles_other_height_blank(calculator, cases):
    upload = points((cases / "points" / "title-unladen-only.csv").read_text())
    fields = calculator.press("upload-points:0", upload).fields
    assert (fields["r0-j2-z_mm-0"], fields["r0-j2-z_mm-1"]) == ("385", "")


def test_a_starting_point_keeps_what_was_typed_of_the_vehicle(calculator):
    fields = calculator.press("start:retarder", {"powertrain.engine_speed_rpm": "1900"}).fields
    assert (fields["powertrain.engine_speed_rpm"], fields["shafts1"]) == ("1900", "1")
    assert "powertrain.engine_speed_rpm-sample" not in fields


def test_a_real_layout_goes_on_to_a_new_job(calculator, client, example):
    response = press(client, calculator.open(example).response, "finish")
    assert response.url == reverse("job-new")
    example["runs"][0] |= {"driven_by": 0, "ends_at": "axle"}
    assert client.session[STARTING_LAYOUT] == parse_layout(example).to_json()


def test_the_measuring_sheet_follows_the_configuration(calculator, client):
    fields = calculator.press("start:three-shafts").press("add-condition").fields | {"c2": "bump"}
    sheet = client.post(reverse("designer-sheet"), fields).content.decode()
    assert "Shaft 3 length, C to D" in sheet
    assert "Bump" in sheet
    assert "Shaft 4" not in sheet
    assert "5450" not in sheet
