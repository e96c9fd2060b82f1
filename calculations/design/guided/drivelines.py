"""The drivelines that can be chosen by picture, as blank forms to measure into."""

from typing import NamedTuple

from calculations.design.form import specs
from calculations.design.form.entry import ASKED, Entry, RunEntry, Values
from calculations.design.form.restructuring import expect_axle_to_move
from calculations.errors import InputError
from calculations.layout import MAX_RUNS

ARRANGEMENTS = {
    "direct": "Direct",
    "retarder": "Retarder",
    "drop-box": "Drop box",
    "rear-engine": "Rear engine",
}
AXLES = {"1": "Single", "2": "Tandem", "3": "Tridem"}
SHAFTS = ("1", "2", "3", "4", "5")


class Choice(NamedTuple):
    """`run` is the one that ends at the first rear axle."""

    arrangement: str
    axles: str
    run: int


def chosen(entry: Entry) -> Choice:
    """Which picture a form answers to. A word is blank where none does."""
    main = [run for run in entry.runs if run.values.get(specs.INTER_AXLE.key) != "yes"]
    if len(main) == 1:
        is_forward = main[0].values.get(specs.FLOW.key) == "forward"
        arrangement = "rear-engine" if is_forward else "direct"
    else:
        is_retarder = len(main) == 2 and is_to_retarder(main[0])
        arrangement = "retarder" if is_retarder else "drop-box" if len(main) == 3 else ""
    axles = str(1 + len(entry.runs) - len(main) + sum(map(shafts_beyond, entry.runs)))
    return Choice(arrangement, axles if is_begun(entry) else "", int(len(main) > 1))


def is_begun(entry: Entry) -> bool:
    return entry.derives_loads or any(
        values.get(specs.TUBE.key) or values.get(specs.X.key) for _, values in entry.groups()
    )


def is_to_retarder(run: RunEntry) -> bool:
    return run.values.get(specs.RUN_NAME.key, "").lower().endswith("retarder")


def shafts_beyond(run: RunEntry) -> int:
    """The inter-axle shafts behind a run's axle that are in no run of their own."""
    text = run.values.get(specs.UNALTERED.key) or run.values.get(specs.UNALTERED.key + ASKED)
    return {"1": 1, "2": 2}.get(text or "", 0)


def blank(arrangement: str, axles: str, shafts: int) -> Entry:
    """No figure is filled in, and one whose default could hide a fault has to be typed."""
    entry = Entry(Values({specs.DERIVE.key: "yes"}))
    axle = "rear axle" if axles == "1" else "first rear axle"
    if arrangement in ("direct", "rear-engine"):
        flow = "forward" if arrangement == "rear-engine" else "rearward"
        entry.runs = [_run(f"Transmission to {axle}", shafts, driven_by=0, flow=flow)]
    else:
        unit = ARRANGEMENTS[arrangement]
        first = _run(f"Transmission to {unit.lower()}", 1, driven_by=0)
        first.values |= {specs.ENDS_AT.key: "unit", specs.SPRUNG.key: "no"}
        entry.runs = [first, _run(f"{unit} to {axle}", shafts, driven_by=1)]
    if axles != "1":
        entry.runs[-1].values[specs.UNALTERED.key + ASKED] = str(int(axles) - 1)
    if arrangement == "retarder":
        entry.values[specs.RETARDER.key + ASKED] = "yes"
    if arrangement == "drop-box":
        entry.runs.append(_run("Drop box to front axle", 1, driven_by=1, flow="forward"))
        for run in entry.runs[1:]:
            run.values |= {spec.key + ASKED: "yes" for spec in specs.RATIOS}
    return entry


def measure_inter_axle_shafts(entry: Entry, run_index: int) -> None:
    """Give each shaft behind a run's axle a run of its own, with that run's ratios."""
    first = entry.runs[run_index]
    count, driven_by = shafts_beyond(first), run_index + 1
    if len(entry.runs) + count > MAX_RUNS:
        raise InputError(f"A layout can have at most {MAX_RUNS} runs.")
    first.values.put(specs.UNALTERED, {})
    for name in ("First to second axle", "Second to third axle")[:count]:
        run = _run(name, 1, driven_by=driven_by, flow=first.values.get(specs.FLOW.key, "rearward"))
        run.values[specs.INTER_AXLE.key] = "yes"
        for spec in specs.RATIOS:
            run.values |= first.values.of(spec)
        run.measured = first.measured
        entry.runs.append(run)
        driven_by = len(entry.runs)
        if not entry.derives_loads:
            expect_axle_to_move(entry, run)


def _run(name: str, shafts: int, *, driven_by: int, flow: str = "rearward") -> RunEntry:
    run = RunEntry.empty(shafts, measured=True)
    run.values |= {
        specs.RUN_NAME.key: name,
        specs.DRIVEN_BY.key: str(driven_by),
        specs.ENDS_AT.key: "axle",
        specs.FLOW.key: flow,
    }
    for shaft in run.shafts:
        shaft[specs.SLIP.key] = "inboard" if shaft is run.shafts[-1] else "none"
    return run
