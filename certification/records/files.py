"""Files kept under the SHA-256 of their content, in a local folder or an object store."""

import fcntl
import io
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from django.core.files import File
from django.core.files.storage import FileSystemStorage, storages

from certification.records.hashing import CHUNK_BYTES, SHA256, sha256_of, stream_sha256

# Names in settings.STORAGES.
FILES = "default"
KEYS = "keys"
SECOND = "second"

_UNFINISHED = ".writing-"
_ABANDONED_AFTER_S = 3600


class DamagedFileError(OSError):
    """A stored file no longer has the hash that it was sealed with."""


class StoreUnavailableError(OSError):
    """A bucket refuses or does not answer. Nothing is known of the file itself."""


def stored_name(sha256: str) -> str:
    if not SHA256.fullmatch(sha256):
        raise FileNotFoundError(f"{sha256!r} is not a SHA-256.")
    return f"{sha256[:2]}/{sha256}"


def store_bytes(content: bytes) -> str:
    """Keep `content` so that it survives a crash, and return its hash."""
    sha256 = sha256_of(content)
    # A damaged copy must not be adopted by a new record, so existing is not enough.
    if file_fault(sha256):
        write_whole(FILES, stored_name(sha256), io.BytesIO(content))
    return sha256


def open_stored(sha256: str) -> IO[bytes]:
    return storages[FILES].open(stored_name(sha256), "rb")


def read_stored(sha256: str) -> bytes:
    """A file's content, proved to be what was stored."""
    with open_stored(sha256) as file:
        content = file.read()
    if sha256_of(content) != sha256:
        raise DamagedFileError(f"files/{stored_name(sha256)} has been altered.")
    return content


def file_fault(sha256: str, *, store: str = FILES, name: str | None = None) -> str | None:
    """What is wrong with a stored file, worded to follow its name; None if nothing is.

    StoreUnavailableError if the store cannot say.
    """
    try:
        with storages[store].open(name or stored_name(sha256), "rb") as file:
            return None if stream_sha256(file) == sha256 else "has been altered"
    except FileNotFoundError:
        return "is missing"
    except StoreUnavailableError:
        raise
    except OSError as error:
        return f"cannot be read ({error.strerror or error})"


@contextmanager
def suppress_damage() -> Iterator[None]:
    """Passes over a file that is missing, altered or unreadable, but not a store that is down."""
    try:
        yield
    except StoreUnavailableError:
        raise
    except OSError:
        pass


def names_in(store: str, folder: str = "") -> Iterator[str]:
    """Every name in a store, reading one folder at a time."""
    try:
        folders, names = storages[store].listdir(folder)
    except FileNotFoundError:
        return
    yield from (folder + name for name in sorted(names) if not name.startswith("."))
    for inner in sorted(folders):
        yield from names_in(store, f"{folder}{inner}/")


def write_whole(store: str, name: str, source: IO[bytes]) -> None:
    """Write a file so that a reader finds all of it or none of it."""
    storage = storages[store]
    if isinstance(storage, FileSystemStorage):
        _write_local(Path(storage.path(name)), source)
    else:
        storage.save(name, File(source))  # An object store's write is already all or nothing.


def _write_local(path: Path, source: IO[bytes]) -> None:
    # Django's own save writes in place and never syncs, so a crash could leave half a file.
    _make_folder(path.parent)
    descriptor, temporary = tempfile.mkstemp(dir=path.parent, prefix=_UNFINISHED)
    try:
        with os.fdopen(descriptor, "wb") as file:
            shutil.copyfileobj(source, file, CHUNK_BYTES)
            file.flush()
            sync(file.fileno())
        Path(temporary).replace(path)
    finally:
        Path(temporary).unlink(missing_ok=True)
    sync_folder(path.parent)


def _make_folder(folder: Path) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent)
        folder.mkdir(mode=0o700, exist_ok=True)
        sync_folder(folder.parent)


def clear_unfinished(store: str) -> None:
    """Removes what a process left when it was killed in the middle of `write_whole`."""
    storage = storages[store]
    if isinstance(storage, FileSystemStorage):
        for path in Path(storage.location).rglob(f"{_UNFINISHED}*"):
            with suppress(FileNotFoundError):
                if time.time() - path.stat().st_mtime > _ABANDONED_AFTER_S:
                    path.unlink()


def sync(descriptor: int) -> None:
    """On macOS, `fsync` leaves the bytes in the drive's own cache."""
    if full_sync := getattr(fcntl, "F_FULLFSYNC", None):
        with suppress(OSError):  # Not every file system has it.
            fcntl.fcntl(descriptor, full_sync)
            return
    os.fsync(descriptor)


def sync_folder(folder: Path) -> None:
    """Make a new name in a folder survive a power cut."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        sync(descriptor)
    finally:
        os.close(descriptor)
