"""A practice's letterhead and copies of standards, and letters that no font has."""

from base64 import b64decode
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from PIL import Image

from certification.documents import glyphs
from certification.models import Letterhead, Membership, State
from certification.procedure.snapshot import take_snapshot
from certification.records.disposal import is_needed
from certification.records.hashing import sha256_of
from certification.records.reading import read_snapshot
from tests.certification.procedure import pages
from tests.certification.records.helpers import small_documents
from tests.factories import World

pytestmark = pytest.mark.django_db


@pytest.fixture
def world(monkeypatch):
    monkeypatch.setattr("certification.documents.rendering.render_documents", small_documents)
    world = World()
    Membership.objects.filter(user=world.examiner).update(is_manager=True)
    world.client = Client()
    world.client.force_login(world.examiner)
    return world


def logo(colour):
    picture, content = Image.new("RGBA", (1000, 1000)), BytesIO()
    picture.paste(colour, (96, 400, 896, 600))
    picture.save(content, "PNG")
    return SimpleUploadedFile("logo.png", content.getvalue())


def test_the_letterhead_is_kept_with_its_logo_trimmed_until_that_is_removed(world):
    address = reverse("organisation-letterhead", args=[world.practice.pk])
    assert "blank on white paper" in world.client.post(address, {"logo": logo("white")}).text
    world.client.post(address, {"phone": "03 5550 0100", "logo": logo("navy")})
    world.client.post(address, {"phone": "03 5550 0100", "email": "Office@Practice.example"})

    letterhead = take_snapshot(job=world.walk().to(State.ADVICE)).letterhead
    assert letterhead.contacts == ["03 5550 0100", "office@practice.example"]
    width, height = Image.open(BytesIO(b64decode(letterhead.logo_jpeg))).size
    assert width / height == pytest.approx(4, rel=0.1)

    world.client.post(address, {"remove_logo": "on"})
    assert Letterhead.objects.get().logo_jpeg == ""


def test_copies_of_the_standards_that_apply_are_sealed_and_outlast_their_removal(world):
    address = reverse("organisation-standards", args=[world.practice.pk])
    copies = [("vsb6", "version 3.1"), ("vsb6", "version 3.2"), ("adr58", "58/00"), ("other", "AS")]
    contents = {}
    for standard, issue in copies:
        contents[issue] = small_documents(issue.encode())["report"]
        upload = SimpleUploadedFile("copy.pdf", contents[issue])
        world.client.post(address, {"standard": standard, "issue": issue, "upload": upload})
    assert is_needed(sha256_of(contents["58/00"]))

    record = world.walk().to(State.ISSUED).records.get()
    for copy in world.practice.standard_copies.all():
        world.client.post(address, {"remove": copy.pk})

    kept = [each for each in read_snapshot(record).evidence if each.kind == "standard"]
    assert [each.caption for each in kept] == ["VSB6, version 3.2", "AS"]
    assert not world.practice.standard_copies.exists()
    response = world.client.get(reverse("record-evidence", args=[record.pk, kept[0].sha256]))
    assert response.getvalue() == contents["version 3.2"]


def test_the_package_to_install_is_named_before_signing(world, monkeypatch):
    job = world.walk(vehicle={"operator": "李 Nguyễn محمد"}).to(State.ISSUE)
    address = reverse("job-issue", args=[job.pk])
    assert "No font" not in world.client.get(address).text

    monkeypatch.setattr(glyphs, "_installed", list)
    page = world.client.get(address).text
    assert "No font on this server has 李, " in page and "install fonts-noto-cjk." in page

    # A letter typed on the page itself is named too, and the examiner may then sign all the same.
    warned = pages.sign(world.client, job, comments="ไทย")
    assert "fonts-noto-cjk and fonts-noto-core." in warned.text and not job.records.exists()
    assert "Read the warning about letters first" in warned.text
    assert pages.sign(world.client, job, warned).status_code == 302
