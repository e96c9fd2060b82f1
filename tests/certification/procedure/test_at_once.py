"""Real threads on real connections, so that the locks themselves are tested."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from certification.models import Modification, Record, State, Vehicle
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Conflict, Refused
from certification.procedure.numbers import NumberRefused
from certification.procedure.recording import record_details
from certification.procedure.vehicles import update_vehicle
from certification.records.reading import load_snapshot
from tests.jobs import sign

pytestmark = pytest.mark.django_db(transaction=True)


def at_once(*actions):
    """What each action returned, or the refusal that it met."""
    start = Barrier(len(actions))

    def run(action):
        try:
            start.wait()
            return action()
        except Refused as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(actions)) as pool:
        return list(pool.map(run, actions))


def signing(job, *numbers):
    own_copy = Modification.objects.get(pk=job.pk)
    return lambda: sign(own_copy, *numbers)


def test_of_several_editors_one_saves_and_the_rest_are_told(world):
    job = world.job(State.WORK)
    version = job.version

    def editing(workshop):
        return lambda: record_details(
            job=Modification.objects.get(pk=job.pk),
            actor=world.modifier,
            seen_version=version,
            summary="Sample",
            values={"workshop": workshop},
        )

    outcomes = dict(zip("ABCD", at_once(*map(editing, "ABCD")), strict=True))
    job.refresh_from_db()
    assert [name for name, each in outcomes.items() if not isinstance(each, Conflict)] == [
        job.workshop
    ]
    assert job.version == version + 1


def test_a_triple_click_makes_one_certificate_with_one_number(world):
    job = world.job()
    records = at_once(*(signing(job) for _ in range(3)))
    assert set(records) == {Record.objects.get()}
    world.practice.refresh_from_db()
    assert world.practice.next_certificate_number == 2


def test_two_jobs_cannot_take_one_number(world):
    outcomes = at_once(signing(world.job(), "C-1", "P-1"), signing(world.job(), "c 1", "P-2"))
    assert {type(each) for each in outcomes} == {Record, NumberRefused}


def test_a_vehicle_edit_during_signing_is_not_half_sealed(world):
    job = world.job()

    def make_it_a_tanker():
        details = {"dangerous_goods": True}
        vehicle = Vehicle.objects.get()
        update_vehicle(vehicle=vehicle, actor=world.modifier, seen_version=None, details=details)

    outcome, _ = at_once(signing(job), make_it_a_tanker)
    if isinstance(outcome, Record):
        assert not load_snapshot(outcome)["vehicle"]["dangerous_goods"]
    else:
        assert not Record.objects.exists()
        assert Dossier(Modification.objects.get()).as_built.result.verdict == "fail"
