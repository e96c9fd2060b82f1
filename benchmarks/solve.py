"""The solver against scipy's differential_evolution, on four-shaft drivelines.

Method: twelve seeded layouts that passed until their bearings were displaced. A whole solve
(search, rounding, windows and the confirming checks of every proposal) is timed against
differential_evolution with scipy's defaults, maximising the solver's own margin function over the
same ranges. Each time is the least CPU time of three runs. Margins are compared twice: exact
against exact, and the widest proposal against differential_evolution on the same buildable grid.

A tandem's solve is timed on twelve seeded layouts in which both axles and a bearing may move.

Targets: every solve under 300 ms, and a tandem's under 100 ms; at least 10 times faster in total;
no margin worse by more than 0.001°, the solver's tie between margins. scipy's vectorised mode is
timed too, with no target.
"""

import random
from time import process_time

import numpy as np
from scipy.optimize import differential_evolution

from calculations.layout import parse_layout
from calculations.solver import solve
from calculations.solver.adjustments import adjustments_of
from calculations.solver.limits import Limits
from calculations.solver.options import context_of
from calculations.solver.rounding import GRIDS
from calculations.solver.search import find_peaks
from tests.calculations.solver.drivelines import displaced, passing_layout
from tests.calculations.solver.test_whole_units import drawn

LAYOUTS = 12
TIE_DEG = 0.001


def timed(function, *arguments, **options):
    times_ms = []
    for _ in range(3):
        started = process_time()
        outcome = function(*arguments, **options)
        times_ms.append((process_time() - started) * 1000)
    return outcome, min(times_ms)


def layouts():
    source = random.Random(2026)
    while True:
        layout = parse_layout(displaced(source, passing_layout(source, shafts=4)))
        if not solve(layout).already_passes:
            yield layout


def compare(layout):
    solution, solve_ms = timed(solve, layout)
    proposal = max(solution.proposals, key=lambda each: each.margin_deg)
    limits = Limits(context_of(layout, 0), adjustments_of(layout.runs[0]))
    bounds = np.column_stack([-limits.linkage.reach, limits.linkage.reach])
    exact, scipy_ms = timed(
        differential_evolution, lambda x: -limits.margins(x[None])[0], bounds, seed=1
    )
    batched = {"vectorized": True, "updating": "deferred", "seed": 1}
    _, batched_ms = timed(
        differential_evolution, lambda x: -limits.margins(np.atleast_2d(x.T)), bounds, **batched
    )
    changes_mm = np.array([window.value for window in proposal.windows])
    step_mm = next(mm for mm, _ in GRIDS if np.allclose(np.round(changes_mm / mm) * mm, changes_mm))
    gridded = differential_evolution(
        lambda counts: -limits.margins(np.atleast_2d(counts.T) * step_mm),
        bounds / step_mm,
        integrality=[True] * len(bounds),
        **batched,
    )
    exact_deg = find_peaks(limits)[0].margin_deg
    return solve_ms, scipy_ms, batched_ms, exact_deg, -exact.fun, proposal.margin_deg, -gridded.fun


def main():
    print("        time, ms                exact margin    buildable margin")
    print("    solve    scipy  batched     ours    scipy     ours    scipy")
    rows = []
    for _, layout in zip(range(LAYOUTS), layouts(), strict=False):
        rows.append(row := compare(layout))
        print("".join(f"{value:9.{1 if place < 3 else 3}f}" for place, value in enumerate(row)))
    solve_ms, scipy_ms, batched_ms, exact, scipy_exact, built, scipy_built = np.array(rows).T
    speedup = scipy_ms.sum() / solve_ms.sum()
    shortfall_deg = max((scipy_exact - exact).max(), (scipy_built - built).max(), 0)
    source = random.Random(2026)
    tandems = (parse_layout(drawn(source, "tandem")) for _ in range(LAYOUTS))
    tandem_ms = max(timed(solve, layout)[1] for layout in tandems)
    results = [
        (f"Slowest tandem: {tandem_ms:.1f} ms (target: under 100)", tandem_ms < 100),
        (f"Slowest solve: {solve_ms.max():.1f} ms (target: under 300)", solve_ms.max() < 300),
        (f"Speed against scipy: {speedup:.1f} times (target: 10 or more)", speedup >= 10),
        (
            f"Worst shortfall in margin: {shortfall_deg:.4f}° (target: within {TIE_DEG}°)",
            shortfall_deg <= TIE_DEG,
        ),
    ]
    print()
    for text, met in results:
        print(f"{'met   ' if met else 'MISSED'} {text}")
    print(f"Median solve: {np.median(solve_ms):.1f} ms")
    print(f"Speed against scipy's vectorised mode: {batched_ms.sum() / solve_ms.sum():.1f} times")
    print(f"scipy found no passing layout in {(scipy_exact < 0).sum()} of {LAYOUTS}")
    return 0 if all(met for _, met in results) else 1


if __name__ == "__main__":
    raise SystemExit(main())
