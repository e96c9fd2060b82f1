"""The report's table of shafts, which the examiner fills in where no layout gives it.

VSB6 excuses work to the manufacturer's specification from the calculations, not from the table.
"""

from collections.abc import Iterator

from calculations.c1.editions import CURRENT_EDITION
from calculations.placeholders import is_stated
from calculations.tubes import critical_speed_rpm
from certification.documents.snapshot import ShaftTable, TableRow
from certification.models import Answer
from certification.procedure.dossier import Dossier

_OF_EVERY_SHAFT = {
    "outside_diameter_mm": ("tube", "tube"),
    "length_mm": ("length_mm", "length"),
    "joint_type": ("joint_type", "joint type"),
    "joint_rating_nm": ("joint_rating_nm", "joint rating"),
    "max_angle_deg": ("max_angle_deg", "greatest joint angle"),
}


def table_of(dossier: Dossier) -> ShaftTable | None:
    """With each shaft's safe speed. None where a layout gives the table, or nothing is entered."""
    if dossier.as_built or not dossier.inspection.shaft_table:
        return None
    table = ShaftTable.model_validate(dossier.inspection.shaft_table)
    rows = [row.model_copy(update={"safe_rpm": _safe_rpm(row)}) for row in table.shafts]
    return table.model_copy(update={"shafts": rows})


def adjusted_critical_rpm(row: TableRow) -> float | None:
    """Of a steel tube, whose slip joint, if it has one, is taken to be between its joints."""
    if not (row.outside_diameter_mm and row.wall_mm and row.length_mm):
        return None
    factor = CURRENT_EDITION.slip_factor("none" if row.engagement_mm is None else "inboard")
    return factor * critical_speed_rpm(row.outside_diameter_mm, row.wall_mm, row.length_mm)


def _safe_rpm(row: TableRow) -> float | None:
    critical_rpm = adjusted_critical_rpm(row)
    share = CURRENT_EDITION.safe_speed_share(row.max_angle_deg or 0.0)
    return critical_rpm * share if critical_rpm else None


def field_name(shaft: int, column: str) -> str:
    return f"table_{shaft + 1}_{column}"


def gaps(dossier: Dossier) -> Iterator[tuple[str, str]]:
    """Each field that the table still needs, and what to ask for."""
    table = table_of(dossier)
    if table is None or not table.shafts:
        yield "shaft_count", "the number of shafts, and their figures"
        return
    if table.max_rpm is None:
        yield "table_max_rpm", "the highest shaft speed"
    if table.max_torque_nm is None:
        yield "table_max_torque_nm", "the highest torque"
    for index, row in enumerate(table.shafts):
        wanted = dict(_OF_EVERY_SHAFT)
        if row.engagement_mm is not None or row.end_clearance_mm is not None:
            wanted["engagement_mm"] = ("engagement_mm", "slip joint engagement")
            wanted["end_clearance_mm"] = ("end_clearance_mm", "slip joint end clearance")
        for name, (column, words) in wanted.items():
            value = getattr(row, name)
            if value is None or (isinstance(value, str) and not is_stated(value)):
                yield field_name(index, column), f"the {words} of shaft {index + 1}"
    has_bearing = any(is_stated(row.bearing_type) for row in table.shafts)
    if dossier.inspection.brackets_adequate == Answer.YES and not has_bearing:
        yield field_name(0, "bearing_type"), "the type of each centre bearing"
