"""The words beside an angle that say which way it slopes."""

import re
from typing import NamedTuple

from calculations.errors import InputError
from calculations.units.text import quoted

_TOWARD = r"(?: (?:to(?:wards?)? |at )?(?:the )?(?P<end>rear(?:wards?)?|back|front|forwards?))?"
_WORDS = (
    r"(?:(?:pinion |yoke )?(?P<part>nose|tail)[ -]?)?"
    rf"(?P<way>fall(?:s|ing)?|ris(?:es?|ing)|up(?:wards?|hill)?|down(?:wards?|hill)?){_TOWARD}"
)
_AFTER = re.compile(rf"(?P<angle>.*?[^a-z ,(]|.*?[a-z](?=[ ,(]))[ ,(]*{_WORDS}\)?")
_BEFORE = re.compile(rf"{_WORDS}(?: by)?[ ,:]*(?P<angle>[^a-z ].*)")


class DirectionNeeded(InputError):
    """A bare "up" or "down", which makers use in opposite senses. A page shows the picture."""


class Direction(NamedTuple):
    angle: str
    """The text without the words."""
    sign: int
    """1 where it falls to the rear, taking a nose to be at the front."""
    of_nose: bool


def direction_in(body: str) -> Direction | None:
    """
    >>> direction_in("3° nose up"), direction_in("3°")
    (Direction(angle='3°', sign=1, of_nose=True), None)
    """
    match = _AFTER.fullmatch(body) or _BEFORE.fullmatch(body)
    if match is None:
        return None
    angle, way, end = match["angle"], match["way"], match["end"] or ""
    if angle.startswith("-"):
        raise InputError(f"{quoted(body)} has both a sign and a direction. Give only one.")
    descends = way.startswith(("fall", "down"))
    is_bare = way.startswith(("up", "down")) and not (match["part"] or end)
    if is_bare or (match["part"] and end):
        raise DirectionNeeded(
            f"{quoted(body)}: which way? Makers use “up” and “down” in opposite senses. Write "
            "“falling” or “rising” toward the rear, or “nose up” or “nose down”. A rear axle’s "
            "pinion that is nose up falls to the rear."
        )
    at_front = match["part"] == "nose" or end.startswith("f")
    return Direction(angle, 1 if descends != at_front else -1, bool(match["part"]))
