"""How the documents print a figure, a date or an answer. What is unknown is never left blank."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.utils.dateformat import format as format_date

from calculations.drawings.lettering import number

Snapshot = Mapping[str, Any]

NOT_RECORDED = "Not recorded"
ANSWERS = {"yes": "Yes", "no": "No", "na": "N/A"}


def figure(value: float | None, unit: str, decimals: int = 0) -> str:
    """A calculated value.

    >>> figure(3388.24, "rpm"), figure(-0.976, "°", 2), figure(None, "mm")
    ('3388 rpm', '−0.98°', 'Not recorded')
    """
    return NOT_RECORDED if value is None else _with_unit(number(value, decimals), unit)


def entered(value: float | None, unit: str = "") -> str:
    """A value that someone typed, with the decimals that it has, to three.

    >>> entered(89.0, "mm"), entered(1.65, "mm"), entered(1500)
    ('89 mm', '1.65 mm', '1500')
    """
    if value is None:
        return NOT_RECORDED
    return _with_unit(number(value, 3).rstrip("0").rstrip("."), unit)


def _with_unit(text: str, unit: str) -> str:
    return text + unit if unit in ("", "°") else f"{text} {unit}"


def yes_or_no(value: bool | None) -> str:
    return NOT_RECORDED if value is None else "Yes" if value else "No"


def day(iso_date: str | None) -> str:
    """
    >>> day("2026-12-01")
    '1 Dec 2026'
    """
    return format_date(date.fromisoformat(iso_date), "j M Y") if iso_date else ""


def month(iso_month: str | None) -> str:
    return format_date(date.fromisoformat(f"{iso_month}-01"), "M Y") if iso_month else ""


def moment(iso_time: str | None, time_zone: str) -> str:
    """
    >>> moment("2026-12-21T14:05:00+00:00", "Australia/Melbourne")
    '22 Dec 2026, 1:05 am AEDT'
    """
    if not iso_time:
        return ""
    local = datetime.fromisoformat(iso_time).astimezone(ZoneInfo(time_zone))
    return format_date(local, "j M Y, g:i ") + f"{'am' if local.hour < 12 else 'pm'} {local:%Z}"


def in_groups(digest: str) -> str:
    """A hash spaced so that it can be compared by eye."""
    return " ".join(digest[start : start + 8] for start in range(0, len(digest), 8))
