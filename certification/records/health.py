"""One line of the administrator's status page."""

from dataclasses import dataclass
from datetime import date, datetime

from django.utils import timezone


@dataclass(frozen=True)
class Health:
    title: str
    level: str  # "good", "warn" or "bad"
    summary: str
    advice: str = ""


def day_text(moment: date) -> str:
    day = timezone.localdate(moment) if isinstance(moment, datetime) else moment
    return f"{day.day} {day:%b %Y}"


def moment_text(moment: datetime) -> str:
    return f"{day_text(moment)} at {timezone.localtime(moment):%H:%M %Z}"
