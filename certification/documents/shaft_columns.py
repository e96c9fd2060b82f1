"""One shaft's column of the before-and-after table. The rows are those of VSB6's report form."""

from calculations.findings import RunResult
from calculations.layout import Run, Shaft
from certification.documents.layouts import CheckedLayout
from certification.documents.snapshot import Duty, ShaftTable, Snapshot
from certification.documents.wording import (
    ANSWERS,
    NOT_RECORDED,
    entered,
    figure,
    measured,
    yes_or_no,
)

# Group → label → text. A row that does not apply to the shaft is absent.
Column = dict[str, dict[str, str]]

DERIVED = "*"

_SHAFT, _FRONT, _REAR = "Shaft", "Universal joint at its front", "Universal joint at the run’s end"
_BEARING, _SLIP, _FITTED = "Support bearing", "Slip joint, static test", "On the vehicle"
_JOINTS = "Universal joints"
_JOINT = ("Joint", "Type", "Rated capacity", "Angle", "Greatest angle")
# In order, by the words before any comma.
ROWS = {
    _SHAFT: (
        *("Material", "Diameter", "Wall thickness", "Length", "Maximum speed"),
        *("Safe working speed", "Maximum torque transmitted", "Rated capacity"),
    ),
    _FRONT: _JOINT,
    _REAR: _JOINT,
    _JOINTS: _JOINT,
    _BEARING: ("Type", "Rated capacity"),
    _SLIP: ("Position", "Spline diameter", "Clearance", "Engagement"),
    _FITTED: ("Least clearance to the chassis", "Yokes phased as designed", "Guard fitted"),
}


def columns_of(snapshot: Snapshot, checked: CheckedLayout | None) -> list[list[Column]]:
    """By run, then by shaft."""
    if checked is None:
        return []
    return [
        [_column(snapshot, checked, run_index, index) for index in range(len(run.shafts))]
        for run_index, run in enumerate(checked.layout.runs)
    ]


def _column(snapshot: Snapshot, checked: CheckedLayout, run_index: int, index: int) -> Column:
    run = checked.layout.runs[run_index]
    shaft, is_last = run.shafts[index], index == len(run.shafts) - 1
    return {
        _SHAFT: _shaft(snapshot, checked, run_index, index),
        _FRONT: _joint(checked, run_index, index),
        _REAR: _joint(checked, run_index, index + 1) if is_last else {},
        _BEARING: {} if is_last else _bearing(run, shaft),
        _SLIP: _slip(shaft),
        _FITTED: _fitted(snapshot, checked, run_index, index),
    }


def _shaft(
    snapshot: Snapshot, checked: CheckedLayout, run_index: int, index: int
) -> dict[str, str]:
    run, run_result = checked.layout.runs[run_index], checked.result.runs[run_index]
    shaft, figures = run.shafts[index], run_result.shafts[index]
    duty: Duty | RunResult = run_result
    if checked.role == "before" and snapshot.duty_before:
        duty = snapshot.duty_before[run_index]
    rows = {
        "Diameter": entered(shaft.outside_diameter_mm, "mm"),
        "Wall thickness": measured(shaft.wall_mm, "mm", decimals=2),
        "Length, joint to joint": figure(figures.length_mm, "mm"),
        "Length, between supports": figure(figures.critical_length_mm, "mm"),
        "Maximum speed": figure(duty.design_rpm, "rpm"),
        "Safe working speed, by the code": (
            figure(figures.code_safe_rpm, "rpm") if shaft.is_steel else "Steel only"
        ),
        "Maximum torque transmitted": _torque(run, duty.design_torque_nm),
        "Rated capacity": _torque(run, shaft.torque_rating_nm),
    }
    stored = (snapshot.layouts.before, snapshot.layouts.proposed, snapshot.layouts.as_built)
    if any(
        tube.get("material", "steel") != "steel"
        for each in filter(None, stored)
        for any_run in each.layout["runs"]
        for tube in any_run["shafts"]
    ):
        rows["Material"] = shaft.material.capitalize()
    if shaft.manufacturer_safe_speed_rpm is not None:
        rows["Safe working speed, by its maker"] = figure(shaft.manufacturer_safe_speed_rpm, "rpm")
    return rows


def _torque(run: Run, torque_nm: float | None) -> str:
    if torque_nm is None and run.same_parts_and_torque_as_original:
        return "As original"
    return figure(torque_nm, "N·m")


def _joint(checked: CheckedLayout, run_index: int, index: int) -> dict[str, str]:
    run = checked.layout.runs[run_index]
    joint = run.joints[index]
    kind = {"double_cardan": "double Cardan", "cv": "constant velocity"}.get(joint.kind or "")
    return {
        "Joint": checked.layout.letter_of(run_index, index),
        "Type": ", ".join(filter(None, (joint.type, kind))) or NOT_RECORDED,
        "Rated capacity": _torque(run, joint.torque_rating_nm),
        **{
            f"Angle, {name}": _angle(checked, run_index, index, name)
            + DERIVED * (name in checked.measuring.derived_conditions)
            for name in checked.layout.conditions
        },
    }


def _angle(checked: CheckedLayout, run_index: int, index: int, condition: str) -> str:
    """As its finding prints it, which takes a further decimal when it is on the limit."""
    angle_deg = checked.result.runs[run_index].conditions[condition].true_angles_deg[index]
    place = (run_index, index, condition)
    for finding in checked.result.of_check("joint-angle"):
        is_here = (finding.run_index, finding.index, finding.condition) == place
        if is_here and finding.value is not None and abs(finding.value - angle_deg) < 1e-5:
            return finding.value_text
    return figure(angle_deg, "°", 2)


def _bearing(run: Run, shaft: Shaft) -> dict[str, str]:
    rating = _torque(run, shaft.bearing_torque_rating_nm)
    if shaft.bearing_torque_rating_nm is None and shaft.bearing_matches_shaft_series:
        rating = "As shaft"
    return {"Type": shaft.bearing_type or NOT_RECORDED, "Rated capacity": rating}


def _slip(shaft: Shaft) -> dict[str, str]:
    if shaft.slip == "none":
        return {}
    rows = {
        "Spline diameter": "diameter_mm",
        "Clearance, contracted": "clearance_contracted_mm",
        "Engagement, extended": "engagement_extended_mm",
    }
    return {"Position": shaft.slip.capitalize()} | {
        label: measured(getattr(shaft.spline, name, None), "mm", decimals=1)
        for label, name in rows.items()
    }


def _fitted(
    snapshot: Snapshot, checked: CheckedLayout, run_index: int, index: int
) -> dict[str, str]:
    guard = checked.layout.runs[run_index].shafts[index].guard
    count = sum(len(run.shafts) for run in checked.layout.runs)
    if checked.role == "as_built":
        return _as_inspected(snapshot, (run_index, index), count, guard)
    inspection = snapshot.inspection if checked.role == "before" else None
    least_mm = inspection.clearance_before_mm if inspection else None
    return _clearance(least_mm, is_least_of_several=count > 1) | _guard(snapshot, guard)


def _as_inspected(
    snapshot: Snapshot, place: tuple[int, int], count: int, guard: bool | None
) -> dict[str, str]:
    inspection = snapshot.inspection
    if guard is None and inspection and inspection.guards_fitted == "yes":
        guard = True
    seen = next((each for each in snapshot.shafts if (each.run, each.shaft) == place), None)
    if seen is None:
        least_mm = inspection.clearance_mm if inspection else None
        return _clearance(least_mm, is_least_of_several=count > 1) | _guard(snapshot, guard)
    is_shared = seen.clearance_is_least_of_all and count > 1
    return {
        **_clearance(seen.clearance_mm, is_least_of_several=is_shared),
        "Yokes phased as designed": ANSWERS.get(seen.phasing, NOT_RECORDED),
        **_guard(snapshot, guard),
    }


def _clearance(least_mm: float | None, *, is_least_of_several: bool) -> dict[str, str]:
    """One figure for several shafts is the least of them, so each has that much or more."""
    sign = "≥ " if is_least_of_several and least_mm is not None else ""
    return {"Least clearance to the chassis": sign + measured(least_mm, "mm")}


def _guard(snapshot: Snapshot, guard: bool | None) -> dict[str, str]:
    is_of_note = guard is not None or snapshot.guards_required
    return {"Guard fitted": yes_or_no(guard)} if is_of_note else {}


def columns_without_layout(snapshot: Snapshot) -> list[Column]:
    """The shafts as the examiner recorded them, on the manufacturer's route."""
    if (table := snapshot.shaft_table) is None:
        return []
    return [_recorded(snapshot, table, index) for index in range(len(table.shafts))]


def _recorded(snapshot: Snapshot, table: ShaftTable, index: int) -> Column:
    row = table.shafts[index]
    bearing = {
        "Type": row.bearing_type or NOT_RECORDED,
        "Rated capacity": figure(row.bearing_rating_nm, "N·m"),
    }
    slip = {
        "Clearance, contracted": measured(row.end_clearance_mm, "mm"),
        "Engagement, extended": measured(row.engagement_mm, "mm"),
    }
    return {
        _SHAFT: {
            "Diameter": entered(row.outside_diameter_mm, "mm"),
            "Wall thickness": measured(row.wall_mm, "mm", decimals=2),
            "Length, joint to joint": measured(row.length_mm, "mm"),
            "Maximum speed": figure(table.max_rpm, "rpm"),
            "Safe working speed, if of steel": figure(row.safe_rpm, "rpm"),
            "Maximum torque transmitted": figure(table.max_torque_nm, "N·m"),
        },
        _JOINTS: {
            "Type": row.joint_type or NOT_RECORDED,
            "Rated capacity": figure(row.joint_rating_nm, "N·m"),
            "Greatest angle": measured(row.max_angle_deg, "°", decimals=1),
        },
        _BEARING: bearing if row.bearing_type or row.bearing_rating_nm else {},
        _SLIP: {} if set(slip.values()) == {NOT_RECORDED} else slip,
        _FITTED: _as_inspected(snapshot, (0, index), len(table.shafts), None),
    }
