"""A ZIP's directory, read an entry at a time. `zipfile` would hold all of it in memory.

It is stricter than `zipfile`, so that what verifies is what any other program would unpack.
"""

import io
import os
import struct
from collections.abc import Iterator
from typing import IO, Any
from zipfile import BadZipFile, ZipFile, ZipInfo

# The records of PKWARE's APPNOTE.TXT, sections 4.3.12 to 4.3.16; x marks a byte not needed.
_ENTRY = struct.Struct("<4s2xBx2H4x3L3H8xL")
_END = struct.Struct("<4s4x2H2LH")
_END_64 = struct.Struct("<4s28x3Q")
_LOCATOR_64 = struct.Struct("<4sLQL")
_EXTRA = struct.Struct("<2H")
_MAX_COMMENT_BYTES = 0xFFFF
_IN_ZIP64_EXTRA = 0xFFFFFFFF
_UTF8_FLAG = 0x800
_LATEST_VERSION = 63


class UnlistedZipFile(ZipFile):
    """Opens the entries that it is handed, without reading the directory itself."""

    def __init__(self, file: IO[bytes], *args: Any, **kwargs: Any) -> None:
        super().__init__(io.BufferedReader(_WithEmptyDirectory(file)), *args, **kwargs)


class _WithEmptyDirectory(io.RawIOBase):
    """A ZIP, followed by the ending of one that holds nothing: all that `zipfile` then reads."""

    _ENDING = bytes(_LOCATOR_64.size) + b"PK\5\6".ljust(_END.size, b"\0")

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._size_bytes, self._position = file, file.seek(0, os.SEEK_END), 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        position = offset + (0, self._position, self._size_bytes + len(self._ENDING))[whence]
        if position < 0:
            raise OSError("That is before the start of the file.")
        self._position = position
        return position

    def readinto(self, buffer: Any) -> int:
        if self._position < self._size_bytes:
            self._file.seek(self._position)
            content = self._file.read(len(buffer))
        else:
            content = self._ENDING[self._position - self._size_bytes :][: len(buffer)]
        buffer[: len(content)] = content
        self._position += len(content)
        return len(content)


def entries(file: IO[bytes]) -> Iterator[ZipInfo]:
    """BadZipFile, ValueError or struct.error if the directory is damaged."""
    count, position, end = _find_directory(file)
    while position < end:
        file.seek(position)
        entry = _read_entry(file)
        count, position = count - 1, file.tell()
        yield entry
    if count or position != end:
        raise BadZipFile("The directory is not the size that it claims.")


def _find_directory(file: IO[bytes]) -> tuple[int, int, int]:
    """How many entries it has, and where it starts and ends."""
    size_bytes = file.seek(0, os.SEEK_END)
    tail_start = file.seek(max(size_bytes - _END.size - _MAX_COMMENT_BYTES, 0))
    end = file.seek(tail_start + file.read().rindex(b"PK\5\6"))
    _, _, count, length, start, _ = _END.unpack(file.read(_END.size))

    file.seek(max(end - _LOCATOR_64.size, 0))
    mark, disk, end_64, disks = _LOCATOR_64.unpack(file.read(_LOCATOR_64.size))
    if mark == b"PK\6\7":
        end = file.seek(end - _LOCATOR_64.size - _END_64.size)
        mark, count, length, start = _END_64.unpack(file.read(_END_64.size))
        if mark != b"PK\6\6" or end_64 != end or disk or disks > 1:
            raise BadZipFile("The ZIP64 ending is damaged.")
    if start + length != end:
        raise BadZipFile("The directory is not where it claims.")
    return count, start, end


def _read_entry(file: IO[bytes]) -> ZipInfo:
    mark, version, flags, method, crc, packed, size, *lengths, offset = _ENTRY.unpack(
        file.read(_ENTRY.size)
    )
    if mark != b"PK\1\2" or version > _LATEST_VERSION:
        raise BadZipFile("A directory entry is damaged.")
    name, extra, _ = map(file.read, lengths)
    entry = ZipInfo(name.decode("utf-8" if flags & _UTF8_FLAG else "cp437"))
    entry.flag_bits, entry.compress_type, entry.CRC = flags, method, crc
    entry.file_size, entry.compress_size, entry.header_offset = _widened(
        [size, packed, offset], extra
    )
    return entry


def _widened(values: list[int], extra: bytes) -> list[int]:
    """A value too large for its field is in the ZIP64 part of the entry's extra data."""
    while len(extra) >= _EXTRA.size:
        kind, length = _EXTRA.unpack_from(extra)
        part, extra = extra[_EXTRA.size :][:length], extra[_EXTRA.size + length :]
        if len(part) < length:
            raise BadZipFile("An entry's extra data is cut short.")
        if kind == 1:
            places = [place for place, value in enumerate(values) if value == _IN_ZIP64_EXTRA]
            for place, wide in zip(
                places, struct.unpack_from(f"<{len(places)}Q", part), strict=True
            ):
                values[place] = wide
    return values
