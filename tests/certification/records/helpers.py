"""Records to test with, and the means to damage them."""

import functools
import hashlib
import io
import zipfile
from contextlib import contextmanager
from pathlib import Path

from django.core.files.storage import storages
from django.db import connection
from PIL import Image
from pypdf import PdfWriter

from certification.models import EvidenceKind, Record, State
from certification.procedure.evidence import add_evidence
from certification.procedure.issuing import Particulars, issue
from certification.procedure.transitions import move
from certification.records import triggers
from certification.records.packs.writing import pack_chunks
from certification.uploads import Upload

# The quickest route to a certificate: no layout to check.
TO_SPECIFICATION = {
    "proposed": None,
    "within_manufacturer_specification": True,
    "manufacturer_document": "Sample body builder’s guide",
}


def small_documents(snapshot_bytes, **options):
    def pdf(name):
        writer, content = PdfWriter(), io.BytesIO()
        writer.add_blank_page(595, 842)
        writer.add_metadata({"/Title": f"{name} {hashlib.sha256(snapshot_bytes).hexdigest()}"})
        writer.write(content)
        return content.getvalue()

    return {name: pdf(name) for name in ("checklist", "report", "certificate")}


@functools.cache
def photo(colour="red", name="under side.jpg"):
    def jpeg(side_px):
        content = io.BytesIO()
        Image.new("RGB", (side_px, side_px), colour).save(content, "JPEG")
        return content.getvalue()

    return Upload(name=name, content=jpeg(64), media_type="image/jpeg", preview=jpeg(32))


def ready_job(world, *, photos=(), **options):
    walk = world.walk(**TO_SPECIFICATION | options)
    add_evidence(job=walk.job, actor=walk.modifier, kind=EvidenceKind.WORK, uploads=photos)
    return walk.to(State.ISSUE)


def sign(job, *, number="", plate="", commissioned_on=None):
    job.refresh_from_db()
    particulars = Particulars(number, plate, "Door pillar", commissioned_on)
    return issue(job=job, actor=job.examiner, seen_version=job.version, particulars=particulars)


def seal(world, *, number="", plate="", commissioned_on=None, **options):
    job = ready_job(world, **options)
    return sign(job, number=number, plate=plate, commissioned_on=commissioned_on)


def correct(record, **particulars):
    job = record.modification
    move(job=job, actor=job.examiner, name="correct", seen_version=None, note="Wrong plate number")
    return sign(job, number=record.certificate_number, **particulars)


def path_of(record, role, name=None):
    files = record.files.filter(role=role)
    sha256 = (files.get(name=name) if name else files.first()).sha256
    return Path(storages["default"].path(f"{sha256[:2]}/{sha256}"))


def flipped(content, position=None):
    position = len(content) // 2 if position is None else position
    return content[:position] + bytes([content[position] ^ 1]) + content[position + 1 :]


def flip_a_bit(path):
    path.write_bytes(flipped(path.read_bytes()))


@contextmanager
def triggers_dropped():
    """As the database's owner could, putting them back afterwards to hide it."""
    connection.check_constraints()  # PostgreSQL alters no table that has checks outstanding.
    triggers.remove(connection)
    yield
    triggers.install(connection)


def sql(*statements):
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def pack_of(*records, user=None):
    chosen = Record.objects.filter(pk__in=[record.pk for record in records])
    return b"".join(pack_chunks(chosen, user=user))


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, file in files.items():
            archive.writestr(name, file)
    return content.getvalue()
