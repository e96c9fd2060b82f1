"""A phone fetches a job's pages ahead of time, so opening one must change nothing."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from certification.models import LayoutRole, State
from certification.procedure.steps import STEPS
from certification.samples import layouts
from certification.views.new_job import STARTING_LAYOUT

OTHER_PAGES = ("job", "job-vehicle", "job-details", "job-history", "job-cancel", "job-analyses")


@pytest.mark.parametrize("state", [State.CONSULT, State.INSPECT, State.ISSUE])
def test_no_page_of_a_job_writes_to_the_database(client, world, state):
    job = world.job(state, alone=True)
    client.force_login(world.examiner)
    session = client.session
    session[STARTING_LAYOUT] = layouts.one_shaft().to_json()
    session.save()
    client.get(reverse("home"))
    routes = (*(step.route for step in STEPS), *OTHER_PAGES)
    addresses = [reverse(route, args=[job.pk]) for route in routes]
    addresses += [reverse("job-layout", args=[job.pk, role]) for role in LayoutRole]
    addresses += [reverse("job-new") + query for query in ("", "?blank", f"?copy={job.pk}")]
    for address in addresses:
        with CaptureQueriesContext(connection) as queries:
            assert client.get(address).status_code in (200, 302), address
        verbs = {query["sql"].split()[0] for query in queries}
        assert not verbs & {"INSERT", "UPDATE", "DELETE"}, address
