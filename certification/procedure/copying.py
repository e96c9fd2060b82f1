"""Which of a job's layouts the next vehicle of a fleet is built to."""

from typing import Any

from calculations.c1 import check
from calculations.design.form.readings import with_connections
from calculations.layout import Layout
from certification.models import LayoutRevision, LayoutRole, Modification
from certification.procedure import layouts, sealed

# What differs between two vehicles that are built to one design, or is set by the job.
_EACH_VEHICLES_OWN = frozenset(
    {"x_mm", "y_mm", "z_mm", "input_slope_deg", "output_slope_deg", "ride_height_mm"}
    | {"engagement_extended_mm", "clearance_contracted_mm", "measuring", "vehicle", "edition"}
)


def layouts_to_copy(source: Modification) -> tuple[LayoutRevision | None, LayoutRevision | None]:
    """The old layout and the design: as they were sealed, if the job has a record.

    The design is the proposal, so that one vehicle's errors do not become the next one's target.
    But the as-built layout is what was certified, so it stands in for a proposal that does not
    pass, or whose parts or ratings were changed afterwards.
    """
    snapshot = sealed.snapshot_of(source)
    before, proposed, built = (
        sealed.revision_of(source, snapshot, role)
        if snapshot
        else layouts.current_revision(source, role)
        for role in LayoutRole
    )
    if not (proposed and built):
        return before, proposed or built
    design = layouts.load(proposed)
    passes = check(design, before=layouts.load(before) if before else None).verdict.is_good
    return before, proposed if passes and _parts(design) == _parts(layouts.load(built)) else built


def said(design: LayoutRevision | None) -> str:
    if design is None:
        return ""
    if design.role == LayoutRole.PROPOSED:
        return "The design is its proposed layout, not what was measured on that vehicle."
    return (
        "The design is its as-built layout, with what was measured on that vehicle: it has no "
        "proposed layout that passes with the same parts and ratings."
    )


def _parts(layout: Layout) -> Any:
    return _shared(with_connections(layout))


def _shared(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _shared(data[key]) for key in data.keys() - _EACH_VEHICLES_OWN}
    return [_shared(each) for each in data] if isinstance(data, list) else data
