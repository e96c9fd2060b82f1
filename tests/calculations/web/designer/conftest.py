import json
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.designer import fields_in, press

CASES = Path(__file__).parents[3] / "cases"


class Calculator:
    """The public page, kept between presses as a browser keeps it."""

    def __init__(self, client):
        self.client = client
        self.response = client.get(reverse("calculator"))

    @property
    def text(self):
        return self.response.content.decode()

    @property
    def fields(self):
        return fields_in(self.response)

    def press(self, action, typed=None):
        self.response = press(self.client, self.response, action, typed)
        assert self.response.status_code == 200
        return self

    def open(self, data):
        upload = SimpleUploadedFile("layout.json", json.dumps(data).encode())
        return self.press("upload-layout", {"layout_file": upload})

    def download(self, typed=None):
        response = press(self.client, self.response, "download", typed)
        assert response["Content-Type"] == "application/json", response.context["outcome"].refusal
        return json.loads(response.content)

    def live(self, typed=None):
        return self.client.post(reverse("designer-live"), self.fields | (typed or {})).json()


@pytest.fixture
def calculator(db, client):
    return Calculator(client)


@pytest.fixture
def cases():
    return CASES


@pytest.fixture
def example():
    return json.loads((CASES / "check-two-piece.json").read_text())
