"""What the printed measuring sheet asks for: the form's readings, in the order they are taken."""

from typing import NamedTuple

from calculations.design.form import specs
from calculations.design.form.entry import Entry
from calculations.design.form.restructuring import moving_joints


class Line(NamedTuple):
    """A reading is taken in each load condition only if it can change with the load."""

    title: str
    unit: str
    by_load: bool = False
    is_slope: bool = False


def measuring_tables(entry: Entry) -> dict[str, object]:
    return {
        "conditions": [entry.condition_title(index) for index in range(len(entry.conditions))],
        "spline_titles": [spec.label for spec in specs.SPLINE],
        "powertrain_titles": [spec.label for spec in (*specs.SPEEDS, *specs.TORQUES)],
        "runs": [
            {
                "title": run.values.get(specs.RUN_NAME.key) or f"Run {index + 1}",
                "lines": _lines(entry, index),
                "shafts": [
                    {
                        "has_bearing": shaft is not run.shafts[-1],
                        "slips": shaft.get(specs.SLIP.key) != "none",
                    }
                    for shaft in run.shafts
                ],
                "letters": [entry.letter_of(index, each) for each in range(len(run.joints))],
            }
            for index, run in enumerate(entry.runs)
        ],
    }


def _lines(entry: Entry, run_index: int) -> list[Line]:
    run = entry.runs[run_index]
    moving, (driving, driven) = moving_joints(run), entry.unit_titles(run_index)
    by_load, first = not entry.derives_loads, entry.letter_of(run_index, 0)
    moving[-1] = by_load and (moving[-1] or run.ends_at_sprung_axle)
    lines = [Line("Chassis rail slope", "°", by_load, is_slope=True)] if run_index == 0 else []
    lines += [
        Line(f"{driving} slope", "°", moving[0], is_slope=True),
        Line(f"Joint {first}, back from the front axle", "mm"),
        Line(f"Joint {first}, down from the rail", "mm", moving[0]),
    ]
    for index in range(len(run.shafts)):
        moves = moving[index] or moving[index + 1]
        ends = f"{entry.letter_of(run_index, index)} to {entry.letter_of(run_index, index + 1)}"
        lines += [
            Line(f"Shaft {index + 1} length, {ends}", "mm", moves),
            Line(f"Shaft {index + 1} slope", "°", moves, is_slope=True),
        ]
    lines.append(Line(f"{driven} slope", "°", moving[-1], is_slope=True))
    if not by_load and run.ends_at_sprung_axle:
        lines += [Line(f"Axle: {spec.label.lower()}", spec.quantity.unit) for spec in specs.TRAVEL]
    return lines
