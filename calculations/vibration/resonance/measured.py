"""What the readers of each kind of file hand on: channels against frequency, or against time."""

from dataclasses import dataclass, field
from typing import Any, Literal

from numpy.typing import NDArray

from calculations.vibration.beam import Array


@dataclass
class Measured:
    """`along` is in Hz or s. A sound file has `sample_rate_hz` in its place.

    A spectrum that has phase is complex. `remarks` and `doubts` are as in `ResonanceTest`.
    """

    kind: Literal["spectrum", "recording"]
    along: Array | None
    channels: list[tuple[str, NDArray[Any]]]
    sample_rate_hz: float | None = None
    window_decay_per_s: float = 0.0
    remarks: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
