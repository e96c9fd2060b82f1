"""An S3 bucket that fails as a disk does: soon, and with an OSError."""

import base64
import hashlib
import os
import tempfile
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError, HTTPClientError
from botocore.exceptions import ConnectionError as NoConnectionError
from django.core.files import File
from storages.backends.s3 import S3Storage

from certification.records.files import StoreUnavailableError

CONNECT_TIMEOUT_S = 3
READ_TIMEOUT_S = 5  # of silence, not for the whole transfer
REST_S = 15
# Half of a web process's threads. Others queue for a turn, unless the bucket has gone quiet.
MOST_AT_ONCE = 4
PATIENCE_S = 2
ONE_REQUEST_BYTES = 128 * 1024 * 1024
_CHUNK_BYTES = 64 * 1024

# When each bucket that stopped answering may next be tried. Until then it holds up no thread.
_resting_until_s: dict[tuple[str, str], float] = {}
_in_use: "weakref.WeakSet[Bucket]" = weakref.WeakSet()


class _Turns:
    """Limits the threads that are in a bucket, since one that goes in cannot be recalled."""

    def __init__(self) -> None:
        self._freed = threading.Condition()
        self._taken = 0
        self._heard_s = 0.0

    def hear(self) -> None:
        """The bucket has given or taken some bytes, so it is at worst slow."""
        self._heard_s = time.monotonic()

    @contextmanager
    def take(self, failure: str) -> Iterator[None]:
        with self._freed:
            while self._taken >= MOST_AT_ONCE:
                left_s = self._heard_s + PATIENCE_S - time.monotonic()
                if left_s <= 0:
                    raise StoreUnavailableError(f"{failure}: it is not answering")
                self._freed.wait(left_s)
            self._taken += 1
            self.hear()  # Silence counts from the latest request.
        try:
            yield
        finally:
            with self._freed:
                self._taken -= 1
                self._freed.notify_all()


class _Upload:
    """A file that tells its bucket's turns each time that more of it is wanted."""

    def __init__(self, file: "File[bytes]", turns: _Turns) -> None:
        self._file, self._turns = file, turns

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)

    def read(self, size: int = -1) -> bytes:
        self._turns.hear()
        content: bytes = self._file.read(size)
        return content


_turns_at: dict[tuple[str, str], _Turns] = {}


class Bucket(S3Storage):  # type: ignore[misc]
    def __init__(self, **options: Any) -> None:
        config = Config(
            connect_timeout=CONNECT_TIMEOUT_S,
            read_timeout=READ_TIMEOUT_S,
            retries={"mode": "standard", "total_max_attempts": 2},
            # Several compatible stores refuse boto3's default CRC. All of them take Content-MD5.
            request_checksum_calculation="when_required",
            response_checksum_validation="when_required",
        )
        super().__init__(client_config=config, **options)
        _in_use.add(self)

    @contextmanager
    def _reaching(self, name: str) -> Iterator[_Turns]:
        which = (self.endpoint_url, self.bucket_name)
        failure = f"Cannot use the bucket {self.bucket_name}"
        turns = _turns_at.setdefault(which, _Turns())
        with self._unless_resting(which, name, failure):
            _ = self.bucket  # Making the first client is slow, and is not the bucket's silence.
            with turns.take(failure):
                yield turns

    @contextmanager
    def _unless_resting(self, which: tuple[str, str], name: str, failure: str) -> Iterator[None]:
        if which in _resting_until_s:
            if time.monotonic() < _resting_until_s.get(which, 0):
                raise StoreUnavailableError(f"{failure}: it is not answering")
            _resting_until_s[which] = time.monotonic() + REST_S  # This thread alone tries it.
        try:
            yield
        except (NoConnectionError, HTTPClientError) as error:
            _resting_until_s[which] = time.monotonic() + REST_S
            raise StoreUnavailableError(f"{failure}: it is not answering") from error
        except (ClientError, BotoCoreError, ValueError) as error:
            _resting_until_s.pop(which, None)
            if (
                isinstance(error, ClientError)
                and error.response["Error"].get("Code") == "NoSuchKey"
            ):
                raise FileNotFoundError(f"{name} is not in the bucket.") from None
            raise StoreUnavailableError(f"{failure}: {error}") from error
        _resting_until_s.pop(which, None)

    def _open(self, name: str, mode: str = "rb") -> "File[bytes]":
        """Fetches it now, so that no later read can fail in botocore's way."""
        content = tempfile.SpooledTemporaryFile(self.max_memory_size)  # noqa: SIM115
        try:
            with self._reaching(name) as turns, closing(self._object(name).get()["Body"]) as body:
                while chunk := body.read(_CHUNK_BYTES):
                    turns.hear()
                    content.write(chunk)
        except BaseException:
            content.close()
            raise
        content.seek(0)
        return File(content, name)

    def _save(self, name: str, content: "File[bytes]") -> str:
        size_bytes = content.seek(0, os.SEEK_END)
        with self._reaching(name) as turns:
            if size_bytes > ONE_REQUEST_BYTES:
                return str(super()._save(name, content))
            digest = hashlib.md5(usedforsecurity=False)
            for chunk in content.chunks():
                digest.update(chunk)
            content.seek(0)
            self._object(name).put(
                Body=_Upload(content, turns),
                ContentMD5=base64.b64encode(digest.digest()).decode(),
            )
        return name

    def _object(self, name: str) -> Any:
        return self.bucket.Object(f"{self.location}/{name}".lstrip("/"))

    def exists(self, name: str) -> bool:
        with self._reaching(name):
            return bool(super().exists(name))

    def delete(self, name: str) -> None:
        with self._reaching(name):
            super().delete(name)

    def listdir(self, name: str) -> tuple[list[str], list[str]]:
        with self._reaching(name):
            folders, names = super().listdir(name)
        return folders, names


def _drop_inherited_connections() -> None:
    """Two processes reading one socket can each be given the other's answer."""
    _turns_at.clear()  # The threads that held them are not in this process.
    for bucket in _in_use:
        bucket.__setstate__(bucket.__getstate__())  # As pickling does, which leaves them out.


os.register_at_fork(after_in_child=_drop_inherited_connections)
