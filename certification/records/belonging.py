"""Whether the database, and the keys and files beside it, are one installation's."""

from pathlib import Path

from django.conf import settings
from django.db import connection

from calculations.errors import InputError
from certification.models import LedgerEntry, User
from certification.records.backups.place import holds_a_copy
from certification.records.chain import Kind
from certification.records.files import FILES, KEYS, names_in


def require_database_of_store() -> None:
    """Without this, a lost database would quietly become a new installation."""
    if not _database_is_blank():
        return
    if _signing_keys() or _has_files():
        raise InputError(
            f"The database is missing or empty, but {_store()} holds an installation’s keys or "
            "files. Nothing has been changed. If a setting is wrong or a disk is not mounted, put "
            "that right. If the database is lost, keep those files, name an empty folder with "
            "TAILSHAFT_DATA_DIR, and run `tailshaft restore` on the second place or a backup. "
            "To start afresh, name another data folder or prefix."
        )
    if settings.SECOND_PLACE and holds_a_copy():
        raise InputError(
            f"The database is missing or empty, but the second place, {settings.SECOND_PLACE}, "
            "holds an installation’s copy. Nothing has been changed. If a setting is wrong or a "
            "disk is not mounted, put that right. If the machine was lost, run "
            "`tailshaft restore`. To start afresh, name an empty second place."
        )


def require_store_of_database() -> None:
    """A lost signing key alone is no reason to stop: the records can still be served."""
    if not _has_rows(LedgerEntry._meta.db_table):
        return
    stored = _signing_keys()
    bodies = LedgerEntry.objects.filter(kind=Kind.KEY).values_list("body", flat=True)
    own = {
        name for name in stored for body in bodies if name[len("signing-") : -len(".pem")] in body
    }
    if stored and bodies and not own:
        found = "another installation’s keys"
    elif not any(names_in(KEYS)) and not _has_files():
        found = "none of its keys or files"
    else:
        return
    raise InputError(
        f"The database is in use, but {_store()} holds {found}. Nothing has been changed. Check "
        "TAILSHAFT_DATA_DIR, TAILSHAFT_S3_BUCKET and TAILSHAFT_S3_PREFIX. If they are lost, "
        "restore from the second place or a backup; with neither, run "
        "`tailshaft manage signing_key --new`."
    )


def _database_is_blank() -> bool:
    if connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).is_file():
        return True  # Connecting would make the file.
    return not any(_has_rows(model._meta.db_table) for model in (LedgerEntry, User))


def _has_rows(table: str) -> bool:
    """By SQL, as the database may still await this version's migrations."""
    if table not in connection.introspection.table_names():
        return False
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT 1 FROM {table} LIMIT 1")
        return cursor.fetchone() is not None


def _signing_keys() -> list[str]:
    return [name for name in names_in(KEYS) if name.startswith("signing-")]


def _has_files() -> bool:
    return any(names_in(FILES))


def _store() -> str:
    options = settings.STORAGES[KEYS]["OPTIONS"]
    if "bucket_name" not in options:
        return f"the data folder {settings.DATA_DIR}"
    prefix = options["location"].removesuffix("keys").strip("/")
    return f"the bucket {options['bucket_name']} ({f'prefix {prefix}' if prefix else 'no prefix'})"
