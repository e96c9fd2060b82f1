"""The server's half of the outbox, and the pages and program that a phone keeps."""

import re
from io import BytesIO
from uuid import uuid4
from zipfile import ZipFile

import pytest
from django.conf import settings
from django.contrib.messages import get_messages
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from certification.models import Modification, Receipt, State
from certification.procedure.recording import record_details
from certification.samples.jobs import sample_photo
from tests.factories import World
from tests.jobs import ROUTE, VEHICLE

NEW_JOB = VEHICLE | ROUTE | {"modifier_name": "Sample Body Builders"}


@pytest.fixture
def world(db):
    return World()


@pytest.fixture
def send(client, world):
    client.force_login(world.examiner)

    def send(address, fields, *, key=None, after=(), sender=world.examiner, whole="yes"):
        headers = {
            "Tailshaft-Submission": key or uuid4().hex,
            "Tailshaft-Sender": str(sender.pk),
            "Tailshaft-Waited": " ".join(["after", *after]),
        }
        return client.post(address, fields | {"whole": whole}, headers=headers)

    return send


def fate(response):
    return response["Tailshaft-Fate"]


def test_a_new_job_sent_twice_starts_once(send):
    key = uuid4().hex
    first, second = (send(reverse("job-new"), NEW_JOB, key=key) for _ in range(2))
    job = Modification.objects.get()
    assert first.json() == second.json() == {"job": job.pk, "next": job.get_absolute_url()}


def test_a_refused_form_may_be_sent_again(send):
    key = uuid4().hex
    assert fate(send(reverse("job-new"), NEW_JOB | {"vin": "6F5"}, key=key)) == "refused"
    assert fate(send(reverse("job-new"), NEW_JOB, key=key)) == "done"


def test_nothing_is_taken_as_anothers_or_cut_short(send, world):
    assert fate(send(reverse("job-new"), NEW_JOB, sender=world.modifier)) == "signed-out"
    assert fate(send(reverse("job-new"), NEW_JOB, whole="")) == "cut-short"
    assert not Modification.objects.exists() and not Receipt.objects.exists()


def test_signing_cannot_wait_on_a_phone(send, world):
    job = world.job(State.ISSUE)
    assert send(reverse("job-issue", args=[job.pk]), {"action": "issue"}).status_code == 400


def test_a_page_says_whether_its_form_may_wait(client, world):
    job = world.job(State.ISSUE)
    client.force_login(world.examiner)
    for route, *more in (("job-work",), ("job-issue",), ("job-analysis-new", "modes")):
        page = client.get(reverse(route, args=[job.pk, *more]))
        assert page.status_code == 200
        assert ("data-may-wait" in page.text) is (route == "job-work")


def test_a_failure_leaves_neither_the_change_nor_a_receipt(send, client, monkeypatch):
    monkeypatch.setattr("certification.views.new_job.redirect", lambda job: 1 / 0)
    client.raise_request_exception = False
    assert send(reverse("job-new"), NEW_JOB).status_code == 500
    assert not Modification.objects.exists() and not Receipt.objects.exists()


def test_only_what_the_page_showed_is_no_clash(send, world):
    job = world.job(State.WORK)
    address, seen = reverse("job-work", args=[job.pk]), {"version": job.version, "action": "save"}
    first, second = uuid4().hex, uuid4().hex
    saved = send(address, seen | {"balancing": "Report 1"}, key=first)
    assert fate(saved) == "done" and not list(get_messages(saved.wsgi_request))
    assert fate(send(address, seen | {"balancing": "From another tab"})) == "clash"
    assert (
        fate(send(address, seen | {"balancing": "Report 2"}, key=second, after=[first])) == "done"
    )
    theirs = {"balancing": "Theirs"}
    record_details(job=job, actor=world.modifier, seen_version=None, summary="Did", values=theirs)
    assert fate(send(address, seen | {"balancing": "Report 3"}, after=[first, second])) == "clash"
    job.refresh_from_db()
    assert job.balancing == "Theirs"


def test_a_move_that_was_already_made_only_saves(send, world):
    job, first = world.job(State.OTHER_CODES), uuid4().hex
    fields = {"version": job.version, "action": "confirm_codes", "changed": "nothing"}
    address = reverse("job-codes", args=[job.pk])
    assert fate(send(address, fields, key=first)) == "done"
    assert fate(send(address, fields, after=[first])) == "done"
    assert job.events.filter(action="confirm_codes").count() == 1


def test_a_later_step_waits_until_the_job_has_come_to_it(send, world):
    job = world.job(State.CONSULT, alone=True)
    fields = {"version": job.version, "action": "confirm_codes", "changed": "nothing"}
    refused = send(reverse("job-codes", args=[job.pk]), fields)
    assert fate(refused) == "refused" and "cannot be done at this stage" in refused.text
    job.refresh_from_db()
    assert job.state == State.CONSULT


def test_an_inspection_that_waited_is_saved_and_not_passed(send, world):
    job = world.job(State.INSPECT)
    fields = {"version": job.version, "action": "pass_inspection", "clearance_mm": "35"}
    assert fate(send(reverse("job-inspect", args=[job.pk]), fields)) == "done"
    job.refresh_from_db()
    assert (job.state, job.inspections.get().clearance_mm) == (State.INSPECT, 35)


def test_files_are_added_and_removed_only_on_ones_own_steps(client, world):
    job = world.job(State.INSPECT)
    address, content = reverse("job-files", args=[job.pk]), sample_photo().content

    def post(user, **fields):
        client.force_login(user)
        return client.post(address, fields)

    def photo():
        return SimpleUploadedFile("a.jpg", content)

    for kind in ("inspection", "test_report", "plate"):
        assert post(world.modifier, kind=kind, file=photo()).status_code == 403
    post(world.examiner, kind="inspection", file=photo(), caption="<b>Slip joint")
    item = job.evidence.get(kind="inspection")
    assert "&lt;b&gt;Slip joint" in client.get(reverse("job-history", args=[job.pk])).text
    assert post(world.modifier, remove=item.pk).status_code == 403
    refused = post(world.examiner, kind="work", file=SimpleUploadedFile("a.exe", b"MZ"))
    assert refused.status_code == 422 and "a.exe" in refused.text
    assert [post(world.examiner, remove=item.pk).status_code for _ in range(2)] == [302, 302]
    assert not job.evidence.filter(kind="inspection").exists()


@pytest.mark.parametrize(("role", "inspects"), [("examiner", True), ("modifier", False)])
def test_later_steps_are_drawn_ahead_without_a_write(client, world, role, inspects):
    job = world.job(State.OTHER_CODES)
    client.force_login(getattr(world, role))
    with CaptureQueriesContext(connection) as queries:
        kept = client.get(reverse("phone-job-pages", args=[job.pk])).json()
        blank = client.get(reverse("phone-pages")).json()
    assert all(query["sql"].startswith("SELECT") for query in queries)
    for pages, pk in ((kept["pages"], job.pk), (blank["calculated"]["pages"], 999_999_999)):
        assert 'value="confirm_work"' in pages[reverse("job-work", args=[pk])]
        assert ("clearance_1_1" in pages.get(reverse("job-inspect", args=[pk]), "")) is inspects
    again = client.get(reverse("phone-job-pages", args=[job.pk]), {"kept": kept["stamp"]})
    assert again.status_code == 204


def test_only_the_engines_worker_may_compile_webassembly(client, world):
    client.force_login(world.examiner)
    for route in ("phone", "phone-service-worker"):
        assert "eval" not in client.get(reverse(route))["Content-Security-Policy"]
    policy = client.get(reverse("phone-engine"))["Content-Security-Policy"]
    assert re.findall("'[a-z-]*unsafe[a-z-]*'", policy) == ["'wasm-unsafe-eval'"]
    names = ZipFile(BytesIO(client.get(reverse("phone-rules")).content)).namelist()
    assert "calculations/phone.py" in names


def test_the_phone_has_the_pinned_packages_and_their_licences():
    folder = settings.STATICFILES_DIRS[0] / "vendor/pyodide"
    pins = (folder.parents[2] / "config/requirements/runtime.txt").read_text()
    wheels = dict(wheel.name.split("-")[:2] for wheel in folder.glob("*.whl"))
    assert {"pydantic", "pydantic_core"} <= wheels.keys()
    for name, version in wheels.items():
        assert f"\n{name.replace('_', '-')}=={version} " in pins, "Run: make vendor"
        assert (folder / f"LICENSE-{name}").is_file()
