"""A doubtful points file, drawn and listed as it was understood, beside the ways to read it."""

import base64
from typing import Any

from calculations.design.form.actions import Outcome
from calculations.design.form.points_file import conditions_of
from calculations.drawings.chart import Axis, Rule, Series, line_chart
from calculations.drawings.svg import Markup
from calculations.geometry import joint_letter
from calculations.points.joints import Point
from calculations.units import format_figure

_WIDEST_PX = 640
_QUESTIONS = {
    "z": (
        "Heights are",
        {
            "down": "z, down from the rail",
            "up": "z, upward or from the ground",
            "y-up": "y, upward",
            "y-down": "y, downward",
        },
    ),
    "x": ("x runs", {"rearward": "Rearward", "forward": "Forward"}),
    "unit": ("Bare numbers are", {"mm": "mm", "cm": "cm", "m": "Metres", "in": "Inches"}),
}


def points_context(outcome: Outcome, width_px: float) -> dict[str, Any]:
    preview = outcome.points
    if preview is None:
        return {}
    conditions = conditions_of(outcome.entry)
    loads = {name: name.capitalize() for name in conditions} | {"all": "Every load"}
    questions = _QUESTIONS | {"condition": ("A single z column is for", loads)}
    doubted = {doubt.about for doubt in preview.doubts}
    first_letter = sum(len(run.joints) for run in outcome.entry.runs[: preview.run_index])
    return {
        "preview": preview,
        "content": base64.b64encode(preview.content).decode(),
        "shown": " ".join(preview.stated.values()),
        "questions": [
            (name, label, choices, preview.stated.get(name, ""), name in doubted)
            for name, (label, choices) in questions.items()
        ],
        "conditions": conditions,
        "rows": [
            (joint_letter(first_letter + index), _cells(point, conditions))
            for index, point in enumerate(preview.points)
        ],
        "drawing": preview.points and _drawing(preview.points, conditions, width_px),
    }


def _mm(point: Point, axis: str, condition: str) -> float | None:
    value = point[f"{axis}_mm"]
    return value.get(condition) if isinstance(value, dict) else float(value)


def _cells(point: Point, conditions: list[str]) -> list[str]:
    places = [("x", "unladen"), ("y", "unladen"), *(("z", name) for name in conditions)]
    values = (_mm(point, axis, name) for axis, name in places)
    return ["Not given" if mm is None else format_figure(mm, 1, trim=True) for mm in values]


def _drawing(points: list[Point], conditions: list[str], width_px: float) -> Markup:
    series = []
    for name in conditions:
        known = [each for each in points if _mm(each, "z", name) is not None]
        xs, drops = ([_mm(each, axis, name) or 0.0 for each in known] for axis in "xz")
        series.append(Series(name.capitalize(), xs, [-mm for mm in drops], dots=True))
    return line_chart(
        title="The joints as they were understood",
        x=Axis("Rearward (mm)"),
        y=Axis("Above the rail (mm)"),
        series=series,
        rules=[Rule("y", 0, "Chassis rail")],
        width=min(width_px, _WIDEST_PX),
    )
