"""A ZIP written as a stream of chunks, in memory that grows with neither size nor file count."""

import hashlib
import pickle
import tempfile
import zipfile
from collections.abc import Generator, Iterable, Iterator
from datetime import datetime
from typing import IO, Any, cast

from certification.records.hashing import CHUNK_BYTES


def spool() -> IO[bytes]:
    """A buffer that moves to a temporary file when it grows."""
    return tempfile.SpooledTemporaryFile(2 * CHUNK_BYTES)


def chunks_of(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    while chunk := file.read(CHUNK_BYTES):
        yield chunk


class _Outlet:
    """Takes what `zipfile` writes, until it is drained. It cannot seek, so `zipfile` streams."""

    def __init__(self) -> None:
        self.held = spool()

    def write(self, content: bytes) -> int:
        return self.held.write(content)

    def flush(self) -> None:
        """Nothing leaves before `drain`."""

    def drain(self) -> Iterator[bytes]:
        yield from chunks_of(self.held)
        self.held.seek(0)
        self.held.truncate()


class _Directory:
    """Stands in for `ZipFile.filelist`, which would keep an object per file until the end."""

    def __init__(self) -> None:
        self.held = spool()
        self.count = 0

    def append(self, member: zipfile.ZipInfo) -> None:
        pickle.dump(member, self.held)
        self.count += 1

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[zipfile.ZipInfo]:
        self.held.seek(0)
        return (pickle.load(self.held) for _ in range(self.count))


class ZipStream:
    def __init__(self, *, at: datetime) -> None:
        self._at = at.timetuple()[:6]
        self._outlet = _Outlet()
        self._directory = _Directory()
        self._zip = zipfile.ZipFile(cast(Any, self._outlet), "w")
        self._zip.filelist = cast(Any, self._directory)

    def add(self, name: str, chunks: Iterable[bytes]) -> Generator[bytes, None, str]:
        """Yields the archive's next bytes, and returns the file's SHA-256."""
        member: Any = zipfile.ZipInfo(name, self._at)
        member.external_attr = 0o100644 << 16
        # Some readers take a streamed file only if deflated; photos and PDFs would not shrink.
        member.compress_type = zipfile.ZIP_DEFLATED
        member._compresslevel = 1 if name.endswith((".json", ".jsonl", ".html")) else 0
        digest = hashlib.sha256()
        with self._zip.open(member, "w") as target:
            for chunk in chunks:
                digest.update(chunk)
                target.write(chunk)
                yield from self._outlet.drain()
        self._zip.NameToInfo.clear()
        return digest.hexdigest()

    def finish(self) -> Iterator[bytes]:
        self._zip.close()
        yield from self._outlet.drain()

    def close(self) -> None:
        self._zip.close()
        self._outlet.held.close()
        self._directory.held.close()
