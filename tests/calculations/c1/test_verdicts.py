"""A layout for each rule, with its verdict worked out apart from the code; and sound vehicles."""

import json

import pytest

from tests.calculations.c1.drivelines import pto, vehicle
from tests.calculations.c1.layouts import CASES, checked, verdict_case

EXPECTED = json.loads((CASES / "verdicts" / "expected.json").read_text())


@pytest.mark.parametrize("edition", ["vsb6-3.2", "vsb6-earlier"])
@pytest.mark.parametrize(("name", "verdict"), EXPECTED.items())
def test_each_case_gives_its_verdict(name, verdict, edition):
    result = checked(verdict_case(name, {"edition": edition}))
    if edition == "vsb6-3.2":
        assert result.verdict == verdict
    else:
        # Its safe speed is lower, so it may be stricter, but the bounds hold there too.
        assert result.verdict in (verdict, "fail")
    assert len({each.key for each in result.findings}) == len(result.findings)
    for finding in result.findings:
        assert "None" not in finding.message + finding.remedy and "{" not in finding.message
        assert finding.working and bool(finding.remedy) == finding.needs_attention
        assert bool(finding.fields) == (finding.status == "missing")
        assert (finding.value is None) == (finding.value_text == "")
        if finding.margin is not None:
            assert (finding.margin < 0) == finding.needs_attention, finding.key


def with_pto(data):
    return data | {"runs": [*data["runs"], pto()]}


ORDINARY = {
    "4x2": vehicle("4x2", 15_000, engine_torque_nm=1000, low_gear_ratio=6.6),
    "4x2 tipper with a PTO": with_pto(vehicle("4x2", 15_000)),
    "6x4": vehicle(
        "tandem",
        engine_torque_nm=2500,
        low_gear_ratio=14.4,
        on_road_only=True,
        drive_axle_capacity_kg=18_100,
    ),
    "tridem": vehicle("tridem", 32_000),
    "4x4": vehicle("drop box", 13_000, engine_torque_nm=800, low_gear_ratio=8),
    "retarder": vehicle("retarder", retarder_torque_nm=3000),
    "automatic bus": vehicle(
        "rear engine",
        18_000,
        facts={"kind": "bus", "self_levelling_suspension": True},
        transmission="automatic",
        converter_stall_ratio=2.2,
        low_gear_ratio=3.49,
        top_gear_ratio=0.65,
        final_drive_ratio=5.7,
        retarder_torque_nm=2000,
    ),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_sound_vehicle_passes_with_no_caution_and_no_paperwork(name):
    result = checked(ORDINARY[name])
    assert [each.message for each in result.code_findings if each.needs_attention] == []
    assert result.reliances == ()
