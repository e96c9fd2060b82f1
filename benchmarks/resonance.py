"""Resonance tests: growth of time and memory with a file's size, and how soon too much is refused.

Targets: four times the size takes at most five times the time and the memory; and a file just over
a limit is refused in no more time than the largest one is read.

Method: each kind of file is made at a quarter of its limit and at the limit, with two modes, and
taken from bytes to report. Time is the least processor time of three runs. Memory is the peak that
tracemalloc sees in a fourth, apart from the file itself.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import sys
import time
import tracemalloc
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from calculations.errors import InputError
from calculations.vibration.resonance.files import read_response
from calculations.vibration.resonance.report import resonance_report
from calculations.vibration.resonance.response import MAX_POINTS, parse_test
from calculations.vibration.resonance.taps import MAX_SECONDS
from tests.calculations.vibration import responses

MOST_GROWTH = 5
MODES = [(172, 0.004, 0.4), (561, 0.003, 0.3)]


def taps(share: float, rate_hz: int) -> tuple[np.ndarray, np.ndarray]:
    times_s = np.arange(int(share * MAX_SECONDS * rate_hz)) / rate_hz
    return times_s, responses.ringing(times_s, MODES, np.arange(1, times_s[-1] - 2, 10))


def sound(share: float) -> bytes:
    return bytes(responses.wav_bytes(48_000, (30_000 * taps(share, 48_000)[1]).astype(np.int16)))


def log(share: float) -> bytes:
    return bytes(responses.csv_bytes("time,z", *taps(share, 2000)))


def response(share: float) -> bytes:
    at_hz = np.linspace(20, 800, int(share * MAX_POINTS))
    values = responses.with_noise(responses.receptance(MODES, at_hz), "each point", 0)
    return bytes(responses.csv_bytes("f,real,imaginary", at_hz, values.real, values.imag))


def analyse(content: bytes) -> None:
    resonance_report(parse_test(read_response(content)))


def refuse(content: bytes) -> None:
    with suppress(InputError):
        read_response(content)
        sys.exit("A file over the limit was read.")


def seconds(work: Callable[[bytes], None], content: bytes) -> float:
    times_s = []
    for _ in range(3):
        start = time.process_time()
        work(content)
        times_s.append(time.process_time() - start)
    return min(times_s)


def peak_mb(content: bytes) -> float:
    tracemalloc.start()
    analyse(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> int:
    met = []
    for make, too_much in ((sound, 1.1), (log, 1.1), (response, 13)):
        sizes = make(0.25), make(1)
        (small_s, large_s), (small_mb, large_mb) = zip(
            *((seconds(analyse, each), peak_mb(each)) for each in sizes), strict=True
        )
        refusal_s = seconds(refuse, make(too_much))
        growth = large_s / small_s, large_mb / small_mb
        met.append(max(growth) <= MOST_GROWTH and refusal_s <= large_s)
        print(
            f"{make.__name__}: {large_s:.2f} s ({growth[0]:.1f} times), {large_mb:.0f} MB "
            f"({growth[1]:.1f} times), refusal {refusal_s:.2f} s: {'met' if met[-1] else 'MISSED'}"
        )
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
