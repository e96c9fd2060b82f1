"""The engine in the browser, against the server's."""

import json
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import pytest

from calculations.phone import answer
from certification.views.phone import program

CASES = Path(__file__).parents[1] / "cases/verdicts"
ASK_ENGINE = """async (layouts) => {
    const { askEngine } = await import("/static/phone/engine.js");
    return Promise.all(layouts.map((layout) => askEngine("check", layout).catch(String)));
}"""


def alike(expected):
    """Words must be the same. Two maths libraries may differ in a number's last places."""
    if isinstance(expected, dict):
        return {key: alike(value) for key, value in expected.items()}
    if isinstance(expected, list):
        return [alike(value) for value in expected]
    return pytest.approx(expected, rel=1e-9, abs=1e-9) if isinstance(expected, float) else expected


@contextmanager
def a_changed_engine():
    sources = program._engine_sources() | {"calculations/a_new_rule.py": b"LIMIT_DEG = 5"}
    kept = (program.rules_version, program._rules_archive, program.engine_downloads)
    try:
        with patch.object(program, "_engine_sources", return_value=sources):
            for each in kept:
                each.cache_clear()
            yield
    finally:
        for each in kept:
            each.cache_clear()


def test_the_phone_gives_the_servers_findings_and_says_when_its_rules_are_older(phone):
    assert not any("pyodide" in address for address in phone.signal.requests)
    phone.make_ready()
    phone.signal.is_up = False
    phone.open("/")
    verdicts = json.loads((CASES / "expected.json").read_text())
    texts = {
        path.stem: path.read_text() for path in CASES.glob("*.json") if path.stem != "expected"
    }
    found = phone.page.evaluate(ASK_ENGINE, [json.loads(text) for text in texts.values()])
    by_name = dict(zip(texts, found, strict=True))
    assert verdicts and {name: by_name[name]["verdict"] for name in verdicts} == verdicts
    for name, text in texts.items():
        assert by_name[name] == alike(json.loads(answer("check", text))), name

    with a_changed_engine():
        phone.signal.is_up = True
        phone.open("/jobs/")
        phone.says("older rules")
        phone.signal.is_up = False
        phone.open("/")
        phone.says("No signal. Nothing is waiting to be sent. This phone has older rules")
        phone.signal.is_up, phone.signal.requests = True, []
        phone.open("/phone/")
        phone.person.look()
        phone.person.press("Update the rules")
        phone.person.sees("Ready")
        assert not any("pyodide" in address for address in phone.signal.requests)
