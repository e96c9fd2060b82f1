"""Turns the TAILSHAFT_* environment variables into Django's settings, naming any that is wrong."""

import os
import re
import sqlite3
from importlib.util import find_spec
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit
from zoneinfo import ZoneInfo

import environ

from calculations.errors import InputError

SQLITE_FILE_NAME = "tailshaft.sqlite3"
_BUCKET_OPTIONS = {
    "ENDPOINT_URL": "endpoint_url",
    "REGION": "region_name",
    "ACCESS_KEY_ID": "access_key",
    "SECRET_ACCESS_KEY": "secret_key",
}


class SettingError(InputError):
    """A variable that cannot be used. Commands report it as bad input, without a traceback."""


def text(name: str, default: str = "") -> str:
    """A variable's value; one that is set but blank counts as not set."""
    return os.environ.get(name, "").strip() or default


def switch(name: str, *, default: bool) -> bool:
    value = text(name).lower()
    if not value:
        return default
    if value not in {"on", "true", "yes", "1", "off", "false", "no", "0"}:
        raise SettingError(f"{name} must be on or off, not {value!r}.")
    return value in {"on", "true", "yes", "1"}


def count(name: str, *, default: int) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or int(value) < 1:
        raise SettingError(f"{name} must be a whole number above zero, not {value!r}.")
    return int(value)


def words(name: str, default: str = "") -> list[str]:
    return text(name, default).replace(",", " ").split()


def time_zone() -> str:
    name = text("TAILSHAFT_TIME_ZONE", "Australia/Sydney")
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        raise SettingError(
            f"TAILSHAFT_TIME_ZONE must be a name like Australia/Perth, not {name!r}."
        ) from None


def secret_key() -> str:
    """The operator's own key, or a blank."""
    key = text("TAILSHAFT_SECRET_KEY")
    if 0 < len(key) < 50:
        raise SettingError("TAILSHAFT_SECRET_KEY must be at least 50 random characters.")
    return key


def data_dir() -> Path:
    """Outside the checkout by default, so that cleaning or replacing the code loses no record."""
    user_data = Path(text("XDG_DATA_HOME", "~/.local/share"))
    return Path(text("TAILSHAFT_DATA_DIR", str(user_data / "tailshaft"))).expanduser().resolve()


def timestamp_url() -> str:
    """An RFC 3161 time-stamping authority, or a blank. It may hold a password."""
    url = text("TAILSHAFT_TIMESTAMP_URL")
    try:
        parts = urlsplit(url)
        is_usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_usable = False
    if url and not is_usable:
        raise SettingError("TAILSHAFT_TIMESTAMP_URL must be an http:// or https:// address.")
    return url


def site_url() -> SplitResult:
    """The address that people use: the operator's, else the one that `serve` listens on."""
    listening = text("TAILSHAFT_LISTENING_URL", "http://127.0.0.1:8000")
    value = text("TAILSHAFT_URL", listening).rstrip("/").lower()
    try:
        url = urlsplit(value)
        usable = url.scheme in {"http", "https"} and url.hostname and url.port != 0
    except ValueError:
        usable = False
    if not usable or value != f"{url.scheme}://{url.netloc}" or "@" in value:
        raise SettingError(
            "TAILSHAFT_URL must be an address with no path, like https://tailshaft.example.org."
        )
    return url


def trusted_proxies(*, https: bool) -> list[IPv4Network | IPv6Network]:
    """The server speaks plain HTTP, so an HTTPS address means a proxy: by default, a local one."""
    names = words("TAILSHAFT_TRUSTED_PROXIES", "127.0.0.1 ::1" if https else "")
    try:
        return [ip_network(name, strict=False) for name in names]
    except ValueError as error:
        raise SettingError(f"TAILSHAFT_TRUSTED_PROXIES: {error}.") from error


def database(folder: Path) -> dict[str, Any]:
    url = text("TAILSHAFT_DATABASE_URL")
    if not url:
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": folder / SQLITE_FILE_NAME,
            "CONN_MAX_AGE": 600,
            "OPTIONS": {
                "transaction_mode": "IMMEDIATE",
                "timeout": 30,
                "init_command": "; ".join(f"PRAGMA {each}" for each in _sqlite_pragmas()),
            },
        }
    # The message leaves the value out, as it may hold a password.
    malformed = SettingError(
        "TAILSHAFT_DATABASE_URL must look like postgresql://USER:PASSWORD@HOST/DATABASE."
    )
    if not url.startswith(("postgres://", "postgresql://")):
        raise malformed
    _require_extra("postgres", module="psycopg", variable="TAILSHAFT_DATABASE_URL")
    try:
        parsed = environ.Env.db_url_config(url)
    except ValueError:
        raise malformed from None
    if not parsed.get("NAME"):
        raise malformed
    return {
        **parsed,
        "CONN_MAX_AGE": 600,
        "CONN_HEALTH_CHECKS": True,
        "OPTIONS": {"connect_timeout": 10, **parsed.get("OPTIONS", {})},
    }


def _sqlite_pragmas() -> list[str]:
    # Only macOS heeds fullfsync.
    pragmas = [
        "journal_mode=WAL",
        "synchronous=FULL",
        "fullfsync=ON",
        "journal_size_limit=67108864",
    ]
    return [*pragmas, "wal_autocheckpoint=0"] if has_wal_reset_fault() else pragmas


def has_wal_reset_fault(version: tuple[int, ...] = sqlite3.sqlite_version_info) -> bool:
    """A checkpoint that meets another connection's write can lose it (sqlite.org/wal.html)."""
    mended_in = {(3, 44): (3, 44, 6), (3, 50): (3, 50, 7)}
    return version < mended_in.get((version[0], version[1]), (3, 51, 3))


def mail_server() -> dict[str, Any]:
    url = text("TAILSHAFT_EMAIL_URL")
    if not url:
        return {"EMAIL_BACKEND": "django.core.mail.backends.dummy.EmailBackend"}
    malformed = SettingError(
        "TAILSHAFT_EMAIL_URL must look like smtp+tls://USER:PASSWORD@HOST:587 "
        "(or smtp+ssl://, or smtp:// for a relay on this machine)."
    )
    if not url.startswith(("smtp://", "smtp+tls://", "smtp+ssl://")):
        raise malformed
    try:
        parsed = environ.Env.email_url_config(url)
    except ValueError:
        raise malformed from None
    if not parsed["EMAIL_HOST"]:
        raise malformed
    usual_port = 465 if parsed.get("EMAIL_USE_SSL") else 587 if parsed.get("EMAIL_USE_TLS") else 25
    return {**parsed, "EMAIL_PORT": parsed["EMAIL_PORT"] or usual_port}


def storages(folder: Path) -> dict[str, dict[str, Any]]:
    """Where evidence and PDFs ("default"), keys ("keys") and the copy ("second") are kept."""
    stores = {"default": _storage(folder, "files"), "keys": _storage(folder, "keys")}
    if place := second_place():
        stores["second"] = _second_storage(place, folder)
    return {
        **stores,
        "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
    }


def second_place() -> str:
    """A folder's whole path, `s3://BUCKET/PREFIX`, or a blank."""
    place = text("TAILSHAFT_SECOND_PLACE")
    if not place or re.fullmatch(r"s3://[\w.-]+(/[^?#@]*)?", place):
        return place.rstrip("/")
    if not Path(place).expanduser().is_absolute():
        raise SettingError(
            "TAILSHAFT_SECOND_PLACE must be a folder's whole path, or s3://BUCKET/PREFIX."
        )
    return str(Path(place).expanduser().resolve())


def _second_storage(place: str, folder: Path) -> dict[str, Any]:
    if not place.startswith("s3://"):
        if Path(place).is_relative_to(folder):
            raise SettingError("TAILSHAFT_SECOND_PLACE must be outside the data folder.")
        return _folder(Path(place))
    bucket, _, prefix = place.removeprefix("s3://").partition("/")
    # One provider's credentials are never sent to another's address.
    own = "TAILSHAFT_SECOND_PLACE_S3"
    variables = own if any(text(f"{own}_{name}") for name in _BUCKET_OPTIONS) else "TAILSHAFT_S3"
    if (bucket, prefix, text(f"{variables}_ENDPOINT_URL")) == (
        text("TAILSHAFT_S3_BUCKET"),
        text("TAILSHAFT_S3_PREFIX").strip("/"),
        text("TAILSHAFT_S3_ENDPOINT_URL"),
    ):
        raise SettingError("TAILSHAFT_SECOND_PLACE must not be where the records themselves are.")
    _require_extra("s3", module="storages", variable="TAILSHAFT_SECOND_PLACE")
    return _bucket(bucket, prefix, variables)


def _storage(folder: Path, name: str) -> dict[str, Any]:
    bucket = text("TAILSHAFT_S3_BUCKET")
    if not bucket:
        return _folder(folder / name)
    _require_extra("s3", module="storages", variable="TAILSHAFT_S3_BUCKET")
    location = f"{text('TAILSHAFT_S3_PREFIX').strip('/')}/{name}".lstrip("/")
    return _bucket(bucket, location, "TAILSHAFT_S3")


def _folder(location: Path) -> dict[str, Any]:
    return {
        "BACKEND": "django.core.files.storage.FileSystemStorage",
        "OPTIONS": {
            "location": location,
            "file_permissions_mode": 0o600,
            "directory_permissions_mode": 0o700,
        },
    }


def _bucket(bucket: str, location: str, variables: str) -> dict[str, Any]:
    given = {
        option: text(f"{variables}_{name}") or None for name, option in _BUCKET_OPTIONS.items()
    }
    return {
        "BACKEND": "config.buckets.Bucket",
        # Larger downloads spill to a temporary file instead of staying in memory.
        "OPTIONS": {"bucket_name": bucket, "location": location, "max_memory_size": 2**22, **given},
    }


def _require_extra(extra: str, *, module: str, variable: str) -> None:
    if find_spec(module) is None:
        raise SettingError(
            f"{variable} needs Tailshaft's {extra} extra. "
            f'In the checkout, run `make install-shared` or `pip install ".[{extra}]"`.'
        )
