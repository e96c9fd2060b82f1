import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.designer import fields_in, press


class Tool:
    """An analysis's public page, kept between presses as a browser keeps it."""

    def __init__(self, client, kind, **query):
        self.client = client
        self.response = client.get(reverse("analysis", args=[kind]), query)

    @property
    def text(self):
        return self.response.content.decode()

    @property
    def fields(self):
        return fields_in(self.response)

    @property
    def results(self):
        report = self.response.context["report"]
        return report and report.results

    @property
    def errors(self):
        return {
            name: " ".join(texts) for name, texts in self.response.context["form"].errors.items()
        }

    def press(self, action, typed=None):
        self.response = press(self.client, self.response, action, self.fields | (typed or {}))
        assert self.response.status_code == 200
        return self

    def open(self, content, name="input"):
        return self.press("run", {"file": SimpleUploadedFile(name, content)})

    def download(self):
        response = press(self.client, self.response, "download", self.fields)
        assert response["Content-Disposition"].startswith("attachment")
        return response.content


@pytest.fixture
def tool(db, client):
    return lambda kind, **query: Tool(client, kind, **query)
