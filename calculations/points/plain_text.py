"""A run's joint positions as they were understood, for a terminal."""

from calculations.geometry import at
from calculations.layout import Layout
from calculations.units import format_figure


def positions_table(layout: Layout, run_index: int) -> str:
    joints = layout.runs[run_index].joints
    columns = [["Joint", *(layout.letter_of(run_index, index) for index in range(len(joints)))]]
    for axis in "xyz":
        values = [getattr(joint, f"{axis}_mm") for joint in joints]
        by_load = axis == "z" or any(isinstance(value, dict) for value in values)
        for name in layout.conditions if by_load else layout.conditions[:1]:
            figures = (format_figure(at(value, name), 1, trim=True) for value in values)
            columns.append([f"{axis} {name}" if by_load else axis, *figures])
    aligned = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    title = f"{layout.run_label(run_index)}, as read (mm; x rearward, y left, z below the rail)"
    return "\n".join([title, *("  ".join(row) for row in zip(*aligned, strict=True))])
