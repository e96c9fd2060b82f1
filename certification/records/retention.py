"""How long a record must be kept."""

from datetime import date

RETENTION_YEARS = 7


def retain_until(*, issued_on: date, commissioned_on: date | None) -> date | None:
    """The last day on which a record must be kept; None while it can never expire.

    >>> retain_until(issued_on=date(2028, 1, 10), commissioned_on=date(2028, 2, 29))
    datetime.date(2035, 3, 1)
    """
    if commissioned_on is None:
        return None
    start = max(issued_on, commissioned_on)
    year = start.year + RETENTION_YEARS
    try:
        return start.replace(year=year)
    except ValueError:
        return date(year, 3, 1)
