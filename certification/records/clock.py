"""Holds the server's clock to the last time that the installation has reason to believe."""

from datetime import datetime, timedelta

from django.utils import timezone

from calculations.errors import InputError
from certification.models import TaskRun
from certification.records.health import day_text, moment_text
from certification.records.signed import signed_index

WATCH = "clock"  # the periodic task, whose last success is a time that was believed
SKEW = timedelta(minutes=5)  # between machines that share a ledger
GREAT_LEAP = timedelta(days=180)  # A sole examiner's computer can be off for months.
SMALL_LEAP = timedelta(days=7)


class ClockError(InputError):
    """Nothing was written, as the date is in doubt."""


def _ledger_time() -> datetime | None:
    latest = signed_index().latest
    if latest is None:
        return None
    # A restore goes ahead whatever the clock says, but does not vouch for it.
    return datetime.fromisoformat(latest["details"].get("last_believed", latest["at"]))


def _watched() -> datetime | None:
    return TaskRun.objects.filter(name=WATCH).values_list("succeeded_at", flat=True).first()


def last_believed() -> datetime | None:
    return max(filter(None, (_ledger_time(), _watched())), default=None)


def doubt(*, leap: timedelta = GREAT_LEAP) -> str:
    """Why the clock cannot be believed; blank if it can."""
    now, written, believed = timezone.now(), _ledger_time(), last_believed()
    if written is None or believed is None:
        return ""
    reads = f"The server’s clock reads {moment_text(now)}"
    if now < written - SKEW:
        return f"{reads}, which is before the ledger’s last entry, of {moment_text(written)}."
    if now < believed - SMALL_LEAP:
        return f"{reads}, but Tailshaft was already running on {day_text(believed)}."
    if leap <= SMALL_LEAP:  # An entry may be written after such a leap, but does not vouch for it.
        believed = _watched() or believed
    if now > believed + leap:
        days = (now - believed).days
        return f"{reads}, {days:,} days after the last date known here, {day_text(believed)}."
    return ""


def require_sound(*, leap: timedelta = GREAT_LEAP) -> None:
    if reason := doubt(leap=leap):
        raise ClockError(
            f"{reason} Nothing was recorded. The administrator must correct the clock, "
            "or confirm the date on the Status page."
        )


def watch() -> None:
    """Succeeds only while time moves on in small steps, so that it never adopts a leap."""
    if doubt(leap=SMALL_LEAP):
        raise ClockError("The date has jumped since Tailshaft last ran. See the Status page.")
