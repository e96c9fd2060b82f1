"""What no manufacturer's figure, reason or material can do to a shaft's speed."""

from math import hypot

import pytest
from pytest import approx

from calculations.materials import read_material
from tests.calculations.c1.layouts import REFERENCE, SHAFT, checked, found, keys, truck

KEY = "safe-speed:1:shaft-1"
CRITICAL_RPM = 1.21e8 * hypot(89, 85.7) / 1000**2
METALS = [("DOM steel", 1), ("316 stainless", 0.96), ("6061-T6", 0.98)]
BOLD = {SHAFT + "manufacturer_safe_speed_rpm": 20_000, **REFERENCE}
REASON = {"powertrain.road_basis_reason": "Sample: limited to 40 km/h"}

NAMES = {
    "steel": [
        *(
            "Steel",
            "mild steel",
            "DOM",
            "D.O.M.",
            "CDS",
            "ERW",
            "seamless",
            "chrome-moly",
        ),
        "chromoly",
        *("4130", "SAE 1026", "high-strength steel", "carbon steel", "alloy steel", "42CrMo4"),
        *("ASTM A513 type 5", "E355", "steel tube 304 mm", "ＳＴＥＥＬ"),
    ],
    "stainless steel": ["stainless", "Stainless Steel", "316L", "SS304", "seamless 304 steel"],
    "aluminium": [
        "aluminum",
        "6061",
        "6061-T6",
        "alloy 7075",
        "Al6082",
        "seamless aluminium alloy",
    ],
    "composite": ["carbon fibre", "Carbon-Fiber", "CFRP", "composite", "fibreglass"],
    None: [
        *("alloy", "tube", "carbon", "metal", "titanium", "seamless titanium", "seamless alloy"),
        *("steel/aluminium", "6061 steel", "carbon fibre over aluminium", "not steel", "?"),
        *("metal matrix composite", "mild or stainless steel", "steelish", "original"),
    ],
}


@pytest.mark.parametrize("material", NAMES)
def test_the_trades_names_for_materials(material):
    assert {name: read_material(name) for name in NAMES[material]} == dict.fromkeys(
        NAMES[material], material
    )


@pytest.mark.parametrize("figures", [{}, BOLD])
def test_an_unclear_material_is_missing_whatever_its_maker_says(figures):
    finding = found(truck(changes={SHAFT + "material": "alloy", **figures}), KEY)
    assert (finding.status, finding.fields) == ("missing", (("runs", 0, "shafts", 0, "material"),))


@pytest.mark.parametrize(("material", "factor"), METALS)
@pytest.mark.parametrize(("slip", "adjustment"), [("inboard", 0.8), ("outboard", 0.92)])
def test_a_manufacturers_speed_is_bounded_by_the_adjusted_critical_speed(
    material, factor, slip, adjustment
):
    adjusted = CRITICAL_RPM * factor * adjustment
    changes = {SHAFT + "material": material, SHAFT + "slip": slip, **BOLD}
    for rpm, status, limit in [
        (0.85 * adjusted, "pass", 0.85 * adjusted),
        (0.85 * adjusted + 0.01, "caution", 0.85 * adjusted),
        (adjusted, "caution", 0.85 * adjusted),
        (adjusted + 0.01, "fail", adjusted),
    ]:
        finding = found(truck(changes=changes, rpm=rpm), KEY)
        assert (finding.status, finding.limit) == (status, approx(limit))
        assert "Tailshaft's" in finding.message


@pytest.mark.parametrize(
    "lacking", ["manufacturer_reference", SHAFT + "manufacturer_safe_speed_rpm"]
)
def test_above_critical_speed_fails_even_while_the_paperwork_is_missing(lacking):
    changes = {SHAFT + "material": "aluminium", **BOLD, lacking: None}
    adjusted = CRITICAL_RPM * 0.98 * 0.8
    assert found(truck(changes=changes, rpm=adjusted), KEY).status == "missing"
    assert found(truck(changes=changes, rpm=adjusted + 1), KEY).status == "fail"


@pytest.mark.parametrize(("extra", "status"), [(0, "pass"), (0.01, "caution")])
def test_a_composite_above_a_steel_tubes_critical_speed(extra, status):
    data = truck(
        changes={SHAFT + "material": "carbon fibre", **BOLD}, rpm=CRITICAL_RPM * 0.8 + extra
    )
    assert found(data, KEY).status == status


@pytest.mark.parametrize("figures", [{}, {SHAFT + "material": "DOM", **BOLD}])
@pytest.mark.parametrize(("extra", "status"), [(0, "caution"), (0.01, "fail")])
def test_a_reason_cannot_excuse_a_speed_that_the_engine_reaches_unaided(figures, extra, status):
    data = truck(changes=REASON | figures, rpm=1.2 * (CRITICAL_RPM * 0.8 + extra))
    assert found(data, KEY).status == status


@pytest.mark.parametrize(("setback", "span", "cautions"), [(300, 700, 0), (300.1, 1000, 1)])
def test_a_long_overhang_counts_in_the_length(setback, span, cautions):
    result = checked(truck((2, 2.8, -2), {SHAFT + "bearing_to_rear_joint_mm": setback}))
    assert result.runs[0].shafts[0].critical_rpm == approx(CRITICAL_RPM * (1000 / span) ** 2)
    assert [each.status for each in result.of_check("overhang")] == ["caution"] * cautions


def test_a_solid_shaft_has_no_bore():
    data = truck(changes={SHAFT + "outside_diameter_mm": 50, SHAFT + "wall_mm": 25})
    assert checked(data).runs[0].shafts[0].critical_rpm == approx(1.21e8 * 50 / 1000**2)
    # 16 T ÷ π D³
    assert found(data, "tube-stress:1:shaft-1").value == approx(205.35, abs=0.01)


@pytest.mark.parametrize(("tyre_mm", "asked"), [(1500, []), (1499, ["tyre"])])
def test_a_tyres_diameter_is_not_its_circumference(tyre_mm, asked):
    assert keys(truck(changes={"powertrain.tyre_circumference_mm": tyre_mm}), "tyre") == asked


@pytest.mark.parametrize(
    ("key", "field", "figure", "needless", "needed"),
    [
        (KEY, SHAFT + "manufacturer_safe_speed_rpm", 10_000, {"rpm": 8900}, {"rpm": 9000}),
        (
            "shaft-length:1:shaft-1",
            SHAFT + "manufacturer_max_length_mm",
            1800,
            {"length_mm": 1500},
            {"length_mm": 1501},
        ),
        (
            "joint-angle:1:A:laden",
            "runs.0.manufacturer_max_angle_deg",
            5,
            {"side_angles": (4, -4)},
            {"side_angles": (4.01, -4)},
        ),
    ],
)
def test_a_finding_says_when_it_passes_only_by_a_manufacturers_figure(
    key, field, figure, needless, needed
):
    changes = {field: figure, **REFERENCE}
    assert checked(truck(changes=changes, **needless)).reliances == ()
    finding = found(truck(changes=changes, **needed), key)
    assert finding.status == "pass" and str(figure) in finding.reliance
    assert [".".join(map(str, path)) for path in finding.relies_on] == [field]
    assert found(truck(changes=changes | {field: None}, **needed), key).status != "pass"
    unreferenced = changes | {"manufacturer_reference": None}
    assert found(truck(changes=unreferenced, **needed), key).relies_on == ()


@pytest.mark.parametrize(
    ("top_gear", "final_drive", "asked"),
    [
        (1.5, 1.5, []),
        (1.49, 1.49, []),
        (1.5, 1.49, ["final-drive"]),
        (3.7, 0.85, ["final-drive"]),
        (4.1, 1, ["final-drive"]),
    ],
)
def test_top_gear_and_final_drive_cannot_change_places(top_gear, final_drive, asked):
    ratios = {"powertrain.top_gear_ratio": top_gear, "powertrain.final_drive_ratio": final_drive}
    assert keys(truck(changes=ratios), "final-drive") == asked
