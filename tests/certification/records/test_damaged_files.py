"""An altered or missing file is never handed out as the real one."""

import pytest
from django.urls import reverse

from certification.models import EvidenceKind
from certification.procedure.evidence import add_evidence
from tests.certification.records.helpers import flip_a_bit, path_of, photo, seal

DAMAGE = {"has been altered": flip_a_bit, "is missing": lambda path: path.unlink()}


@pytest.mark.parametrize("fault", DAMAGE)
@pytest.mark.parametrize(("route", "role"), [("evidence",) * 2, ("evidence-preview", "preview")])
def test_a_jobs_file_is_refused_until_it_is_mended(world, client, route, role, fault):
    record = seal(world, photos=[photo()])
    address = reverse(route, args=[record.modification.evidence.get(file_name=photo().name).pk])
    original = path_of(record, role, photo().name).read_bytes()
    DAMAGE[fault](path_of(record, role, photo().name))
    client.force_login(world.modifier)

    refused = client.get(address)
    assert refused.status_code == 409 and "under side.jpg is missing, or is not" in refused.text

    job = world.walk().job
    add_evidence(job=job, actor=world.modifier, kind=EvidenceKind.WORK, uploads=[photo()])
    assert b"".join(client.get(address).streaming_content) == original
