"""The documents of jobs that went through the real procedure."""

import json

import pytest

from certification.documents.rendering import KINDS, render_document, render_html
from certification.models import State
from certification.procedure.snapshot import build_snapshot
from certification.records.files import read_stored
from tests.certification.documents.snapshots import as_bytes, prose
from tests.factories import World

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("state", [State.ROUTE, State.WORK, State.INSPECT, State.ISSUE])
def test_a_draft_can_be_drawn_up_at_any_step_and_prints_no_null(state):
    snapshot = json.loads(as_bytes(build_snapshot(job=World().job(state))))
    for kind in KINDS:
        html = render_html(kind, snapshot)
        assert "DRAFT" in html
        assert snapshot["vehicle"]["vin"] in html
        assert " None " not in html.replace("None recorded", "")


def test_an_issued_job_is_drawn_up_without_a_query(django_assert_num_queries, settings):
    settings.SITE_URL = "https://certs.example.org"
    record = World().record()
    snapshot = read_stored(record.snapshot_sha256)
    with django_assert_num_queries(0):
        text = prose(render_document("certificate", snapshot, read_image=read_stored))
    assert record.certificate_number in text
    assert record.roadside_token in text.replace(" ", "")
    assert "DRAFT" not in text
