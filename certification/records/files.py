"""Files kept under the SHA-256 of their content, in Django's default storage."""

import hashlib
import io
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from django.core.files import File
from django.core.files.storage import FileSystemStorage, storages

CHUNK_BYTES = 1024 * 1024
SHA256 = re.compile(r"[0-9a-f]{64}")


class DamagedFileError(OSError):
    """A stored file no longer has the hash that it is named for."""


def sha256_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def stored_name(sha256: str) -> str:
    if not SHA256.fullmatch(sha256):
        raise FileNotFoundError(f"{sha256!r} is not a SHA-256.")
    return f"files/{sha256[:2]}/{sha256}"


def store_bytes(content: bytes) -> str:
    """Keep `content` so that it survives a crash, and return its hash."""
    sha256 = sha256_of(content)
    # A damaged copy must not be adopted by a new record, so existing is not enough.
    if file_fault(sha256):
        write_whole(stored_name(sha256), io.BytesIO(content))
    return sha256


def open_stored(sha256: str) -> IO[bytes]:
    return open_named(stored_name(sha256))


def read_stored(sha256: str) -> bytes:
    """A file's content, proved to be what was stored."""
    with open_stored(sha256) as file:
        content = file.read()
    if sha256_of(content) != sha256:
        raise DamagedFileError(f"{stored_name(sha256)} has been altered.")
    return content


def stored_size_bytes(sha256: str) -> int:
    return storages["default"].size(stored_name(sha256))


def file_fault(sha256: str, name: str | None = None) -> str | None:
    """What is wrong with a stored file, worded to follow its name; None if nothing is."""
    try:
        with open_named(name or stored_name(sha256)) as file:
            return None if stream_sha256(file) == sha256 else "has been altered"
    except FileNotFoundError:
        return "is missing"
    except OSError as error:
        return f"cannot be read ({error.strerror or error})"


def stream_sha256(file: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while chunk := file.read(CHUNK_BYTES):
        digest.update(chunk)
    return digest.hexdigest()


def open_named(name: str) -> IO[bytes]:
    return storages["default"].open(name, "rb")


def delete_named(name: str) -> None:
    storages["default"].delete(name)


def names_under(folder: str) -> Iterator[str]:
    """Every stored name below a folder, reading one folder at a time."""
    try:
        folders, names = storages["default"].listdir(folder)
    except FileNotFoundError:
        return
    yield from (f"{folder}/{name}" for name in sorted(names) if not name.startswith("."))
    for inner in sorted(folders):
        yield from names_under(f"{folder}/{inner}")


def write_whole(name: str, source: IO[bytes]) -> None:
    """Write a file so that a reader finds all of it or none of it."""
    storage = storages["default"]
    if isinstance(storage, FileSystemStorage):
        _write_local(Path(storage.path(name)), source)
    elif (saved := storage.save(name, File(source))) != name:
        # An object store's write is atomic, but one set never to overwrite picks another name.
        storage.delete(saved)
        if not storage.exists(name):
            raise OSError(f"The storage did not keep {name} under that name.")


def _write_local(path: Path, source: IO[bytes]) -> None:
    # Django's own save writes in place and never syncs, so a crash could leave half a file.
    _make_folder(path.parent)
    descriptor, temporary = tempfile.mkstemp(dir=path.parent, prefix=".writing-")
    try:
        with os.fdopen(descriptor, "wb") as file:
            shutil.copyfileobj(source, file, CHUNK_BYTES)
            file.flush()
            os.fsync(file.fileno())
        Path(temporary).replace(path)
    finally:
        Path(temporary).unlink(missing_ok=True)
    sync_folder(path.parent)


def _make_folder(folder: Path) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent)
        folder.mkdir(mode=0o700, exist_ok=True)
        sync_folder(folder.parent)


def sync_folder(folder: Path) -> None:
    """Make a new name in a folder survive a power cut."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
