"""The second place: a folder or bucket, laid out as docs/record-formats.md describes."""

import io
import json
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import IO, Any

import pyrage
from django.conf import settings
from django.core.files.storage import FileSystemStorage, storages

from calculations.errors import InputError
from certification.models import LedgerEntry
from certification.records.files import SECOND, DamagedFileError, names_in, write_whole
from certification.records.hashing import json_object, stream_sha256

COPY_FORMAT = 1
ABOUT = "tailshaft-copy.json"
IDENTITY = "identity.age"
ENTRIES_PER_FOLDER = 1000
HASH_DIGITS = 16
_POSITION = re.compile(r".*entry-(\d+)-([0-9a-f]{16})\.(?:json|tar)")


@dataclass(frozen=True)
class Stored:
    """A backup or a ledger entry, whose name says where it stands in which ledger."""

    name: str
    sequence: int
    hash_start: str


def position_name(sequence: int, entry_hash: str) -> str:
    return f"entry-{sequence:09d}-{entry_hash[:HASH_DIGITS]}"


def entry_name(entry: LedgerEntry) -> str:
    folder = entry.sequence // ENTRIES_PER_FOLDER
    return f"ledger/{folder:06d}/{position_name(entry.sequence, entry.entry_hash)}.json"


def is_in_ledger(stored: Stored) -> bool:
    same = LedgerEntry.objects.filter(pk=stored.sequence, entry_hash__startswith=stored.hash_start)
    return same.exists()


def scratch_file() -> IO[bytes]:
    return tempfile.SpooledTemporaryFile(4 * 1024 * 1024)


def holds_a_copy() -> bool:
    """Whoever's it is, and whatever its passphrase."""
    _require_mounted()
    with suppress(FileNotFoundError):
        return bool(_read_plain(ABOUT))
    return False


def _require_mounted() -> None:
    storage = storages[SECOND]
    if isinstance(storage, FileSystemStorage) and not Path(storage.location).is_dir():
        # Making it could quietly put the copy on the server's own disk.
        raise InputError(f"The second place, {storage.location}, is not a folder. Is it mounted?")


class Place:
    """Names are given without the `.age` that an encrypted place adds."""

    def __init__(self, about: dict[str, Any]) -> None:
        self.installation = str(about.get("installation"))  # the hash of its first ledger entry
        self.identity = _identity_of(about)
        self._suffix = ".age" if self.identity else ""

    @classmethod
    def find(cls) -> "Place | None":
        """None if nothing has been copied there yet."""
        _require_mounted()
        try:
            about = json_object(_read_plain(ABOUT))
        except FileNotFoundError:
            return None
        except ValueError:
            raise InputError(f"The second place's {ABOUT} is damaged.") from None
        if about.get("format") != COPY_FORMAT:
            raise InputError("The second place was written by a later version of Tailshaft.")
        return cls(about)

    @classmethod
    def own(cls) -> "Place | None":
        """This installation's copy, if it has been begun. InputError if it is another's."""
        place = cls.find()
        if place and place.installation != _installation():
            raise InputError(
                f"The second place, {settings.SECOND_PLACE}, holds another installation's copy, "
                "which has been left alone. Restore from it, or name an empty place."
            )
        return place

    @classmethod
    def for_writing(cls) -> "Place":
        place = cls.own() or cls._begin()
        if settings.BACKUP_PASSPHRASE and not place.identity:
            raise InputError(
                "The second place was begun without a passphrase, so nothing more is sent to it. "
                "Name an empty place for the encrypted copy."
            )
        return place

    @classmethod
    def _begin(cls) -> "Place":
        if any(names_in(SECOND, "backups/")):
            raise InputError(f"The second place has lost its {ABOUT}. Name an empty place.")
        passphrase = settings.BACKUP_PASSPHRASE
        if passphrase:
            identity = f"{pyrage.x25519.Identity.generate()}\n".encode()
            write_whole(
                SECOND, IDENTITY, io.BytesIO(pyrage.passphrase.encrypt(identity, passphrase))
            )
        about = {
            "format": COPY_FORMAT,
            "installation": _installation(),
            "encrypted": bool(passphrase),
        }
        write_whole(SECOND, ABOUT, io.BytesIO(json.dumps(about).encode()))
        return cls(about)

    def put(self, name: str, source: IO[bytes]) -> None:
        source.seek(0)
        if not self.identity:
            write_whole(SECOND, name, source)
            return
        with scratch_file() as encrypted:
            pyrage.encrypt_io(source, encrypted, [self.identity.to_public()])
            encrypted.seek(0)
            write_whole(SECOND, name + self._suffix, encrypted)

    def get(self, name: str) -> IO[bytes]:
        content = scratch_file()
        try:
            with storages[SECOND].open(name + self._suffix, "rb") as file:
                if self.identity:
                    _decrypt(name, file, content, self.identity)
                else:
                    shutil.copyfileobj(file, content)
        except BaseException:
            content.close()
            raise
        content.seek(0)
        return content

    def reads_back(self, name: str, sha256: str) -> bool:
        with suppress(FileNotFoundError, DamagedFileError), self.get(name) as file:
            return stream_sha256(file) == sha256
        return False

    def has(self, name: str) -> bool:
        return storages[SECOND].exists(name + self._suffix)

    def delete(self, name: str) -> None:
        storages[SECOND].delete(name + self._suffix)

    def names(self, folder: str) -> Iterator[str]:
        return (name.removesuffix(self._suffix) for name in names_in(SECOND, folder))

    def backups(self) -> list[Stored]:
        """Oldest first, by the count that begins each name: a clock can be wrong."""
        return _positioned(self.names("backups/"))

    def ledger_folders(self) -> list[int]:
        try:
            folders, _ = storages[SECOND].listdir("ledger")
        except FileNotFoundError:
            return []
        return sorted(int(folder) for folder in folders if folder.isdecimal())

    def entries_in(self, folder: int) -> list[Stored]:
        return _positioned(self.names(f"ledger/{folder:06d}/"))

    def entries_from(self, sequence: int) -> Iterator[Stored]:
        for folder in self.ledger_folders():
            if folder >= sequence // ENTRIES_PER_FOLDER:
                yield from (each for each in self.entries_in(folder) if each.sequence >= sequence)


def _installation() -> str:
    return LedgerEntry.objects.filter(pk=1).values_list("entry_hash", flat=True).first() or ""


def _positioned(names: Iterable[str]) -> list[Stored]:
    matches = filter(None, map(_POSITION.fullmatch, sorted(names)))
    return [Stored(match[0], int(match[1]), match[2]) for match in matches]


def _read_plain(name: str) -> bytes:
    with storages[SECOND].open(name, "rb") as file:
        return bytes(file.read(64 * 1024))


def _identity_of(about: dict[str, Any]) -> Any:
    if not about.get("encrypted"):
        return None
    if not settings.BACKUP_PASSPHRASE:
        raise InputError("The second place is encrypted. Set TAILSHAFT_BACKUP_PASSPHRASE.")
    identity = _unlocked(_read_plain(IDENTITY), settings.BACKUP_PASSPHRASE)
    if identity is None:
        raise InputError("TAILSHAFT_BACKUP_PASSPHRASE does not open the second place.")
    return pyrage.x25519.Identity.from_str(identity)


@lru_cache(maxsize=2)
def _unlocked(locked: bytes, passphrase: str) -> str | None:
    """A passphrase is slow by design, so it locks one key, and that key every file."""
    try:
        return str(pyrage.passphrase.decrypt(locked, passphrase).decode().strip())
    except pyrage.DecryptError:
        return None


def _decrypt(name: str, source: IO[bytes], target: IO[bytes], identity: Any) -> None:
    try:
        pyrage.decrypt_io(source, target, [identity])
    except (pyrage.DecryptError, OSError) as error:
        raise DamagedFileError(f"The second place's {name} does not decrypt: {error}") from None
