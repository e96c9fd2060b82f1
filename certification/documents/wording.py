"""How the documents print a figure, a date or an answer. What is unknown is never left blank."""

import re
from collections.abc import Iterable
from datetime import date, datetime
from zoneinfo import ZoneInfo

from django.utils.dateformat import format as format_date

from calculations.c1.reporting import listed
from calculations.units import format_figure, rounded

NOT_RECORDED = "Not recorded"
NOT_APPLICABLE = "—"
ANSWERS = {"yes": "Yes", "no": "No", "na": "N/A"}
# Each kind of work, once it is done.
WORK_DONE = {
    "shorten": "Tail shaft shortened",
    "longer_tube": "Tail shaft lengthened",
    "redesign": "Driveline redesigned",
    "upgrade": "Driveline upgraded for more torque or speed",
}

_GROUPED = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(?:,\d{3})+(?!,?\d)")
_NUMBERED_PART = re.compile(r"(joint|shaft|centre bearing) ([A-Z]|\d+)")


def figure(value: float | None, unit: str, decimals: int = 0) -> str:
    """A calculated value.

    >>> figure(3388.24, "rpm"), figure(-0.976, "°", 2), figure(None, "mm")
    ('3388 rpm', '−0.98°', 'Not recorded')
    """
    return NOT_RECORDED if value is None else format_figure(value, decimals, unit)


def entered(value: float | None, unit: str = "") -> str:
    """A value that someone typed, with the decimals that it has, to three.

    >>> entered(89.0, "mm"), entered(1.65, "mm"), entered(1500)
    ('89 mm', '1.65 mm', '1500')
    """
    return NOT_RECORDED if value is None else format_figure(value, 3, unit, trim=True)


def measured(value: float | None, unit: str = "", *, decimals: int = 0) -> str:
    """A reading as it was typed. One worked out from others gets only an instrument's `decimals`.

    >>> measured(324.5), measured(324.5172), measured(2.25, "°", decimals=1)
    ('324.5', '325', '2.25°')
    """
    if value is None:
        return NOT_RECORDED
    was_typed = abs(rounded(value, decimals + 1) - value) < 1e-9
    return format_figure(value, decimals + was_typed, unit, trim=True)


def ungrouped(text: str) -> str:
    """A page's figures as the documents print them.

    >>> ungrouped("1,496 mm: 4 mm from the design")
    '1496 mm: 4 mm from the design'
    >>> ungrouped("1,250,000.5 at 0,125 and 12,3456")
    '1250000.5 at 0,125 and 12,3456'
    """
    return _GROUPED.sub(lambda number: number[0].replace(",", ""), text)


def uncapitalised(text: str) -> str:
    return text[:1].lower() + text[1:]


def parts_listed(parts: Iterable[str]) -> str:
    """Parts of one run, with each kind named once.

    >>> parts_listed(["joint A", "shaft 1", "joint B", "shaft 2", "joint C"])
    'joints A to C and shafts 1 and 2'
    >>> parts_listed(["shaft 1", "shaft 3", "shaft 4", "flange"])
    'shafts 1, 3 and 4 and flange'
    """
    kinds: dict[str, list[str]] = {}
    for part in parts:
        if named := _NUMBERED_PART.fullmatch(part):
            kinds.setdefault(named[1], []).append(named[2])
        else:
            kinds.setdefault(part, [])
    return listed([_of_one_kind(kind, names) for kind, names in kinds.items()])


def _of_one_kind(kind: str, names: list[str]) -> str:
    if len(names) < 2:
        return " ".join([kind, *names])
    places = [int(name, 36) for name in names]  # Digits and letters alike.
    is_unbroken = len(names) > 2 and places == list(range(places[0], places[-1] + 1))
    return f"{kind}s {f'{names[0]} to {names[-1]}' if is_unbroken else listed(names)}"


def yes_or_no(value: bool | None) -> str:
    return NOT_RECORDED if value is None else "Yes" if value else "No"


def day(iso_date: date | str | None) -> str:
    """
    >>> day("2026-12-01")
    '1 Dec 2026'
    """
    return format_date(date.fromisoformat(str(iso_date)), "j M Y") if iso_date else ""


def month(iso_month: str | None) -> str:
    return format_date(date.fromisoformat(f"{iso_month}-01"), "M Y") if iso_month else ""


def moment(iso_time: datetime | str | None, time_zone: str) -> str:
    """
    >>> moment("2026-12-21T14:05:00+00:00", "Australia/Melbourne")
    '22 Dec 2026, 1:05 am AEDT'
    """
    if not iso_time:
        return ""
    local = datetime.fromisoformat(str(iso_time)).astimezone(ZoneInfo(time_zone))
    return format_date(local, "j M Y, g:i ") + f"{'am' if local.hour < 12 else 'pm'} {local:%Z}"


def in_groups(digest: str) -> str:
    """A hash spaced so that it can be compared by eye."""
    return " ".join(digest[start : start + 8] for start in range(0, len(digest), 8))


def counted(count: int, thing: str) -> str:
    """
    >>> counted(1, "caution"), counted(2, "caution")
    ('1 caution', '2 cautions')
    """
    return f"{count} {thing}{'s' * (count != 1)}"
