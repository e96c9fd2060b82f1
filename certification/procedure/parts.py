"""Keeping an organisation's list of parts, and putting one into a layout."""

from django.db.models import F

from calculations.units import Tube, format_number
from certification.models import Organisation, Part, PartKind
from certification.procedure.editing import Refused


def save_part(
    *,
    part: Part | None,
    seen_version: int,
    organisation: Organisation,
    kind: str,
    name: str,
    torque_rating_nm: float,
    rating_source: str,
    tube: Tube | None,
) -> None:
    """Add a part, or change one unless somebody else has since it was shown."""
    tube = tube if kind == PartKind.SHAFT else None
    details = {
        "kind": kind,
        "name": name,
        "torque_rating_nm": torque_rating_nm,
        "rating_source": rating_source,
        "outside_diameter_mm": tube.outside_diameter_mm if tube else None,
        "wall_mm": tube.wall_mm if tube else None,
    }
    if part is None:
        Part.objects.create(organisation=organisation, **details)
        return
    unchanged = Part.objects.filter(pk=part.pk, version=seen_version)
    if not unchanged.update(version=F("version") + 1, **details):
        raise Refused("Somebody changed this part while you had it open. Save again to use yours.")


def remove_part(*, part: Part) -> None:
    part.delete()


def tube_text(part: Part) -> str:
    if part.outside_diameter_mm is None or part.wall_mm is None:
        return ""
    return f"{format_number(part.outside_diameter_mm)} x {format_number(part.wall_mm)}"


def form_text(part: Part) -> dict[str, str]:
    """What choosing a part types into its row of the layout form, by key."""
    rating = format_number(part.torque_rating_nm)
    if part.kind == PartKind.SHAFT:
        # A shaft has no type in a layout, so its name goes with the source.
        text = {"torque_rating_nm": rating, "rating_source": f"{part.name}: {part.rating_source}"}
        return text | ({"tube": tube_text(part)} if tube_text(part) else {})
    text = {"type": part.name, "torque_rating_nm": rating, "rating_source": part.rating_source}
    prefix = "bearing_" if part.kind == PartKind.BEARING else ""
    return {prefix + key: value for key, value in text.items()}
