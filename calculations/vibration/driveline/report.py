"""A layout's refined frequencies and Campbell diagrams, put into words, tables and figures."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from calculations.analysis_report import Figure, Report, Table, Working, figure, given
from calculations.findings import Result, RunResult, Step
from calculations.layout import Layout, Run, joint_letter
from calculations.units import format_figure
from calculations.vibration.drawings import shape_chart, sketch
from calculations.vibration.driveline.campbell import ORDER_NAMES, campbell_chart
from calculations.vibration.driveline.mountings import Mountings
from calculations.vibration.driveline.run_modes import Crossing, RunModes, run_modes
from calculations.vibration.report import METHOD, METHOD_WITH_SHEAR, count_working, section_steps

_ORDER_CAUSES = {1: "unbalance or run-out", 2: "joint angles"}
_FEWEST_SHAPES_DRAWN = 2

_NOTES = (
    "These figures never change the C1 verdict, and never allow more than the safe speed.",
    "Each run is one beam, hinged at its joints, with every shaft at its longest and a uniform "
    "tube throughout. Play in a slip joint is not modelled, and lowers the real frequencies.",
)
_NO_SHEAR_MODULUS = (
    "No shear modulus was given for the tube that is not steel, so its shear is left out and its "
    "frequencies come out high. For a composite, the difference can be large."
)
_BEARING_NOTE = (
    "The code takes a centre bearing as rigid. A mode far below the code's critical speed is the "
    "shafts bouncing on the bearing's cushion, and depends most on the stiffness given for it."
)


@dataclass(frozen=True)
class _Run:
    """`prefix` names the run in titles, where there is more than one."""

    index: int
    prefix: str
    layout: Run
    result: RunResult
    found: RunModes

    def titled(self, title: str) -> str:
        return self.prefix + title[0].lower() + title[1:] if self.prefix else title


def driveline_report(layout: Layout, result: Result, mountings: Mountings) -> Report:
    mountings.check_against(layout)
    runs = [
        _Run(
            index,
            f"{layout.run_title(index)}, " if len(layout.runs) > 1 else "",
            run,
            result.runs[index],
            run_modes(layout, result, index, mountings),
        )
        for index, run in enumerate(layout.runs)
    ]
    notes = [*_NOTES, METHOD_WITH_SHEAR if mountings.shear else METHOD]
    warnings = [warning for run in runs for warning in _warnings(run)]
    materials = [mountings.material_of(shaft) for run in layout.runs for shaft in run.shafts]
    if mountings.shear and not all(each.shear_modulus_gpa for each in materials):
        warnings.append(_NO_SHEAR_MODULUS)
    if mountings.end_stiffness_n_per_mm is None:
        notes.insert(1, "The units at each run's ends are rigid, so the yokes there do not move.")
    if any(len(run.shafts) > 1 for run in layout.runs):
        notes.insert(0, _BEARING_NOTE)
    if result.speed.kmh_per_rpm is None:
        notes.insert(0, "Road speeds need the layout's tyre size and final drive ratio.")
    return Report(
        kind="driveline",
        inputs=mountings.to_json(),
        results={"runs": [_run_json(run) for run in runs]},
        summary=_summary(runs),
        warnings=warnings,
        tables=[table for run in runs for table in _tables(run) if table.rows],
        figures=[each for run in runs for each in _figures(run)],
        input_tables=[_inputs(run, mountings) for run in runs],
        working=[working for run in runs for working in _working(run, mountings)],
        notes=notes,
    )


def _run_json(run: _Run) -> dict[str, Any]:
    return {
        "name": run.result.name,
        "frequencies_hz": [mode.frequency_hz for mode in run.found.modes],
        "shafts": [
            {"frequencies_hz": run.found.frequencies_of(index), "critical_rpm": shaft.critical_rpm}
            for index, shaft in enumerate(run.result.shafts)
        ],
        "crossings": [{**asdict(each), "mode": each.mode + 1} for each in run.found.crossings],
    }


def _speed(crossing: Crossing) -> str:
    kmh = crossing.road_speed_kmh
    return (
        f"{format_figure(crossing.shaft_rpm, grouped=True)} rpm"
        if kmh is None
        else f"{format_figure(kmh)} km/h"
    )


def _summary(runs: list[_Run]) -> str:
    lowest_hz = min(run.found.modes[0].frequency_hz for run in runs)
    opening = f"The driveline's lowest natural frequency is {figure(lowest_hz)} Hz."
    if any(run.found.top_rpm is None for run in runs):
        return f"{opening} Without a design speed, it is not known whether the shafts reach it."
    crossings = [each for run in runs for each in run.found.crossings if not each.overspeed_only]
    if not crossings:
        return f"{opening} Neither shaft order meets a mode up to the vehicle's top speed."
    crossings.sort(key=lambda each: each.road_speed_kmh or each.shaft_rpm)
    speeds = ", ".join(dict.fromkeys(map(_speed, crossings)))
    return f"{opening} On the road test, listen at {speeds}."


def _warnings(run: _Run) -> Iterator[str]:
    for overspeed, when in ((False, "in ordinary driving"), (True, "only in overspeed")):
        met = [c for c in run.found.crossings if c.order == 1 and c.overspeed_only == overspeed]
        if met:
            yield run.titled(
                f"At {', '.join(dict.fromkeys(map(_speed, met)))}, reached {when}, the shaft turns "
                "at a natural frequency. Unbalance will be felt most there."
            )


def _tables(run: _Run) -> Iterator[Table]:
    found = run.found
    rows = []
    for index, shaft in enumerate(run.result.shafts):
        own_hz = found.frequencies_of(index)[:3]
        rows.append(
            (
                f"Shaft {index + 1}",
                "; ".join(map(figure, own_hz)) or figure(None),
                *map(
                    figure, (60 * own_hz[0] if own_hz else None, shaft.critical_rpm, shaft.safe_rpm)
                ),
            )
        )
    speeds = ("Lowest (rpm)", "Code's critical speed (rpm)", "Safe speed (rpm)")
    yield Table(run.titled("Each shaft's modes"), ("Shaft", "Frequencies (Hz)", *speeds), rows)
    yield Table(
        run.titled("Speeds that meet a mode"),
        ("Speed", "Shaft (rpm)", "Mode", "Shaken", "Moves"),
        [
            (
                _speed(each) + (" (overspeed)" if each.overspeed_only else ""),
                format_figure(each.shaft_rpm, grouped=True),
                f"{each.mode + 1}: {figure(found.modes[each.mode].frequency_hz)} Hz",
                f"{ORDER_NAMES[each.order]}, by {_ORDER_CAUSES[each.order]}",
                "Shaft " + ", ".join(str(index + 1) for index in found.shafts_moved[each.mode]),
            )
            for each in found.crossings
        ],
    )


def _figures(run: _Run) -> Iterator[Figure]:
    found = run.found
    yield Figure(run.titled("The model"), partial(sketch, found.beam))
    yield Figure(f"{run.prefix}Campbell diagram", partial(campbell_chart, found))
    drawn = max([_FEWEST_SHAPES_DRAWN, *(crossing.mode + 1 for crossing in found.crossings)])
    for number, mode in enumerate(found.modes[:drawn], 1):
        title = run.titled(f"Mode {number}: {figure(mode.frequency_hz)} Hz")
        yield Figure(title, partial(shape_chart, mode))


def _inputs(run: _Run, mountings: Mountings) -> Table:
    end = mountings.end_stiffness_n_per_mm
    rows = [("Mountings at the ends", f"{given(end)} N/mm" if end else "Rigid")]
    rows += [
        (f"Joint {joint_letter(index)}", f"{given(mountings.mass_kg(run.index, index))} kg")
        for index in range(len(run.layout.joints))
    ]
    for index, shaft in enumerate(run.layout.shafts):
        tube = f"{given(shaft.outside_diameter_mm)} × {given(shaft.wall_mm)} mm {shaft.material}"
        rows.append(
            (f"Shaft {index + 1}", f"{tube}, {figure(run.result.shafts[index].length_mm)} mm long")
        )
        if index < len(run.layout.shafts) - 1:
            stiffness = given(mountings.stiffness_n_per_mm(run.index, index))
            place = (
                f"{given(shaft.bearing_to_rear_joint_mm)} mm from joint {joint_letter(index + 1)}"
            )
            rows.append((f"Centre bearing {index + 1}", f"{stiffness} N/mm, {place}"))
    return Table(run.titled("Model"), ("Part", "Value"), rows)


def _working(run: _Run, mountings: Mountings) -> Iterator[Working]:
    found = run.found
    for index, shaft in enumerate(run.layout.shafts):
        outside_mm = shaft.outside_diameter_mm
        sizes = outside_mm, outside_mm - 2 * shaft.wall_mm
        steps = section_steps(mountings.material_of(shaft), *sizes, mountings.tube(shaft, 1000))
        yield Working(run.titled(f"Shaft {index + 1}"), steps)
    frequencies_hz = [mode.frequency_hz for mode in found.modes]
    yield count_working(run.titled("Count of roots"), found.beam, frequencies_hz)
    scale = f" × {figure(found.kmh_per_rpm, 5)}" if found.kmh_per_rpm else ""
    steps = [
        Step(
            f"Mode {each.mode + 1}, {ORDER_NAMES[each.order].lower()}",
            "60 f ÷ order" + (" × km/h per rpm" if scale else ""),
            f"60 × {figure(frequencies_hz[each.mode], 5)} ÷ {each.order}{scale}",
            _speed(each),
        )
        for each in found.crossings
    ]
    if steps:
        yield Working(run.titled("Speeds"), steps)
