"""Step 7: issuing. Rendering is slow, so it runs between two short transactions, with no lock."""

from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.utils import timezone

from certification import permissions
from certification.models import Accreditation, Modification, NumberKind, Record, State, User
from certification.procedure import as_read, numbers
from certification.procedure.dossier import Dossier, checking_each_layout_once
from certification.procedure.editing import Refused, lock, require_unchanged
from certification.procedure.handing_over import stop_mailed_copies
from certification.procedure.other_codes import is_remark
from certification.procedure.signing_mail import mail_checkpoint
from certification.procedure.snapshot import Signature, take_snapshot
from certification.procedure.transitions import move, require_allowed
from certification.records.sealing import commit_record, prepare_record


@dataclass(frozen=True)
class Particulars:
    """What the examiner enters at step 7. A blank number is drawn from the practice's sequence."""

    certificate_number: str
    plate_number: str
    plate_position: str
    commissioned_on: date | None = None
    comments: str = ""


def latest_record(job: Modification) -> Record | None:
    return job.records.order_by("pk").last()


@checking_each_layout_once()
def issue(
    *,
    job: Modification,
    actor: User,
    seen_version: int,
    particulars: Particulars,
    confirmed_by: str = "password",
    accreditation_id: int | None = None,
    site_url: str | None = None,
    read: str | None = None,
    print_private_address: bool = False,
) -> Record:
    """Seal the job's record. A second call for the same job returns the first one's record.

    `read` is the `as_read.mark_of` what the signer was shown.
    """
    with transaction.atomic():
        signed = lock(job=job, actor=actor, seen_version=None)
        if record := _already_issued(signed):
            return record
        accreditation = _admit(signed, actor, seen_version, accreditation_id)
        if read:
            as_read.require_as_read(signed, actor, read)
        mark = read or as_read.mark_of(signed, actor)
        _fill_in(signed, particulars, accreditation.scheme)
        supersedes = latest_record(signed)
        signature = Signature(actor, accreditation, timezone.now(), confirmed_by)
        snapshot = take_snapshot(job=signed, signature=signature)

    prepared = prepare_record(
        snapshot=snapshot,
        supersedes=supersedes,
        site_url=site_url,
        print_private_address=print_private_address,
    )

    with transaction.atomic():
        locked = lock(job=job, actor=actor, seen_version=None)
        if record := _already_issued(locked):
            return record
        if locked.version != signed.version:
            raise Refused("The job changed while it was being signed. Review it and sign again.")
        _admit(locked, actor, signed.version, accreditation.pk)
        as_read.require_as_read(locked, actor, mark)
        numbers.settle(
            job=locked,
            scheme=accreditation.scheme,
            certificate=signed.certificate_number,
            plate=signed.plate_number,
        )
        signed.examiner = actor
        signed.save()
        record = commit_record(
            prepared=prepared, modification=signed, actor=actor, supersedes=supersedes
        )
        move(job=job, actor=actor, name="issue", seen_version=signed.version)
        if supersedes:
            stop_mailed_copies(supersedes)
        mail_checkpoint(record=record, signer=actor)
    return record


def _already_issued(job: Modification) -> Record | None:
    return latest_record(job) if job.state == State.ISSUED else None


def _admit(
    job: Modification, actor: User, seen_version: int, accreditation_id: int | None
) -> Accreditation:
    require_unchanged(job=job, actor=actor, seen_version=seen_version)
    require_allowed(Dossier(job), actor, "issue")
    accreditation = permissions.current_accreditation(actor, accreditation_id)
    if accreditation is None:
        raise Refused("That accreditation is not current for code C1.")
    return accreditation


def _fill_in(job: Modification, particulars: Particulars, scheme: str) -> None:
    """Set the particulars on the job in memory only: they are saved with the record."""
    if not particulars.plate_position:
        raise Refused("Say where the plate is fixed.")
    for kind in NumberKind:
        if is_remark(getattr(particulars, f"{kind}_number")):
            message = f"Enter the {kind} number itself: it is sealed in the record."
            raise numbers.NumberRefused(kind, message)
    job.certificate_number = numbers.reserve(
        job=job, scheme=scheme, kind=NumberKind.CERTIFICATE, typed=particulars.certificate_number
    )
    job.plate_number = numbers.reserve(
        job=job, scheme=scheme, kind=NumberKind.PLATE, typed=particulars.plate_number
    )
    job.plate_position = particulars.plate_position
    job.commissioned_on = particulars.commissioned_on
    job.comments = particulars.comments
