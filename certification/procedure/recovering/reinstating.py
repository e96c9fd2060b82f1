"""Makes a lost record's rows again from its snapshot, with a job for it if that is lost too."""

from datetime import date
from typing import Any

from django.db.models import F

from calculations.placeholders import normalise
from certification.documents.snapshot import Snapshot
from certification.models import (
    Modification,
    NumberKind,
    Organisation,
    Record,
    ReservedNumber,
    State,
    Vehicle,
)
from certification.records.files import read_stored
from certification.records.sealing import create_rows


def reinstate(issuing: dict[str, Any]) -> Record:
    """Its files must be in the store. ValueError if it clashes with what is here now."""
    number, details = issuing["record"], issuing["details"]
    snapshot = Snapshot.read(read_stored(details["snapshot_sha256"]))
    earlier = snapshot.seal.supersedes if snapshot.seal else None
    if Record.objects.filter(pk=number).exists():
        raise ValueError("another record has its number")
    if earlier and Record.objects.filter(supersedes=earlier.record).exists():
        raise ValueError("the record that it corrects has been corrected again since")
    job = Modification.objects.filter(pk=snapshot.job.id or 0).first() or _stand_in(snapshot)
    record = create_rows(number, details, snapshot)
    reserve_numbers(snapshot, job)
    return record


def close_job(record: Record, snapshot: Snapshot) -> None:
    """The backup may hold the job as it was before its issue, even with another practice."""
    job = record.modification
    if job.records.filter(pk__gt=record.pk).exists():
        return
    if not job.practice or job.practice.name != snapshot.examiner.practice.name:
        job.practice, job.examiner = _practice(snapshot), None
    job.state, job.correction_reason, job.version = State.ISSUED, "", F("version") + 1
    job.certificate_number, job.plate_number = record.certificate_number, record.plate_number
    job.plate_position = snapshot.certificate.plate_position
    job.commissioned_on = record.commissioned_on
    job.save()


def reserve_numbers(snapshot: Snapshot, job: Modification | None) -> None:
    certificate = snapshot.certificate
    for kind, number in (
        (NumberKind.CERTIFICATE, certificate.number),
        (NumberKind.PLATE, certificate.plate_number),
    ):
        key = {
            "scheme": snapshot.examiner.scheme,
            "kind": kind,
            "normalised": normalise(number)[:120],
        }
        ReservedNumber.objects.filter(is_issued=False, **key).delete()
        issued = {"modification": job, "number": number, "is_issued": True}
        ReservedNumber.objects.get_or_create(defaults=issued, **key)


def _stand_in(snapshot: Snapshot) -> Modification:
    practice, described = _practice(snapshot), dict(snapshot.vehicle)
    names = {field.name for field in Vehicle._meta.concrete_fields} & described.keys()
    particulars = {name: described[name] for name in names if described[name] is not None}
    particulars["manufactured"] = date.fromisoformat(f"{snapshot.vehicle.manufactured}-01")
    # The modifier is only named: anyone can sign up a shop under that name.
    return Modification.objects.create(
        pk=snapshot.job.id,
        vehicle=Vehicle.objects.create(owner=practice, **particulars),
        practice=practice,
        modifier_name=snapshot.modifier.name,
        modifier_address=snapshot.modifier.address,
        kind_of_work=snapshot.job.kind_of_work,
        state=State.ISSUED,
    )


def _practice(snapshot: Snapshot) -> Organisation:
    """Known by its examiner's accreditation, which only an administrator can record."""
    examiner = snapshot.examiner
    particulars = {name: getattr(examiner.practice, name) for name in ("name", "abn", "address")}
    accredited = Organisation.objects.filter(
        name=particulars["name"],
        memberships__is_examiner=True,
        memberships__user__accreditations__ave_number=examiner.ave_number,
        memberships__user__accreditations__scheme=examiner.scheme,
    )
    unclaimed = Organisation.objects.filter(memberships=None, **particulars)
    return accredited.first() or unclaimed.first() or Organisation.objects.create(**particulars)
