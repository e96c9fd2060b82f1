"""What is signed is what was read, and what was sealed is what an abandoned correction leaves."""

import pytest
from django.urls import reverse

from certification.models import Accreditation, Modification, State
from certification.procedure.dossier import Dossier
from certification.procedure.snapshot import build_snapshot
from certification.samples import layouts
from tests.certification.procedure import pages
from tests.certification.procedure.test_cross_checks import attach
from tests.designer import press
from tests.jobs import SIGNING, post, while_rendering


def rename(row, name="Another name"):
    type(row).objects.filter(pk=row.pk).update(name=name)


@pytest.mark.parametrize(
    ("whose", "words"), [("shop", "the modifier’s name"), ("practice", "accreditation or practice")]
)
def test_signing_is_refused_if_a_printed_name_changed_since_it_was_read(
    client, world, whose, words
):
    job = world.job()
    shown = pages.page(client, world.examiner, "job-issue", job)
    rename(getattr(world, whose))
    mistyped = pages.sign(client, job, shown, secret="not the password")
    refused = pages.sign(client, job, mistyped)
    assert words in refused.text and job.state == State.ISSUE
    assert pages.sign(client, job, refused).status_code == 302


def test_so_it_is_if_the_chosen_accreditation_was_renumbered(client, world):
    job = world.job()
    second = Accreditation.objects.create(
        user=world.examiner, codes=["C1"], ave_number="Q1", scheme="QLD", expires_on="2099-01-01"
    )
    shown = pages.page(client, world.examiner, "job-issue", job)
    Accreditation.objects.filter(pk=second.pk).update(ave_number="Q2")
    refused = pages.sign(client, job, shown, accreditation=second.pk)
    assert "accreditation or practice" in refused.text and job.state == State.ISSUE


def test_so_it_is_for_a_client_that_sends_no_mark_and_while_rendering(client, world, monkeypatch):
    job = world.job()
    pages.page(client, world.examiner, "job-issue", job)
    rename(world.shop)
    assert "modifier’s name" in post(client, world.examiner, "job-issue", job, **SIGNING).text
    while_rendering(monkeypatch, lambda: rename(world.shop, "A third name"))
    assert "modifier’s name" in pages.sign(client, job).text
    assert not job.records.exists()


def printed(job):
    snapshot = build_snapshot(job=Modification.objects.get(pk=job.pk))
    for changing in ("history", "layout_revisions"):
        del snapshot[changing]
    for inspection in (snapshot["inspection"], *snapshot["inspections"]):
        del inspection["caution_reasons"]  # their reasons are in `accepted_cautions`
    return snapshot


@pytest.fixture
def corrected(client, world):
    """A job, and all that it printed before a correction changed a little of everything."""
    walk = world.walk(alone=True, proposed=layouts.two_shafts(joint_b_mm=335))
    walk.declare({"H1": ("Sample", "H-1")})
    job = walk.to(State.INSPECT)
    pages.inspect(client, job, uploads=pages.photo())
    attach(client, job, "driveline", "", yoke_mass_kg="6", bearing_stiffness_n_per_mm="900")
    walk.to(State.ISSUED)
    sealed = printed(job)
    pages.send(client, world.examiner, "job-correct", job, reason="Sample")
    pages.send(client, world.examiner, "job-vehicle", job, vin="6F5000000MA999999", gvm_kg="26 t")
    pages.send(client, world.examiner, "job-route", job, kind_of_work="upgrade", modifier_name="X")
    pages.send(client, world.examiner, "job-work", job, description="Other", uploads=pages.photo())
    walk.declare({"F1": ("Other", "F-1")})
    pages.rebuild(job, layouts.one_shaft())
    pages.rebuild(job, layouts.five_shafts(), "before")
    job.analyses.all().delete()
    remove = job.evidence.get(kind="inspection").pk
    pages.inspect(client, job, clearance_1_1="3", road_test="failed", remove=remove)
    assert printed(job) != sealed
    return job, sealed


def test_abandoning_a_correction_puts_the_job_back_as_it_was_sealed(client, world, corrected):
    job, sealed = corrected
    pages.send(client, world.examiner, "job-abandon-correction", job)
    assert job.state == State.ISSUED
    assert printed(job) == sealed
    pages.send(client, world.examiner, "job-correct", job, reason="Sample")
    assert pages.sign(client, job, plate_number="P-2").status_code == 302


def test_a_fleet_copy_comes_from_the_record_not_from_a_correction(client, world, corrected):
    source, sealed = corrected
    shown = client.get(reverse("job-new"), {"copy": source.pk})
    shown.wsgi_request.path += f"?copy={source.pk}"
    press(client, shown, "", {"vin": "6F5000000MA123457"})
    copy = Dossier(Modification.objects.latest("pk"))
    assert copy.job != source
    assert (copy.before, copy.proposed.layout.to_json()) == (
        None,
        sealed["layouts"]["as_built"]["layout"],
    )
    assert (copy.job.kind_of_work, copy.job.modifier_name) == ("redesign", "Sample Body Builders")
    assert (copy.job.description, copy.job.vehicle.gvm_kg) == (sealed["job"]["description"], 22500)
    assert [each.code for each in copy.other_codes] == ["H1"]
