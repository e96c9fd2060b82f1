"""Mail about sealing: a checkpoint for whoever signs, and warnings about the signing key."""

from django.conf import settings
from django.utils import timezone

from certification.accounts.changes import able_to_sign_in
from certification.accounts.outbox import Attachment, absolute_url, queue_mail
from certification.models import Record, User
from certification.records import keys, ledger
from certification.records.signatures import spaced

REMINDER_DAYS = (1, 14, keys.WARNING_DAYS)


def mail_checkpoint(*, record: Record, signer: User) -> None:
    """Call it in the issuing transaction. The signer's mailbox becomes an outside witness."""
    checkpoint = ledger.latest_checkpoint() if settings.MAIL_CONFIGURED else None
    if checkpoint is None:
        return
    name = f"checkpoint-{checkpoint.sequence}.json"
    queue_mail(
        to=signer.email,
        subject=f"Keep this: certificate {record.certificate_number} is sealed",
        template="checkpoint",
        context={
            "record": record,
            "checkpoint": checkpoint,
            "file_name": name,
            "fingerprint": spaced(checkpoint.key.fingerprint),
            "link": absolute_url(record.get_absolute_url()),
        },
        attachments=[Attachment(name, checkpoint.to_bytes(), "application/json")],
    )


def remind_of_key() -> None:
    """Safe to call at any time from any process: each reminder is queued once."""
    health, stage = keys.key_status(), 0
    if health.level == "good":
        return
    if health.level == "warn":
        days_left = (ledger.current_key().expires_at - timezone.now()).days
        stage = next(days for days in REMINDER_DAYS if days_left <= days)
    for person in able_to_sign_in().filter(is_administrator=True):
        queue_mail(
            to=person.email,
            subject="Tailshaft’s signing key needs attention",
            template="signing_key",
            context={"health": health},
            once_key=f"key:{ledger.current_fingerprint()}:{stage}:{person.pk}",
        )
