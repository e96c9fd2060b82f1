"""The build sheet's figures, its windows against the ordinary check, and its two ways in."""

import re
from copy import deepcopy
from datetime import UTC, datetime
from math import hypot, radians

import pytest
from django.test import Client
from django.urls import reverse

from calculations.c1 import check
from calculations.design.form.filling import entry_from, sample_entry
from calculations.design.settings import settings_of
from calculations.design.starting_points import DEFAULT_STARTING_POINT, STARTING_POINTS
from calculations.layout import parse_layout
from certification.documents import build_sheet
from certification.models import State
from certification.samples import layouts
from tests.calculations.drawings.samples import eight_conditions
from tests.certification.documents import fleet
from tests.certification.documents.snapshots import pages_of, words
from tests.factories import World

TODAY = datetime(2026, 12, 21, tzinfo=UTC)


def sheet(layout, **options):
    return words(build_sheet.build_sheet_html(layout, made_at=TODAY, **options))


@pytest.fixture
def as_html(monkeypatch):
    monkeypatch.setattr(build_sheet, "write_pdf", lambda html, **_: html.encode())


def test_it_gives_vsb6s_example_as_a_workshop_needs_it():
    text = sheet(layouts.two_shafts())
    for expected in (
        "NOT A CERTIFICATE",
        "Tube 89 × 1.65 mm, steel 89 × 1.65 mm, steel",
        "Length between joints, unladen 930 mm 1416 mm",  # √(930² + 19²) and √(1415² + 61²)
        "Slip joint None Inboard",
        "Yokes In phase In phase",
        "Balance for speeds up to 3388 rpm 3388 rpm",  # VSB6's own figure
        "Centre bearing 1 2890 mm back, 32",  # 120 mm ahead of joint B at (3010, 324)
        "Unladen 2.5° 1.2° 2.5° 3°",
        "Laden 2.5° 1.2° −1.0° 3°",
        "Match-mark the yokes",
        "rattle guns a metre from braking sensors",
    ):
        assert expected in text


def test_a_bearing_passes_at_each_end_of_its_window_and_not_a_little_beyond():
    data = fleet.six_by_four()["before"]
    data["runs"] = data["runs"][:1]
    data["runs"][0]["joints"][1]["z_mm"] = 342
    data["runs"][0]["joints"][2]["z_mm"] = {"unladen": 433, "laden": 418}
    data["powertrain"]["engine_torque_nm"] = 1400
    data["runs"][0]["adjustable"] = {"bearing_height_mm": 0}
    (bearing,) = settings_of(parse_layout(data), 0).bearings

    def verdict(drop_mm):
        moved = deepcopy(data)  # The shaft pivots at joint A, and the bearing is 130 mm from B.
        moved["runs"][0]["joints"][1]["z_mm"] = 310 + (drop_mm - 310) * 1200 / (1200 - 130)
        return check(parse_layout(moved)).verdict

    low, high = bearing.window_mm
    assert low < bearing.drop_mm < high
    assert [verdict(low), verdict(high)] == ["pass", "pass"]
    assert "pass" not in [verdict(low - 1.2), verdict(high + 1.2)]


def test_a_tandem_passes_at_each_end_of_its_first_axles_window_and_not_a_little_beyond():
    data = fleet.six_by_four()["proposed"]

    def verdict(slope_deg):
        moved = deepcopy(data)  # The housing turns about joint D, and joint E is 620 mm behind.
        main, inter_axle = moved["runs"]
        main["output_slope_deg"] = inter_axle["input_slope_deg"] = slope_deg
        for condition in ("unladen", "laden"):
            inter_axle["joints"][0]["z_mm"][condition] += 620 * radians(slope_deg - 2.6)
        return check(parse_layout(moved)).verdict

    low, high = settings_of(parse_layout(data), 0).output.window_deg
    assert [verdict(low), verdict(high)] == ["pass", "pass"]
    assert "pass" not in [verdict(low - 0.12), verdict(high + 0.12)]


def cautions(data):
    """How far each finding that is not a pass lies inside its limit, as printed."""
    found = check(parse_layout(data)).with_status("caution", "missing", "fail")
    return {
        (each.key, each.status): float(
            re.match(r"−?[\d.]*", each.margin_text)[0].replace("−", "-") or 0
        )
        for each in found
    }


def is_no_worse(built, designed):
    was = cautions(designed)
    return all(key in was and margin >= was[key] for key, margin in cautions(built).items())


def with_last_bearing_at(data, drop_mm):
    """The last carried shaft pivots at its front joint, and its bearing is 130 mm from its rear."""
    moved = deepcopy(data)
    front, rear = moved["runs"][0]["joints"][-3:-1]
    length_mm = hypot(rear["x_mm"] - front["x_mm"], rear["z_mm"] - front["z_mm"])
    rear["z_mm"] = front["z_mm"] + (drop_mm - front["z_mm"]) * length_mm / (length_mm - 130)
    return moved


@pytest.mark.parametrize(
    ("slopes_deg", "check_name"),
    [
        ((3, 1.8, 3, 1.8, 5.9, 1.8), "joint-angle"),  # over 4°
        ((3, 1.6, 2.6, 4.2, 2.6), "joint-angle"),  # under 0.5°
        ((3, 1.8, 4.9, 2.8), "non-uniformity"),
    ],
)
def test_with_a_caution_nothing_is_worse_in_a_window_and_something_is_beyond(
    slopes_deg, check_name
):
    data = fleet.tanker()["proposed"]
    lengths_mm = [1100, 1000, 1150, 1250][2 - len(slopes_deg) :]
    data["runs"] = fleet.tandem(slopes_deg, lengths_mm, guard=True)[:1]
    assert {(key.split(":")[0], status) for key, status in cautions(data)} == {
        (check_name, "caution")
    }
    settings = settings_of(parse_layout(data), 0)

    def with_pinion_at(data, slope_deg):
        return data | {"runs": [data["runs"][0] | {"output_slope_deg": slope_deg}]}

    for moved, (low, high), beyond in (
        (with_last_bearing_at, settings.bearings[-1].window_mm, 1.2),
        (with_pinion_at, settings.output.window_deg, 0.12),
    ):
        assert high - low > beyond
        for setting in (low, (low + high) / 2, high):
            assert is_no_worse(moved(data, setting), data)
        for setting in (low - beyond, high + beyond):
            assert not is_no_worse(moved(data, setting), data)


def test_the_sheet_says_what_its_windows_mean():
    text = sheet(parse_layout(fleet.tanker()["proposed"]))
    assert "No worse from" in text and "no caution gets worse than designed" in text
    assert "5020 mm back, 437 mm down 436.9 to 449 mm" in text
    assert "Passes from" not in text
    assert "Pinion Slope of 3° No leeway" in sheet(layouts.two_shafts(joint_b_mm=360))


def test_a_design_that_fails_on_anything_has_no_windows():
    data = fleet.six_by_four()["proposed"]
    data["runs"][1]["shafts"][0]["torque_rating_nm"] = 9000
    text = sheet(parse_layout(data))
    assert "Pinion Slope of 2.6° —" in text and "A design that fails has no windows" in text


def test_shims_are_the_change_from_before_the_work():
    before, after = layouts.two_shafts(joint_b_mm=335), layouts.two_shafts().to_json()
    after["runs"][0]["output_slope_deg"] = 2.5
    text = sheet(parse_layout(after), before=before)
    assert "10 mm higher than the old bearing" in text  # 11 mm at the joint × 810 ÷ 930
    assert "Tilt 0.5°, its rear up" in text
    assert "As before" in text


def test_a_tandems_first_axle_has_a_window_and_is_shimmed_once():
    job = fleet.six_by_four()
    before, after = parse_layout(job["before"]), parse_layout(job["proposed"])
    first, second = sheet(after, before=before).split("Run 2 of 2")
    assert re.search(r"Pinion Slope of 2.6° [\d.]+° to [\d.]+° As before", first)
    assert "None: it is set with run 1" in second


def test_the_transmission_is_as_before_though_a_retarder_gives_it_a_new_run():
    before, after = (parse_layout(fleet.bus()[side]) for side in ("before", "proposed"))
    assert "Transmission Slope of 3° — As before" in sheet(after, before=before)


def test_a_bearing_off_the_centre_line_says_which_side():
    data = layouts.two_shafts().to_json()
    data["runs"][0]["joints"][1]["y_mm"] = -31
    assert "down, 27 mm right" in sheet(parse_layout(data))  # 31 × 810 ÷ 930


@pytest.mark.parametrize("count", [2, 3, 5])
def test_a_run_fits_its_page_under_the_longest_headings(count):
    data = fleet.six_by_four()["before"]
    slopes = (3, *[9, -4, 8, -3, 7][:count], 3)
    data["runs"] = [fleet.run("Long name " * 6, fleet.LIGHT, (1750, 310), slopes, [1900] * count)]
    for joint in data["runs"][0]["joints"]:
        joint["y_mm"] = 120
    pdf = build_sheet.render_build_sheet(parse_layout(data), made_at=TODAY, subject="Word " * 60)
    (page,) = pages_of(pdf)
    assert "Do not build this" in page and "Built by" in page


def test_a_run_fits_its_page_with_the_note_on_cautions():
    layout = layouts.two_shafts(joint_b_mm=360)
    pdf = build_sheet.render_build_sheet(
        layout, made_at=TODAY, before=layouts.two_shafts(), subject="Word " * 60
    )
    (page,) = pages_of(pdf)
    assert "No worse from" in page and "Built by" in page


def test_a_design_that_does_not_pass_says_so_and_no_speed_is_invented():
    assert "Do not build this. It fails on joint angle" in sheet(layouts.two_shafts(joint_b_mm=450))
    assert "Ask the examiner first" in sheet(layouts.two_shafts(joint_b_mm=335))
    unknown = layouts.two_shafts().to_json()
    del unknown["powertrain"]["engine_speed_rpm"]
    text = sheet(parse_layout(unknown))
    assert "Not ready to build" in text and "Balance for speeds up to Not known yet" in text


def test_each_run_takes_one_page_even_with_six_shafts_and_eight_conditions():
    data = eight_conditions()
    data["runs"].append(fleet.run("Second", fleet.HEAVY, (9500, 600), (2, 4, 2), [700], rise_mm=0))
    data["runs"][1]["joints"][-1]["z_mm"] = 649
    pages = pages_of(build_sheet.render_build_sheet(parse_layout(data), made_at=TODAY))
    assert [re.search(r"Run (\d) of 2", page)[1] for page in pages] == ["1", "2"]
    assert all("Built by" in page and "Not a certificate" in page for page in pages)


@pytest.mark.django_db
def test_the_designer_gives_one_for_what_is_typed(as_html):
    client, address = Client(), reverse("build-sheet")
    assert f'formaction="{address}"' in client.get(reverse("calculator")).text

    def answer(fields):
        return words(client.post(address, fields).getvalue().decode())

    fields = entry_from(layouts.two_shafts()).to_fields()
    assert "The design passes" in answer(fields)
    assert "sample figures" in answer(
        sample_entry(STARTING_POINTS[DEFAULT_STARTING_POINT]).to_fields()
    )
    tube = next(name for name in fields if name.endswith("tube"))
    assert "No build sheet yet" in answer(fields | {tube: "wide"})


@pytest.mark.django_db
def test_a_job_gives_one_for_its_design(as_html):
    world, client = World(), Client()
    job = world.walk(before=layouts.two_shafts(joint_b_mm=335)).to(State.WORK)
    client.force_login(world.modifier)
    address = reverse("job-build-sheet", args=[job.pk])
    assert address in client.get(reverse("job-work", args=[job.pk])).text
    text = words(client.get(address).getvalue().decode())
    assert job.reference in text and job.vehicle.vin in text
    assert "10 mm higher than the old bearing" in text
