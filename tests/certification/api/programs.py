"""A program that calls the interface with a token."""

import json
from copy import deepcopy

from django.test import Client

from certification.accounts.tokens import make_token, tokens_of
from certification.api import examples
from certification.models import Scope

ROOT = "/api/v1"


def token_for(user, *scopes):
    name = f"Sample {tokens_of(user).count() + 1}"
    return make_token(user=user, name=name, scopes=scopes or Scope.values, days=30)


class Program(Client):
    def __init__(self, token=None, **options):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        super().__init__(headers=headers, enforce_csrf_checks=True, **options)

    def ask(self, path, **query):
        return self.get(ROOT + path, query)

    def send(self, path, body, method="POST", **headers):
        content = body if isinstance(body, bytes) else json.dumps(body)
        return self.generic(method, ROOT + path, content, "application/json", headers=headers)

    def revise(self, job, layout, version, role="proposed"):
        headers = {} if version is None else {"If-Match": str(version)}
        return self.send(f"/jobs/{job}/layouts/{role}", layout, "PUT", **headers)


def program_of(user, *scopes):
    return Program(token_for(user, *scopes))


def refusal(response):
    """Its status and code, then the fields that it names."""
    error = response.json()
    assert set(error) == {"code", "message", "problems"} and error["message"]
    return response.status_code, error["code"], *(each["field"] for each in error["problems"])


def layout(bearing_mm=None):
    data = deepcopy(examples.LAYOUT)
    if bearing_mm is not None:
        data["runs"][0]["joints"][1]["z_mm"] = bearing_mm
    return data


def new_job(vehicle=(), **changes):
    data = deepcopy(examples.NEW_JOB) | changes
    data["vehicle"].update(vehicle)
    return data
