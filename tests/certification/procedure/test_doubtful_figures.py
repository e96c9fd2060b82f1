"""Figures that ease the checks are held against the rest of the job, through its pages."""

import pytest

from certification.samples import layouts
from tests.certification.procedure.pages import obstacles, powertrain
from tests.certification.procedure.test_cross_checks import inspected, table
from tests.jobs import altered

NEW = layouts.two_shafts().powertrain


@pytest.mark.parametrize(
    ("old", "words", "code"),
    [
        ({"engine_torque_nm": 1700}, "engine torque was 1700 and is now 700", "A1"),
        ({"engine_speed_rpm": NEW.engine_speed_rpm + 200}, "engine speed was", "A1"),
        ({"top_gear_ratio": 0.6}, "top gear ratio was 0.6", "B1"),
        ({"low_gear_ratio": 14}, "lowest gear ratio was 14", "B1"),
        ({"converter_stall_ratio": 2}, "stall ratio was 2 and is now 1", "B1"),
        ({"retarder_torque_nm": 10000}, "retarder torque was 10000 and is now 0", "B1"),
        ({"final_drive_ratio": 6.5}, "final drive ratio was 6.5", "D2"),
    ],
)
def test_a_kinder_powertrain_blocks_unless_another_code_explains_it(
    client, world, old, words, code
):
    job = inspected(world, before=powertrain(**old))
    (row,) = table(client, job, "fail")
    assert words in row.message
    assert list(obstacles(client, job).values()) == [row.message]
    assert obstacles(client, inspected(world, [code], before=powertrain(**old))) == {}


@pytest.mark.parametrize("old", [{"engine_torque_nm": 600}, {"engine_torque_nm": 703}])
def test_a_harder_or_rounded_powertrain_does_not(client, world, old):
    assert obstacles(client, inspected(world, before=powertrain(**old))) == {}


def spline(diameter_mm):
    def change(data):
        data["runs"][0]["shafts"][1]["spline"]["diameter_mm"] = diameter_mm

    return altered(layouts.two_shafts(), change)


def run(index, base, **values):
    return altered(base, lambda data: data["runs"][index].update(values))


@pytest.mark.parametrize(
    ("layout", "doubted"),
    [
        (powertrain(low_gear_ratio=1), ["Lowest gear"]),
        (powertrain(low_gear_ratio=2.99), ["Lowest gear"]),
        (powertrain(low_gear_ratio=3, engine_torque_nm=900), []),
        (powertrain(low_gear_ratio=1.5, converter_stall_ratio=2, engine_torque_nm=900), []),
        # 8 % of 22.5 t on a 509.3 mm radius is 8993 N·m, or 337.6 N·m before 7.2 × 3.7.
        (powertrain(engine_torque_nm=337), ["Engine torque"]),
        (powertrain(engine_torque_nm=338), []),
        (powertrain(top_gear_ratio=1.26), ["Top gear"]),
        (powertrain(top_gear_ratio=1.25), []),
        (run(0, layouts.two_shafts(), speed_ratio=0.85, torque_ratio=1.18), ["Speed ratio"]),
        (run(1, layouts.five_shafts(), input_slope_deg=2.51), ["Flanges"]),
        (run(1, layouts.five_shafts(), input_slope_deg=2.5), []),
        (run(1, layouts.five_shafts(), speed_ratio=0.97), ["Axles’ speeds"]),
        (run(1, layouts.five_shafts(), speed_ratio=0.98), []),
        (spline(17.7), ["Spline"]),
        (spline(17.8), []),  # a fifth of the 89 mm tube
    ],
)
def test_a_figure_that_hardly_any_vehicle_has_needs_a_reason(client, world, layout, doubted):
    job = inspected(world, before=layout, proposed=layout)
    assert [row.title for row in table(client, job, "caution")] == doubted
    assert len(obstacles(client, job)) == len(doubted)
