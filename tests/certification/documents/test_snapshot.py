"""The snapshot's model, against records that the first release sealed."""

import json
from datetime import date
from pathlib import Path

import pytest

from certification.documents.snapshot import SNAPSHOT_FORMAT, Snapshot
from certification.records.hashing import canonical_json

FILES = Path(__file__).parents[1] / "records/format-1/data/files"
SEALED = [c for path in sorted(FILES.glob("*/*")) if (c := path.read_bytes()).startswith(b"{")]


def test_released_records_are_read_and_written_back_byte_for_byte():
    assert len(SEALED) == 3
    for sealed in SEALED:
        snapshot = Snapshot.read(sealed)
        assert snapshot.certificate.issued_on == date(2026, 12, 21)
        assert canonical_json(snapshot.to_json()) == sealed


def test_a_key_from_a_later_version_is_kept():
    data = json.loads(SEALED[0])
    data["vehicle"]["colour"] = "Red"
    assert Snapshot.read(data).to_json() == data


def test_a_later_format_is_refused_by_name():
    with pytest.raises(ValueError, match="Upgrade Tailshaft"):
        Snapshot.read(json.loads(SEALED[0]) | {"format": SNAPSHOT_FORMAT + 1})


@pytest.mark.parametrize("content", [b"[]", b"{}", b"not JSON", b'{"job": 3}'])
def test_anything_else_is_a_value_error(content):
    with pytest.raises(ValueError, match=r"validation error|Expecting value"):
        Snapshot.read(content)
