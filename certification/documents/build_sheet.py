"""The workshop's build sheet: a page a run. It certifies nothing and invents no tolerance."""

import json
from collections.abc import Sequence
from datetime import datetime
from math import inf
from typing import Any

from django.utils import translation
from django.utils.text import Truncator

from calculations.c1 import check
from calculations.design.form.filling import entry_from
from calculations.design.settings import BearingSetting, Range, UnitSetting, settings_of
from calculations.drawings.views import side_view
from calculations.findings import Result, Status
from calculations.layout import REQUIRED_CONDITIONS, Layout, Spline, at
from calculations.units import rounded
from certification.documents import results
from certification.documents.annex import DRAWING_WIDTH
from certification.documents.pdf import write_pdf
from certification.documents.rendering import filled_in
from certification.documents.wording import (
    NOT_APPLICABLE,
    counted,
    day,
    entered,
    figure,
    measured,
)

_NOT_GIVEN = "Not given"
_NO_LEEWAY = "No leeway"
_MOST_FAULTS = 3
_LONGEST_SUBJECT = 130

Rows = list[tuple[str, list[str]]]


def render_build_sheet(
    layout: Layout,
    *,
    made_at: datetime,
    before: Layout | None = None,
    subject: str = "",
    has_samples: bool = False,
) -> bytes:
    """`subject` names the job and vehicle. With `before`, the sheet says what to shim."""
    html = build_sheet_html(
        layout, made_at=made_at, before=before, subject=subject, has_samples=has_samples
    )
    source = json.dumps(layout.to_json()).encode()
    return write_pdf(html, snapshot_bytes=source, made_at=made_at, photos={})


def build_sheet_html(
    layout: Layout,
    *,
    made_at: datetime,
    before: Layout | None = None,
    subject: str = "",
    has_samples: bool = False,
) -> str:
    result = check(layout, advice=False)
    with translation.override(None):
        context = {
            "subject": Truncator(subject).chars(_LONGEST_SUBJECT),
            "made_at": made_at.isoformat(timespec="seconds"),
            "made_on": day(made_at.date()),
            "has_samples": has_samples,
            "verdict": result.verdict.value,
            "faults": _faults(result),
            "runs": [_run(layout, result, index, before) for index in range(len(layout.runs))],
        }
        return filled_in("build_sheet", context)


def _faults(result: Result) -> str:
    """Of the whole driveline, since no run is safe to build while another fails."""
    for status in (Status.FAIL, Status.MISSING, Status.CAUTION):
        if titles := list(results.by_title(result.with_status(status))):
            more = len(titles) - _MOST_FAULTS
            text = ", ".join(titles[:_MOST_FAULTS]).lower()
            return f"{text} and {counted(more, 'other check')}" if more > 0 else text
    return ""


def _run(layout: Layout, result: Result, index: int, before: Layout | None) -> dict[str, Any]:
    run, settings = layout.runs[index], settings_of(layout, index, before)
    driving, driven = entry_from(layout).unit_titles(index)
    # The page has room to draw two conditions. The lengths and windows allow for them all.
    drawn = layout.model_copy(update={"conditions": REQUIRED_CONDITIONS})
    first = _unit(driving, settings.input)
    if settings.driver is not None:  # Or it would be shimmed twice.
        first = (*first[:3], f"None: it is set with run {settings.driver + 1}")
    return {
        "name": run.name or "",
        "drawing": side_view(drawn, result, DRAWING_WIDTH, only_run=index),
        "shafts": [
            f"Shaft {n + 1} ({layout.letter_of(index, n)} to {layout.letter_of(index, n + 1)})"
            for n in range(len(run.shafts))
        ],
        "shaft_rows": _shaft_rows(layout, result, index),
        "settings": [
            first,
            *(_bearing(number, each) for number, each in enumerate(settings.bearings, 1)),
            _unit(driven, settings.output),
        ],
        "has_bearings": bool(settings.bearings),
        "slope_parts": [driving, *(f"Shaft {n + 1}" for n in range(len(run.shafts))), driven],
        "slope_rows": _slope_rows(layout, result, index),
    }


def _shaft_rows(layout: Layout, result: Result, index: int) -> Rows:
    run, figures = layout.runs[index], result.runs[index]
    lengths_mm = list(zip(*(c.shaft_lengths_mm for c in figures.conditions.values()), strict=True))
    rows: dict[str, list[str]] = {}
    for number, shaft in enumerate(run.shafts):
        spline = (shaft.spline if shaft.slip != "none" else None) or Spline()
        lacking = NOT_APPLICABLE if shaft.slip == "none" else _NOT_GIVEN
        wall = measured(shaft.wall_mm, "mm", decimals=2)
        cells = {
            "Tube": f"{entered(shaft.outside_diameter_mm)} × {wall}, {shaft.material}",
            "Length between joints, unladen": figure(
                figures.conditions["unladen"].shaft_lengths_mm[number], "mm"
            ),
            "Over all load conditions": _span(lengths_mm[number]),
            "Slip joint": shaft.slip.capitalize(),
            "Spline diameter": _mm(spline.diameter_mm, lacking),
            "Engagement, fully extended": _mm(spline.engagement_extended_mm, lacking),
            "End clearance, fully closed": _mm(spline.clearance_contracted_mm, lacking),
            "Yokes": _phase(shaft.phase_deg),
            "Guard": {True: "Fit one", False: "None", None: _NOT_GIVEN}[shaft.guard],
            "Balance for speeds up to": _rpm(figures.design_rpm, result),
        }
        for label, text in cells.items():
            rows.setdefault(label, []).append(text)
    return [(label, cells) for label, cells in rows.items() if set(cells) != {NOT_APPLICABLE}]


def _rpm(design_rpm: float | None, result: Result) -> str:
    """While a basis of the design speed is missing, the true speed may be higher."""
    is_whole = all(each.status is not Status.MISSING for each in result.of_check("design-speed"))
    return figure(design_rpm, "rpm") if design_rpm and is_whole else "Not known yet"


def _mm(length_mm: float | None, lacking: str) -> str:
    return lacking if length_mm is None else measured(length_mm, "mm", decimals=1)


def _span(lengths_mm: Sequence[float]) -> str:
    low, high = figure(min(lengths_mm), "mm"), figure(max(lengths_mm), "mm")
    return low if low == high else f"{low.removesuffix(' mm')} to {high}"


def _phase(phase_deg: float) -> str:
    return f"Out of phase by {entered(phase_deg, '°')}" if phase_deg % 180 else "In phase"


def _window(window: Range | None, unit: str) -> str:
    if window is None:
        return NOT_APPLICABLE
    if window[0] == window[1]:
        return _NO_LEEWAY
    return f"{entered(window[0], unit if unit == '°' else '')} to {entered(window[1], unit)}"


def _inside(value: float, window: Range | None, places: int) -> float:
    """Rounded to `places`, or to more if that would take it out of its window."""
    low, high = window or (-inf, inf)
    finer = (rounded(value, each) for each in range(places, places + 3))
    return next((each for each in finer if low <= each <= high), value)


def _bearing(number: int, setting: BearingSetting) -> tuple[str, str, str, str]:
    shim = "Make or shim its bracket to suit"
    if setting.lowered_mm is not None:
        way = "lower" if setting.lowered_mm > 0 else "higher"
        change = f"{figure(abs(setting.lowered_mm), 'mm')} {way} than the old bearing"
        shim = change if rounded(setting.lowered_mm) else "As the old bearing"
    drop = entered(_inside(setting.drop_mm, setting.window_mm, 0), "mm")
    place = f"{figure(setting.x_mm, 'mm')} back, {drop} down"
    if left_mm := rounded(setting.left_mm):
        place += f", {figure(abs(left_mm), 'mm')} {'left' if left_mm > 0 else 'right'}"
    window = _window(setting.window_mm, "mm")
    is_narrow = setting.is_narrow and window != _NO_LEEWAY
    return f"Centre bearing {number}", place, window + " (narrow)" * is_narrow, shim


def _unit(name: str, setting: UnitSetting) -> tuple[str, str, str, str]:
    shim = "Measure it; shim any difference"
    if setting.tilted_deg is not None:
        way = "down" if setting.tilted_deg > 0 else "up"
        change = measured(round(abs(setting.tilted_deg), 6), "°", decimals=1)
        shim = f"Tilt {change}, its rear {way}" if rounded(setting.tilted_deg, 2) else "As before"
    slope = measured(setting.slope_deg, "°", decimals=1)
    if (inside := _inside(setting.slope_deg, setting.window_deg, 1)) != rounded(inside, 1):
        slope = entered(inside, "°")
    return name, f"Slope of {slope}", _window(setting.window_deg, "°"), shim


def _slope_rows(layout: Layout, result: Result, index: int) -> Rows:
    run = layout.runs[index]
    return [
        (
            name.capitalize(),
            [
                measured(at(run.input_slope_deg, name), "°", decimals=1),
                *(figure(s, "°", 1) for s in result.runs[index].conditions[name].shaft_slopes_deg),
                measured(at(run.output_slope_deg, name), "°", decimals=1),
            ],
        )
        for name in REQUIRED_CONDITIONS
    ]
