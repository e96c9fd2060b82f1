import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.drawings.chart import Axis, Band, Marker, Rule, Series, line_chart
from calculations.drawings.palette import ACCENT, STATUS_COLOURS
from tests.calculations.drawings.reading import Drawing

X, Y = Axis("x", 0, 10), Axis("y", 100, 200)


def chart(*series, x=X, y=Y, **more):
    return Drawing(line_chart(title="A chart", x=x, y=y, series=series, **more))


def level_of(drawing, tick):
    return drawing.place_of(tick)[1] - 4  # A label's baseline is 4 px below its line.


def test_points_lie_at_their_ticks():
    drawing = chart(Series("", [2, 8], [120, 180]))
    expected = [
        (drawing.place_of(x)[0], level_of(drawing, y)) for x, y in (("2", "120"), ("8", "180"))
    ]
    assert np.allclose(drawing.curves(stroke=ACCENT)[0], expected, atol=0.11)


def test_a_log_axis_spaces_decades_evenly_and_leaves_out_zero():
    drawing = chart(Series("", [0, 1, 2, 3], [0, 1e-7, 1e-6, 1e-5]), y=Axis("y", log=True))
    heights = [y for _, y in drawing.curves(stroke=ACCENT)[0]]
    assert heights == pytest.approx(
        [level_of(drawing, t) for t in ("10⁻⁷", "10⁻⁶", "10⁻⁵")], abs=0.11
    )
    assert heights[0] - heights[1] == pytest.approx(heights[1] - heights[2], abs=0.2)


def test_a_curve_is_cut_where_it_leaves_the_plot():
    drawing = chart(Series("", [0, 4], [100, 300]))
    end = drawing.curves(stroke=ACCENT)[0][-1]
    assert end == pytest.approx((drawing.place_of("2")[0], level_of(drawing, "200")), abs=0.11)


def test_a_gap_in_the_data_breaks_the_line():
    drawing = chart(Series("", range(5), [110, 120, math.nan, 130, 140]))
    assert [len(curve) for curve in drawing.curves(stroke=ACCENT)] == [2, 2]


def test_thinning_a_long_series_keeps_a_one_point_peak():
    ys = np.full(50_000, 110.0)
    ys[31_337] = 180
    drawing = chart(Series("", np.linspace(0, 10, len(ys)), ys))
    (curve,) = drawing.curves(stroke=ACCENT)
    assert len(curve) < 2000
    assert min(y for _, y in curve) == pytest.approx(level_of(drawing, "180"), abs=0.11)


@pytest.mark.parametrize("width", [280, 720])
@pytest.mark.parametrize("radius", [3e-7, 40])
def test_equal_scales_keep_a_circle_round(width, radius):
    turn = np.linspace(0, 2 * np.pi, 181)
    circle = Series("", radius * np.cos(turn), radius * (np.sin(turn) - 1))
    drawing = chart(circle, x=Axis("x"), y=Axis("y"), equal_scales=True, width=width)
    (curve,) = drawing.curves(stroke=ACCENT)
    across, down = np.ptp(curve, axis=0)
    assert across == pytest.approx(down, abs=0.3)
    assert drawing.overlapping_text() == []


def test_a_pass_in_the_same_place_does_not_hide_a_fail():
    drawing = chart(markers=[Marker(5, 150, status="fail"), Marker(5, 150, status="pass")])
    fills = [each.get("fill") for each in drawing.root]
    assert fills.index(STATUS_COLOURS["pass"]) < fills.index(STATUS_COLOURS["fail"])


def test_crowded_labels_are_all_shown_and_none_covers_another():
    labels = [f"Mode {number}" for number in range(8)]
    drawing = chart(
        markers=[Marker(5 + number / 20, 150, label) for number, label in enumerate(labels)],
        rules=[Rule("x", 5, "Top speed"), Rule("y", 150, "Limit")],
        bands=[Band("x", 4.9, 12, "Beyond")],
    )
    assert {*labels, "Top speed", "Limit", "Beyond"} <= set(drawing.texts)
    assert drawing.overlapping_text() == []


@settings(derandomize=True, max_examples=150, deadline=None)
@given(points=st.lists(st.tuples(st.floats(), st.floats()), max_size=5), log=st.booleans())
def test_any_numbers_give_a_drawing_with_only_finite_coordinates(points, log):
    svg = line_chart(
        title="A chart",
        x=Axis("x"),
        y=Axis("y", log=log),
        series=[Series("a", [x for x, _ in points], [y for _, y in points], dots=True, fill=True)],
        markers=[Marker(x, y, "m") for x, y in points],
        rules=[Rule("y", y, "r") for _, y in points],
    )
    assert Drawing(svg).height > 0
    assert "nan" not in svg
    assert "inf" not in svg
