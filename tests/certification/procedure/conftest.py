"""Imports wait inside the fixtures, as this file can be read before Django has started."""

import pytest


@pytest.fixture
def world(db, monkeypatch):
    """Its records have stand-ins for PDFs: the documents have tests of their own, and are slow."""
    from certification.documents import rendering, signing
    from tests.factories import World

    def render(content, **_):
        return {kind: kind.encode() + content for kind in rendering.KINDS}

    monkeypatch.setattr(rendering, "render_documents", render)
    monkeypatch.setattr(signing, "sign_pdf", lambda pdf, **_: pdf)
    return World()
