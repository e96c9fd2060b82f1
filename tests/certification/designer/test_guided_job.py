"""Guided measuring on a job's layout page, without a script: every button is a plain post."""

import json

from django.urls import reverse

from calculations.design.form.entry import Entry
from calculations.design.form.interpret import interpret
from calculations.design.form.restructuring import type_loads
from certification.models import LayoutRevision, TypedLayout
from certification.procedure.designing import entry_of
from certification.procedure.layouts import current_revision, load, save_layout
from tests.calculations.design import truck
from tests.designer import fields_in, press
from tests.factories import World


def started(client):
    world = World()
    job = world.walk(proposed=None, before=None).job
    client.force_login(world.modifier)
    page = client.get(reverse("job-layout", args=[job.pk, "before"]) + "?guided")
    return world, job, press(client, page, "driveline:2", {"axles": "2"})


def test_the_new_layout_starts_as_the_old_and_the_vehicle_is_the_records(db, client):
    _, job, page = started(client)
    saved = press(client, page, "finish", truck.FIELDS | {"vehicle.gvm_kg": "9000"})
    named = {"r0-name": "Transmission to first rear axle"}
    before = load(current_revision(job, "before"))
    assert (before.runs, before.vehicle.gvm_kg) == (truck.layout(named).runs, job.vehicle.gvm_kg)

    page = client.get(saved.url + "?guided")
    assert (fields_in(page)["screen"], fields_in(page)["r0-s1-length_mm"]) == (
        "change",
        "51 1/2 in",
    )
    page = press(client, page, "wheelbase:last-shaft", {"wheelbase_mm": "100"})
    refused = press(client, page, "finish", {"r0-output_reading": "4"})
    assert b"Measure that shaft" in refused.content
    assert (fields_in(refused)["r0-output_reading"], current_revision(job, "proposed")) == (
        "4",
        None,
    )
    assert press(client, page, "finish").status_code == 302


def test_a_clash_keeps_what_was_measured_in_guided_measuring(db, client):
    world, job, page = started(client)
    other = truck.layout({"r0-s0-length_mm": "1150"})
    save_layout(job=job, actor=world.modifier, role="before", layout=other, seen_version=None)
    clash = press(client, page, "finish", truck.FIELDS | {"screen": "result"})
    assert (b'id="guided"' in clash.content, "conflict" in clash.context) == (True, True)
    assert fields_in(clash)["r0-s0-length_mm"] == "1100"
    assert press(client, clash, "finish").status_code == 302


def test_a_layout_typed_in_the_first_release_opens_as_it_was_typed(db, client):
    """That release stored neither connections nor readings in the layout itself."""
    _, job, _ = started(client)
    entry = truck.entry({"r0-unaltered_inter_axle_shafts": ""})
    type_loads(entry)
    fields = entry.to_fields() | {"r0-s1-length_mm-1": "1303"}
    for name, text in (
        ("chassis_reading", "0.7"),
        ("r0-s1-reading", "4.5"),
        ("r0-output_reading", "3"),
    ):
        fields |= truck.falls(f"{name}-1", text)
    data = interpret(Entry.from_fields(fields)).layout.to_json()
    assert not {"driven_by", "ends_at", "measuring"} & set(data["runs"][0])
    revision = LayoutRevision.objects.create(
        modification=job, role="before", number=1, round_number=1, layout_json=json.dumps(data)
    )
    TypedLayout.objects.create(revision=revision, format=1, fields=fields)
    assert entry_of(revision).to_fields() == fields
