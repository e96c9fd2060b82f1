"""docs/api.md: its examples run, and it lists every code."""

import doctest
import re
from pathlib import Path

from certification.api.errors import ErrorCode
from certification.models import Scope
from certification.procedure.blocking import Code
from tests.certification.api.programs import token_for
from tests.certification.records.helpers import seal

MANUAL = Path("docs/api.md")


def test_the_examples(live_server, world, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    seal(world)
    names = {
        "SITE": live_server.url,
        "TOKEN": token_for(world.modifier),
        "REGULATORS_TOKEN": token_for(world.regulator),
    }
    outcome = doctest.testfile(str(MANUAL), False, globs=names, encoding="utf-8")
    assert outcome.attempted > 30 and not outcome.failed


def test_every_code_and_scope_is_listed():
    listed = set(re.findall("`([a-z_:]+)`", MANUAL.read_text(encoding="utf-8")))
    assert {*ErrorCode, *Code, *Scope} - listed == set()
