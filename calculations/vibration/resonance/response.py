"""What a resonance test measured, as it is kept with its report."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from calculations.errors import InputError
from calculations.reading import InputModel, validate
from calculations.units import FrequencyHz
from calculations.vibration.frequencies import MAX_MODES

ComplexArray = NDArray[np.complex128]

MIN_POINTS = 12
MAX_POINTS = 20_000
MAX_CHANNELS = 8
MAX_POINTS_IN_ALL = 30_000
MAX_TAPS = 30
MAX_STEADY_TONES = 50
TRACE_POINTS = 1200

Column = Annotated[tuple[float, ...], Field(min_length=MIN_POINTS, max_length=MAX_POINTS)]
Frequency = Annotated[FrequencyHz, Field(ge=1e-3, le=1e7)]
Name = Annotated[str, Field(max_length=200)]
Seconds = Annotated[float, Field(ge=0, le=1000)]
Sentences = Annotated[tuple[Annotated[str, Field(max_length=600)], ...], Field(max_length=12)]


class Channel(InputModel):
    name: Name = ""
    real: Column
    imaginary: Column

    @property
    def values(self) -> ComplexArray:
        return np.asarray(np.array(self.real) + 1j * np.array(self.imaginary), dtype=np.complex128)


class Recording(InputModel):
    """What a spectrum was made from. `trace` is each stretch's highest and lowest value in turn."""

    sample_rate_hz: Frequency
    length_s: Seconds
    taps_s: Annotated[tuple[Seconds, ...], Field(max_length=MAX_TAPS)]
    tap_length_s: Seconds
    trace: Annotated[
        tuple[Annotated[float, Field(ge=-1, le=1)], ...], Field(max_length=TRACE_POINTS)
    ]
    steady_hz: Annotated[tuple[Frequency, ...], Field(max_length=MAX_STEADY_TONES)] = ()


class ResonanceTest(InputModel):
    """A response, in any one unit, at ascending frequencies; and any that were predicted.

    Without phase, `real` is the amplitude. `window_decay_per_s` is the fading that an exponential
    window added. `remarks` say how the file was read, and `doubts` what may have been misread.
    """

    format: Literal[1] = 1
    source: Name = ""
    frequency_hz: Column
    real: Column
    imaginary: Column
    predicted_hz: Annotated[tuple[Frequency, ...], Field(max_length=MAX_MODES)] = ()
    has_phase: bool = True
    channel_name: Name = ""
    other_channels: Annotated[tuple[Channel, ...], Field(max_length=MAX_CHANNELS - 1)] = ()
    recording: Recording | None = None
    window_decay_per_s: Annotated[float, Field(ge=0, le=1e4)] = 0.0
    remarks: Sentences = ()
    doubts: Sentences = ()
    from_hz: Annotated[FrequencyHz, Field(ge=0, le=1e9)] | None = None
    to_hz: Annotated[FrequencyHz, Field(gt=0, le=1e9)] | None = None
    channel: int | None = None

    @model_validator(mode="after")
    def _one_sweep(self) -> Self:
        channels, size = self._all_channels, len(self.frequency_hz)
        if any(not size == len(each.real) == len(each.imaginary) for each in channels):
            raise ValueError("Each frequency needs one real and one imaginary part.")
        if size * len(channels) > MAX_POINTS_IN_ALL:
            raise ValueError(f"The channels have more than {MAX_POINTS_IN_ALL:,} points in all.")
        if not 1e-6 <= self.frequency_hz[0] <= self.frequency_hz[-1] <= 1e9:
            raise ValueError("Frequencies must be above zero and below 1 GHz.")
        if np.diff(self.frequency_hz).min() <= 0:
            raise ValueError("Frequencies must be in ascending order.")
        if not 1e-30 < np.abs([(each.real, each.imaginary) for each in channels]).max() < 1e30:
            raise ValueError("No resonance found: the response is zero, or out of all range.")
        check_channel(self.channel, channels)
        self._check_range()
        return self

    def _check_range(self) -> None:
        (low_hz, high_hz), at = self.range_hz, self.frequency_hz
        if self.from_hz is not None and self.to_hz is not None and self.to_hz <= self.from_hz:
            raise InputError("The range must end above where it starts.", path=("to_hz",))
        if sum(low_hz <= hz <= high_hz for hz in at) < MIN_POINTS:
            raise InputError(
                f"Fewer than {MIN_POINTS} points lie in this range. The measurement covers "
                f"{at[0]:g} to {at[-1]:g} Hz.",
                path=("to_hz" if self.from_hz is None else "from_hz",),
            )

    @property
    def range_hz(self) -> tuple[float, float]:
        """What was both measured and asked for."""
        first_hz, last_hz = self.frequency_hz[0], self.frequency_hz[-1]
        return max(self.from_hz or 0, first_hz), min(self.to_hz or last_hz, last_hz)

    @property
    def _all_channels(self) -> tuple[Channel, ...]:
        first = Channel(name=self.channel_name, real=self.real, imaginary=self.imaginary)
        return first, *self.other_channels

    @property
    def channels(self) -> tuple[Channel, ...]:
        """The one that was chosen, or else all."""
        return (self._all_channels[self.channel - 1],) if self.channel else self._all_channels

    @property
    def receptance(self) -> ComplexArray:
        return self.channels[0].values

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)


def check_channel(number: int | None, channels: Sequence[object]) -> None:
    if number is not None and not 1 <= number <= len(channels):
        choice = f"Choose from 1 to {len(channels)}." if channels[1:] else "There is only one."
        raise InputError(f"There is no channel {number}. {choice}", path=("channel",))


def parse_test(data: object) -> ResonanceTest:
    return validate(ResonanceTest, data)
