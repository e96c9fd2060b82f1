from datetime import timedelta

import pytest
from django.utils import timezone

from certification import background
from certification.models import TaskRun

calls = []
TASK = background.Task("sample", f"{__name__}.work", every=timedelta(hours=1))


def work():
    calls.append(1)
    background.run_if_due(TASK)  # As a second process would, meanwhile.


def fail():
    raise OSError("The bucket is gone.")


@pytest.fixture(autouse=True)
def _fresh(db, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    calls.clear()


@pytest.mark.parametrize(("minutes_ago", "runs"), [(59, 1), (61, 2), (-600, 2)])
def test_a_task_runs_once_in_its_period_even_after_a_wrong_clock(minutes_ago, runs):
    background.run_if_due(TASK)
    TaskRun.objects.update(tried_at=timezone.now() - timedelta(minutes=minutes_ago))
    background.run_if_due(TASK)
    assert len(calls) == runs


def test_a_failure_is_kept_and_tried_again_sooner():
    background.run_if_due(background.Task("sample", f"{__name__}.fail", TASK.every))
    assert TaskRun.objects.get().failure == "The bucket is gone."
    TaskRun.objects.update(tried_at=timezone.now() - timedelta(minutes=16))
    background.run_if_due(TASK)
    assert (calls, TaskRun.objects.get().failure) == ([1], "")
