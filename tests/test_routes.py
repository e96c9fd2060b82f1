"""Every route, for every role and for a stranger. A route without a row fails."""

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from calculations.web.analyses.views import TOOLS
from certification.models import Event, EvidenceKind, LedgerEntry, State
from certification.procedure.attaching import attach_analysis
from certification.procedure.evidence import add_evidence
from certification.samples.jobs import sample_photo
from tests.certification.accounts.test_access import ROUTES as ACCOUNT_ROUTES
from tests.certification.api.programs import program_of
from tests.factories import World, member

SIDES = {"modifier", "examiner"}
WORKERS = SIDES | {"other modifier", "other examiner"}
SIGNED_IN = WORKERS | {"regulator", "administrator"}
ANYONE = SIGNED_IN | {"stranger"}
READERS = SIDES | {"regulator"}
EXAMINER, MODIFIER, ADMINISTRATOR = {"examiner"}, {"modifier"}, {"administrator"}
NOBODY = set()

# Route: what it is about, who may GET it, who may POST to it.
ROUTES = {
    "home": (None, ANYONE, NOBODY),
    "calculator": (None, ANYONE, ANYONE),
    "designer-live": (None, NOBODY, ANYONE),
    "designer-sheet": (None, ANYONE, ANYONE),
    "analyses": (None, ANYONE, NOBODY),
    "analysis": ("kind", ANYONE, ANYONE),
    "roadside": ("token", ANYONE, ANYONE),
    "vehicle-list": (None, SIGNED_IN, NOBODY),
    "vehicle": ("vehicle", MODIFIER, NOBODY),
    "vehicle-edit": ("vehicle", MODIFIER, MODIFIER),
    "vehicle-delete": ("vehicle", NOBODY, MODIFIER),
    "job-list": (None, SIGNED_IN, NOBODY),
    "job-new": (None, SIGNED_IN, WORKERS),
    "job": ("job", SIDES, NOBODY),
    "job-route": ("job", SIDES, SIDES),
    "job-consult": ("job", SIDES, SIDES),
    "job-codes": ("job", SIDES, SIDES),
    "job-work": ("job", SIDES, SIDES),
    "job-book": ("job", SIDES, SIDES),
    "job-inspect": ("job", SIDES, EXAMINER),
    "job-issue": ("job", SIDES, EXAMINER),
    "job-draft": ("draft", SIDES, NOBODY),
    "job-vehicle": ("job", SIDES, SIDES),
    "job-details": ("job", EXAMINER, EXAMINER),
    "job-history": ("job", SIDES, NOBODY),
    "job-cancel": ("job", SIDES, SIDES),
    "job-reopen": ("job", SIDES, SIDES),
    "job-correct": ("issued job", EXAMINER, EXAMINER),
    "job-abandon-correction": ("job", EXAMINER, EXAMINER),
    "job-files": ("job", NOBODY, SIDES),
    "phone": (None, SIGNED_IN, NOBODY),
    "phone-pages": (None, SIGNED_IN, NOBODY),
    "phone-job-pages": ("job", SIDES, NOBODY),
    "phone-figures": (None, NOBODY, SIGNED_IN),
    "phone-rules": (None, SIGNED_IN, NOBODY),
    "phone-engine": (None, ANYONE, NOBODY),
    "phone-service-worker": (None, ANYONE, NOBODY),
    "phone-manifest": (None, ANYONE, NOBODY),
    "job-layout": ("layout", SIDES, SIDES),
    "build-sheet": (None, NOBODY, ANYONE),
    "job-build-sheet": ("job", SIDES, SIDES),
    "job-analyses": ("job", SIDES, NOBODY),
    "job-analysis-new": ("job and kind", SIDES, SIDES),
    "job-analysis": ("analysis", SIDES, SIDES),
    "job-analysis-remove": ("analysis", NOBODY, SIDES),
    "evidence": ("evidence", SIDES, NOBODY),
    "evidence-preview": ("evidence", SIDES, NOBODY),
    "parts": (None, SIGNED_IN, NOBODY),
    "part-new": (None, WORKERS, WORKERS),
    "part": ("part", MODIFIER, MODIFIER),
    "part-remove": ("part", NOBODY, MODIFIER),
    "record-search": (None, SIGNED_IN, NOBODY),
    "record-search-csv": (None, SIGNED_IN, NOBODY),
    "record-search-pack": (None, SIGNED_IN, NOBODY),
    "record-checkpoint": (
        None,
        {"regulator", "administrator", "examiner", "other examiner"},
        NOBODY,
    ),
    "record-disposal": (None, ADMINISTRATOR, NOBODY),
    "examiner-notes": (None, SIGNED_IN, NOBODY),
    "examiner-notes-job": ("job", {"examiner", "regulator"}, NOBODY),
    "examiner-note-layout": ("note", {"examiner", "regulator"}, NOBODY),
    "record": ("record", READERS, NOBODY),
    "record-document": ("document", READERS, NOBODY),
    "record-evidence": ("sealed evidence", READERS, NOBODY),
    "record-revision": ("revision", READERS, NOBODY),
    "record-pack": ("record", READERS, NOBODY),
    "record-printable": ("record", READERS, NOBODY),
    "record-handover": ("record", EXAMINER, EXAMINER),
    "record-recalculate": ("record", READERS, NOBODY),
    "record-visits": ("record", SIDES, NOBODY),
    "record-dispose": ("record", NOBODY, NOBODY),  # until its retention has ended
}


# The HTTP interface, for a token with every scope. A path with two methods has a row for each.
TAKE_CHECKPOINTS = {"regulator", "administrator", "examiner", "other examiner"}
API_ROUTES = {
    ("get", "api-root"): (None, ANYONE),
    ("get", "openapi-view"): (None, ANYONE),
    ("get", "openapi-json"): (None, ANYONE),
    ("get", "me"): (None, SIGNED_IN),
    ("post", "check"): (None, ANYONE),
    ("post", "solve"): (None, ANYONE),
    ("get", "jobs"): (None, SIGNED_IN),
    ("post", "jobs"): (None, WORKERS),
    ("get", "job"): ("job", SIDES),
    ("get", "job-layout"): ("proposal", SIDES),
    ("put", "job-layout"): ("proposal", SIDES),
    ("get", "job-findings"): ("job", SIDES),
    ("get", "job-blockers"): ("job", SIDES),
    ("get", "records"): (None, SIGNED_IN),
    ("get", "records-pack"): (None, READERS),
    ("get", "record"): ("record", READERS),
    ("get", "record-document"): ("document", READERS),
    ("get", "record-pack"): ("record", READERS),
    ("get", "ledger"): (None, TAKE_CHECKPOINTS),
    ("get", "checkpoint"): (None, TAKE_CHECKPOINTS),
}


def names(patterns):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from names(pattern.url_patterns)
        else:
            yield pattern.name


def test_every_route_has_a_row():
    rows = [*ROUTES, *ACCOUNT_ROUTES, "api", *(name for _, name in API_ROUTES)]
    assert sorted(names(get_resolver().url_patterns)) == sorted(rows)


def subjects(world):
    walks = world.walk(), world.walk()
    for walk in walks:
        add_evidence(
            job=walk.job, actor=world.modifier, kind=EvidenceKind.WORK, uploads=[sample_photo()]
        )
    job, issued = walks[0].to(State.ISSUE), walks[1].to(State.ISSUED)
    record = issued.records.get()
    part = world.shop.parts.create(kind="joint", name="Sample", torque_rating_nm=9000)
    tool = TOOLS["modes"]
    report = tool.calculate(next(iter(tool.examples.values())).data())
    analysis = attach_analysis(
        job=job, actor=world.modifier, seen_version=None, title="Sample", report=report
    )
    return {
        None: [],
        "kind": ["modes"],
        "token": [record.roadside_token],
        "vehicle": [job.vehicle_id],
        "job": [job.pk],
        "issued job": [issued.pk],
        "draft": [job.pk, "certificate"],
        "layout": [job.pk, "before"],
        "proposal": [job.pk, "proposed"],
        "job and kind": [job.pk, "modes"],
        "analysis": [job.pk, analysis.pk],
        "evidence": [job.evidence.get().pk],
        "part": [part.pk],
        "note": [job.examiner_notes.first().pk],
        "record": [record.pk],
        "document": [record.pk, "certificate"],
        "sealed evidence": [record.pk, issued.evidence.get().sha256],
        "revision": [record.pk, "proposed", 1],
    }


def users_of(world):
    return {
        "modifier": world.modifier,
        "examiner": world.examiner,
        "regulator": world.regulator,
        "administrator": world.administrator,
        "other modifier": member("shop", modifier=True).user,
        "other examiner": member("practice", examiner=True).user,
    }


def is_let_in(client, method, address):
    with transaction.atomic():
        written = Event.objects.count(), LedgerEntry.objects.count()
        response = getattr(client, method)(address)
        to_sign_in = response.get("Location", "").startswith(reverse("account_login"))
        refused = to_sign_in or response.status_code in (401, 403, 404, 405)
        assert response.status_code < 500
        assert not refused or written == (Event.objects.count(), LedgerEntry.objects.count())
        transaction.set_rollback(True)
    return not refused


@pytest.mark.django_db
def test_each_route_lets_in_only_its_roles():
    world = World()
    arguments = subjects(world)
    clients = {role: Client() for role in ANYONE}
    for role, user in users_of(world).items():
        clients[role].force_login(user)
    wrong = []
    for name, (subject, getters, posters) in ROUTES.items():
        address = reverse(name, args=arguments[subject])
        for method, expected in (("get", getters), ("post", posters)):
            let_in = {
                role for role, client in clients.items() if is_let_in(client, method, address)
            }
            if let_in != expected:
                wrong.append(f"{method} {name} lets in {sorted(let_in)}")
    assert not wrong, "\n".join(wrong)


@pytest.mark.django_db
def test_each_route_of_the_interface_lets_in_only_its_roles():
    world = World()
    arguments = subjects(world)
    clients = {role: program_of(user) for role, user in users_of(world).items()}
    # A session counts for nothing here, even that of someone who may do it all on the pages.
    clients["stranger"] = Client()
    clients["stranger"].force_login(world.examiner)
    wrong = []
    for name in {name for _, name in API_ROUTES}:
        subject, _ = API_ROUTES.get(("get", name)) or API_ROUTES["post", name]
        address = reverse(f"api:{name}", args=arguments[subject])
        is_documentation = name in ("api-root", "openapi-view", "openapi-json")
        for method in ("get",) if is_documentation else ("get", "post", "put", "delete"):
            expected = API_ROUTES.get((method, name), (None, NOBODY))[1]
            let_in = {role for role, each in clients.items() if is_let_in(each, method, address)}
            if let_in != expected:
                wrong.append(f"{method} {name} lets in {sorted(let_in)}")
    assert not wrong, "\n".join(wrong)
