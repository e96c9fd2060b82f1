"""An altered or missing file is never handed out as the real one."""

import io
import json
import re

import pytest
from django.urls import reverse

from certification.models import EvidenceKind
from certification.procedure.evidence import add_evidence
from certification.records.packs.verification import verify_pack
from tests.certification.records.helpers import flip_a_bit, path_of, photo, seal, unzipped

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


@pytest.mark.parametrize("fault", DAMAGE)
def test_a_pack_names_a_damaged_file(world, client, fault):
    sound, record = seal(world), seal(world, photos=[photo()])
    DAMAGE[fault](path_of(record, "evidence", photo().name))
    client.force_login(world.regulator)

    one = client.get(reverse("record-pack", args=[record.pk]))
    assert "DAMAGED" in one["Content-Disposition"] and b"".join(one.streaming_content)
    other = client.get(reverse("record-pack", args=[sound.pk]))
    assert "DAMAGED" not in other["Content-Disposition"]
    assert b"not whole" not in unzipped(b"".join(other.streaming_content))["index.html"]

    both = b"".join(client.get(reverse("record-search-pack")).streaming_content)
    files = unzipped(both)
    index = files["index.html"].decode()
    assert "1 of its records was damaged" in index and index.count(">Damaged<") == 1
    assert re.search(f'"damaged">records/[^<]*under-side.jpg [^<]*{fault}', index)
    assert json.loads(files["pack.json"])["damaged_records"] == 1
    [problem] = verify_pack(io.BytesIO(both)).problems
    assert problem.endswith(f"under-side.jpg {fault}.")
