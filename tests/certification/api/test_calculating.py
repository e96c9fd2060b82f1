"""Checking and solving over HTTP, and the limits and errors that every route shares."""

import json
from errno import ENOSPC
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.certification.api.programs import ROOT, Program, layout, program_of, refusal

EXAMPLE = Path("tests/cases/check-two-piece.json").read_text()
pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_codes_own_example(encoding):
    result = Program().send("/check", EXAMPLE.encode(encoding)).json()
    angles = {each["key"]: each.get("value") for each in result["findings"]}
    assert result["verdict"] == "caution"
    # Laden, the rear shaft rises 35 mm in 1415 mm (1.42°) to a pinion that falls 3°.
    assert angles["joint-angle:1:C:laden"] == pytest.approx(4.42, abs=0.005)


def test_a_proposal_passes_the_check():
    [best, *_] = Program().send("/solve", EXAMPLE.encode()).json()["proposals"]
    assert Program().send("/check", best["layout"]).json()["verdict"] == "pass"


def test_an_error_names_the_field():
    answer = Program().send("/check", layout(bearing_mm="high"))
    assert refusal(answer) == (422, "invalid", "runs[0].joints[1].z_mm")
    assert answer.json()["problems"][0]["path"] == ["runs", 0, "joints", 1, "z_mm"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b"", "empty"),
        (b'{"format": 1,}', "comma"),
        (b'{"format": 1, "format": 1}', "twice"),
        (b"[" * 5000, "nested"),
        (b"[]", "object"),
    ],
)
def test_an_unreadable_body_says_why(body, cause):
    answer = Program().send("/check", body)
    assert refusal(answer) == (422, "invalid", "") and cause in answer.json()["message"]


def test_a_file_sent_as_curl_sends_one():
    as_form = Program().post(f"{ROOT}/check", EXAMPLE, "application/x-www-form-urlencoded")
    assert as_form.json()["verdict"] == "caution"
    uploaded = Program().post(f"{ROOT}/check", {"f": SimpleUploadedFile("a", EXAMPLE.encode())})
    assert "not as a form" in uploaded.json()["message"]


def test_a_body_has_the_size_limit_of_a_file(cast):
    program, content = program_of(cast.modifier), json.dumps(layout()).encode()
    assert program.send("/check", content.ljust(2**20)).status_code == 200
    for path in ("/check", "/solve", "/jobs"):
        assert refusal(program.send(path, content.ljust(2**20 + 1))) == (413, "too_large")


def test_what_django_refuses_has_the_same_shape(monkeypatch):
    program = Program(raise_request_exception=False)
    assert refusal(program.ask("/nothing")) == (404, "not_found")
    assert refusal(program.ask("/check")) == (405, "method_not_allowed")
    assert program.ask("/check")["Allow"] == "POST"
    assert refusal(program.ask("/%00")) == (400, "bad_request")
    assert refusal(program.post(f"{ROOT}/check", CONTENT_LENGTH=str(2**40))) == (413, "too_large")
    for error, answer in (
        (KeyError("private"), (500, "server_error")),
        (OSError(ENOSPC, "private"), (503, "unavailable")),
    ):

        def fail(layout, error=error):
            raise error

        monkeypatch.setattr("calculations.c1.check", fail)
        failed = program.send("/check", layout())
        assert refusal(failed) == answer and b"private" not in failed.content


def test_a_closed_calculator_needs_a_token(cast, settings):
    assert refusal(Program("mistyped").send("/check", layout())) == (401, "token_unknown")
    settings.PUBLIC_CALCULATOR = False
    for path in ("/check", "/solve"):
        assert refusal(Program().send(path, layout())) == (401, "token_missing")
    assert program_of(cast.modifier).send("/check", layout()).status_code == 200


def test_the_designers_allowance_is_shared(cast, settings, one_minute):
    settings.PUBLIC_CHECKS_PER_MINUTE = 12
    assert Program().get(reverse("designer-sheet")).status_code == 200
    assert program_of(cast.modifier).send("/solve", {}).status_code == 422  # counts as ten
    assert Program().send("/check", layout()).status_code == 200
    for program in (Program(), program_of(cast.examiner)):
        refused = program.send("/check", layout())
        assert refusal(refused) == (429, "rate_limited") and refused["Retry-After"] == "45"
    assert program_of(cast.examiner).ask(f"/jobs/{cast.job.pk}/findings").status_code == 429
    assert Program().get(reverse("designer-sheet")).status_code == 429


def test_more_tokens_and_addresses_buy_no_more(cast, settings, one_minute):
    settings.PUBLIC_CHECKS_PER_MINUTE = 2
    statuses = []
    for number in range(3):
        program = program_of(cast.modifier)
        program.defaults["REMOTE_ADDR"] = f"192.0.2.{number}"
        statuses.append(program.send("/check", layout()).status_code)
    assert statuses == [200, 200, 429]
