"""Our own ZIP writer, held to the standard library's reader."""

import hashlib
import io
import zipfile
from contextlib import closing
from datetime import UTC, datetime

import pytest

from certification.records.packs import directory, streaming

FILES = {"empty": b"", "côté.json": b"{}" * 5000, "a/b.pdf": hashlib.shake_128().digest(300_000)}


@pytest.mark.parametrize("zip64_from_bytes", [2**31, 100])
def test_zipfile_reads_what_was_written(monkeypatch, zip64_from_bytes):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", zip64_from_bytes)
    file = io.BytesIO()
    with closing(streaming.ZipStream(at=datetime(2026, 12, 21, 13, 5, 58, tzinfo=UTC))) as stream:
        for name, content in FILES.items():
            file.writelines(stream.add(name, streaming.chunks_of(io.BytesIO(content))))
        file.writelines(stream.finish())

    assert (b"PK\6\6" in file.getvalue()[-98:]) == (zip64_from_bytes == 100)
    with zipfile.ZipFile(file) as archive:
        assert {name: archive.read(name) for name in archive.namelist()} == FILES
        assert archive.getinfo("empty").date_time == (2026, 12, 21, 13, 5, 58)
    unlisted = directory.UnlistedZipFile(file)
    assert not unlisted.namelist()
    assert {e.filename: unlisted.read(e) for e in directory.entries(file)} == FILES
