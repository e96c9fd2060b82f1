import pytest
from django.core.exceptions import PermissionDenied

from certification.models import Accreditation, Modification, State
from certification.procedure import gates, transitions
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Refused
from certification.procedure.layouts import save_layout
from certification.procedure.recording import record_examiner
from certification.procedure.sides import waiting_for
from certification.procedure.transitions import MOVES, Blocked, move, offered
from certification.samples import layouts
from tests.factories import member
from tests.jobs import BY_MANUFACTURER

STOPS = {"cancel", "refuse"}
# state: (whose move, the modifier's moves, the examiner's further moves)
EXPECTED = {
    "route": ("modifier", {"confirm_route"}, set()),
    "consult": ("modifier", {"ask_advice"}, {"give_advice", "consult_self"}),
    "advice": ("examiner", {"ask_advice"}, {"give_advice", "ask_changes"}),
    "other_codes": ("modifier", {"confirm_codes"}, set()),
    "work": ("modifier", {"confirm_work"}, set()),
    "book": ("modifier", {"book"}, set()),
    "inspect": ("examiner", set(), {"pass_inspection", "send_back"}),
    "issue": ("examiner", set(), {"pass_inspection", "send_back", "issue"}),
}


def test_each_state_offers_its_moves_and_refuses_the_rest(world):
    walk = world.walk()
    record_examiner(
        job=walk.job, actor=world.modifier, seen_version=None, examiner=world.cast.examiner
    )
    for state, (side, modifiers, examiners) in EXPECTED.items():
        job = walk.to(state)
        assert waiting_for(job) == side
        assert bool(job.advice) == (state not in ("route", "consult", "advice"))
        assert offered(world.modifier, job) == modifiers | STOPS
        allowed = modifiers | examiners | STOPS
        assert offered(world.examiner, job) - {"abandon_correction"} == allowed
        for name in MOVES.keys() - allowed:
            with pytest.raises(Refused):
                walk.move(world.examiner, name, "Sample")
        for name in examiners:
            with pytest.raises(PermissionDenied):
                walk.move(world.modifier, name, "Sample")
        assert Modification.objects.get().state == state


def test_the_table_of_moves_is_the_procedure():
    everywhere = " ".join(EXPECTED)
    # move: (from, to, whose)
    procedure = {
        "confirm_route": ("route", "consult", "modifier"),
        "ask_advice": ("consult advice", "advice", "modifier"),
        "ask_changes": ("advice", "consult", "examiner"),
        "give_advice": ("consult advice", "other_codes", "examiner"),
        "consult_self": ("consult", "other_codes", "examiner"),
        "confirm_codes": ("other_codes", "work", "modifier"),
        "confirm_work": ("work", "book", "modifier"),
        "book": ("book", "inspect", "modifier"),
        "send_back": ("inspect issue", "consult", "examiner"),
        "pass_inspection": ("inspect issue", "issue", "examiner"),
        "issue": ("issue", "issued", "examiner"),
        "correct": ("issued", "issue", "examiner"),
        "abandon_correction": ("issue", "issued", "examiner"),
        "refuse": (everywhere, "refused", "modifier"),
        "cancel": (everywhere, "cancelled", "modifier"),
        "reopen": ("refused cancelled", "route", "modifier"),
    }
    table = {name: (" ".join(each.sources), each.target, each.side) for name, each in MOVES.items()}
    assert table == procedure
    explained = {name for name, each in MOVES.items() if each.needs_note}
    assert explained == {"ask_changes", "send_back", "correct", *STOPS}
    assert [name for name, each in MOVES.items() if each.despite_lapse] == ["abandon_correction"]


def test_passing_an_inspection_has_every_gate_of_issuing_that_cannot_wait():
    passing, issuing = (set(MOVES[name].gates) for name in ("pass_inspection", "issue"))
    later = {gates.other_codes_are_certified, gates.correction_stands, gates.nothing_has_changed}
    assert passing == issuing - later


def test_the_issue_move_alone_issues_nothing(world):
    walk = world.walk()
    walk.to(State.ISSUE)
    with pytest.raises(Refused, match="only by signing"):
        walk.move(world.examiner, "issue")


def test_an_outsider_cannot_move_a_job(world):
    outsider = member("outsider", examiner=True, modifier=True).user
    with pytest.raises(PermissionDenied):
        move(job=world.job(State.ROUTE), actor=outsider, name="confirm_route", seen_version=None)


@pytest.mark.parametrize(
    ("state", "name", "words"),
    [
        (State.CONSULT, "ask_advice", "Choose an examiner"),
        (State.WORK, "confirm_work", "balanced"),
        (State.BOOK, "book", "date of the inspection. Give the place"),
    ],
)
def test_early_steps_have_gates(world, state, name, words):
    walk = world.walk()
    walk.to(state)
    with pytest.raises(Blocked, match=words):
        walk.move(world.modifier, name)


@pytest.mark.parametrize("name", ["ask_advice", "give_advice", "consult_self"])
def test_the_calculated_route_needs_a_proposal(world, name):
    walk = world.walk(alone=True, proposed=None)
    walk.to(State.CONSULT)
    with pytest.raises(Blocked, match="proposed layout"):
        walk.move(world.examiner, name)


def test_advice_needs_a_current_accreditation(world):
    walk = world.walk()
    walk.to(State.ADVICE)
    Accreditation.objects.all().delete()
    with pytest.raises(Blocked, match="accreditation"):
        walk.move(world.examiner, "give_advice")


def test_an_inspection_that_found_a_fault_cannot_be_passed(world):
    walk = world.walk()
    walk.to(State.INSPECT)
    walk.inspect(clearance_mm=0.0)
    with pytest.raises(Blocked, match="above zero"):
        walk.move(world.examiner, "pass_inspection")


def test_rework_keeps_the_round_and_starts_the_next_afresh(world):
    walk = world.walk()
    job = walk.to(State.INSPECT)
    on_the_vehicle = layouts.two_shafts(joint_b_mm=335)
    save_layout(
        job=job, actor=world.examiner, role="as_built", layout=on_the_vehicle, seen_version=None
    )
    walk.inspect(clearance_mm=4.0)
    with pytest.raises(Refused, match="reason"):
        walk.move(world.examiner, "send_back", " ")
    walk.move(world.examiner, "send_back", "Raise the bearing")

    dossier = Dossier(job)
    assert (job.state, job.worked_on, dossier.as_built) == (State.CONSULT, None, None)
    assert dossier.proposed.layout.runs[0].joints[1].z_mm == 335
    assert dossier.inspection.clearance_mm is None
    walk.to(State.ISSUE)
    rounds = job.inspections.values_list("outcome", "clearance_mm", "rework")
    assert list(rounds) == [("sent_back", 4, "Raise the bearing"), ("passed", 35, "")]


def test_a_reopened_job_is_inspected_again(world):
    walk = world.walk()
    job = walk.to(State.ISSUE)
    measured = layouts.two_shafts(joint_b_mm=335)
    save_layout(job=job, actor=world.examiner, role="as_built", layout=measured, seen_version=None)
    walk.move(world.modifier, "cancel", "Sample")
    walk.move(world.modifier, "reopen")
    assert Dossier(job).inspection.pk is None
    assert job.inspections.count() == 1
    assert Dossier(job).proposed.layout.runs[0].joints[1].z_mm == 335


def test_only_the_examiner_changes_the_layout_once_booked(world):
    job = world.job(State.INSPECT)
    for actor, role in ((world.modifier, "as_built"), (world.examiner, "proposed")):
        with pytest.raises(Refused):
            save_layout(
                job=job, actor=actor, role=role, layout=layouts.one_shaft(), seen_version=None
            )


def test_a_job_cannot_leave_a_practice_that_has_begun_inspecting(world):
    walk = world.walk()
    job = walk.to(State.INSPECT)
    rival = member("rival", examiner=True)
    with pytest.raises(Refused):
        record_examiner(job=job, actor=world.examiner, seen_version=None, examiner=rival)
    walk.inspect(road_test="failed")
    with pytest.raises(Refused):
        record_examiner(job=job, actor=world.modifier, seen_version=None, examiner=rival)


def test_a_job_sent_back_may_go_to_another_practice_with_its_rounds(world):
    walk = world.walk()
    job = walk.to(State.INSPECT)
    walk.move(world.examiner, "send_back", "Sample")
    rival = member("rival", examiner=True)
    record_examiner(job=job, actor=world.modifier, seen_version=None, examiner=rival)
    assert (job.practice, job.advice, job.booked_for) == (rival.organisation, "", None)
    assert job.inspections.get().examiner_name == str(world.examiner)


def test_an_inspection_names_whoever_passed_it(world):
    walk = world.walk()
    job = walk.to(State.INSPECT)
    walk.inspect()
    colleague = member("colleague", organisation=world.practice, examiner=True).user
    walk.move(colleague, "pass_inspection")
    assert job.inspections.get().examiner_name == str(colleague)


def test_an_inspection_is_not_recorded_before_it_is_booked(world):
    walk = world.walk()
    walk.to(State.BOOK)
    with pytest.raises(Refused, match="once it has been booked"):
        walk.inspect()


def test_a_booking_needs_an_examiner(world):
    walk = world.walk()
    walk.to(State.BOOK)
    walk.record("Booking", booked_for=walk.job.worked_on, booked_place="Sample")
    type(walk.job).objects.update(practice=None)
    with pytest.raises(Blocked, match=r"^Choose an examiner\.$"):
        walk.move(world.modifier, "book")


def test_a_route_is_confirmed_only_with_its_evidence(world):
    walk = world.walk(within_manufacturer_specification=True)
    with pytest.raises(Blocked, match="it is the evidence"):
        walk.move(world.modifier, "confirm_route")


def test_a_cancelled_job_frees_its_numbers_and_takes_no_edit(world):
    walk = world.walk()
    job = walk.to(State.ISSUE)
    job.reserved_numbers.create(scheme="VIC", kind="plate", number="P-1", normalised="P1")
    walk.move(world.modifier, "cancel", "Sample")
    assert not job.reserved_numbers.exists()
    assert (job.events.last().action, job.events.last().note) == ("cancel", "Sample")
    with pytest.raises(Refused, match="is closed"):
        walk.record("Work", workshop="Elsewhere")


@pytest.mark.parametrize(
    ("state", "options", "next_round"),
    [(State.BOOK, {}, 1), (State.INSPECT, {}, 2), (State.ISSUE, BY_MANUFACTURER, 2)],
)
def test_reopening_begins_a_round_only_if_one_was_under_way(world, state, options, next_round):
    walk = world.walk(**options)
    walk.to(state)
    walk.move(world.modifier, "cancel", "Sample")
    walk.move(world.modifier, "reopen")
    assert walk.job.round_number == next_round


def test_a_job_without_a_modifiers_account_always_waits_for_the_examiner(world):
    job = world.job(State.WORK, alone=True)
    assert waiting_for(job) == "examiner"
    assert offered(world.modifier, job) == set()


def test_the_other_side_is_told_when_the_move_becomes_theirs(world, monkeypatch):
    told = []
    monkeypatch.setattr(transitions, "notify_move", lambda job, actor: told.append(job.state))
    walk = world.walk()
    walk.to(State.ADVICE)
    walk.move(world.modifier, "ask_advice", "One more question")
    walk.to(State.ISSUE)
    assert told == ["advice", "advice", "other_codes", "inspect"]
