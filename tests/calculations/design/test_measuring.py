from math import atan, degrees, hypot

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.design.measuring import (
    ShaftReading,
    Way,
    next_joint,
    shaft_reading,
    slope_from_reading,
)
from calculations.errors import InputError

ORIGIN = (0, 0, 0)
THREE_IN_FOUR_DEG = degrees(atan(3 / 4))


@pytest.mark.parametrize(
    ("reading", "way", "slope"),
    [
        (3, Way.FALLS, 3),
        (3, Way.RISES, -3),
        (3, Way.FACE_TOP_REARWARD, 3),
        (87, Way.FACE_TOP_REARWARD, 3),
        (93, Way.FACE_TOP_REARWARD, 3),
        (86.5, Way.FACE_TOP_FORWARD, -3.5),
        (90, Way.FACE_TOP_FORWARD, 0),
    ],
)
def test_a_reading_gives_the_slope_of_the_axis(reading, way, slope):
    assert slope_from_reading(reading, way) == slope


@pytest.mark.parametrize(
    ("reading", "way", "cause"),
    [
        (-3, Way.RISES, "without its sign"),
        (87, Way.FALLS, "face"),
        (170, Way.FACE_TOP_FORWARD, "90"),
    ],
)
def test_a_reading_that_could_be_misread_is_refused(reading, way, cause):
    with pytest.raises(InputError, match=cause):
        slope_from_reading(reading, way)


@pytest.mark.parametrize("chassis_deg", [0, 2, -1.5])
def test_the_chassis_slope_is_taken_off(chassis_deg):
    reading = ShaftReading(1000, THREE_IN_FOUR_DEG + chassis_deg)
    far = next_joint(ORIGIN, reading, y_mm=0, chassis_deg=chassis_deg, rearward=True)
    assert far == pytest.approx((800, 0, 600))


def test_a_forward_shaft_that_falls_to_the_rear_ends_higher():
    reading = ShaftReading(1000, THREE_IN_FOUR_DEG + 2)
    far = next_joint(ORIGIN, reading, y_mm=0, chassis_deg=2, rearward=False)
    assert far == pytest.approx((-800, 0, -600))


def test_a_sideways_offset_uses_up_length():
    # 1200² + 400² + 300² = 1300²
    reading = ShaftReading(1300, degrees(atan(300 / hypot(1200, 400))))
    far = next_joint(ORIGIN, reading, y_mm=400, chassis_deg=0, rearward=True)
    assert far == pytest.approx((1200, 400, 300))


def test_an_offset_longer_than_the_shaft_is_refused():
    with pytest.raises(InputError, match="sideways"):
        next_joint(ORIGIN, ShaftReading(300, 0), y_mm=400, chassis_deg=0, rearward=True)


@given(
    st.floats(300, 3000),
    st.floats(-200, 200),
    st.floats(-200, 200),
    st.floats(-5, 5),
    st.booleans(),
)
def test_reading_a_shaft_and_placing_it_again_changes_nothing(x, y, z, chassis_deg, rearward):
    far = (x if rearward else -x, y, z)
    reading = shaft_reading(ORIGIN, far, chassis_deg=chassis_deg)
    placed = next_joint(ORIGIN, reading, y_mm=y, chassis_deg=chassis_deg, rearward=rearward)
    assert placed == pytest.approx(far, abs=1e-6)
