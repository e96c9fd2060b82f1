"""The interface against its own schema, and the page that shows the schema."""

import pytest
import schemathesis
from django.core import signals
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.specs.openapi import checks

from certification.api.errors import CODES_BY_STATUS, ErrorCode
from certification.models import State
from tests.browser import PHONE, assert_no_sideways_scroll
from tests.certification.api.programs import ROOT, Program, layout, new_job, token_for
from tests.certification.records.helpers import seal

# Not among them: that all which fits the schema is accepted. A layout must be plausible too.
CHECKS = [
    schemathesis.checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture
def schema(db, settings):
    settings.PUBLIC_CHECKS_PER_MINUTE = 10**6
    # As Django's own client does, so that each request stays in the test's transaction.
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield schemathesis.openapi.from_wsgi(f"{ROOT}/openapi.json", get_wsgi_application())
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def operations(schema):
    return [each.ok() for each in schema.get_all_operations()]


def test_it_is_valid_openapi_in_which_only_layouts_and_new_jobs_are_written(schema):
    schema.validate()
    writing = {each.label for each in operations(schema) if each.method != "get"}
    assert writing == {
        *(f"POST {ROOT}/{name}" for name in ("check", "solve", "jobs")),
        f"PUT {ROOT}/jobs/{{job_id}}/layouts/{{role}}",
    }
    assert sorted(code for codes in CODES_BY_STATUS.values() for code in codes) == sorted(ErrorCode)


def test_every_operation_succeeds_as_the_schema_says(schema, world):
    record, job = seal(world), world.job(State.CONSULT, alone=True)
    token = {"Authorization": f"Bearer {token_for(world.examiner)}"}
    known = {"job_id": job.pk, "record_id": record.pk, "role": "proposed", "name": "certificate"}
    for operation in operations(schema):
        job.refresh_from_db()
        given = {"path_parameters": {p.name: known[p.name] for p in operation.path_parameters}}
        if operation.method != "get":
            starts = operation.path.endswith("/jobs")
            given["body"] = new_job(modifier_name="Sample") if starts else layout(400)
        case = operation.Case(**given, headers=token | {"If-Match": str(job.version)})
        response = case.call_and_validate(checks=CHECKS)
        assert response.status_code < 300, operation.label


@pytest.mark.parametrize("mode", list(GenerationMode))
def test_generated_requests(schema, world, mode):
    record = seal(world)
    token = {"Authorization": f"Bearer {token_for(world.examiner)}"}
    known = {"job_id": record.modification_id, "record_id": record.pk}
    statuses = set()
    for operation in operations(schema):
        if mode is GenerationMode.NEGATIVE and not [*operation.iter_parameters(), *operation.body]:
            continue

        @settings(max_examples=8, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
        @given(case=operation.as_strategy(generation_mode=mode))
        def ask(case):
            statuses.add(case.call_and_validate(headers=token, checks=CHECKS).status_code)
            if real := {name: known[name] for name in case.path_parameters or () if name in known}:
                case.path_parameters |= real
                case.call_and_validate(headers=token | {"If-Match": "1"}, checks=CHECKS)

        ask()
    assert 422 in statuses and (mode is GenerationMode.NEGATIVE or 200 in statuses)


def test_the_page_works_from_this_site_alone(page, live_server):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.set_viewport_size(PHONE)
    served = page.goto(f"{live_server.url}{ROOT}/")
    assert "unsafe" not in served.headers["content-security-policy"]
    page.get_by_role("button", name="Check a layout").click()
    page.get_by_role("button", name="Try it out").click()
    with page.expect_response(f"**{ROOT}/check") as answer:
        page.get_by_role("button", name="Execute").click()
    assert answer.value.json()["verdict"] == "pass"
    assert_no_sideways_scroll(page)
    assert all(url.startswith((live_server.url, "data:")) for url in asked)
    licence = page.get_by_role("link", name="licence", exact=True).get_attribute("href")
    assert b"Apache License" in Program().get(licence).getvalue()
