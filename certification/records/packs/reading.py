"""Reads a ZIP of unknown origin, in bounded time and memory. Nothing is ever extracted."""

import os
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from calculations.errors import InputError
from certification.records.hashing import stream_sha256
from certification.records.packs import paths
from certification.records.packs.directory import UnlistedZipFile, entries
from certification.records.packs.scratch import ScratchDict

MAX_EXPANSION = 100  # A real pack is mostly PDFs and photos, which do not compress at all.
MAX_LINE_BYTES = 256 * 1024
MAX_SMALL_FILE_BYTES = 64 * 1024

# Each of these comes out of `zipfile` for one kind of damage or another.
_ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    OverflowError,
)


class DamagedPackError(Exception):
    """The message is a sentence that names the damage."""


class PackReader:
    def __init__(self, file: IO[bytes]) -> None:
        size_bytes = file.seek(0, os.SEEK_END)
        self.members = ScratchDict[zipfile.ZipInfo]()
        doubled, unpacked_bytes = None, 0
        try:
            prefix = _top_folder(member.filename for member in _files_in(file))
            for member in _files_in(file):
                name = member.filename.removeprefix(prefix)
                doubled = name if name in self.members else doubled
                self.members[name] = member
                unpacked_bytes += member.file_size
        except _ZIP_ERRORS:
            file.seek(0)
            if file.read(2) != b"PK":
                raise InputError("This is not a ZIP file, so it is not an audit pack.") from None
            raise DamagedPackError("The ZIP is cut short or damaged.") from None
        if not any(name in self.members for name in (paths.SUMS, paths.LEDGER, paths.ABOUT)):
            raise InputError("This ZIP is not a Tailshaft audit pack.")
        if doubled is not None:
            raise DamagedPackError(f"The ZIP holds more than one {doubled}.")
        if unpacked_bytes > MAX_EXPANSION * size_bytes:
            raise DamagedPackError("The ZIP claims to unpack to far more than any real pack.")
        self._zip = UnlistedZipFile(file)

    @contextmanager
    def _open(self, name: str) -> Iterator[IO[bytes]]:
        member = self.members.get(name)
        if member is None:
            raise DamagedPackError(f"{name} is missing.")
        # Only these two are unpacked a bounded piece at a time.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise DamagedPackError(f"{name} is compressed in a way that a pack never is.")
        try:
            with self._zip.open(member) as file:
                yield file
        except _ZIP_ERRORS:
            raise DamagedPackError(f"{name} has been altered: it does not unpack.") from None

    def sha256(self, name: str) -> str:
        with self._open(name) as file:
            return stream_sha256(file)

    def read(self, name: str, limit_bytes: int = MAX_SMALL_FILE_BYTES) -> bytes:
        with self._open(name) as file:
            if self.members[name].file_size > limit_bytes:
                raise DamagedPackError(f"{name} is larger than it could really be.")
            return file.read(limit_bytes)

    def lines(self, name: str) -> Iterator[bytes]:
        with self._open(name) as file:
            while line := file.readline(MAX_LINE_BYTES):
                if not line.endswith(b"\n"):
                    raise DamagedPackError(f"{name} has a line that is cut short or too long.")
                yield line[:-1]


def _files_in(file: IO[bytes]) -> Iterator[zipfile.ZipInfo]:
    """Without what a desktop adds when someone unpacks a pack and zips it again."""
    for entry in entries(file):
        name = entry.filename
        if not (name.endswith(("/", ".DS_Store")) or name.startswith("__MACOSX/")):
            yield entry


def _top_folder(names: Iterator[str]) -> str:
    """Zipping the unpacked folder puts everything one level down."""
    top = "".join(next(names, "").partition("/")[:2])
    is_shared = top.endswith("/") and all(name.startswith(top) for name in names)
    return top if is_shared and top not in ("/", "../") else ""
