from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from certification import permissions
from certification.accounts.joining import Newcomer
from certification.accounts.setup import create_first_administrator, setup_path
from certification.models import Organisation, User
from tests.certification.accounts.helpers import ACCREDITATION, PASSWORD, is_signed_in, url

pytestmark = pytest.mark.django_db

OWNER = {"name": "Sample Owner", "email": " Owner@Example.com ", "password": PASSWORD}
SOLE_TRADER = {**OWNER, **ACCREDITATION, "role": "examiner", "time_zone": "Australia/Perth"}


def test_one_page_takes_a_sole_trader_to_their_first_job(client):
    response = client.post(setup_path(), SOLE_TRADER)

    owner = User.objects.get()
    assert response.url == url("job-new") and is_signed_in(client)
    assert (owner.email, owner.time_zone) == ("owner@example.com", "Australia/Perth")
    assert owner.is_administrator and not owner.is_regulator
    assert owner.memberships.get().roles == ["examiner", "manager"]
    assert Organisation.objects.get().name == "Sample Owner"
    assert permissions.current_accreditation(owner).expires_on == date(2040, 6, 30)


@pytest.mark.parametrize(
    ("role", "roles"), [("modifier", [["modifier", "manager"]]), ("administrator", [])]
)
def test_others_are_not_asked_for_an_accreditation(client, role, roles):
    client.post(setup_path(), {**OWNER, "role": role, "expires_on": "half typed"})

    owner = User.objects.get(is_administrator=True)
    assert [membership.roles for membership in owner.memberships.all()] == roles
    assert not owner.accreditations.exists()


def test_the_link_works_once(client):
    path = setup_path()
    client.post(path, SOLE_TRADER)
    client.logout()

    assert setup_path() is None
    assert client.post(path, {**SOLE_TRADER, "email": "b@example.com"}).status_code == 404
    late = Newcomer("b@example.com", "Sample Latecomer", "Australia/Perth", PASSWORD)
    with pytest.raises(PermissionDenied):
        create_first_administrator(newcomer=late, placement=None)
    assert User.objects.count() == 1


def test_nobody_gets_in_first_without_the_link(client, settings):
    path = setup_path()
    assert path not in client.get(url("account_login")).text
    for guess in ("0" * 32, "é"):
        assert client.post(url("setup", guess), SOLE_TRADER).status_code == 404
    assert client.post(url("account_signup"), OWNER).status_code == 403
    settings.SECRET_KEY = "the key of some other installation, which prints its own link"
    assert client.post(path, SOLE_TRADER).status_code == 404
    assert not User.objects.exists()


@pytest.mark.parametrize(
    ("field", "typed"),
    [
        ("password", "short"),
        ("password", "password123"),
        ("password", "owner@example.com"),
        ("password", "a long\0password"),
        ("name", "\u200b"),
        ("email", "owner"),
        ("ave_number", ""),
        ("scheme", "Mars"),
        ("codes", "C1-C9"),
        ("codes", ","),
        ("expires_on", "31/02/2030"),
        ("expires_on", "30/06/2099"),
        ("abn", "51 824 753 557"),
    ],
)
def test_a_slip_is_named_at_its_field_and_loses_nothing(client, field, typed):
    response = client.post(setup_path(), {**SOLE_TRADER, "address": "1 Sample St", field: typed})

    assert list(response.context["form"].errors) == [field]
    assert "1 Sample St" in response.text
    assert not User.objects.exists()


@pytest.mark.parametrize("abn", ["51824753556", "ABN: 51 824 753 556", "51\u00a0824-753-556"])
def test_details_read_the_same_however_they_are_typed(client, abn):
    # The Australian Business Register's own example of its check digits.
    typed = {"abn": abn, "codes": "h1; c 1 and H10/h2", "time_zone": "../etc", "name": " A\0 \n B "}
    client.post(setup_path(), {**SOLE_TRADER, **typed})

    owner = User.objects.get()
    assert Organisation.objects.get().abn == "51 824 753 556"
    assert owner.accreditations.get().codes == ["C1", "H1", "H2", "H10"]
    assert (owner.name, owner.time_zone) == ("A B", "Australia/Sydney")
