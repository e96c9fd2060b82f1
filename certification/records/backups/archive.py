"""The backup's container: a tar of plain files, then one line with the hash of all before it.

It is read and written a block at a time. `tarfile` itself remembers every member, and would
obey links and extended headers that a backup never has.
"""

import hashlib
import io
import os
import re
import tarfile
import time
from collections.abc import Iterator
from typing import IO, Any

from calculations.errors import InputError
from certification.records.hashing import CHUNK_BYTES
from certification.records.report import Progress, no_progress, printable

BACKUP_FORMAT = 1
ABOUT = "tailshaft-backup.json"
# The only names there can be, which keeps every one inside the folder that it is restored to.
MEMBER_NAME = re.compile(
    rf"{re.escape(ABOUT)}|tables/[a-z0-9_]{{1,80}}\.jsonl"
    r"|files/[0-9a-f]{2}/[0-9a-f]{64}|keys/[A-Za-z0-9][A-Za-z0-9_.-]{0,90}"
)
_BLOCK = tarfile.BLOCKSIZE
_END = bytes(2 * _BLOCK)


class DamagedBackupError(Exception):
    """The message is a sentence that names the damage."""


def trailer(sha256: str) -> bytes:
    return f"tailshaft backup sha256 {sha256}\n".encode()


_TRAILER_BYTES = len(trailer("0" * 64))


class ArchiveWriter:
    def __init__(self, target: IO[bytes]) -> None:
        self._target = target
        self._digest = hashlib.sha256()

    def add(self, name: str, source: IO[bytes]) -> None:
        member = tarfile.TarInfo(name)
        source.seek(0, os.SEEK_END)
        member.size, member.mode, member.mtime = source.tell(), 0o600, int(time.time())
        source.seek(0)
        self._write(member.tobuf(tarfile.GNU_FORMAT))
        while chunk := source.read(CHUNK_BYTES):
            self._write(chunk)
        self._write(bytes(-member.size % _BLOCK))

    def finish(self) -> str:
        self._write(_END)
        self._target.write(trailer(self._digest.hexdigest()))
        return self._digest.hexdigest()

    def _write(self, content: bytes) -> None:
        self._digest.update(content)
        self._target.write(content)


def looks_like_backup(file: IO[bytes]) -> bool:
    file.seek(0)
    return file.read(len(ABOUT)) == ABOUT.encode()


def check_whole(file: IO[bytes], progress: Progress = no_progress) -> str:
    """The archive's hash, once every byte has been shown to agree with it."""
    size_bytes = max(file.seek(0, os.SEEK_END) - _TRAILER_BYTES, 0)
    file.seek(size_bytes)
    ending = file.read()
    if not ending.startswith(trailer("").rstrip()):
        if looks_like_backup(file):
            raise DamagedBackupError("The backup is truncated: its last line is not there.")
        raise InputError("This is not a Tailshaft backup. If it is compressed, unpack it first.")
    digest = hashlib.sha256()
    part = _Part(file, 0, size_bytes)
    while chunk := part.read(CHUNK_BYTES):
        digest.update(chunk)
        progress("Checking the backup (MB)", part.tell() // 10**6, size_bytes // 10**6)
    if ending != trailer(digest.hexdigest()):
        raise DamagedBackupError("The backup has been altered: it does not match its own hash.")
    return digest.hexdigest()


def members(file: IO[bytes]) -> Iterator[tuple[str, IO[bytes]]]:
    """Each member's name and content."""
    end = file.seek(0, os.SEEK_END) - _TRAILER_BYTES - len(_END)
    position = 0
    while position < end:
        file.seek(position)
        try:
            member = tarfile.TarInfo.frombuf(file.read(_BLOCK), "ascii", "replace")
        except tarfile.HeaderError:
            raise DamagedBackupError(f"The backup is damaged at byte {position}.") from None
        if member.type != tarfile.REGTYPE or not MEMBER_NAME.fullmatch(member.name):
            raise DamagedBackupError(printable(f"{member.name} has no place in a backup."))
        position += _BLOCK
        if not 0 <= member.size <= end - position:
            raise DamagedBackupError(f"{member.name} runs past the end of the backup.")
        yield member.name, io.BufferedReader(_Part(file, position, member.size))
        position += member.size + -member.size % _BLOCK


class _Part(io.RawIOBase):
    """A stretch of a file, as a file."""

    def __init__(self, file: IO[bytes], start: int, size_bytes: int) -> None:
        self._file, self._start, self._size_bytes = file, start, size_bytes
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._size_bytes)[whence]
        return self._position

    def readinto(self, buffer: Any) -> int:
        self._file.seek(self._start + self._position)
        content = self._file.read(max(min(len(buffer), self._size_bytes - self._position), 0))
        buffer[: len(content)] = content
        self._position += len(content)
        return len(content)
