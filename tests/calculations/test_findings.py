import pytest

from calculations.findings import Status, Verdict, verdict_of
from tests.calculations.c1.layouts import case, checked, edited, found, run_with


@pytest.mark.parametrize(
    ("statuses", "verdict", "is_good"),
    [
        (["pass", "note"], "pass", True),
        (["pass", "caution", "note"], "caution", True),
        (["caution", "missing", "pass"], "incomplete", False),
        (["missing", "fail", "caution"], "fail", False),
    ],
)
def test_the_verdict_follows_the_worst_status(statuses, verdict, is_good):
    sample = found(case("two-piece"), "scope")
    assert verdict_of(sample._replace(status=Status(status)) for status in statuses) == verdict
    assert Verdict(verdict).is_good == is_good


def test_a_finding_as_it_is_stored():
    stored = found(case("two-piece"), "joint-angle:1:C:laden").to_json()
    assert stored == {
        "key": "joint-angle:1:C:laden",
        "check": "joint-angle",
        "status": "caution",
        "title": "Joint angle",
        "where": "Joint C, laden",
        "message": "The joint works at 4.42°, over the 4.00° recommended for heavy duty.",
        "clause": "VSB6 C1 part 5, Operating angles of universal joints",
        "needs_attention": True,
        "remedy": "Reduce the angle by changing the height of centre bearing 1, then check the "
        "other joints.",
        "working": [
            {
                "label": "Side-view angle",
                "formula": "slope before − slope after",
                "numbers": "−1.417° − 3.000°",
                "answer": "−4.42°",
            },
            {
                "label": "True angle",
                "formula": "size of the side-view angle",
                "numbers": "",
                "answer": "4.42°",
            },
        ],
        "run": "Transmission to rear axle",
        "run_index": 0,
        "part": "joint",
        "index": 2,
        "item": "C",
        "condition": "laden",
        "value": pytest.approx(4.41692, abs=1e-5),
        "limit": 4,
        "margin": -0.42,
        "margin_percent": -10.5,
        "unit": "°",
        "value_text": "4.42°",
        "limit_text": "4.00°",
        "margin_text": "−0.42°",
        "fields": [],
    }


def test_the_working_of_a_safe_speed_reads_as_a_calculation():
    assert list(map(str, found(case("two-piece"), "safe-speed:1:shaft-1").working))[:3] == [
        "L = longest joint to joint − bearing to rear joint = 930.5 − 120 = 810.5 mm",
        "Critical speed = 1.21×10⁸ × √(D² + d²) ÷ L² = 1.21×10⁸ × √(89² + 85.7²) ÷ 810.5² "
        "= 22759 rpm",
        "Safe speed = critical speed × fixed length factor × safe share = 22759 × 0.92 × 0.75 "
        "= 15704 rpm",
    ]


def test_keys_outlast_renaming_moving_and_adding_a_run():
    before = case("two-piece")
    after = edited(before, {"runs.0.name": "Main drive", "runs.0.joints.1.z_mm": 324})
    after["runs"].append(run_with((2, -2)))
    old, new = ({each.key for each in checked(data).code_findings} for data in (before, after))
    assert old < new
    assert found(after, "joint-angle:2:A:laden").where == "Run 2: Joint D, laden"


def test_a_parts_status_is_its_worst_over_every_check_and_condition():
    result = checked(edited(case("two-piece"), {"runs.0.shafts.1.torque_rating_nm": 100}))
    assert [result.status_of(0, "joint", i) for i in range(3)] == ["pass", "caution", "caution"]
    assert [result.status_of(0, "shaft", i) for i in range(2)] == ["pass", "fail"]
