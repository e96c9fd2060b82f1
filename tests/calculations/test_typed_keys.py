import pytest

from calculations.errors import InputError
from calculations.layout import parse_layout
from tests.calculations.c1.layouts import ABSENT, case, edited


def layout(changes):
    return parse_layout(edited(case("two-piece"), changes))


@pytest.mark.parametrize(
    "changes",
    [
        {"powertrain.tyre_circumference_mm": "295/80 r22.5"},
        {"powertrain.tyre_circumference_mm": ABSENT, "powertrain.tyre_size": "295/80R22.5"},
    ],
)
def test_a_tyre_size_gives_an_estimate_that_is_marked(changes):
    powertrain = layout(changes).powertrain
    assert (powertrain.tyre_circumference_mm, powertrain.tyre_size) == (3180, "295/80R22.5")


def test_a_doubtful_tyre_names_its_key():
    with pytest.raises(InputError, match=r"powertrain\.tyre_circumference_mm: .*cannot be read"):
        layout({"powertrain.tyre_circumference_mm": "295/80"})


def test_a_solid_shaft():
    assert layout({"runs.0.shafts.0.wall_mm": "Solid"}).runs[0].shafts[0].wall_mm == 44.5


def test_nose_up_falls_to_the_rear_on_a_rear_axle_and_rises_on_a_front_one():
    nose_up = {"runs.0.output_slope_deg": "3° nose up"}
    forward = {f"runs.0.joints.{at}.x_mm": x for at, x in enumerate((3000, 2000, 700))}
    assert layout(nose_up).runs[0].output_slope_deg == 3
    assert layout(nose_up | forward).runs[0].output_slope_deg == -3
    with pytest.raises(InputError, match=r"input_slope_deg: .*either end"):
        layout({"runs.0.input_slope_deg": "3 nose up"} | forward)
