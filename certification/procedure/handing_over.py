"""Giving the issued documents to the vehicle's operator or owner, and noting it in the ledger."""

from dataclasses import asdict, dataclass
from datetime import date

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from calculations.errors import InputError
from certification import permissions
from certification.accounts.outbox import Attachment, hold_back, queue_mail
from certification.models import MailedCopy, OperatorContact, OutgoingMail, Record, User
from certification.records import ledger
from certification.records.afterwards import locked_standing, refuse_future
from certification.records.chain import Kind
from certification.records.contents import DOCUMENT_TITLES, Role
from certification.records.files import read_stored
from certification.records.packs.paths import safe_name
from certification.records.reading import read_snapshot, standing_of
from certification.records.standing import Standing

# Encoding adds a third, and many mail servers stop at 20 MB.
MAX_MAILED_MB = 14


@dataclass(frozen=True)
class Contact:
    name: str
    email: str = ""
    phone: str = ""


def known_contact(record: Record) -> Contact:
    """This job's, else the last that the practice used for the same operator."""
    job = record.modification
    operator = job.vehicle.operator
    known = OperatorContact.objects.filter(modification=job).first()
    if known is None and operator:
        known = OperatorContact.objects.filter(
            modification__practice=job.practice_id, modification__vehicle__operator__iexact=operator
        ).last()
    return Contact(known.name, known.email, known.phone) if known else Contact(operator)


def keep_contact(*, record: Record, actor: User, contact: Contact) -> None:
    if not permissions.may_amend_record(actor, record):
        raise PermissionDenied
    if not contact.name.strip():
        raise InputError("Say who gets it.", path=("name",))
    job = record.modification
    OperatorContact.objects.update_or_create(modification=job, defaults=asdict(contact))


def issued_pdfs(record: Record) -> dict[str, bytes]:
    """By file name, the certificate first."""
    stored = dict(record.files.filter(role=Role.DOCUMENT).values_list("name", "sha256"))
    number = safe_name(record.certificate_number)
    try:
        return {f"{number}-{name}.pdf": read_stored(stored[name]) for name in DOCUMENT_TITLES}
    except (OSError, KeyError) as error:
        raise InputError(
            "A document is missing, or is not the one that was sealed. Tell the administrator."
        ) from error


@transaction.atomic
def hand_over(*, record: Record, actor: User, contact: Contact, way: str, given_on: date) -> None:
    """The examiner's word that they gave it themselves, on "paper" or as "files"."""
    keep_contact(record=record, actor=actor, contact=contact)
    if way not in ("paper", "files"):
        raise InputError("Say how you gave it.", path=("way",))
    if given_on < record.issued_on:
        raise InputError("It cannot have been given before it was issued.", path=("given_on",))
    refuse_future(given_on, field="given_on")
    details = {"to": contact.name, "way": way, "on": given_on.isoformat()}
    if details not in [each.details for each in _current_standing(record).handovers]:
        ledger.append(kind=Kind.HANDED_OVER, record_id=record.pk, actor=actor, details=details)


def mail_documents(*, record: Record, actor: User, contact: Contact) -> None:
    """It reaches the ledger only once the mail server has taken it: see `enter_mailed_copies`."""
    keep_contact(record=record, actor=actor, contact=contact)
    if not settings.MAIL_CONFIGURED:
        raise InputError("This site has no mail server. Share the files, or print them.")
    if not contact.email:
        raise InputError("Give the address to send it to.", path=("email",))
    pdfs = issued_pdfs(record)
    if sum(map(len, pdfs.values())) > MAX_MAILED_MB * 1_000_000:
        raise InputError(
            f"The documents are over {MAX_MAILED_MB} MB, which is too large to mail. "
            "Share the files, or print them."
        )
    try:
        context = {"record": record, "snapshot": read_snapshot(record), "contact": contact}
    except OSError as error:
        raise InputError("This record is damaged. Tell the administrator.") from error
    with transaction.atomic():
        _current_standing(record)
        same = mailed_copies(record).filter(mail__recipient=contact.email)
        if same.filter(mail__state=OutgoingMail.State.WAITING).exists():
            return
        mail = queue_mail(
            to=contact.email,
            subject=f"Modification certificate {record.certificate_number}: {record.vehicle}",
            template="handover",
            context=context,
            attachments=[Attachment(*each, "application/pdf") for each in pdfs.items()],
            reply_to=actor.email,
        )
        assert mail
        MailedCopy.objects.create(
            mail=mail, record_number=record.pk, sender=actor, recipient_name=contact.name
        )


def mailed_copies(record: Record) -> QuerySet[MailedCopy]:
    """Those that are not in the ledger: on their way, or undelivered."""
    copies = MailedCopy.objects.filter(record_number=record.pk)
    return copies.select_related("mail").order_by("pk")


def stop_mailed_copies(record: Record) -> None:
    """Mail can wait out an outage for days, and must not then deliver a void certificate."""
    for copy in mailed_copies(record).filter(mail__state=OutgoingMail.State.WAITING):
        status = standing_of(record).status
        hold_back(copy.mail, reason=f"It was not sent, as the certificate was {status} first.")


def enter_mailed_copies() -> None:
    sent = MailedCopy.objects.filter(mail__state=OutgoingMail.State.SENT)
    for copy in list(sent.select_related("mail", "sender").order_by("pk")):
        with timezone.override(copy.sender.time_zone), transaction.atomic():
            ledger.lock_head()
            is_ours, _ = MailedCopy.objects.filter(pk=copy.pk).delete()
            if is_ours and Record.objects.filter(pk=copy.record_number).exists():
                details = {
                    "to": copy.recipient_name,
                    "address": copy.mail.recipient,
                    "way": "mail",
                    "on": timezone.localdate(copy.mail.finished_at).isoformat(),
                }
                ledger.append(
                    kind=Kind.HANDED_OVER,
                    record_id=copy.record_number,
                    actor=copy.sender,
                    details=details,
                )


def _current_standing(record: Record) -> Standing:
    standing = locked_standing(record)
    if standing.status != "current":
        raise InputError(f"This certificate is {standing.status}, so it cannot be handed over.")
    return standing
