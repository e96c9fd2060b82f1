"""An organisation's parts list."""

import pytest
from django.urls import reverse

from certification.models import Part
from tests.factories import member

pytestmark = pytest.mark.django_db

SHAFT = {
    "kind": "shaft",
    "name": "Sample shaft",
    "tube": '3.5" x .083"',
    "torque_rating_nm": "9 kNm",
    "rating_source": "Sample catalogue, page 4",
}


@pytest.fixture
def shop(client):
    membership = member("shop", modifier=True)
    client.force_login(membership.user)
    return membership.organisation


@pytest.fixture
def part(client, shop):
    client.post(reverse("part-new"), SHAFT, follow=True)
    return shop.parts.get()


def test_a_part_is_kept_in_the_layouts_units_and_offered_in_the_designer(client, part):
    assert (part.torque_rating_nm, part.outside_diameter_mm) == (9000, pytest.approx(88.9))
    assert b"Sample catalogue, page 4" in client.get(reverse("parts")).content
    assert "Sample shaft, 9,000 N·m" in client.get(reverse("calculator")).content.decode()


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        ("rating_source", "", "required"),
        ("torque_rating_nm", "9", "9 kNm"),
        ("tube", "89", "wall"),
        ("tube", "900 x 2", "too large"),
    ],
)
def test_a_part_needs_a_believable_rating_and_its_source(client, shop, field, text, cause):
    response = client.post(reverse("part-new"), SHAFT | {field: text})
    assert cause in response.context["form"].errors[field][0]
    assert not Part.objects.exists()


def test_an_edit_does_not_silently_overwrite_another(client, part):
    address = reverse("part", args=[part.pk])
    client.post(address, SHAFT | {"version": 1, "name": "First"})
    late = client.post(address, SHAFT | {"version": 1, "name": "Second"})
    assert b"Somebody changed this part" in late.content
    assert Part.objects.get().name == "First"


def test_a_part_is_removed_by_its_own_organisation_alone(client, shop, part):
    remove = reverse("part-remove", args=[part.pk])
    client.force_login(member("rival", modifier=True).user)
    for route in ("parts", "calculator"):
        assert b"Sample shaft" not in client.get(reverse(route)).content
    assert client.get(reverse("part", args=[part.pk])).status_code == 404
    assert client.post(remove).status_code == 404
    client.post(reverse("part-new"), SHAFT | {"organisation": shop.pk})
    assert shop.parts.count() == 1
    client.force_login(shop.memberships.get().user)
    client.post(remove)
    assert not shop.parts.exists()
