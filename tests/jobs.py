"""Posting a job's forms as a browser would."""

from django.urls import reverse

from calculations.layout import parse_layout
from certification.procedure import issuing
from tests.factories import PASSWORD

VEHICLE = {
    "vin": "6F5000000MA123456",
    "make": "Sample",
    "model": "6x4",
    "manufactured": "03/2019",
    "gvm_kg": "22.5 t",
    "adr_category": "NC",
    "dangerous_goods": "no",
    "guards_originally_fitted": "no",
}
ROUTE = {
    "kind_of_work": "redesign",
    "sleeved_tube": "no",
    "within_manufacturer_specification": "no",
}
BY_MANUFACTURER = {
    "proposed": None,
    "within_manufacturer_specification": True,
    "manufacturer_document": "Sample guide",
}
SIGNING = {
    "action": "issue",
    "certificate_number": "C-1",
    "plate_number": "P-1",
    "plate_position": "Door pillar",
    "secret": PASSWORD,
}


def post(client, user, route, job, **data):
    client.force_login(user)
    job.refresh_from_db()
    response = client.post(reverse(route, args=[job.pk]), {"version": job.version} | data)
    job.refresh_from_db()
    return response


def sign(job, certificate="", plate="", version=None):
    return issuing.issue(
        job=job,
        actor=job.examiner,
        seen_version=version or job.version,
        particulars=issuing.Particulars(certificate, plate, "Door pillar"),
    )


def while_rendering(monkeypatch, interruption):
    """Interrupt the next signing between its two transactions."""
    prepare_record = issuing.prepare_record

    def interrupted(**arguments):
        monkeypatch.setattr(issuing, "prepare_record", prepare_record)
        interruption()
        return prepare_record(**arguments)

    monkeypatch.setattr(issuing, "prepare_record", interrupted)


def altered(layout, change):
    data = layout.to_json()
    change(data)
    return parse_layout(data)
