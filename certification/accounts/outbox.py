"""Queue mail inside a transaction; send it after the commit, and keep trying through an outage.

A message is sent at least once: a process that dies between the mail server's answer and the
database's leaves it to be sent again.
"""

import logging
import re
import smtplib
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from textwrap import shorten
from typing import NamedTuple

from allauth.core import context as current
from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.db.models import Count, F, Max, Min, Q
from django.template.loader import render_to_string
from django.utils import timezone

from certification.models import OutgoingMail

logger = logging.getLogger(__name__)
State = OutgoingMail.State

DEFAULT_LIFETIME = timedelta(days=14)
FIRST_RETRY = timedelta(minutes=1)
LONGEST_RETRY = timedelta(hours=1)
# Far longer than a send can take, so that only a dead process's claim ever lapses.
CLAIM = timedelta(minutes=10)
OVERDUE = timedelta(minutes=15)
KEPT_FOR = timedelta(days=90)

# RFC 3463 and 7505: no such mailbox or domain, bad syntax, moved, and a domain that takes no mail.
_BAD_ADDRESS_STATUSES = ("5.1.1", "5.1.2", "5.1.3", "5.1.6", "5.1.10")
_NO_MAILBOX = re.compile(
    r"(no such|unknown|invalid) (user|mailbox|recipient)|user (unknown|not found)|does not exist",
    re.IGNORECASE,
)
# Servers hold back a refusal of the sender or the connection until the recipient is named.
_ABOUT_US = re.compile(r"\b(sender|relay(ing)? (access|denied|not))\b", re.IGNORECASE)

mail_queued = threading.Event()


class Attachment(NamedTuple):
    name: str
    content: bytes
    media_type: str


def absolute_url(path: str) -> str:
    """The address to give someone else. The configured one wins over the request's host."""
    if current.request and not settings.PUBLIC_URL:
        return str(current.request.build_absolute_uri(path))
    return f"{settings.PUBLIC_URL or settings.SITE_URL}{path}"


@transaction.atomic(savepoint=False)  # Or it could be sent before its attachments are saved.
def queue_mail(
    *,
    to: str,
    subject: str,
    template: str,
    context: Mapping[str, object],
    lifetime: timedelta = DEFAULT_LIFETIME,
    once_key: str | None = None,
    attachments: Sequence[Attachment] = (),
    reply_to: str = "",
) -> OutgoingMail | None:
    """Add a message to the outbox, if there is a mail server. It rolls back with its caller."""
    if not settings.MAIL_CONFIGURED:
        return None
    values = {
        "recipient": to,
        "reply_to": reply_to,
        "subject": shorten(subject, 200, placeholder="…"),  # also folds line breaks away
        "body": render_to_string(f"accounts/mail/{template}.txt", context).strip() + "\n",
        "expires_at": timezone.now() + lifetime,
    }
    if once_key is None:
        mail, is_new = OutgoingMail.objects.create(**values), True
    else:
        mail, is_new = OutgoingMail.objects.get_or_create(once_key=once_key, defaults=values)
    for each in attachments if is_new else ():
        mail.attachments.create(**each._asdict())
    transaction.on_commit(mail_queued.set)
    return mail


def send_due_mail() -> int:
    """Try each message that is due, and return how many the mail server took."""
    now = timezone.now()
    due = OutgoingMail.objects.filter(
        state=State.WAITING, next_attempt_at__lte=now, claimed_until__lte=now
    )
    sent = 0
    for mail in list(due.order_by("next_attempt_at", "pk")):
        # Of all the processes that saw this row, one update matches it.
        if not due.filter(pk=mail.pk).update(claimed_until=timezone.now() + CLAIM):
            continue
        if mail.expires_at <= now:
            _finish(mail, State.EXPIRED, error=mail.last_error)
        else:
            sent += _send(mail)
    return sent


def _send(mail: OutgoingMail) -> bool:
    headers = {"Auto-Submitted": "auto-generated"}
    files = [(each.name, bytes(each.content), each.media_type) for each in mail.attachments.all()]
    try:
        EmailMessage(
            mail.subject,
            mail.body,
            to=[mail.recipient],
            reply_to=[mail.reply_to] if mail.reply_to else [],
            headers=headers,
            attachments=files,
        ).send()
    except Exception as error:  # whatever the backend raises, the message must not be lost
        reason = _describe(error)
        logger.warning("Mail %s was not sent: %s", mail.pk, type(error).__name__)
        if _is_permanent(error):
            _finish(mail, State.REFUSED, error=reason)
        else:
            _retry_later(mail, error=reason)
        return False
    _finish(mail, State.SENT)
    return True


def _is_permanent(error: Exception) -> bool:
    """Only an answer that the mailbox does not exist. Any other may be ours to put right."""
    return isinstance(error, smtplib.SMTPRecipientsRefused) and all(
        _has_no_mailbox(code, _as_text(words)) for code, words in error.recipients.values()
    )


def _has_no_mailbox(code: int, words: str) -> bool:
    if code < 500 or _ABOUT_US.search(words):
        return False
    if status := re.match(r"\s*\d\.[1-9]\d*\.\d+", words):
        return status[0].strip() in _BAD_ADDRESS_STATUSES
    return bool(_NO_MAILBOX.search(words))


def _as_text(words: bytes | str) -> str:
    return words.decode(errors="replace") if isinstance(words, bytes) else words


def _describe(error: Exception) -> str:
    answer: tuple[int, bytes | str] | None = None
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        answer = next(iter(error.recipients.values()), None)
    elif isinstance(error, smtplib.SMTPResponseException):
        answer = (error.smtp_code, error.smtp_error)
    if answer:
        code, words = answer
        text = f"The mail server answered {code} {_as_text(words)}"
    else:
        cause = getattr(error, "strerror", None) or str(error) or type(error).__name__
        text = f"The mail server could not be used: {cause}"
    return shorten(text.replace("\0", " "), 300, placeholder="…")


def _retry_later(mail: OutgoingMail, *, error: str) -> None:
    now = timezone.now()
    wait = min(FIRST_RETRY * 2 ** min(mail.attempts, 10), LONGEST_RETRY)
    OutgoingMail.objects.filter(pk=mail.pk).update(
        attempts=F("attempts") + 1, last_error=error, next_attempt_at=now + wait, claimed_until=now
    )


@transaction.atomic
def _finish(mail: OutgoingMail, state: str, *, error: str = "") -> None:
    OutgoingMail.objects.filter(pk=mail.pk).update(
        state=state, body="", last_error=error, finished_at=timezone.now()
    )
    mail.attachments.all().delete()


def hold_back(mail: OutgoingMail, *, reason: str) -> None:
    """For a waiting message that is no longer true."""
    _finish(mail, State.REFUSED, error=reason)


def retry_now() -> None:
    OutgoingMail.objects.filter(state=State.WAITING).update(next_attempt_at=timezone.now())
    transaction.on_commit(mail_queued.set)


def forget_old_mail() -> None:
    OutgoingMail.objects.filter(finished_at__lt=timezone.now() - KEPT_FOR).delete()


@dataclass(frozen=True)
class MailStatus:
    configured: bool
    waiting: int
    held_up: int
    held_up_since: datetime | None
    undelivered: int
    last_sent_at: datetime | None

    # With these four, it is a line of the status page.
    title = "Mail"

    @property
    def level(self) -> str:
        return "warn" if not self.configured else "bad" if self.held_up else "good"

    @property
    def summary(self) -> str:
        if not self.configured:
            return "No mail server is set, so nobody is told of a move or sent a checkpoint."
        if self.held_up:
            return f"Mail is not getting through: {self.held_up} waiting."
        return "No mail is held up."

    @property
    def advice(self) -> str:
        if not self.configured:
            return "Set TAILSHAFT_EMAIL_URL on the server and restart it."
        return "The Mail tab gives the mail server’s answer." if self.held_up else ""


def mail_status() -> MailStatus:
    waiting = Q(state=State.WAITING)
    # Overdue without an attempt means that nothing is sending at all.
    held_up = waiting & (Q(attempts__gt=0) | Q(created_at__lt=timezone.now() - OVERDUE))
    return MailStatus(
        configured=settings.MAIL_CONFIGURED,
        **OutgoingMail.objects.aggregate(
            waiting=Count("pk", filter=waiting),
            held_up=Count("pk", filter=held_up),
            held_up_since=Min("created_at", filter=held_up),
            undelivered=Count("pk", filter=Q(state__in=[State.REFUSED, State.EXPIRED])),
            last_sent_at=Max("finished_at", filter=Q(state=State.SENT)),
        ),
    )
