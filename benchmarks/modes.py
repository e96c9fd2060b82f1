"""Natural frequencies: speed against ROSS at equal accuracy, and growth with the model's size.

Targets: the propeller shaft's four modes at least 50 times faster than ROSS, both within 0.05 %
of the exact frequencies; and 100 segments in at most 10 times as long as 10.

ROSS is no dependency of Tailshaft. Give it a Python 3.12 environment of its own:

    python3.12 -m venv ~/ross && ~/ross/bin/pip install ross-rotordynamics
    python -m benchmarks.modes --ross ~/ross/bin/python

Method: the two take turns, 15 times after a warm-up, on one BLAS thread each, and their median
processor times are compared. ROSS has 20 Euler-Bernoulli elements, and only its
`run_modal(sparse=False)` is timed, not building the rotor. Our time includes validating the model
and building the beam. ROSS also solves the second plane, torsion and axial motion, and returns
shapes, so our time with shapes is shown too. The exact frequencies are roots of the closed form for
a free tube with end masses. Growth is timed on a stepped tube with a mass on every segment.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import argparse
import json
import math
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from scipy.optimize import brentq

from calculations.vibration.frequencies import natural_frequencies_hz
from calculations.vibration.model import parse_model
from calculations.vibration.shapes import mode_shapes

TARGET_RATIO = 50
TARGET_ERROR = 5e-4
ROUNDS = 15
SEGMENT_COUNTS = (10, 20, 50, 100)

HERE = Path(__file__).parent
PROPSHAFT = json.loads((HERE.parent / "tests/cases/modes-propshaft.json").read_text())


def exact_frequencies_hz() -> list[float]:
    """Half the tube, with no moment at its end and a shear that accelerates the end mass."""
    material, [tube] = PROPSHAFT["material"], PROPSHAFT["segments"]
    outside, inside = tube["outside_diameter_mm"] / 1000, tube["inside_diameter_mm"] / 1000
    half_m = tube["length_mm"] / 2000
    kg_per_m = material["density_kg_m3"] * math.pi / 4 * (outside**2 - inside**2)
    rigidity = material["youngs_modulus_gpa"] * 1e9 * math.pi / 64 * (outside**4 - inside**4)
    load = 2 * PROPSHAFT["masses"][0]["mass_kg"] / (kg_per_m * half_m)

    def symmetric(x: float) -> float:
        return math.sin(x) + math.cos(x) * (math.tanh(x) + load * x)

    def antisymmetric(x: float) -> float:
        return math.sin(x) * (1 / math.tanh(x) + load * x) - math.cos(x)

    roots = [
        brentq(symmetric if n % 2 else antisymmetric, n * math.pi / 2, (n + 0.6) * math.pi / 2)
        for n in range(1, 5)
    ]
    return [(x / half_m) ** 2 * math.sqrt(rigidity / kg_per_m) / math.tau for x in roots]


def frequencies(model: dict[str, Any]) -> Sequence[float]:
    return natural_frequencies_hz(parse_model(model).beam())


def with_shapes(model: dict[str, Any]) -> object:
    beam = parse_model(model).beam()
    return mode_shapes(beam, natural_frequencies_hz(beam))


def median_ms(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(1000 * (time.process_time() - start))
    return statistics.median(times)


def worst_error(found_hz: Sequence[float]) -> float:
    return max(abs(a / b - 1) for a, b in zip(found_hz, exact_frequencies_hz(), strict=True))


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def against_ross(python: str) -> bool:
    command = [python, str(HERE / "ross_propshaft.py"), json.dumps(PROPSHAFT)]
    rounds = []
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as ross:
        assert ross.stdin and ross.stdout
        for _ in range(ROUNDS + 1):
            print(file=ross.stdin, flush=True)
            line = next((line for line in ross.stdout if line.startswith("{")), None)
            if line is None:
                sys.exit("ROSS stopped without an answer.")
            answer = json.loads(line)
            ours = (median_ms(partial(work, PROPSHAFT), 9) for work in (frequencies, with_shapes))
            rounds.append((1000 * answer["seconds"], *ours))
    ross_ms, ours_ms, shapes_ms = map(statistics.median, zip(*rounds[1:], strict=True))
    errors = []
    for name, found_hz, ms in (
        (f"ROSS {answer['version']}", answer["frequencies_hz"], ross_ms),
        ("Tailshaft", frequencies(PROPSHAFT), ours_ms),
    ):
        errors.append(worst_error(found_hz))
        listed = ", ".join(f"{hz:.3f}" for hz in found_hz)
        print(f"{name}: {listed} Hz in {ms:.2f} ms; worst error {errors[-1]:.1e}")
    met = ross_ms / ours_ms >= TARGET_RATIO and errors[1] <= errors[0] <= TARGET_ERROR
    print(f"{ross_ms / ours_ms:.0f} times faster (target {TARGET_RATIO}: {verdict(met)})")
    print(f"With mode shapes: {shapes_ms:.2f} ms, {ross_ms / shapes_ms:.0f} times faster")
    return met


def stepped_tube(count: int) -> dict[str, Any]:
    length_mm = 2000 / count
    return {
        "ends": ["pinned", "free"],
        "segments": [
            {
                "length_mm": length_mm,
                "outside_diameter_mm": 76 + index % 3,
                "inside_diameter_mm": 70,
            }
            for index in range(count)
        ],
        "masses": [{"at_mm": length_mm * index, "mass_kg": 4 / count} for index in range(count)],
    }


def growth() -> bool:
    works = [partial(frequencies, stepped_tube(count)) for count in SEGMENT_COUNTS]
    rounds = [[median_ms(work, 3) for work in works] for _ in range(ROUNDS)]
    times_ms = [statistics.median(column) for column in zip(*rounds, strict=True)]
    for count, ms in zip(SEGMENT_COUNTS, times_ms, strict=True):
        print(f"{count:3} segments: {ms:6.2f} ms, {ms / count:.3f} ms each")
    ratio, linear = times_ms[-1] / times_ms[0], SEGMENT_COUNTS[-1] / SEGMENT_COUNTS[0]
    print(f"{ratio:.1f} times as long (target at most {linear:g}: {verdict(ratio <= linear)})")
    return ratio <= linear


def main() -> int:
    parser = argparse.ArgumentParser(description="Time the natural frequency solver.")
    parser.add_argument("--ross", metavar="PYTHON", help="a Python that has ross-rotordynamics")
    python = parser.parse_args().ross
    if not python:
        print("Not compared with ROSS: give --ross PYTHON.")
    met = [growth(), bool(python) and against_ross(python)]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
