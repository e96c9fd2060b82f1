"""Fills the examiner's record from the history of the jobs that already exist."""

import unicodedata
from typing import Any

from django.db import migrations
from django.db.models import Q

ADVICE = ("ask_changes", "give_advice", "refuse", "cancel")
INSPECTION = ("send_back", "pass_inspection")


def copy_history(apps: Any, schema_editor: Any) -> None:
    events = apps.get_model("certification", "Event").objects.filter(
        Q(action__in=ADVICE + INSPECTION) | Q(summary__startswith="Recorded inspection"),
        as_examiner=True,
    )
    events = events.select_related("modification__vehicle", "modification__modifier")
    note = apps.get_model("certification", "ExaminerNote")
    last = 0
    while batch := list(events.filter(pk__gt=last).order_by("pk")[:200]):
        note.objects.bulk_create(note(**_columns(event)) for event in batch)
        last = batch[-1].pk


def _columns(event: Any) -> dict[str, Any]:
    job, is_advice = event.modification, event.action in ADVICE
    vehicle = job.vehicle
    modifier = job.modifier.name if job.modifier else job.modifier_name
    role = "proposed" if is_advice else "as_built"
    findable = (
        *(vehicle.vin, vehicle.chassis_number, vehicle.registration, f"TS-{job.pk:05d}"),
        *(event.actor_name, modifier),
    )
    return {
        "modification": job,
        "kind": "advice" if is_advice else "inspection",
        "summary": event.summary,
        "text": event.note,
        "layout": job.layouts.filter(role=role, created_at__lte=event.at).order_by("pk").last(),
        "at": event.at,
        "examiner_id": event.actor_id,
        "practice_id": _practice_of(event),
        "examiner_name": event.actor_name,
        "vehicle": f"{vehicle.make} {vehicle.model}",
        "identifier": vehicle.vin or vehicle.chassis_number,
        "registration": vehicle.registration,
        "modifier_name": modifier,
        "find_text": " ".join(map(_fold, findable)),
    }


def _practice_of(event: Any) -> int | None:
    """The job may have gone to another practice since. None if the right one cannot be told."""
    job = event.modification
    held = event.actor.memberships.filter(is_examiner=True) if event.actor else ()
    practices: list[int] = [each.organisation_id for each in held]
    moved = job.events.filter(pk__gt=event.pk, note__startswith="Practice: ").exists()
    if not moved or job.practice_id in practices:
        practice: int | None = job.practice_id
        return practice
    return practices[0] if len(practices) == 1 else None


def _fold(text: str) -> str:
    letters = filter(str.isalnum, unicodedata.normalize("NFKD", text).upper())
    return "".join(letters).translate(str.maketrans("IO", "10"))


class Migration(migrations.Migration):
    dependencies = [("certification", "0005_notes_handover_and_reviews")]

    operations = [migrations.RunPython(copy_history, migrations.RunPython.noop)]
