"""The one way that a calculated number is rounded and printed: halves go away from zero."""

from math import floor

# Differences finer than this are floating-point noise: 700 × 7.2 must equal 5040.
FINEST_PLACES = 6
# A share of the last place that lifts a half stored just short, such as 4.005, over the line.
_NUDGE = 1e-6


def rounded(value: float, places: int = 0) -> float:
    """
    >>> rounded(4.005, 2), rounded(9062.5), rounded(-0.001, 2)
    (4.01, 9063.0, 0.0)
    """
    scale: int = 10**places
    whole = floor(abs(value) * scale + (0.5 + _NUDGE))
    return (whole if value > 0 else -whole) / scale


def format_figure(
    value: float,
    places: int = 0,
    unit: str = "",
    *,
    trim: bool = False,
    grouped: bool = False,
    limit: float | None = None,
) -> str:
    """A figure with a true minus sign, and none on a zero.

    `trim` drops trailing zeros and `grouped` separates thousands. With `limit`, the figure gets
    the decimals that it needs to be seen on its own side of that limit.

    >>> format_figure(9062.5, 0, "N·m"), format_figure(-4.005, 2, "°")
    ('9063 N·m', '−4.01°')
    >>> format_figure(22500, 1, "kg", trim=True, grouped=True), format_figure(1500.04, limit=1500)
    ('22,500 kg', '1500.04')
    """
    if limit is not None:
        places = places_to_tell_apart(value, limit, places)
    text = format(rounded(value, places), f",.{places}f" if grouped else f".{places}f")
    if trim and places:
        text = text.rstrip("0").rstrip(".")
    if text[0] == "-":
        text = "−" + text[1:]
    return text + unit if unit in ("", "°") else f"{text} {unit}"


def places_to_tell_apart(value: float, limit: float, places: int) -> int:
    """The fewest decimals, from `places`, at which the value stays on its side of the limit.

    >>> places_to_tell_apart(1500.04, 1500, 1), places_to_tell_apart(1499.6, 1499.8, 0)
    (2, 1)
    """
    side = _side(value, limit)
    while places < FINEST_PLACES and _side(rounded(value, places), limit) != side:
        places += 1
    return places


def _side(value: float, limit: float) -> int:
    gap = rounded(value - limit, FINEST_PLACES)
    return (gap > 0) - (gap < 0)
