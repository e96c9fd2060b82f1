"""An S3 bucket that fails as a disk does: soon, and with an OSError."""

import base64
import hashlib
import os
import shutil
import tempfile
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
ONE_REQUEST_BYTES = 128 * 1024 * 1024

# When each bucket that stopped answering may next be tried. Until then it holds up no thread.
_resting_until_s: dict[tuple[str, str], float] = {}
_in_use: "weakref.WeakSet[Bucket]" = weakref.WeakSet()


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
    def _reaching(self, name: str) -> Iterator[None]:
        which = (self.endpoint_url, self.bucket_name)
        failure = f"Cannot use the bucket {self.bucket_name}"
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
            with self._reaching(name), closing(self._object(name).get()["Body"]) as body:
                shutil.copyfileobj(body, content)
        except BaseException:
            content.close()
            raise
        content.seek(0)
        return File(content, name)

    def _save(self, name: str, content: "File[bytes]") -> str:
        size_bytes = content.seek(0, os.SEEK_END)
        with self._reaching(name):
            if size_bytes > ONE_REQUEST_BYTES:
                return str(super()._save(name, content))
            digest = hashlib.md5(usedforsecurity=False)
            for chunk in content.chunks():
                digest.update(chunk)
            content.seek(0)
            self._object(name).put(
                Body=content.file, ContentMD5=base64.b64encode(digest.digest()).decode()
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
    for bucket in _in_use:
        bucket.__setstate__(bucket.__getstate__())  # As pickling does, which leaves them out.


os.register_at_fork(after_in_child=_drop_inherited_connections)
