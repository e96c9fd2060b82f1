"""Each permission, for each kind of person."""

import pytest
from django.core.exceptions import PermissionDenied

from certification import permissions
from certification.models import Invitation, Membership, State, User
from certification.procedure.evidence import add_evidence
from certification.procedure.inspecting import record_inspection
from certification.procedure.recording import record_details
from certification.procedure.starting import start_job
from certification.samples.jobs import sample_photo
from tests.factories import member


def people_of(world):
    closed = member("closed", organisation=world.practice, examiner=True).user
    User.objects.filter(pk=closed.pk).update(is_active=False, is_administrator=True)
    removed = member("removed", organisation=world.shop, modifier=True)
    removed.delete()
    return {
        "modifier": world.modifier,
        "examiner": world.examiner,
        "regulator": world.regulator,
        "administrator": world.administrator,
        "shop's clerk": member("clerk", organisation=world.shop).user,
        "shop's examiner": member("tester", organisation=world.shop, examiner=True).user,
        "practice's fitter": member("fitter", organisation=world.practice, modifier=True).user,
        "rival": member("rival", examiner=True, modifier=True).user,
        "closed account": closed,
        "removed member": removed.user,
    }


def test_each_permission_is_held_by_those_named_and_no_others(world):
    people = people_of(world)
    job, booking, record = world.job(State.INSPECT), world.job(State.BOOK), world.record()
    issued = record.modification
    world.shop.parts.create(kind="joint", name="Sample", torque_rating_nm=9000)
    sides = {"modifier", "examiner"}
    shop = {"modifier", "shop's examiner"}
    examiners = {"examiner", "shop's examiner", "rival"}
    p = permissions

    def sees(**invitation):
        return lambda user: p.may_see_invitation(user, Invitation(**invitation))

    table = {
        "see the job": (lambda user: job in p.visible_jobs(user), sides),
        "edit it": (lambda user: p.may_edit_job(user, job), sides),
        "edit it once issued": (lambda user: p.may_edit_job(user, issued), set()),
        "inspect": (lambda user: p.may_inspect(user, job), {"examiner"}),
        "inspect unbooked": (lambda user: p.may_inspect(user, booking), set()),
        "old layout": (lambda user: p.may_edit_layout(user, job, "before"), sides),
        "proposal": (lambda user: p.may_edit_layout(user, booking, "proposed"), sides),
        "proposal, booked": (lambda user: p.may_edit_layout(user, job, "proposed"), set()),
        "as built": (lambda user: p.may_edit_layout(user, job, "as_built"), {"examiner"}),
        "change practice": (lambda user: p.may_change_practice(user, job), {"modifier"}),
        "change it late": (lambda user: p.may_change_practice(user, issued), set()),
        "vehicle": (lambda user: job.vehicle in p.own_vehicles(user), shop),
        "parts": (lambda user: p.visible_parts(user).exists(), shop),
        "start a job": (lambda user: world.shop in p.working_organisations(user), shop),
        "be accredited": (p.current_accreditation, examiners),
        "be booked": (lambda user: user in [m.user for m in p.accredited_examiners()], examiners),
        "see the shop": (
            lambda user: world.shop in p.visible_organisations(user),
            shop | {"shop's clerk", "administrator"},
        ),
        "manage it": (lambda user: p.may_manage(user, world.shop), {"modifier", "administrator"}),
        "its invitation": (sees(organisation=world.shop), {"modifier", "administrator"}),
        "the job's invitation": (sees(job=job), sides),
        "an account's invitation": (sees(), {"administrator"}),
        "see the record": (lambda user: record in p.visible_records(user), sides | {"regulator"}),
        "own it": (lambda user: p.owns_record(user, record), sides),
        "amend it": (lambda user: p.may_amend_record(user, record), {"examiner"}),
        "hold it": (p.may_hold_records, {"regulator"}),
        "dispose of it": (p.may_dispose_of_records, {"administrator"}),
    }
    held = {
        name: {who for who, user in people.items() if holds(user)}
        for name, (holds, _) in table.items()
    }
    assert held == {name: expected for name, (_, expected) in table.items()}


def test_a_checkpoint_is_for_regulators_administrators_and_examiners(world):
    people = (world.regulator, world.administrator, world.examiner, world.modifier)
    assert [permissions.may_take_checkpoint(each) for each in people] == [True, True, True, False]


def test_a_role_on_one_job_gives_none_on_anothers_record(world):
    record = world.record()
    rival = member("rival", examiner=True)
    world.job(State.ROUTE, by=rival)
    assert not permissions.owns_record(rival.user, record)
    assert not permissions.may_amend_record(rival.user, record)
    assert not permissions.visible_records(rival.user).exists()


def test_an_accredited_person_is_booked_only_where_they_examine(world):
    Membership.objects.create(user=world.examiner, organisation=world.shop, is_modifier=True)
    assert permissions.accredited_examiners() == [world.cast.examiner]


def test_a_member_removed_with_the_page_open_writes_nothing(world):
    job = world.job(State.WORK)
    world.cast.modifier.delete()
    asked = {"job": job, "actor": world.modifier}
    with pytest.raises(PermissionDenied):
        record_details(**asked, seen_version=job.version, summary="Work", values={"workshop": "X"})
    with pytest.raises(PermissionDenied):
        add_evidence(**asked, kind="work", uploads=[sample_photo()])


def test_a_modifier_cannot_record_an_inspection(world):
    with pytest.raises(PermissionDenied):
        record_inspection(
            job=world.job(State.INSPECT), actor=world.modifier, seen_version=None, values={}
        )


def test_a_job_is_started_only_in_a_role_that_is_held(world):
    for membership, own_work in ((world.cast.modifier, False), (world.cast.examiner, True)):
        with pytest.raises(PermissionDenied):
            start_job(membership=membership, own_work=own_work, vehicle={}, details={})
