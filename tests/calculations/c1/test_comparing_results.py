"""Stored results beside today's. Those in tests/cases/revision-1 are from the first release."""

import json

import pytest

from calculations.c1.comparing_results import compare
from calculations.findings import Result
from tests.calculations.c1.layouts import CASES, checked, verdict_case


def released(name):
    return json.loads((CASES / "revision-1" / f"{name}.json").read_text())


def today(name):
    return checked(verdict_case(name)).to_json()


def finding_in(result, key):
    return next(each for each in result["findings"] if each["key"] == key)


def test_a_result_without_a_revision_is_the_first_and_is_rebuilt_whole():
    stored = released("sound")
    rebuilt = Result.from_json(stored)
    assert (rebuilt.rules_revision, rebuilt.runs[0].ends_at) == (1, None)
    assert rebuilt.to_json()["findings"] == stored["findings"]
    assert today("sound")["rules_revision"] == 2


def test_an_added_finding_that_passes_is_no_disagreement():
    recheck = compare(released("sound"), today("sound"))
    assert "tube-stress" in [pair.today["check"] for pair in recheck.pairs if pair.sealed is None]
    assert (recheck.outcome, recheck.objections) == ("agrees", [])


def test_cautions_that_are_now_shown_as_one_still_agree():
    name = "same-parts-as-from-the-factory"
    assert sum(each["status"] == "caution" for each in released(name)["findings"]) == 3
    recheck = compare(released(name), today(name))
    assert (recheck.outcome, recheck.objections) == ("agrees", [])


def test_a_pass_that_is_now_a_fail_is_a_change_of_rules_and_an_objection():
    recheck = compare(released("makers-speed-near-critical"), today("makers-speed-near-critical"))
    assert (recheck.sealed_verdict, recheck.verdict) == ("pass", "fail")
    assert recheck.outcome == "rules changed"
    assert [each["key"] for each in recheck.objections] == ["safe-speed:1:shaft-1"]


@pytest.mark.parametrize(
    ("sealed", "key"), [(today, "safe-speed:1:shaft-1"), (released, "joint-angle:1:A:laden")]
)
def test_a_figure_that_the_rules_do_not_explain_differs(sealed, key):
    altered = sealed("sound")
    finding_in(altered, key)["value"] += 0.01
    recheck = compare(altered, today("sound"))
    assert recheck.outcome == "figures differ"
    assert [pair.today["key"] for pair in recheck.differences] == [key]


def test_rewording_is_no_disagreement():
    reworded = today("sound")
    finding_in(reworded, "joint-angle:1:A:laden")["message"] = "The joint operates at 2°."
    assert compare(reworded, today("sound")).outcome == "agrees"
