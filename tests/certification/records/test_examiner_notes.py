"""Advice and inspections stay the examiner's record, whatever the modifier does next."""

import json
from importlib import import_module

from django.apps import apps
from django.urls import reverse

from certification.models import ExaminerNote, State, Vehicle
from tests.factories import member

WARNING = "Do not drive: the <front> yoke is cracked."


def notes_page(client, user, job):
    client.force_login(user)
    return client.get(reverse("examiner-notes-job", args=[job.pk]))


def found(client, user, **query):
    client.force_login(user)
    page = client.get(reverse("examiner-notes"), query).context["page"]
    return [note.modification_id for note in page]


def warned_and_cancelled(world):
    walk = world.walk()
    walk.to(State.ADVICE)
    walk.move(world.examiner, "ask_changes", WARNING)
    walk.move(world.modifier, "cancel", "Going elsewhere")
    return walk.job


def test_a_warning_outlasts_cancelling_renaming_and_deleting(world, client):
    job = warned_and_cancelled(world)
    vin = job.vehicle.vin
    Vehicle.objects.filter(pk=job.vehicle_id).update(vin="SAMPLE99999999999")
    client.force_login(world.modifier)
    refusal = client.post(reverse("vehicle-delete", args=[job.vehicle_id]), follow=True)

    assert "must keep that" in refusal.text
    for user in (world.examiner, world.regulator):
        assert found(client, user, q=vin[-6:], uncertified=1) == [job.pk]
        page = notes_page(client, user, job).text
        assert "the &lt;front&gt; yoke is cracked" in page and vin in page
    layout = client.get(reverse("examiner-note-layout", args=[job.examiner_notes.get().pk]))
    assert json.loads(b"".join(layout.streaming_content))["runs"]
    for user in (world.modifier, world.administrator, member("rival", examiner=True).user):
        assert found(client, user) == [] and notes_page(client, user, job).status_code == 404


def test_an_unfinished_inspection_is_kept_and_follows_its_examiner(world, client):
    walk = world.walk()
    walk.to(State.INSPECT)
    walk.inspect(road_test="failed")
    walk.move(world.modifier, "cancel", "Sold")
    world.cast.examiner.delete()

    for user in (world.examiner, world.regulator):
        assert "it vibrates unacceptably" in notes_page(client, user, walk.job).text


def test_the_upgrade_finds_earlier_advice_in_the_history(world):
    warned_and_cancelled(world)
    columns = ("summary", "text", "layout", "examiner", "practice", "identifier", "modifier_name")
    kept = list(ExaminerNote.objects.values(*columns))
    ExaminerNote.objects.all().delete()

    migration = import_module("certification.migrations.0006_examiner_notes_from_history")
    migration.copy_history(apps, None)
    assert list(ExaminerNote.objects.values(*columns)) == kept and kept[0]["text"] == WARNING
