"""Imports wait inside the fixtures, as this file can be read before Django has started."""

import pytest


@pytest.fixture
def world(db, monkeypatch):
    """Its records have one-page PDFs, really signed: laying out the real ones takes seconds."""
    from tests.certification.records.helpers import small_documents
    from tests.factories import World

    monkeypatch.setattr("certification.documents.rendering.render_documents", small_documents)
    return World()


@pytest.fixture(scope="session")
def other_key():
    from certification.records.signatures import make_key

    return make_key()


@pytest.fixture
def authority(settings):
    """The installation's time-stamping authority, and the root that certifies it."""
    from tests.authority import authorities

    with authorities() as server:
        settings.TIMESTAMP_URL = f"{server.url}/stamp"
        yield server
