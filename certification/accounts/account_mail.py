"""Mail about a person's own account and accreditations."""

from django.utils import timezone

from certification.accounts.accreditations import WARNING_DAYS, needing_renewal
from certification.accounts.outbox import queue_mail
from certification.models import User

REMINDER_DAYS = (1, 14, WARNING_DAYS)


def notify_account_change(*, person: User, what: str) -> None:
    queue_mail(
        to=person.email,
        subject=f"{what} for your Tailshaft account",
        template="account_change",
        context={"person": person, "what": what},
    )


def remind_of_expiring_accreditations() -> None:
    """Safe to call at any time from any process: each reminder is queued once."""
    today = timezone.localdate()
    for accreditation in needing_renewal().filter(expires_on__gte=today):
        days_left = (accreditation.expires_on - today).days
        stage = next(days for days in REMINDER_DAYS if days_left <= days)
        queue_mail(
            to=accreditation.user.email,
            subject=f"Your accreditation {accreditation} expires soon",
            template="accreditation_expiry",
            context={"accreditation": accreditation},
            once_key=f"expiry:{accreditation.pk}:{accreditation.expires_on}:{stage}",
        )


def send_test_mail(*, person: User) -> None:
    queue_mail(to=person.email, subject="A test from Tailshaft", template="test", context={})
