import random
import re
from functools import cache
from itertools import pairwise

import pytest

from calculations.c1 import check
from calculations.drawings.palette import ACCENT, PAPER, STATUS_COLOURS, line_style
from calculations.drawings.speed_charts import safe_speed_chart, turn_chart
from calculations.drawings.views import new_over_old, plan_view, side_view
from calculations.layout import parse_layout
from tests.calculations.drawings.reading import Drawing
from tests.calculations.drawings.samples import HOSTILE, LAYOUTS, case, run, shafts, with_runs

OLD = parse_layout(with_runs(run("Old", 1, start=(2080, 305), step=(1445, 40))))


def checked(data):
    layout = parse_layout(data)
    return layout, check(layout, advice=False)


@cache
def sample(name):
    return checked(LAYOUTS[name])


def every_drawing(layout, result, width):
    return [
        side_view(layout, result, width),
        side_view(layout, None, width),
        plan_view(layout, result, width),
        new_over_old(layout, OLD, width),
        safe_speed_chart(layout, result, width),
        turn_chart(layout, result, 0, width),
    ]


def joints_in(drawing, colour=ACCENT):
    return drawing.centres(stroke=colour, fill=PAPER)


def exaggeration_stated(drawing):
    stated = re.search(r"exaggerated ×(\d+)|Same scale both ways", " ".join(drawing.texts))
    return int(stated[1] or 1)


def assert_legible(svg):
    drawing = Drawing(svg)
    assert drawing.overlapping_text() == []
    assert drawing.text_cut_off() == []


@pytest.mark.parametrize("width", [280, 330, 720])
@pytest.mark.parametrize("name", LAYOUTS)
def test_no_label_covers_another_or_is_cut_off(name, width):
    for svg in every_drawing(*sample(name), width):
        assert_legible(svg)


@pytest.mark.parametrize("seed", range(40))
def test_labels_stay_apart_on_uneven_layouts(seed):
    dice = random.Random(seed)
    way, x, z = dice.choice([1, -1]), dice.uniform(-500, 9000), dice.uniform(-100, 700)
    uneven = run("Uneven", dice.randint(1, 6), step=(way * 900, 0))
    for joint in uneven["joints"]:
        length = dice.choice([250, 400, 900, 2200])
        x, z = x + way * length, z + length * dice.uniform(-0.12, 0.12)
        joint |= {"x_mm": x, "y_mm": dice.uniform(-20, 20), "z_mm": {"unladen": z, "laden": z - 9}}
    uneven["output_slope_deg"] = {"unladen": dice.uniform(-12, 12), "laden": dice.uniform(-12, 12)}
    for svg in every_drawing(*checked(with_runs(uneven)), dice.randint(280, 900)):
        assert_legible(svg)


@pytest.mark.parametrize("name", ["all-wheel-drive", "eight-conditions"])
def test_drawings_are_named_and_hold_nothing_that_a_strict_policy_blocks(name):
    shapes = {
        "svg",
        "title",
        "desc",
        "line",
        "polyline",
        "polygon",
        "path",
        "rect",
        "circle",
        "text",
    }
    for drawing in map(Drawing, every_drawing(*sample(name), 720)):
        assert drawing.root.get("role") == "img"
        assert drawing.all("title")[0].text
        assert drawing.all("desc")[0].text
        for element in drawing.root.iter():
            assert element.tag.split("}")[1] in shapes
            assert not [key for key in element.attrib if re.match("style|id$|on|href", key)]


def test_a_runs_name_stays_text():
    assert any(
        t.startswith(HOSTILE) for t in Drawing(side_view(*sample("eight-conditions"), 900)).texts
    )


@pytest.mark.parametrize("width", [330, 720, 1200])
def test_the_side_view_is_to_scale_with_the_exaggeration_that_it_states(width):
    drawing = Drawing(side_view(*sample("two-piece"), width))
    (a, b, c), (laden_c,) = joints_in(drawing), joints_in(drawing, line_style(1)[0])
    px_per_mm = (c[0] - a[0]) / (4425 - 2080)
    assert b[0] - a[0] == pytest.approx((3010 - 2080) * px_per_mm, abs=0.2)
    px_per_mm *= exaggeration_stated(drawing)
    assert c[1] - a[1] == pytest.approx((385 - 305) * px_per_mm, abs=0.2)
    assert laden_c == pytest.approx((c[0], a[1] + (300 - 305) * px_per_mm), abs=0.2)


def test_the_standards_example_shows_its_angles_lengths_and_two_cautions():
    drawing = Drawing(side_view(*sample("two-piece")))
    assert {"0.65°", "0.98°", "3.26°", "Shaft 1: 930 mm", "Shaft 2: 1416 mm"} <= set(drawing.texts)
    flagged = drawing.all("text", fill=STATUS_COLOURS["caution"], font_weight="bold")
    assert [each.text for each in flagged] == ["0.18°", "4.42°"]
    assert "Joint A: pass. Joint B: caution. Joint C: caution." in drawing.all("desc")[0].text
    # Shape tells the status too: a triangle at B, at C and in the legend.
    assert len(drawing.all("polygon", fill=STATUS_COLOURS["caution"])) == 3


def test_an_unrated_joint_still_shows_its_caution_and_never_a_pass():
    data = sample("two-piece")[0].to_json()
    for joint in data["runs"][0]["joints"]:
        del joint["torque_rating_nm"]
    drawing = Drawing(side_view(*checked(data)))
    assert "Joint A: missing. Joint B: caution. Joint C: caution." in drawing.all("desc")[0].text
    assert len(drawing.all("polygon", fill=STATUS_COLOURS["caution"])) == 3


def test_a_fault_marks_its_own_run_and_part_only():
    data = with_runs(run("First", 2), run("Second", 2, start=(5000, 400)))
    data["runs"][1]["shafts"][0] = data["runs"][1]["shafts"][0] | {"bearing_torque_rating_nm": 900}
    first, second = (Drawing(side_view(*checked(data), only_run=index)) for index in (0, 1))
    assert "Fail" not in first.texts
    assert len(second.all("rect", fill=STATUS_COLOURS["fail"])) == 2  # The bearing, and the legend.


def test_a_layout_with_no_result_claims_no_status():
    svg = side_view(sample("two-piece")[0], None)
    assert STATUS_COLOURS["pass"] not in svg
    assert "pass" not in svg.lower()


def test_a_forward_run_is_lettered_from_the_right_and_its_axle_is_at_the_left():
    layout, result = sample("all-wheel-drive")
    drawing = Drawing(side_view(layout, result, only_run=2))
    first, second, third = (drawing.place_of(layout.letter_of(2, index))[0] for index in range(3))
    assert third < second < first
    assert drawing.place_of("Axle")[0] < drawing.place_of("Input")[0]


def test_the_plan_view_puts_the_vehicles_left_toward_the_bottom():
    drawing = Drawing(plan_view(*sample("offset-bus")))
    a, b = joints_in(drawing)
    slope = (b[1] - a[1]) / (b[0] - a[0])
    assert slope == pytest.approx(70 / 1950 * exaggeration_stated(drawing), rel=0.01)


def test_new_and_old_share_the_rulers():
    drawing = Drawing(new_over_old(sample("two-piece")[0], OLD))
    at_2500, at_4000 = drawing.place_of("2500")[0], drawing.place_of("4000")[0]
    old_joints = [float(each.get("x")) + 7 for each in drawing.all("rect", width="14.0")]
    places = [x for x, _ in joints_in(drawing)] + old_joints
    read_off = [2500 + 1500 * (x - at_2500) / (at_4000 - at_2500) for x in places]
    assert read_off == pytest.approx([2080, 3010, 4425, 2080, 3525], abs=1.5)


def test_the_safe_speed_curve_passes_through_the_standards_example():
    """89 × 1.65 mm with an inboard slip joint is safe at 3388 rpm up to 1627 mm."""
    drawing = Drawing(safe_speed_chart(*sample("two-piece")))
    (x1, _), (x2, _) = drawing.place_of("1200"), drawing.place_of("1600")
    at_design_speed = drawing.centres(fill=STATUS_COLOURS["pass"])[0][1]
    (curve,) = drawing.curves(stroke=line_style(1)[0])
    (xa, ya), (xb, yb) = next((a, b) for a, b in pairwise(curve) if a[1] <= at_design_speed < b[1])
    crossing = xa + (xb - xa) * (at_design_speed - ya) / (yb - ya)
    assert 1200 + 400 * (crossing - x1) / (x2 - x1) == pytest.approx(1627, abs=2)


def test_the_safe_speed_chart_shows_an_unknown_as_missing():
    unknown_speed = case("two-piece") | {"powertrain": {}}
    aluminium = shafts(1)
    aluminium["runs"][0]["shafts"][0]["material"] = "aluminium"
    for data in (unknown_speed, aluminium):
        texts = Drawing(safe_speed_chart(*checked(data))).texts
        assert "Missing" in texts
        assert "Pass" not in texts


def test_the_turn_chart_shows_a_single_joints_swing():
    """One joint at 10° swings between cos 10° and its inverse, which is 1.54 % fast."""
    level = run("Level", 1, sprung=False, input_slope_deg=10, output_slope_deg=0)
    level["joints"][1]["z_mm"] = level["joints"][0]["z_mm"]
    drawing = Drawing(turn_chart(*checked(with_runs(level)), 0))
    ticks = {t.text: float(t.get("y")) - 4 for t in drawing.all("text", text_anchor="end")}
    zero, one = ticks["0"], ticks["1"]
    highest = min(y for _, y in drawing.curves(stroke=ACCENT)[0])
    assert (highest - zero) / (one - zero) == pytest.approx(1.543, abs=0.01)
