"""Fills the load benchmark's installation, and afterwards says what it holds. Prints JSON.

Both run through `tailshaft manage shell`, in the installation's own environment.
"""

import json

from django.conf import settings
from django.test import Client

from certification.models import LayoutRevision, LayoutRole, Record, State
from tests.factories import PASSWORD, World, member


def session_of(user):
    client = Client()
    client.force_login(user, "allauth.account.auth_backends.AuthenticationBackend")  # as released
    return client.cookies[settings.SESSION_COOKIE_NAME].value


def fill(*, users, records, jobs_to_issue):
    world = World()
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    designers = []
    for number in range(users):  # They arrive signed in, so only the examiner has a real hash.
        membership = member(f"user{number}", organisation=world.shop, modifier=True)
        job = world.job(State.CONSULT, by=membership)
        designers.append({"session": session_of(membership.user), "job": job.pk})
    vins = [world.record().vin for _ in range(records)]
    examiner = {
        "session": session_of(world.examiner),
        "password": PASSWORD,
        "jobs": [world.job(State.ISSUE).pk for _ in range(jobs_to_issue)],
    }
    print(json.dumps({"designers": designers, "examiner": examiner, "vins": vins}))


def report():
    heights_mm = {}
    for revision in LayoutRevision.objects.filter(role=LayoutRole.PROPOSED).order_by("number"):
        height_mm = json.loads(revision.layout_json)["runs"][0]["joints"][1]["z_mm"]
        heights_mm.setdefault(revision.modification_id, []).append(height_mm)
    issued = list(Record.objects.values_list("modification_id", flat=True))
    print(json.dumps({"heights_mm": heights_mm, "issued_jobs": issued}))
