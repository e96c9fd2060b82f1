"""Imports wait inside the fixtures, as this file can be read before Django has started."""

import pytest

from tests.certification.accounts.conftest import cast as cast
from tests.certification.records.conftest import world as world


@pytest.fixture
def one_minute(monkeypatch):
    """Holds the rate limits' clock, 15 s into a minute."""
    from types import SimpleNamespace

    monkeypatch.setattr("calculations.web.limits.time", SimpleNamespace(time=lambda: 615))
