"""Holds the shaft table to the rules that no manufacturer's figure relaxes in a layout.

Where a layout would need a manufacturer's figure, the table needs the examiner's reason.
"""

from collections.abc import Iterator
from typing import NamedTuple

from calculations.c1.editions import CURRENT_EDITION
from calculations.c1.joint_angles import names_an_even_joint
from calculations.c1.rules import fittings, joints, least_demands, speed, torque
from calculations.c1.rules.ruling import CAUTION, FAIL, MISSING, PASS, Ruling, under, worst
from calculations.findings import Status
from calculations.materials import Material
from calculations.tubes import inside_diameter_mm
from calculations.units import format_figure
from certification.documents.snapshot import ShaftTable, TableRow
from certification.procedure import shaft_table
from certification.procedure.dossier import Dossier
from certification.procedure.vehicle_demands import Demands, Figure, demands

_OURS = " This bound is Tailshaft’s."


class Objection(NamedTuple):
    key: str
    field: str
    status: Status
    message: str
    value: float | None
    limit: float | None


class _Judged(NamedTuple):
    """`words` may hold {value} and {limit}."""

    topic: str
    column: str
    ruling: Ruling
    unit: str
    words: str


def objections(dossier: Dossier) -> Iterator[Objection]:
    table = shaft_table.table_of(dossier)
    if table is None or not table.shafts:
        return
    asked = demands(dossier)
    found = [(each.topic, each.column, each) for each in _of_the_vehicle(table, asked)]
    rpm = _greater(table.max_rpm, asked.sure_rpm)
    torque_nm = _greater(table.max_torque_nm, asked.sure_nm)
    for index, row in enumerate(table.shafts):
        judged = (
            *_speed(row, rpm, asked.engine_basis_rpm),
            *_ratings(row, _greater(table.max_torque_nm, asked.retarder_nm), asked.sure_nm),
            *_tube(row, torque_nm),
            *_angle(row, rpm),
            *_slip(row, torque_nm),
        )
        for each in judged:
            named = each._replace(words=f"Shaft {index + 1}’s {each.words}")
            field = shaft_table.field_name(index, each.column)
            found.append((f"{index + 1}:{each.topic}", field, named))
    for key, field, (_, _, ruling, unit, words) in found:
        if ruling.status is PASS:
            continue
        value, limit = ruling.value or 0.0, ruling.limit or 0.0
        places = 2 if unit == "°" else 0
        message = words.format(
            value=format_figure(value, places, unit, trim=True, limit=limit),
            limit=format_figure(limit, places, unit, trim=True, limit=value),
        )
        # As in a layout, a figure that cannot be right blocks.
        status = FAIL if ruling.status is MISSING else ruling.status
        yield Objection(f"job:table:{key}", field, status, message, ruling.value, ruling.limit)


def _greater(typed: float | None, known: Figure) -> Figure:
    return known if under(typed or 0.0, known.value) else Figure(typed or 0.0, "")


def _whence(figure: Figure) -> str:
    return f" ({figure.source})" if figure.source else ""


def _at(figure: Figure, unit: str) -> str:
    return format_figure(figure.value, 0, unit) + _whence(figure)


def _of_the_vehicle(table: ShaftTable, asked: Demands) -> Iterator[_Judged]:
    if table.max_rpm is not None:
        least = asked.expected_rpm
        status = CAUTION if under(table.max_rpm, least.value) else PASS
        words = f"The highest shaft speed of {{value}} is under {{limit}}{_whence(least)}."
        ruling = Ruling(status, "too slow", table.max_rpm, least.value)
        yield _Judged("highest-speed", "table_max_rpm", ruling, "rpm", words)
    if table.max_torque_nm is not None:
        least = asked.expected_nm
        ruling = torque.makers_torque(
            table.max_torque_nm, asked.engine_nm, asked.low_gear_ratio, least.value
        )
        words = f"is under {{limit}}{_whence(least)}."
        if ruling.rule == "engine's own":
            words = "is no more than the engine’s own {limit}, which the lowest gear multiplies."
        words = "The highest torque of {value} " + words
        yield _Judged("highest-torque", "table_max_torque_nm", ruling, "N·m", words)
    # Until each shaft is entered, the one that slips may be still to come.
    slips = any(row.engagement_mm or row.end_clearance_mm for row in table.shafts)
    if not slips and all(row.length_mm for row in table.shafts):
        words = (
            "No shaft has a slip joint, which a sprung axle needs. Enter its engagement and end "
            "clearance, adding its shaft even if that was not altered. If no shaft needs one, "
            "enter the as-built layout instead."
        )
        field = shaft_table.field_name(len(table.shafts) - 1, "engagement_mm")
        ruling = fittings.shaft_without_slip(0, at_sprung_axle=True)
        yield _Judged("slip", field, ruling, "mm", words)


def _speed(row: TableRow, rpm: Figure, engine_basis: Figure) -> Iterator[_Judged]:
    if row.length_mm:
        ruling = speed.shaft_length(row.length_mm, CURRENT_EDITION.max_length_mm, None)
        words = (
            "length of {value} is over {limit}, which VSB6 allows only in special circumstances."
        )
        yield _Judged("length", "length_mm", ruling, "mm", words)
    if not ((critical_rpm := shaft_table.adjusted_critical_rpm(row)) and row.safe_rpm):
        return
    ruling, name = speed.metal_shaft_speed(rpm.value, critical_rpm), "its safe speed"
    if ruling.status is FAIL:
        name = "a steel tube’s adjusted critical speed"
    elif (ruling := _needing_a_reason(speed.safe_speed(rpm.value, row.safe_rpm))).status is PASS:
        rpm, ruling = engine_basis, speed.speed_on_engine_basis(engine_basis.value, row.safe_rpm)
    words = f"speed of {{value}}{_whence(rpm)} is above {name} of {{limit}}."
    yield _Judged("speed", "length_mm", ruling, "rpm", words)


def _needing_a_reason(of_the_code: Ruling) -> Ruling:
    """A limit of the code's that a manufacturer's specification may replace."""
    return of_the_code._replace(status=CAUTION) if of_the_code.status is FAIL else of_the_code


def _ratings(row: TableRow, design: Figure, floor: Figure) -> Iterator[_Judged]:
    for column, name in (("joint_rating_nm", "joints’"), ("bearing_rating_nm", "centre bearing’s")):
        if (rating_nm := getattr(row, column)) is None:
            continue
        ruling = worst(
            torque.new_part(rating_nm, design.value),
            torque.part_against_floor(rating_nm, floor.value),
        )
        whence = _whence(design if ruling.status is FAIL else floor)
        words = f"torque of {{value}}{whence} is above its {name} rating of {{limit}}."
        yield _Judged(column, column, ruling, "N·m", words)


def _tube(row: TableRow, torque_nm: Figure) -> Iterator[_Judged]:
    if not (row.outside_diameter_mm and row.wall_mm):
        return
    inside_mm = max(inside_diameter_mm(row.outside_diameter_mm, row.wall_mm), 0)
    stress_mpa = torque.shear_stress_mpa(torque_nm.value, row.outside_diameter_mm, inside_mm)
    ruling = torque.tube_stress(stress_mpa, stress_mpa, torque.STRESS_BOUNDS[Material.STEEL], None)
    tube = "any steel tube" if ruling.status is FAIL else "an ordinary steel tube"
    words = (
        f"tube has a shear stress of {{value}} at {_at(torque_nm, 'N·m')}, over the {{limit}} "
        f"allowed for {tube}.{_OURS}"
    )
    yield _Judged("tube-stress", "tube", ruling, "MPa", words)


_OF_AN_ANGLE = {
    "speed × angle": "above the {{limit}} that any joint is allowed at {rpm}." + _OURS,
    "maximum": "above the code’s maximum of {{limit}}.",
    "speed": "above the {{limit}} that suits {rpm}.",
    "minimum": "under the code’s least of {{limit}}.",
}


def _angle(row: TableRow, rpm: Figure) -> Iterator[_Judged]:
    if (angle_deg := row.max_angle_deg) is None:
        return
    edition, bends = CURRENT_EDITION, 2 if names_an_even_joint(row.joint_type) else 1
    most_deg = edition.light.max_angle_deg
    ruling = worst(
        joints.angle_times_speed(angle_deg, rpm.value, bends),
        _needing_a_reason(joints.greatest_angle(angle_deg, most_deg, most_deg)),
        joints.angle_at_speed(angle_deg, rpm.value, edition.high_angle_over_deg, bends),
        joints.least_angle(angle_deg, edition.min_angle_deg, None),
    )
    words = "joint angle of {value} is " + _OF_AN_ANGLE[ruling.rule].format(rpm=_at(rpm, "rpm"))
    yield _Judged("angle", "max_angle_deg", ruling, "°", words)


def _slip(row: TableRow, torque_nm: Figure) -> Iterator[_Judged]:
    spline_mm = least_demands.spline_diameter_mm(torque_nm.value)
    for column, name, diameters in (
        ("engagement_mm", "engagement", CURRENT_EDITION.engagement_diameters),
        ("end_clearance_mm", "end clearance", CURRENT_EDITION.clearance_diameters),
    ):
        if (length_mm := getattr(row, column)) is not None:
            words = (
                f"slip {name} of {{value}} is under {{limit}}. VSB6 asks for {diameters:g} × the "
                f"spline’s diameter, and no spline under {format_figure(spline_mm, 1, 'mm')} "
                f"carries {_at(torque_nm, 'N·m')}. That diameter is Tailshaft’s bound."
            )
            ruling = fittings.spline_length(length_mm, spline_mm, diameters)
            yield _Judged(column, column, ruling, "mm", words)
    if row.engagement_mm and row.end_clearance_mm and row.length_mm:
        ruling = fittings.spline_fits(row.engagement_mm, row.end_clearance_mm, row.length_mm)
        words = "slip engagement and end clearance come to {value}, in a shaft of {limit}."
        yield _Judged("spline-fits", "engagement_mm", ruling, "mm", words)
