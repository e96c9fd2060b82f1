from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime
from threading import Barrier

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, connection, transaction
from django.test import Client

from certification import permissions
from certification.accounts import enrolment, organisations, people
from certification.models import AccountEvent, Membership, User
from certification.procedure.editing import Refused
from tests.certification.accounts.helpers import (
    ACCREDITATION,
    PASSWORD,
    client_of,
    is_signed_in,
    person,
    try_sign_in,
    url,
)
from tests.queries import assert_queries_do_not_grow


def last_logged():
    event = AccountEvent.objects.first()
    return event.actor, event.summary


def test_the_database_refuses_to_change_the_log(cast):
    AccountEvent.objects.create(action="role", summary="As it happened")
    log = AccountEvent.objects.all()
    for change in (lambda: log.update(summary="Edited"), log.delete):
        with pytest.raises(IntegrityError, match="sealed rows"), transaction.atomic():
            change()
    assert last_logged() == (None, "As it happened")


def test_signing_up_makes_a_modifier_and_nothing_more(cast, client):
    wishes = dict.fromkeys(["is_administrator", "is_regulator", "examiner", "is_examiner"], "on")
    typed = {"name": "Sample New", "email": "new@example.com", "password": PASSWORD}
    client.post(url("account_signup"), {**typed, **wishes, "business_name": "Sample Works"})

    new = User.objects.get(email="new@example.com")
    assert is_signed_in(client)
    assert new.memberships.get(organisation__name="Sample Works").roles == ["modifier", "manager"]
    assert not (new.is_administrator or new.is_regulator or new.email_is_confirmed)


def test_an_administrator_can_close_sign_up(cast, client):
    client_of(cast.administrator).post(url("administration"), {"two_factor": "optional"})
    typed = {"name": "Sample New", "email": "new@example.com", "password": PASSWORD}

    assert last_logged() == (cast.administrator, "Closed sign-up.")
    assert client.post(url("account_signup"), typed).status_code == 403
    assert url("account_signup") not in client.get(url("account_login")).text


def test_a_manager_neither_grants_nor_takes_the_examiner_role(cast):
    own = cast.manager.memberships.get()
    client_of(cast.manager).post(url("membership", own), {"manager": "on", "examiner": "on"})
    client_of(cast.examiner).post(
        url("membership", cast.examiner.memberships.get()), {"manager": 1}
    )

    assert cast.manager.memberships.get().roles == ["manager"]
    assert permissions.is_examiner(cast.examiner)
    with pytest.raises(PermissionDenied):
        organisations.set_roles(
            actor=cast.manager, membership=own, modifier=True, manager=True, examiner=True
        )


def test_a_member_cannot_promote_themselves(cast):
    own = url("membership", cast.modifier.memberships.get())
    assert client_of(cast.modifier).post(own, {"manager": "on"}).status_code == 403
    assert cast.modifier.memberships.get().roles == ["modifier"]


def test_an_administrator_grants_roles_and_each_is_logged(cast):
    admin = client_of(cast.administrator)
    placed = admin.post(
        url("person-place", cast.modifier), {"role": "examiner", "organisation": cast.shop.pk}
    )
    assert last_logged() == (
        cast.administrator,
        "Changed Sample Modifier’s roles in Sample Shop from modifier to examiner, modifier.",
    )
    admin.post(placed.url, ACCREDITATION)
    assert "V-77 (Victoria), for C1 until 30 Jun 2040" in last_logged()[1]
    admin.post(url("person", cast.modifier), {"regulator": "on"})
    assert last_logged()[1] == "Granted the regulator role of Sample Modifier."
    assert permissions.is_examiner(cast.modifier)
    assert permissions.current_accreditation(cast.modifier).ave_number == "V-77"
    assert User.objects.get(pk=cast.modifier.pk).is_regulator


def test_an_accreditation_is_renewed_and_removed_at_once(cast):
    admin, page = client_of(cast.administrator), url("accreditation", cast.accreditation)
    admin.post(page, ACCREDITATION)
    assert permissions.current_accreditation(cast.examiner).expires_on == date(2040, 6, 30)
    assert "from SAMPLE-1 (Victoria)" in last_logged()[1] and "to V-77" in last_logged()[1]

    admin.post(page, {"remove": ""})
    assert permissions.current_accreditation(cast.examiner) is None
    assert last_logged()[1].startswith("Removed Sample Examiner’s accreditation V-77")


def test_a_change_of_an_examiners_name_is_logged_with_their_number(cast):
    client_of(cast.examiner).post(url("profile"), {"name": "Other", "time_zone": "Australia/Perth"})

    assert last_logged() == (
        cast.examiner,
        "Changed their name from Sample Examiner to Other. "
        "They sign certificates as AVE SAMPLE-1 (Victoria).",
    )


@pytest.mark.parametrize("number", ["sample-1", "SAMPLE 1", "S.A.M.P.L.E/1", "sample–１"])
def test_an_ave_number_has_one_holder_in_a_scheme(cast, number):
    admin = client_of(cast.administrator)
    typed = {**ACCREDITATION, "ave_number": number, "role": "examiner"}
    typed |= {"name": "Sample New", "email": "new@example.com"}

    assert "already recorded for Sample Examiner" in admin.post(url("person-new"), typed).text
    assert not User.objects.filter(email="new@example.com").exists()
    assert admin.post(url("person-new"), {**typed, "scheme": "NSW"}).status_code == 302


def test_a_removed_member_loses_the_job_in_the_session_they_have(cast):
    open_session = client_of(cast.modifier)
    assert open_session.get(url("job-invite", cast.job)).status_code == 200

    client_of(cast.manager).post(url("membership", cast.modifier.memberships.get()), {"remove": ""})

    assert open_session.get(url("job-invite", cast.job)).status_code == 404
    assert last_logged() == (cast.manager, "Removed Sample Modifier (modifier) from Sample Shop.")


@pytest.mark.parametrize("attempt", [{"remove": ""}, {"modifier": "on"}])
def test_the_last_manager_stays_until_there_is_another(cast, attempt):
    page = url("membership", cast.manager.memberships.get())
    for actor in (cast.manager, cast.administrator):
        assert "only manager of Sample Shop" in client_of(actor).post(page, attempt).text
    cast.modifier.memberships.update(is_manager=True)

    assert client_of(cast.manager).post(page, attempt).status_code == 302
    assert not permissions.may_manage(cast.manager, cast.shop)


def test_the_last_administrator_stays_and_an_unanswered_invitation_is_no_successor(cast):
    enrolment.add_person(
        actor=cast.administrator, email="next@example.com", name="Sample Next", administrator=True
    )
    admin = client_of(cast.administrator)

    assert "only administrator" in admin.post(url("person", cast.administrator), {}).text
    assert "only administrator" in admin.post(url("profile-close"), {"secret": PASSWORD}).text
    assert permissions.is_administrator(cast.administrator)


@pytest.mark.django_db(transaction=True)
def test_two_administrators_stepping_down_together_leave_one():
    pair = [person(label, is_administrator=True) for label in ("first", "second")]
    together = Barrier(2)

    def step_down(user):
        together.wait()
        try:
            people.set_installation_roles(
                actor=user, person=user, administrator=False, regulator=False
            )
        except Refused:
            return "refused"
        finally:
            connection.close()
        return "done"

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(step_down, pair)) == ["done", "refused"]
    assert User.objects.filter(is_administrator=True).count() == 1


def test_closing_an_account_ends_its_sessions_and_keeps_its_work(cast):
    open_session, admin = client_of(cast.examiner), client_of(cast.administrator)
    admin.post(url("person-close", cast.examiner), {"secret": "wrong"})
    assert is_signed_in(open_session)

    admin.post(url("person-close", cast.examiner), {"secret": PASSWORD})

    assert not is_signed_in(open_session)
    assert try_sign_in(Client(), cast.examiner.email).status_code == 200
    cast.job.refresh_from_db()
    assert (cast.job.examiner.name, cast.job.practice) == ("Sample Examiner", cast.practice)
    assert permissions.accredited_examiners() == []


def test_closing_an_account_does_not_strand_colleagues(cast):
    response = client_of(cast.manager).post(url("profile-close"), {"secret": PASSWORD})

    assert "only manager of Sample Shop" in response.text
    assert permissions.may_manage(cast.manager, cast.shop)


def test_a_changed_address_replaces_the_old_one_everywhere(cast, deliver):
    Client().post(url("account_reset_password"), {"email": cast.modifier.email})
    admin, page = client_of(cast.administrator), url("person-email", cast.modifier)
    taken = admin.post(page, {"email": "MANAGER@example.com", "secret": PASSWORD})
    admin.post(page, {"email": "moved@example.com", "secret": PASSWORD})

    assert "already has an account" in taken.text
    assert try_sign_in(Client(), "modifier@example.com").status_code == 200
    assert try_sign_in(Client(), "moved@example.com").status_code == 302


def test_a_manager_sets_the_number_sequence(cast):
    typed = {"certificate_prefix": "SP-", "next_certificate_number": 41, "next_plate_number": 1}
    page = url("organisation-numbering", cast.practice)
    examiner = client_of(cast.examiner)

    assert "SP-00041" in examiner.post(page, typed, follow=True).text
    assert "next certificate number from “1” to “41”" in last_logged()[1]
    huge = examiner.post(page, {**typed, "next_plate_number": "9" * 30})
    assert list(huge.context["form"].errors) == ["next_plate_number"]


def test_times_are_shown_in_the_reader_s_zone(cast):
    client = client_of(cast.modifier)
    client.post(url("profile"), {"name": "Sample Renamed", "time_zone": "Australia/Perth"})
    AccountEvent.objects.create(person=cast.modifier, at=datetime(2020, 12, 21, 14, 30, tzinfo=UTC))

    assert "21 Dec 2020, 10:30" in client.get(url("profile")).text  # UTC+8
    assert "22 Dec 2020, 1:30" in client_of(cast.administrator).get(url("administration-log")).text


def test_people_are_found_by_ave_number_and_organisation(cast):
    admin = client_of(cast.administrator)

    def found(words):
        return set(admin.get(url("administration-people"), {"q": words}).context["page"])

    assert found("sample-1") == {cast.examiner}
    assert found("SHOP manager@") == {cast.manager}
    assert len(found("\0")) == 6


@pytest.mark.parametrize(
    "route", ["administration", "administration-people", "administration-organisations"]
)
def test_lists_make_no_query_per_row(cast, route):
    def add_examiner():
        user = person(f"extra{User.objects.count()}")
        organisations.create_organisation(actor=user, name=f"Practice of {user}")
        Membership.objects.filter(user=user).update(is_examiner=True)
        user.accreditations.create(ave_number=user.pk, scheme="SA", expires_on=date(2020, 1, 1))

    assert_queries_do_not_grow(client_of(cast.administrator), url(route), add_examiner)
