"""How a run was measured: the readings as they were taken, and its axle's travel.

This is a record beside the layout's coordinates. No check reads it.
"""

from typing import Annotated, Literal

from pydantic import Field

from calculations import plausible
from calculations.reading import InputModel

_MOST_READINGS = 200
_Figure = Annotated[str, Field(max_length=40)]


class Reading(InputModel):
    """One figure, in the text that was typed. A `derived` one was worked out, not read.

    A `copied` one was read on another vehicle.
    `shaft` counts from 1. `phone_deg` holds a phone's two readings, turned end for end.
    """

    of: Literal["chassis", "input", "output", "slope", "length", "tube"]
    shaft: Annotated[int, Field(ge=1, le=9)] | None = None
    condition: Annotated[str, Field(max_length=40)] | None = None
    text: Annotated[str, Field(max_length=2000)]
    way: Annotated[str, Field(max_length=40)] | None = None
    how: Literal["tape", "inclinometer", "phone", "derived", "copied"]
    phone_deg: tuple[float, float] | None = None


class Travel(InputModel):
    """How the joint at a run's axle moves from its unladen place, and how the pinion turns.

    `turn_deg` adds to the pinion's slope when laden. Bump is upward, and rebound downward.
    """

    rise_mm: plausible.AxleRise
    turn_deg: plausible.PinionTurn
    bump_mm: plausible.AxleTravel | None = None
    rebound_mm: plausible.AxleTravel | None = None


class Measuring(InputModel):
    """With `travel`, every load condition but the unladen one is derived.

    A run that is held as coordinates has no readings. `unread` names those of its figures, as
    `joints.1.z_mm`, that were worked out or are another vehicle's.
    """

    readings: Annotated[tuple[Reading, ...], Field(max_length=_MOST_READINGS)] = ()
    travel: Travel | None = None
    unread: Annotated[tuple[_Figure, ...], Field(max_length=_MOST_READINGS)] | None = None
