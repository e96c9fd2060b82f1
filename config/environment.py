"""Turns the TAILSHAFT_* environment variables into Django's settings, naming any that is wrong."""

import os
from importlib.util import find_spec
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit
from zoneinfo import ZoneInfo

import environ

from calculations.errors import InputError

SQLITE_FILE_NAME = "tailshaft.sqlite3"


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
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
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
    """Where evidence and PDFs ("default") and the installation's keys ("keys") are kept."""
    return {
        "default": _storage(folder, "files"),
        "keys": _storage(folder, "keys"),
        "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
    }


def _storage(folder: Path, name: str) -> dict[str, Any]:
    bucket = text("TAILSHAFT_S3_BUCKET")
    if not bucket:
        return {
            "BACKEND": "django.core.files.storage.FileSystemStorage",
            "OPTIONS": {
                "location": folder / name,
                "file_permissions_mode": 0o600,
                "directory_permissions_mode": 0o700,
            },
        }
    _require_extra("s3", module="storages", variable="TAILSHAFT_S3_BUCKET")
    return {
        "BACKEND": "storages.backends.s3.S3Storage",
        "OPTIONS": {
            "bucket_name": bucket,
            "location": f"{text('TAILSHAFT_S3_PREFIX').strip('/')}/{name}".lstrip("/"),
            "endpoint_url": text("TAILSHAFT_S3_ENDPOINT_URL") or None,
            "region_name": text("TAILSHAFT_S3_REGION") or None,
            "access_key": text("TAILSHAFT_S3_ACCESS_KEY_ID") or None,
            "secret_key": text("TAILSHAFT_S3_SECRET_ACCESS_KEY") or None,
            # Larger downloads spill to a temporary file instead of staying in memory.
            "max_memory_size": 4 * 1024 * 1024,
        },
    }


def _require_extra(extra: str, *, module: str, variable: str) -> None:
    if find_spec(module) is None:
        raise SettingError(
            f"{variable} needs Tailshaft's {extra} extra. "
            f'In the checkout, run `make install-shared` or `pip install ".[{extra}]"`.'
        )
