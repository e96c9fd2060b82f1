"""Working a job through its pages, as someone with a browser would."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from certification.procedure.layouts import save_layout
from certification.samples import layouts
from certification.samples.jobs import sample_photo
from tests.designer import press
from tests.factories import PASSWORD
from tests.jobs import altered

DRIVEN = {"road_test": "passed"} | dict.fromkeys(
    ("road_test_surfaces", "road_test_masses", "road_test_speeds"), "on"
)


def page(client, user, route, job):
    client.force_login(user)
    return client.get(reverse(route, args=[job.pk]))


def send(client, user, route, job, action="save", **typed):
    """Open the page, type into it and press one of its buttons."""
    response = press(client, page(client, user, route, job), action, typed)
    job.refresh_from_db()
    return response


def inspect(client, job, action="save", **typed):
    return send(client, job.examiner, "job-inspect", job, action, **typed)


def obstacles(client, job, **typed):
    """What stops the inspection from being passed, by field. Nothing, if it then is."""
    response = inspect(client, job, "pass_inspection", **typed)
    if response.status_code == 302:
        return {}
    return {each.field or "elsewhere": each.message for each in response.context["blockers"]}


def sign(client, job, shown=None, **typed):
    shown = shown or page(client, job.examiner, "job-issue", job)
    response = press(client, shown, "issue", {"plate_position": "Door", "secret": PASSWORD} | typed)
    job.refresh_from_db()
    return response


def photo(name="sample.jpg"):
    return SimpleUploadedFile(name, sample_photo().content)


def shaft(index, base=None, **values):
    return altered(
        base or layouts.two_shafts(), lambda d: d["runs"][0]["shafts"][index].update(values)
    )


def joint(index, base=None, **values):
    return altered(
        base or layouts.two_shafts(), lambda d: d["runs"][0]["joints"][index].update(values)
    )


def powertrain(base=None, **values):
    return altered(base or layouts.two_shafts(), lambda d: d["powertrain"].update(values))


def rebuild(job, layout, role="as_built"):
    save_layout(job=job, actor=job.examiner, role=role, layout=layout, seen_version=None)
