"""A command keeps its own rules, whether its caller is a page, a queue or a program."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from certification.models import State
from certification.procedure.advancing import advance
from certification.procedure.correcting import correct_details
from certification.procedure.editing import Refused
from certification.procedure.recording import record_examiner, record_work
from certification.procedure.transitions import Blocked
from certification.procedure.vehicles import delete_vehicle, update_vehicle
from certification.samples import layouts
from tests.factories import member
from tests.jobs import altered

FAILING = altered(
    layouts.two_shafts(), lambda data: data["runs"][0]["joints"][0].update(torque_rating_nm=900)
)


@pytest.mark.parametrize(
    "values",
    [
        {"state": "issue"},
        {"round_number": 7},
        {"practice": None},
        {"correction_reason": "Sample"},
        {"kind_of_work": "welding"},
        {"worked_on": "soon"},
        {"workshop": None},
        {"workshop": "x" * 241},
    ],
)
def test_details_are_only_details_and_of_their_own_kind(world, values):
    walk = world.walk()
    version = walk.to(State.WORK).version
    with pytest.raises(Refused):
        walk.record("Work", **values)
    assert walk.to(State.WORK).version == version


def test_no_other_command_sets_what_is_not_its_own(world):
    with pytest.raises(Refused, match="cannot be set here: state"):
        world.walk(state="issue")
    walk = world.walk()
    job = walk.to(State.INSPECT)
    with pytest.raises(Refused, match="cannot be set here: fingerprint, outcome"):
        walk.inspect(outcome="passed", fingerprint={})
    with pytest.raises(Refused, match="cannot be set here: Z9"):
        walk.declare({"Z9": ("Sample", "Z-1")})
    asked = {"vehicle": job.vehicle, "seen_version": None}
    with pytest.raises(Refused, match="cannot be set here: owner"):
        update_vehicle(**asked, actor=world.examiner, details={"owner": world.practice})
    with pytest.raises(PermissionDenied):
        update_vehicle(**asked, actor=member("rival", modifier=True).user, details={"make": "X"})
    with pytest.raises(PermissionDenied):
        delete_vehicle(vehicle=job.vehicle, actor=world.examiner)
    nothing = {"job": job, "seen_version": None, "vehicle": {}, "codes": {}}
    with pytest.raises(PermissionDenied):
        correct_details(**nothing, actor=world.modifier, details={})
    with pytest.raises(Refused, match="cannot be set here: balanced"):
        correct_details(**nothing, actor=world.examiner, details={"balanced": "supplied"})
    with pytest.raises(PermissionDenied):
        walk.record("Particulars", plate_number="P-1")
    with pytest.raises(Refused, match="does not examine"):
        record_examiner(
            job=job, actor=world.modifier, seen_version=None, examiner=world.cast.modifier
        )


def test_finishing_the_work_books_a_dated_inspection_at_the_workshop(world):
    asked = {"job": world.job(State.WORK), "actor": world.modifier, "seen_version": None}
    work = {"worked_on": date(2026, 2, 1), "workshop": "Sample shop", "balancing": "Report 7"}
    record_work(**asked, values=work | {"booked_for": date(2026, 2, 2)})
    advance(**asked, name="confirm_work")
    assert (asked["job"].state, asked["job"].booked_place) == (State.INSPECT, "Sample shop")


def test_a_failing_layout_neither_stands_nor_is_agreed_to_in_silence(world):
    asked = {"job": world.job(State.INSPECT, proposed=FAILING), "actor": world.examiner}
    advance(**asked, name="send_back", seen_version=None, note="Sample", layout_stands=True)
    assert asked["job"].state == State.CONSULT
    with pytest.raises(Refused, match="does not pass yet"):
        advance(**asked, name="give_advice", seen_version=None)


def test_a_blocker_says_by_its_code_what_is_wrong_and_by_its_subject_with_what(world):
    walk = world.walk(proposed=FAILING)
    walk.to(State.INSPECT)
    walk.inspect(phasing_1_1="no", phasing_1_2="", road_test="failed")
    with pytest.raises(Blocked) as blocked:
        walk.move(world.examiner, "pass_inspection")
    found = {(each.code, each.subject) for each in blocked.value.blockers}
    assert found >= {
        ("observation_adverse", "phasing_1_1"),
        ("observation_missing", "phasing_1_2"),
        ("observation_adverse", "road_test"),
        ("answer_adverse", "installation-2"),
    }
    assert any(code == "layout_fails" and key.startswith("torque:") for code, key in found)
