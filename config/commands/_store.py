"""What `verify`, `backup` and `restore` share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from calculations.errors import InputError
from config.startup import start_django


def open_input(path: Path) -> IO[bytes]:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a file.")
        return path.open("rb")
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


def open_installation() -> None:
    """Start Django on an installation that exists, creating nothing where there is none."""
    start_django()
    from django.conf import settings
    from django.db import connection

    from certification.records.belonging import require_database_of_store

    require_database_of_store()
    if connection.vendor == "sqlite":
        place = str(settings.DATA_DIR)
        exists = Path(connection.settings_dict["NAME"]).is_file()
    else:
        place, exists = "the PostgreSQL database", True
    if not exists or "django_migrations" not in connection.introspection.table_names():
        raise InputError(
            f"There is no Tailshaft installation in {place}. "
            "TAILSHAFT_DATA_DIR names the data folder."
        )


@contextmanager
def naming_outside_faults(doing: str) -> Iterator[None]:
    """A full disk, a lost connection or an absent bucket is a message, not a traceback."""
    from django.db import Error

    try:
        yield
    except OSError as error:
        where = f" ({error.filename})" if error.filename else ""
        raise InputError(f"Cannot {doing}: {error.strerror or error}{where}.") from error
    except Error as error:
        raise InputError(f"Cannot {doing}: {str(error).strip()}") from error
