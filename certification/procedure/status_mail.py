"""Mails the administrators when the keeping of records fails, as they seldom open its page."""

from datetime import timedelta

from django.conf import settings
from django.urls import reverse
from django.utils import timezone

from certification.accounts.changes import able_to_sign_in
from certification.accounts.outbox import absolute_url, queue_mail
from certification.models import TaskRun
from certification.records.status import SECOND_COPY, keeping_health

BLIP = timedelta(minutes=15)


def mail_urgent_faults() -> None:
    """Safe to call at any time from any process: each fault is mailed once a day."""
    copied = TaskRun.objects.filter(name="second-copy", succeeded_at__gt=timezone.now() - BLIP)
    # Having no second place is a choice, which every administrator's home page questions.
    excused = SECOND_COPY if not settings.SECOND_PLACE or copied.exists() else ""
    for health in keeping_health():
        if health.level == "bad" and health.title != excused:
            for person in able_to_sign_in().filter(is_administrator=True):
                queue_mail(
                    to=person.email,
                    subject=f"Tailshaft needs attention: {health.title.lower()}",
                    template="status",
                    context={
                        "health": health,
                        "link": absolute_url(reverse("administration-status")),
                    },
                    once_key=f"status:{health.title}:{timezone.localdate()}:{person.pk}",
                )
