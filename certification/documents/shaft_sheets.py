"""The report's before-and-after table: a column per shaft, and three shafts to a sheet."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from calculations.findings import RunResult, ShaftResult
from calculations.layout import Run, Shaft, joint_letter
from certification.documents.layouts import CheckedLayout
from certification.documents.wording import NOT_RECORDED, Snapshot, entered, figure, yes_or_no

SHAFTS_PER_SHEET = 3
NOT_APPLICABLE = "—"


@dataclass(frozen=True)
class _Column:
    heading: str
    run: Run
    run_result: RunResult
    index: int

    @property
    def shaft(self) -> Shaft:
        return self.run.shafts[self.index]

    @property
    def figures(self) -> ShaftResult:
        return self.run_result.shafts[self.index]

    @property
    def is_last(self) -> bool:
        return self.index == len(self.run.shafts) - 1


_Cell = Callable[[_Column], str]
_Group = tuple[str, list[tuple[str, _Cell]]]


@dataclass(frozen=True)
class _Side:
    """One sheet's columns, before or after. `blank` fills the side when it has none."""

    columns: Sequence[_Column]
    blank: str

    @property
    def span(self) -> int:
        return max(1, len(self.columns))

    def cells(self, cell: _Cell) -> list[str]:
        return [cell(column) for column in self.columns] or [self.blank]

    def headings(self) -> list[str]:
        empty = "Shafts" if self.blank == NOT_RECORDED else "No more shafts"
        return [column.heading for column in self.columns] or [empty]


def shaft_sheets(
    snapshot: Snapshot, before: CheckedLayout | None, after: CheckedLayout | None
) -> list[dict[str, Any]]:
    drivelines = [list(_columns(each)) if each else [] for each in (before, after)]
    conditions = list(
        dict.fromkeys(name for each in (after, before) if each for name in each.layout.conditions)
    )
    sheets = []
    for start in range(0, max(map(len, drivelines)), SHAFTS_PER_SHEET):
        old, new = (
            _Side(
                columns[start : start + SHAFTS_PER_SHEET],
                NOT_APPLICABLE if columns else NOT_RECORDED,
            )
            for columns in drivelines
        )
        groups = [
            {
                "title": title,
                "rows": [
                    {"label": label, "before": old.cells(cell), "after": new.cells(cell)}
                    for label, cell in rows
                ],
            }
            for title, rows in _groups([*old.columns, *new.columns], conditions)
        ]
        sheets.append(
            {
                "before": old.headings(),
                "after": new.headings(),
                "span": 1 + old.span + new.span,
                "groups": groups,
                "tests": _tests(snapshot),
            }
        )
    return sheets


def _columns(checked: CheckedLayout) -> Iterator[_Column]:
    runs = checked.layout.runs
    for number, (run, run_result) in enumerate(zip(runs, checked.result.runs, strict=True), 1):
        for index in range(len(run.shafts)):
            name = f"Run {number}, shaft\N{NO-BREAK SPACE}" if len(runs) > 1 else "Shaft "
            yield _Column(f"{name}{index + 1}", run, run_result, index)


def _groups(columns: Sequence[_Column], conditions: Sequence[str]) -> Iterator[_Group]:
    yield "Shaft", _shaft_rows([column.shaft for column in columns])
    yield "Universal joint at the shaft’s front", _joint_rows(0, conditions)
    if any(column.is_last for column in columns):
        rows = _joint_rows(1, conditions)
        yield (
            "Universal joint at the end of the run",
            [(label, _only(lambda c: c.is_last, cell)) for label, cell in rows],
        )
    yield (
        "Support bearing",
        [
            ("Type", lambda c: "None" if c.is_last else c.shaft.bearing_type or NOT_RECORDED),
            ("Rated capacity", _only(lambda c: not c.is_last, _bearing_rating)),
        ],
    )
    yield (
        "Slip joint, static test",
        [
            ("Position", lambda c: c.shaft.slip.capitalize()),
            ("Spline diameter", _spline("diameter_mm")),
            ("Clearance, contracted", _spline("clearance_contracted_mm")),
            ("Engagement, extended", _spline("engagement_extended_mm")),
        ],
    )


def _only(applies: Callable[[_Column], bool], cell: _Cell) -> _Cell:
    return lambda column: cell(column) if applies(column) else NOT_APPLICABLE


def _shaft_rows(shafts: Sequence[Shaft]) -> list[tuple[str, _Cell]]:
    rows: list[tuple[str, _Cell]] = [
        ("Diameter", lambda c: entered(c.shaft.outside_diameter_mm, "mm")),
        ("Wall thickness", lambda c: entered(c.shaft.wall_mm, "mm")),
        ("Length, joint to joint", lambda c: figure(c.figures.length_mm, "mm")),
        ("Length between supports", lambda c: figure(c.figures.critical_length_mm, "mm")),
        ("Maximum rpm", lambda c: figure(c.run_result.design_rpm, "rpm")),
        ("Safe working speed, by the code", _code_safe_speed),
    ]
    if not all(shaft.is_steel for shaft in shafts):
        rows.insert(0, ("Material", lambda c: c.shaft.material))
    if any(shaft.manufacturer_safe_speed_rpm is not None for shaft in shafts):
        stated = _only(
            lambda c: c.shaft.manufacturer_safe_speed_rpm is not None,
            lambda c: figure(c.shaft.manufacturer_safe_speed_rpm, "rpm"),
        )
        rows.append(("Safe speed, by the manufacturer", stated))
    return [
        *rows,
        ("Maximum torque transmitted", lambda c: _torque(c, c.run_result.design_torque_nm)),
        ("Rated capacity", lambda c: _torque(c, c.shaft.torque_rating_nm)),
        ("Guard fitted", lambda c: yes_or_no(c.shaft.guard)),
    ]


def _code_safe_speed(column: _Column) -> str:
    return figure(column.figures.code_safe_rpm, "rpm") if column.shaft.is_steel else "Steel only"


def _torque(column: _Column, torque_nm: float | None) -> str:
    if torque_nm is None and column.run.same_parts_and_torque_as_original:
        return "As original"
    return figure(torque_nm, "N·m")


def _bearing_rating(column: _Column) -> str:
    if column.shaft.bearing_torque_rating_nm is None and column.shaft.bearing_matches_shaft_series:
        return "Matches the shaft’s series"
    return _torque(column, column.shaft.bearing_torque_rating_nm)


def _joint_rows(offset: int, conditions: Sequence[str]) -> list[tuple[str, _Cell]]:
    """The joint `offset` places after each shaft's front one."""

    def angle(condition: str) -> _Cell:
        def cell(column: _Column) -> str:
            figures = column.run_result.conditions.get(condition)
            return figure(
                figures.true_angles_deg[column.index + offset] if figures else None, "°", 2
            )

        return cell

    return [
        ("Joint", lambda c: joint_letter(c.index + offset)),
        ("Type", lambda c: c.run.joints[c.index + offset].type or NOT_RECORDED),
        ("Rated capacity", lambda c: _torque(c, c.run.joints[c.index + offset].torque_rating_nm)),
        *((f"Installed angle, {name}", angle(name)) for name in conditions),
    ]


def _spline(measurement: str) -> _Cell:
    return _only(
        lambda c: c.shaft.slip != "none",
        lambda c: entered(getattr(c.shaft.spline, measurement, None), "mm"),
    )


def _tests(snapshot: Snapshot) -> list[dict[str, str]]:
    """The rows that are recorded for the driveline as a whole."""
    inspection = snapshot["inspection"] or {}
    return [
        {
            "label": "Least clearance to the chassis",
            "before": entered(inspection.get("clearance_before_mm"), "mm"),
            "after": entered(inspection.get("clearance_mm"), "mm"),
        },
        {
            "label": "Road test for vibration",
            "before": NOT_RECORDED,
            "after": inspection.get("road_test", {}).get("label") or NOT_RECORDED,
        },
    ]
