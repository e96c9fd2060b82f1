"""Dates, always day first."""

import re
from datetime import UTC, date, datetime

from calculations.errors import InputError
from calculations.units.text import quoted, tidy

# Spelled out because the standard library's names follow the server's locale.
_MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
_EARLIEST_YEAR, _LATEST_YEAR = 1900, 2199
_YEARS_AHEAD = 20

_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ")
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_YEAR = r"(?P<year>[0-9]{4}|[0-9]{2})"
_GAP = r"[-/., ]+"
_NOTATIONS = tuple(
    re.compile(pattern)
    for pattern in (
        rf"{_DAY}{_GAP}(?P<month>[0-9]{{1,2}}){_GAP}{_YEAR}",
        rf"{_DAY}(?: of)?[-/., ]*(?P<month>[a-z]{{3,}})[-/., ]*{_YEAR}",
        rf"(?P<month>[a-z]{{3,}}){_GAP}{_DAY}{_GAP}(?P<year>[0-9]{{4}})",
        rf"(?P<year>[0-9]{{4}}){_GAP}(?P<month>[0-9]{{1,2}}){_GAP}{_DAY}",
        r"(?P<day>[0-9]{2})(?P<month>[0-9]{2})(?P<year>[0-9]{4})",
    )
)


def parse_date(text: str, *, today: date | None = None) -> date:
    """A typed date. A two-digit year is the latest that is at most 20 years from `today`.

    >>> parse_date("1/2/2026"), parse_date("21 Dec 2026")
    (datetime.date(2026, 2, 1), datetime.date(2026, 12, 21))
    """
    body = _WEEKDAY.sub("", tidy(text)).rstrip(".")
    shown = quoted(text.strip())
    match = next(filter(None, (notation.fullmatch(body) for notation in _NOTATIONS)), None)
    if match is None:
        raise InputError(f"{shown} cannot be read as a date. Write it like 21/12/2026.")
    year = int(match["year"])
    if len(match["year"]) == 2:
        latest = (today or datetime.now(UTC)).year + _YEARS_AHEAD
        year = latest - (latest - year) % 100
    if not _EARLIEST_YEAR <= year <= _LATEST_YEAR:
        raise InputError(f"Check the year in {shown}.")
    try:
        return date(year, _month_number(match["month"]), int(match["day"]))
    except ValueError:
        raise InputError(
            f"There is no such date as {shown}. The day comes first, like 21/12/2026."
        ) from None


def format_date(day: date) -> str:
    """
    >>> format_date(date(2026, 12, 21))
    '21 Dec 2026'
    """
    return f"{day.day} {_MONTHS[day.month - 1][:3]} {day.year}"


def _month_number(month: str) -> int:
    if month.isdecimal():
        return int(month)
    return next((n for n, name in enumerate(_MONTHS, 1) if name.lower().startswith(month)), 0)
