import pytest
from django.test import Client
from django.utils import timezone

from certification import permissions
from certification.models import Invitation, Organisation, User
from tests.certification.accounts.helpers import (
    ACCREDITATION,
    NEW_PASSWORD,
    PASSWORD,
    client_of,
    is_signed_in,
    link_in,
    try_sign_in,
    url,
)

NEWCOMER = {"name": "Sample New", "password": PASSWORD}


def invite(sender, page, email="new@example.com", **typed):
    """Returns the page that the sender lands on."""
    return client_of(sender).post(page, {"email": email, **typed}, follow=True).text


def shop_link(cast, email="new@example.com", **typed):
    page = url("organisation-invite", cast.shop)
    return link_in(invite(cast.manager, page, email, modifier="on", **typed))


def newcomer():
    return User.objects.get(email="new@example.com")


def test_without_a_mail_server_an_invitation_is_a_link_that_works_once(cast, client):
    link = shop_link(cast, examiner="on")
    client.post(link, {**NEWCOMER, "email": "someone.else@example.com"})

    assert is_signed_in(client)
    assert newcomer().memberships.get(organisation=cast.shop).roles == ["modifier"]
    assert not newcomer().email_is_confirmed
    assert client.get(link).status_code == 404


def test_a_mailed_link_is_hidden_from_its_sender_and_confirms_the_address(cast, client, deliver):
    page = invite(cast.manager, url("organisation-invite", cast.shop), manager="on")
    (mail,) = deliver()
    link = link_in(mail.body)
    client.post(link, NEWCOMER)

    assert link not in page and f"https://tailshaft.example.com{link}" in mail.body
    assert mail.to == ["new@example.com"]
    assert mail.subject == "Sample Manager invites you to join Sample Shop"
    assert newcomer().email_is_confirmed and permissions.may_manage(newcomer(), cast.shop)


def test_only_the_sender_can_copy_a_mailed_link_and_it_then_confirms_nothing(cast, client, deliver):
    invite(cast.manager, url("organisation-invite", cast.shop), modifier="on")
    page = Invitation.objects.get().get_absolute_url()
    admin = client_of(cast.administrator)

    assert admin.post(page, {"show": ""}).status_code == 403
    link = link_in(client_of(cast.manager).post(page, {"show": ""}, follow=True).text)
    assert link not in admin.get(page).text
    client.post(link, NEWCOMER)
    assert not newcomer().email_is_confirmed


def test_a_link_never_opens_an_existing_account(cast, client):
    link = shop_link(cast, cast.examiner.email)

    assert "Sign in to accept" in client.post(link, {**NEWCOMER, "password": NEW_PASSWORD}).text
    assert "Sign out and continue" in client_of(cast.outsider).post(link).text
    assert cast.shop.memberships.count() == 2 and not is_signed_in(client)
    client_of(cast.examiner).post(link)
    assert cast.examiner.memberships.get(organisation=cast.shop).roles == ["modifier"]


LAPSES = {
    "expired": lambda cast: Invitation.objects.update(expires_at=timezone.now()),
    "replaced": shop_link,
    "sender removed": lambda cast: cast.manager.memberships.all().delete(),
    "cancelled": lambda cast: client_of(cast.manager).post(
        Invitation.objects.get().get_absolute_url(), {"cancel": ""}
    ),
}


@pytest.mark.parametrize("lapse", LAPSES)
def test_a_lapsed_link_does_nothing(cast, client, lapse):
    link = shop_link(cast)
    assert client.get(link).status_code == 200
    LAPSES[lapse](cast)

    assert client.post(link, NEWCOMER).status_code == 404
    assert not User.objects.filter(email="new@example.com").exists()


def test_a_damaged_link_or_the_stored_part_alone_does_nothing(cast, client):
    token = shop_link(cast).split("/")[2]
    for damaged in (token[:-1], Invitation.objects.get().nonce, "é.é"):
        assert client.get(url("invitation", damaged)).status_code == 404


def test_an_examiner_brings_in_the_modifier_who_had_no_account(cast, client):
    job = cast.new_job(practice=cast.practice, modifier_name="Sample Bodies")
    link = link_in(invite(cast.examiner, url("job-invite", job)))
    rival_link = link_in(invite(cast.examiner, url("job-invite", job), cast.outsider.email))
    assert 'value="Sample Bodies"' in client.get(link).text

    response = client.post(link, {**NEWCOMER, "business_name": "Sample Bodies"})

    assert response.url == url("job", job)
    assert list(permissions.visible_jobs(newcomer())) == [job]
    assert job.events.get().summary == "Joined as the modifier, for Sample Bodies"
    assert client_of(cast.outsider).post(rival_link).status_code == 404


def test_a_modifier_in_two_organisations_chooses_one_of_their_own(cast):
    job = cast.new_job(practice=cast.practice, modifier_name="Sample Bodies")
    second = Organisation.objects.create(name="Sample Second")
    cast.outsider.memberships.create(organisation=second, is_modifier=True)
    link = link_in(invite(cast.examiner, url("job-invite", job), cast.outsider.email))
    invitee = client_of(cast.outsider)

    assert invitee.post(link, {"organisation": cast.shop.pk}).context["form"].errors
    invitee.post(link, {"organisation": second.pk})
    job.refresh_from_db()
    assert job.modifier == second


def test_an_invited_examiner_joins_only_once_an_administrator_has_made_them_one(cast, client):
    job = cast.new_job(modifier=cast.shop)
    link = link_in(invite(cast.modifier, url("job-invite", job)))

    assert "does not have the examiner role" in client.post(link, NEWCOMER, follow=True).text
    admin = client_of(cast.administrator)
    admin.post(url("person-place", newcomer()), {"role": "examiner"})
    assert "no current C1 accreditation" in client.post(link).text
    assert not permissions.visible_jobs(newcomer()).exists()

    admin.post(url("accreditation-new", newcomer()), ACCREDITATION)
    client.post(link)
    job.refresh_from_db()
    assert (job.examiner, job.practice.name) == (newcomer(), "Sample New")


def test_a_job_with_both_sides_takes_nobody_else(cast):
    assert "already has its modifier" in invite(cast.modifier, url("job-invite", cast.job))
    assert not Invitation.objects.exists()


def test_an_added_examiner_only_chooses_a_password(cast, client):
    typed = {"name": "Sample New", "role": "examiner", **ACCREDITATION}
    link = link_in(invite(cast.administrator, url("person-new"), **typed))
    # A manager's own invitation to the same address must not hand them this account.
    assert "Sign in to accept" in Client().post(shop_link(cast), NEWCOMER).text
    assert not newcomer().has_usable_password()

    client.post(link, NEWCOMER)

    assert is_signed_in(client) and permissions.current_accreditation(newcomer())
    assert Client().post(link, {**NEWCOMER, "password": NEW_PASSWORD}).status_code == 404


def test_a_closed_account_reopens_with_a_new_password_and_no_roles(cast, client):
    client_of(cast.regulator).post(url("profile-close"), {"secret": PASSWORD})
    link = link_in(invite(cast.administrator, url("person-invite", cast.regulator)))
    client.post(link, {**NEWCOMER, "password": NEW_PASSWORD})

    assert is_signed_in(client)
    assert try_sign_in(Client(), cast.regulator.email, PASSWORD).status_code == 200
    assert not User.objects.get(pk=cast.regulator.pk).is_regulator


def test_with_mail_signing_up_proves_the_address_and_reveals_no_account(cast, client, deliver):
    emails = ("new@example.com", cast.modifier.email)
    pages = [client.post(url("account_signup"), {"email": email, **NEWCOMER}) for email in emails]
    fresh, existing = deliver()

    assert all("Check your mail" in page.text for page in pages)
    assert existing.subject == "You already have a Tailshaft account"
    assert not User.objects.filter(email="new@example.com").exists()
    client.post(link_in(fresh.body), {**NEWCOMER, "business_name": "Sample Works"})
    assert newcomer().email_is_confirmed
    assert newcomer().memberships.get().roles == ["modifier", "manager"]


def test_sign_up_cannot_flood_an_address(cast, client, deliver):
    for _ in range(5):
        client.post(url("account_signup"), {"email": "new@example.com"})
    assert len(deliver()) == 3


def test_an_unused_invitation_is_no_way_back_for_someone_removed(cast):
    link = shop_link(cast, cast.outsider.email)
    placed = cast.outsider.memberships.create(organisation=cast.shop, is_modifier=True)
    client_of(cast.manager).post(url("membership", placed), {"remove": ""})

    assert client_of(cast.outsider).post(link).status_code == 404
