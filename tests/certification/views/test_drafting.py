"""Drafts give way to signing, and nobody's drafts take the whole server."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from django.http import HttpResponse
from django.urls import reverse

from certification.documents import pdf
from certification.views import drafting
from tests.certification.documents.test_pdf import write
from tests.certification.records.helpers import TO_SPECIFICATION
from tests.factories import World


def test_a_document_to_sign_is_laid_out_while_a_draft_holds_its_typesetter(db, client):
    world = World()
    job = world.walk(**TO_SPECIFICATION).job
    client.force_login(world.modifier)
    pdf._draft_typesetter.stop()
    assert client.get(reverse("job-draft", args=[job.pk, "checklist"])).status_code == 200

    with pdf._draft_typesetter._one_at_a_time:
        assert write("<p>To sign").startswith(b"%PDF")
    signing, drafts = (
        os.getpriority(os.PRIO_PROCESS, each.process.pid)
        for each in (pdf._typesetter, pdf._draft_typesetter)
    )
    assert drafts == min(signing + 10, 19)


def test_each_person_has_an_allowance(db, client, monkeypatch):
    world = World()
    address = reverse("job-draft", args=[world.walk(alone=True).job.pk, "unknown"])
    monkeypatch.setattr(drafting, "time", SimpleNamespace(time=lambda: 1000))
    client.force_login(world.modifier)
    statuses = [client.get(address).status_code for _ in range(30)]
    refused = client.get(address)

    assert set(statuses) == {404} and refused.status_code == 429
    assert "30 drafts in 5 minutes" in refused.text and refused["Retry-After"] == "200"
    client.force_login(world.examiner)
    assert client.get(address).status_code == 404


@pytest.mark.parametrize(
    ("waiting", "laid_out", "words"),
    [([1, 1, 1], 1, "Your earlier drafts"), ([2, 2, 3, 3, 4], 3, "busy with other drafts")],
)
def test_waiting_drafts_leave_threads_free(monkeypatch, waiting, laid_out, words):
    queued, begun, finish = threading.Semaphore(0), threading.Semaphore(0), threading.Event()
    monkeypatch.setattr(drafting, "_spend_allowance", lambda who: queued.release())
    monkeypatch.setattr(
        drafting, "render", lambda _, __, context, status: HttpResponse(context["reason"])
    )

    @drafting.limited_as_draft
    def slow_draft(request):
        begun.release()
        finish.wait()
        return HttpResponse("Drawn up")

    def ask(user_number):
        return slow_draft(SimpleNamespace(user=SimpleNamespace(pk=user_number))).text

    with ThreadPoolExecutor(len(waiting)) as pool:
        replies = pool.map(ask, waiting)
        try:
            assert all(queued.acquire(timeout=60) for _ in waiting)
            assert all(begun.acquire(timeout=60) for _ in range(laid_out))
            assert words in ask(1) and not begun.acquire(blocking=False)
        finally:
            finish.set()
        assert set(replies) == {"Drawn up"}
    assert ask(1) == "Drawn up"
