"""A ZIP written as a stream of chunks, in memory that grows with neither size nor file count.

`zipfile` would keep an object for every file until the end. The records are those of PKWARE's
APPNOTE.TXT, sections 4.3.7 to 4.3.16.
"""

import hashlib
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Generator, Iterable, Iterator
from datetime import datetime
from typing import IO

from certification.records.hashing import CHUNK_BYTES

_MOST_FILES, _MOST_BYTES = 0xFFFF, 0xFFFFFFFF  # before ZIP64, and then the signs of it
_VERSION, _VERSION_64, _MADE_ON_UNIX = 20, 45, 3 << 8
_SIZES_FOLLOW_AND_UTF8 = 0x808
_PLAIN_FILE = 0o100644 << 16


def spool() -> IO[bytes]:
    """A buffer that moves to a temporary file when it grows."""
    return tempfile.SpooledTemporaryFile(2 * CHUNK_BYTES)


def chunks_of(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    while chunk := file.read(CHUNK_BYTES):
        yield chunk


class ZipStream:
    """The archive may be of any size, but each file in it must be under 4 GB."""

    def __init__(self, *, at: datetime) -> None:
        time = at.hour << 11 | at.minute << 5 | at.second // 2
        day = min(max(at.year - 1980, 0), 127) << 9 | at.month << 5 | at.day
        # Some readers take a streamed file only if it is deflated.
        self._common = struct.pack("<4H", _SIZES_FOLLOW_AND_UTF8, zlib.DEFLATED, time, day)
        self._directory = spool()
        self._count = self._written_bytes = 0

    def add(self, name: str, chunks: Iterable[bytes]) -> Generator[bytes, None, str]:
        """Yields the archive's next bytes, and returns the file's SHA-256."""
        encoded, offset = name.encode(), self._written_bytes
        start = struct.pack("<4sH8s12xH2x", b"PK\3\4", _VERSION, self._common, len(encoded))
        yield self._counted(start + encoded)
        level = (
            1 if name.endswith((".json", ".jsonl", ".html")) else 0
        )  # The rest would not shrink.
        deflater = zlib.compressobj(level, wbits=-zlib.MAX_WBITS)
        digest, crc, size_bytes, content_at = hashlib.sha256(), 0, 0, self._written_bytes
        for chunk in chunks:
            digest.update(chunk)
            crc, size_bytes = zlib.crc32(chunk, crc), size_bytes + len(chunk)
            if packed := deflater.compress(chunk):
                yield self._counted(packed)
        yield self._counted(deflater.flush())
        sizes = struct.pack("<3L", crc, self._written_bytes - content_at, size_bytes)
        yield self._counted(b"PK\7\x08" + sizes)
        self._list(encoded, sizes, offset)
        return digest.hexdigest()

    def _list(self, name: bytes, sizes: bytes, offset: int) -> None:
        extra, version = b"", _VERSION
        if offset > zipfile.ZIP64_LIMIT:
            extra, version, offset = struct.pack("<2HQ", 1, 8, offset), _VERSION_64, _MOST_BYTES
        start = struct.pack("<4s2H", b"PK\1\2", _MADE_ON_UNIX | version, version)
        end = struct.pack("<2H6x2L", len(name), len(extra), _PLAIN_FILE, offset)
        self._directory.write(start + self._common + sizes + end + name + extra)
        self._count += 1

    def finish(self) -> Iterator[bytes]:
        start, count = self._written_bytes, self._count
        yield from map(self._counted, chunks_of(self._directory))
        end = self._written_bytes
        length = end - start
        if count >= _MOST_FILES or end > zipfile.ZIP64_LIMIT:
            versions = (_VERSION_64, _VERSION_64)
            yield struct.pack("<4sQ2H8x4Q", b"PK\6\6", 44, *versions, count, count, length, start)
            yield struct.pack("<4s4xQL", b"PK\6\7", end, 1)
            count, length, start = _MOST_FILES, _MOST_BYTES, _MOST_BYTES
        yield struct.pack("<4s4x2H2L2x", b"PK\5\6", count, count, length, start)

    def close(self) -> None:
        self._directory.close()

    def _counted(self, content: bytes) -> bytes:
        self._written_bytes += len(content)
        return content
