"""Who reaches each route of the records, and who may add what to a record."""

from datetime import date

from django.urls import reverse
from django.utils import timezone

from certification.samples.layouts import two_shafts
from certification.urls.records import urlpatterns
from tests.certification.records.helpers import photo, seal
from tests.factories import member

READERS = {"modifier", "examiner", "regulator"}
SIGNED_IN = READERS | {"administrator", "rival"}

# The arguments that each route takes after the record's number, and who gets its content.
ROUTES = {
    "record-search": (None, SIGNED_IN),
    "record-search-csv": (None, SIGNED_IN),
    "record-search-pack": (None, READERS),
    "record-checkpoint": (None, SIGNED_IN - {"modifier"}),
    "record-disposal": (None, {"administrator"}),
    "record": ((), READERS),
    "record-document": (("certificate",), READERS),
    "record-evidence": (("PHOTO",), READERS),
    "record-revision": (("proposed", 1), READERS),
    "record-pack": ((), READERS),
    "record-recalculate": ((), READERS),
    "record-visits": ((), {"modifier", "examiner"}),
    "record-dispose": ((), {"administrator"}),
    "roadside": (None, SIGNED_IN | {"stranger"}),
}


def each_person(world, client):
    rival = member("rival", examiner=True, modifier=True).user
    yield "stranger"
    for role in sorted(SIGNED_IN):
        client.force_login(rival if role == "rival" else getattr(world, role))
        yield role


def test_every_route_has_a_row():
    assert set(ROUTES) == {pattern.name for pattern in urlpatterns}


def test_each_route_opens_only_to_those_listed(world, client, monkeypatch):
    today = timezone.localdate()
    record = seal(world, photos=[photo()], proposed=two_shafts(), commissioned_on=today)
    monkeypatch.setattr(timezone, "localdate", lambda *_, **__: date(today.year + 8, 1, 1))
    sha256 = record.files.get(role="evidence").sha256

    for role in each_person(world, client):
        for name, (more, allowed) in ROUTES.items():
            args = (
                [] if more is None else [record.pk, *(sha256 if a == "PHOTO" else a for a in more)]
            )
            response = client.get(
                reverse(name, args=[record.roadside_token] if name == "roadside" else args)
            )
            content = response.getvalue()
            if role in allowed:
                assert response.status_code == 200, (role, name)
            else:
                assert response.status_code in (302, 403, 404), (role, name)
            if role not in READERS and name != "roadside":
                assert record.vin.encode() not in content, (role, name)


def test_one_record_never_serves_anothers_file(world, client):
    mine, other = seal(world), seal(world, alone=True, photos=[photo()])
    client.force_login(world.modifier)
    for file in other.files.all():
        assert (
            client.get(reverse("record-evidence", args=[mine.pk, file.sha256])).status_code == 404
        )


def test_each_addition_is_refused_to_everyone_but_its_owner(world, client):
    record = seal(world)
    today = f"{timezone.localdate():%d/%m/%Y}"
    typed = {"reason": "Why", "lodged_on": today, "reference": "L", "commissioned_on": today}
    made = []

    for role in each_person(world, client):
        for action in ("lodge", "commission", "withdraw", "hold", "release", "dispose"):
            before = record.entries.count()
            hold = record.entries.filter(kind="held").first()
            data = typed | {"action": action, "hold": hold.pk if hold else 0}
            client.post(record.get_absolute_url(), data)
            made += [(role, action)] * (record.entries.count() - before)

    assert made == [
        *(("examiner", action) for action in ("lodge", "commission", "withdraw")),
        *(("regulator", action) for action in ("hold", "release")),
    ]
    client.force_login(world.administrator)
    assert client.get(reverse("record-dispose", args=[record.pk])).status_code == 404
