"""What a layout's shafts are called at an inspection, on the server and on a phone."""

from calculations.c1.fittings import in_phase
from calculations.layout import Layout
from calculations.units import format_figure


def shaft_key(run: int, shaft: int) -> str:
    return f"{run + 1}_{shaft + 1}"


def shaft_label(layout: Layout, run: int, shaft: int) -> str:
    """As the report and the build sheet number it, with its joints where there are several runs."""
    if len(layout.runs) == 1:
        return f"Shaft {shaft + 1}"
    ends = f"{layout.letter_of(run, shaft)}–{layout.letter_of(run, shaft + 1)}"
    return f"Run {run + 1}, shaft {shaft + 1} ({ends})"


def phasing_question(label: str, phase_deg: float | None) -> str:
    """`phase_deg` is None where there is no layout to say."""
    if phase_deg is None:
        return f"{label} phased as specified?"
    if in_phase(phase_deg):
        return f"{label} yokes in phase?"
    return f"{label} yokes {format_figure(phase_deg, 1, '°', trim=True)} apart, as designed?"
