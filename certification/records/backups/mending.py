"""Puts back from the second place the files and signing keys that are missing or altered here."""

import io
from collections.abc import Iterator
from contextlib import suppress

from django.conf import settings

from calculations.errors import InputError
from certification.records import ledger
from certification.records.backups import archive
from certification.records.backups.place import Place
from certification.records.backups.writing import FOLDERS
from certification.records.chain import Kind
from certification.records.disposal import is_needed
from certification.records.files import DamagedFileError, file_fault, write_whole
from certification.records.hashing import sha256_of
from certification.records.signed import signed_index


def mend_from_second_place() -> list[str]:
    """The names of those mended. A copy is taken only if it has the hash that was recorded."""
    place = Place.own() if settings.SECOND_PLACE else None
    if place is None:
        raise InputError("There is no second copy. TAILSHAFT_SECOND_PLACE names its place.")
    mended = []
    for path, sha256 in _wanted(place):
        folder, _, name = path.partition("/")
        if file_fault(sha256, store=FOLDERS[folder], name=name):
            with suppress(FileNotFoundError, DamagedFileError), place.get(path) as file:
                if sha256_of(content := file.read()) == sha256:
                    write_whole(FOLDERS[folder], name, io.BytesIO(content))
                    mended.append(path)
    return mended


def _wanted(place: Place) -> Iterator[tuple[str, str]]:
    for body in signed_index().of_kind(Kind.KEY):
        details = body["details"]
        yield f"keys/{ledger.key_file_name(details['fingerprint'])}", details["file_sha256"]
    for path in filter(archive.MEMBER_NAME.fullmatch, place.names("files/")):
        if is_needed(sha256 := path.rpartition("/")[2]):
            yield path, sha256
