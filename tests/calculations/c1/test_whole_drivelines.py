"""What holds for any tandem, tridem, drop box, retarder or PTO, whatever its paperwork says.

The critical speed and the floor are worked out here from the layout's data alone.
"""

import random
from copy import deepcopy
from math import dist, hypot, pi

import pytest

from calculations.c1 import check
from calculations.errors import InputError
from calculations.layout import parse_layout
from tests.calculations.c1.drivelines import pto, vehicle

TREES = {
    "4x2": ([0], ["axle"]),
    "tandem": ([0, 1], ["axle"] * 2),
    "tridem": ([0, 1, 2], ["axle"] * 3),
    "drop box": ([0, 1, 1], ["unit", "axle", "axle"]),
    "retarder": ([0, 1], ["unit", "axle"]),
}
METALS = {"steel": 1, "DOM": 1, "4130": 1, "316 stainless": 0.96, "6061": 0.98, "alloy": 0.98}
every_kind = pytest.mark.parametrize("kind", TREES)


def maybe(pick, value, chance=0.5):
    return value if pick.random() < chance else None


def driveline(pick, kind):
    """A sound vehicle with any paperwork, and with its connections written out."""
    data = vehicle(
        kind,
        pick.choice([8000, 15_000, 26_000]),
        engine_torque_nm=pick.uniform(500, 2500),
        low_gear_ratio=pick.uniform(5, 14),
        final_drive_ratio=pick.uniform(3, 5),
        transmission=maybe(pick, "manual"),
        retarder_torque_nm=maybe(pick, pick.uniform(1000, 4000), 0.3),
        governed_road_speed_kmh=pick.uniform(60, 110),
        road_basis_reason=maybe(pick, "Sample reason", 0.3),
        manufacturer_max_torque_nm=maybe(pick, pick.uniform(2000, 15_000)),
        on_road_only=maybe(pick, True),
        drive_axle_capacity_kg=maybe(pick, pick.uniform(3000, 20_000), 0.7),
    )
    data["manufacturer_reference"] = "Sample guide"
    for run, driven_by, ends_at in zip(data["runs"], *TREES[kind], strict=True):
        run |= {"driven_by": driven_by, "ends_at": ends_at}
        run["same_parts_and_torque_as_original"] = pick.random() < 0.4
        run["shafts"][0]["yield_strength_mpa"] = maybe(pick, 1900)
    if kind == "drop box":
        for run in data["runs"][1:]:
            run["speed_ratio"] = pick.choice([0.8, 1, 1.2])
    return data


def results(data):
    return check(parse_layout(data), advice=False)


def axle_ratios(data):
    return [run.get("speed_ratio", 1) for run in data["runs"] if run["ends_at"] == "axle"]


def design_rpm(data, run):
    power = data["powertrain"]
    kmh = min(
        160 if data["vehicle"]["gvm_kg"] <= 12_000 else 135, 1.2 * power["governed_road_speed_kmh"]
    )
    road_rpm = kmh / 3.6 / 3.2 * 60 * power["final_drive_ratio"] / min(axle_ratios(data))
    engine_rpm = 0 if power["road_basis_reason"] else 1.2 * 2100 / 0.78
    return max(road_rpm, engine_rpm) * run.get("speed_ratio", 1)


def floor_nm(data, run):
    power, ratio = data["powertrain"], run.get("torque_ratio", 1)
    gear_nm = power["engine_torque_nm"] * power["low_gear_ratio"]
    gear_nm *= 0.85 if power["transmission"] else 1
    pull_n = 0.71 * data["vehicle"]["gvm_kg"] / 2 * 9.81
    slip_nm = pull_n * 3.2 / (2 * pi) / (0.95 * power["final_drive_ratio"]) * max(axle_ratios(data))
    driving_nm = min(gear_nm * ratio, slip_nm * ratio, slip_nm / run.get("speed_ratio", 1))
    return max(driving_nm, (power["retarder_torque_nm"] or 0) * ratio)


@every_kind
def test_no_paperwork_saves_a_metal_shaft_above_its_adjusted_critical_speed(kind):
    pick, tried = random.Random(kind), 0
    for _ in range(60):
        data = driveline(pick, kind)
        if pick.random() < 0.4:
            data["runs"].append(pto(driven_by=0, ends_at="pto"))
        index = pick.randrange(len(data["runs"]))
        run, material = data["runs"][index], pick.choice(list(METALS))
        # Stretch the shaft until a slender tube is 0.1 to 30 % past its critical speed.
        slip = pick.choice(["inboard", "outboard"])
        at_1_mm = 1.21e8 * hypot(60, 40) * METALS[material] * (0.8 if slip == "inboard" else 0.92)
        length_mm = (at_1_mm / design_rpm(data, run) * pick.uniform(1.001, 1.3)) ** 0.5
        first, last = run["joints"]
        scale = length_mm / dist(*((j["x_mm"], j["z_mm"]["unladen"]) for j in (first, last)))
        last["x_mm"] = first["x_mm"] + scale * (last["x_mm"] - first["x_mm"])
        fall_mm = last["z_mm"]["unladen"] - first["z_mm"]["unladen"]
        last["z_mm"] = {name: z + (scale - 1) * fall_mm for name, z in last["z_mm"].items()}
        run["shafts"][0] |= {
            "outside_diameter_mm": 60,
            "wall_mm": 10,
            "slip": slip,
            "material": material,
            "manufacturer_safe_speed_rpm": maybe(pick, 30_000, 0.8),
            "manufacturer_max_length_mm": 5000,
        }
        try:
            result = results(data)
        except InputError as error:
            assert material == "steel" and "below the critical speed" in str(error)
            continue
        [finding] = [each for each in result.of_check("safe-speed") if each.run_index == index]
        assert finding.status == ("missing" if material == "alloy" else "fail")
        assert not result.verdict.is_good
        tried += 1
    assert tried > 40


@every_kind
def test_no_paperwork_passes_a_part_rated_under_the_floor(kind):
    pick, passed_before = random.Random(kind), 0
    for _ in range(60):
        data = driveline(pick, kind)
        passed_before += results(data).verdict == "pass"
        index = pick.randrange(len(data["runs"]))
        run, (part, at) = (
            data["runs"][index],
            pick.choice([("joint", 0), ("joint", 1), ("shaft", 0)]),
        )
        run[f"{part}s"][at]["torque_rating_nm"] = floor_nm(data, run) * pick.uniform(0.7, 0.9999)
        if data["powertrain"]["manufacturer_max_torque_nm"] and pick.random() < 0.3:
            data["powertrain"]["engine_torque_nm"] = None
        result = results(data)
        assert result.verdict != "pass"
        if data["powertrain"]["engine_torque_nm"]:
            assert result.status_of(index, part, at) != "pass"
    assert passed_before >= 10


def outcomes(result, run_index):
    return [
        (each.check, each.status, each.condition, each.value, each.limit, each.relies_on != ())
        for each in result.findings
        if each.run_index == run_index
    ]


@every_kind
def test_a_pto_changes_no_other_run(kind):
    pick = random.Random(kind)
    for _ in range(15):
        data = driveline(pick, kind)
        if pick.random() < 0.5:
            for run in data["runs"]:
                del run["driven_by"], run["ends_at"]
        extra = pto(speed_ratio=pick.uniform(0.3, 3), torque_ratio=pick.choice([0.05, 0.3, 1]))
        extra["same_parts_and_torque_as_original"] = True
        extra["driven_by"] = pick.choice([0, 1]) if TREES[kind][1][0] == "unit" else 0
        alone, beside = (
            check(parse_layout(data | {"runs": data["runs"] + more})) for more in ([], [extra])
        )
        assert (alone.speed, alone.torque, alone.runs) == (
            beside.speed,
            beside.torque,
            beside.runs[:-1],
        )
        for index in (None, *range(len(data["runs"]))):
            assert outcomes(alone, index) == outcomes(beside, index)


@every_kind
def test_given_what_drives_each_run_their_order_changes_nothing(kind):
    pick = random.Random(kind)
    for _ in range(15):
        data = driveline(pick, kind)
        data["runs"].append(pto(driven_by=0))
        order = pick.sample(range(len(data["runs"])), len(data["runs"]))
        shuffled = deepcopy(data) | {"runs": [deepcopy(data["runs"][old]) for old in order]}
        for run in shuffled["runs"]:
            run["driven_by"] = run["driven_by"] and order.index(run["driven_by"] - 1) + 1
        first, second = results(data), results(shuffled)
        assert (first.verdict, first.speed, first.torque) == (
            second.verdict,
            second.speed,
            second.torque,
        )
        for new, old in enumerate(order):
            assert outcomes(first, old) == outcomes(second, new)
