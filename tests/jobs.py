"""Posting a job's forms as a browser would."""

from django.urls import reverse

from calculations.layout import parse_layout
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
    "description": "Sample stretch",
    "within_manufacturer_specification": "no",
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


def altered(layout, change):
    data = layout.to_json()
    change(data)
    return parse_layout(data)
