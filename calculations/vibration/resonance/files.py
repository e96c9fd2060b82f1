"""Read a resonance test from a table, a sound file or a universal file, and write its spectrum."""

import csv
import io
import re
import warnings
import zipfile
from typing import Any

import numpy as np

from calculations.decoding import check_size
from calculations.errors import InputError
from calculations.vibration.resonance.columns import WINDOW_NOTE, read_columns
from calculations.vibration.resonance.measured import Measured
from calculations.vibration.resonance.response import (
    MAX_CHANNELS,
    MAX_POINTS,
    MAX_POINTS_IN_ALL,
    MIN_POINTS,
    ResonanceTest,
    check_channel,
)
from calculations.vibration.resonance.taps import tap_spectrum
from calculations.vibration.resonance.universal import is_universal, read_universal

MAX_SOUND_BYTES = 64 * 1024**2
MAX_TEXT_BYTES = 16 * 1024**2

_COMPRESSED_SOUND = re.compile(rb"(?s)ID3|OggS|fLaC|#!AMR|caff|FORM.{4}AIF|\x1aE\xdf\xa3|.{4}ftyp")


def read_response(
    content: bytes,
    *,
    channel: int | None = None,
    from_hz: float | None = None,
    to_hz: float | None = None,
) -> dict[str, Any]:
    """A file as a `ResonanceTest` holds it. The range is used only to cut down too long a spectrum.

    Rows may be in any order. Repeats of a frequency are averaged, and a row at 0 Hz is left out.
    """
    measured = _read(content)
    check_channel(channel, measured.channels)
    if channel:
        measured.channels = [measured.channels[channel - 1]]
    if measured.kind == "recording":
        spectrum = tap_spectrum(measured)
    else:
        spectrum = _spectrum(measured, from_hz or 0, to_hz or np.inf)
    return spectrum | {"remarks": measured.remarks, "doubts": measured.doubts}


def write_response(test: ResonanceTest) -> str:
    """CSV that `read_response` reads back. A recording gives its spectrum."""
    parts = ("real", "imaginary") if test.has_phase else ("amplitude",)
    headings, columns = ["frequency_hz"], [test.frequency_hz]
    for number, channel in enumerate(test.channels, 1):
        headings += [f"{part} {number}" if test.channels[1:] else part for part in parts]
        columns += (channel.real, channel.imaginary)[: len(parts)]
    text = io.StringIO()
    if test.window_decay_per_s:
        text.write(f"# {WINDOW_NOTE} {test.window_decay_per_s:.6f}\r\n")
    csv.writer(text).writerows([headings, *zip(*columns, strict=True)])
    return text.getvalue()


def _read(content: bytes) -> Measured:
    if content[:4] in (b"RIFF", b"RIFX", b"RF64") and content[8:12] == b"WAVE":
        check_size(content, MAX_SOUND_BYTES)
        return _read_sound(content)
    if _COMPRESSED_SOUND.match(content):
        raise InputError("This sound or video is not a WAV file. Save or export it as one.")
    check_size(content, MAX_TEXT_BYTES)
    if content.startswith(b"PK\x03\x04"):
        content = _zipped_log(content) or content
    return (
        read_universal(content) if is_universal(content) else read_columns(content, MAX_TEXT_BYTES)
    )


def _zipped_log(content: bytes) -> bytes | None:
    """Sensor apps export a zip of CSV files. Any other zip is left to the workbook reader."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            logs = [
                part
                for part in archive.infolist()
                if part.filename.lower().endswith(".csv")
                and not re.search(r"(?i)meta|__MACOSX", part.filename)
                # Only these two can be unpacked a bounded piece at a time.
                and part.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            ]
            logs = [part for part in logs if "acc" in part.filename.lower()][:1] or logs
            if len(logs) == 1:
                with archive.open(logs[0]) as file:
                    return file.read(MAX_TEXT_BYTES + 1)
    except Exception:  # A damaged archive can fail with any error, and that reader words them.
        return None
    if logs:
        raise InputError("This zip holds several CSV files. Unpack it, and choose the one to read.")
    return None


def _read_sound(content: bytes) -> Measured:
    from scipy.io import wavfile

    try:
        with warnings.catch_warnings(action="ignore"):
            rate_hz, samples = wavfile.read(io.BytesIO(content))
    except Exception as error:  # A damaged file can fail anywhere in the reader, with any error.
        raise InputError(
            "This WAV file is damaged, or compressed. Save it again as uncompressed (PCM) WAV."
        ) from error
    tracks = np.atleast_2d(samples.T)
    if len(tracks) > MAX_CHANNELS:
        raise InputError(f"The file has {len(tracks)} channels; the limit is {MAX_CHANNELS}.")
    channels = [(f"Channel {number}", track) for number, track in enumerate(tracks, 1)]
    remark = "A phone's microphone hears little below about 100 Hz, so it can miss a mode there."
    return Measured("recording", None, channels, float(rate_hz), remarks=[remark])


def _spectrum(measured: Measured, from_hz: float, to_hz: float) -> dict[str, Any]:
    along_hz = np.asarray(measured.along)
    wanted = along_hz > 0
    if len(along_hz) > MAX_POINTS:
        wanted &= (along_hz >= from_hz) & (along_hz <= to_hz)
    if (rows := wanted.sum()) > MAX_POINTS:
        # A sound's spectrum in fine steps runs far above any mode of a shaft.
        beyond_hz = np.sort(along_hz[wanted])[MAX_POINTS]
        wanted &= along_hz < beyond_hz
        too_many = f"The spectrum has {rows:,} rows; the limit is {MAX_POINTS:,}."
        if not wanted.any():
            raise InputError(f"{too_many} Cut it down to the frequencies that matter.")
        measured.doubts.append(f"{too_many} Those from {beyond_hz:,.5g} Hz up were left out.")
    distinct_hz, groups = np.unique(along_hz[wanted], return_inverse=True)
    if len(distinct_hz) < MIN_POINTS:
        raise InputError(
            f"The table has {len(distinct_hz)} frequencies, and a resonance needs at least "
            f"{MIN_POINTS} to be seen."
        )
    room = min(MAX_CHANNELS, MAX_POINTS_IN_ALL // len(distinct_hz))
    if len(measured.channels) > room:
        measured.doubts.append(
            f"Only the first {room} of the file's {len(measured.channels)} channels were used. "
            "The tailshaft resonance command reads any other, with --channel."
        )
    repeats = np.bincount(groups)
    first, *others = (
        {
            "name": name[:60],
            "real": (np.bincount(groups, values.real[wanted]) / repeats).tolist(),
            "imaginary": (np.bincount(groups, values.imag[wanted]) / repeats).tolist(),
        }
        for name, values in measured.channels[:room]
    )
    return {
        "frequency_hz": distinct_hz.tolist(),
        "channel_name": first.pop("name"),
        **first,
        "other_channels": others,
        "has_phase": np.iscomplexobj(measured.channels[0][1]),
        "window_decay_per_s": measured.window_decay_per_s,
    }
