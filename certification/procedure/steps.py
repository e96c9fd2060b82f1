"""The seven steps, and which of them each state belongs to."""

from dataclasses import dataclass

from django.urls import reverse

from certification.models import Modification, State


@dataclass(frozen=True)
class Step:
    number: int
    title: str
    route: str
    states: tuple[State, ...]

    def address(self, job: Modification) -> str:
        return reverse(self.route, args=[job.pk])


ROUTE = Step(1, "Route", "job-route", (State.ROUTE, State.REFUSED, State.CANCELLED))
CONSULT = Step(2, "Consult", "job-consult", (State.CONSULT, State.ADVICE))
OTHER_CODES = Step(3, "Other codes", "job-codes", (State.OTHER_CODES,))
WORK = Step(4, "Work", "job-work", (State.WORK,))
BOOK = Step(5, "Book", "job-book", (State.BOOK,))
INSPECT = Step(6, "Inspect", "job-inspect", (State.INSPECT,))
ISSUE = Step(7, "Issue", "job-issue", (State.ISSUE, State.ISSUED))
STEPS = (ROUTE, CONSULT, OTHER_CODES, WORK, BOOK, INSPECT, ISSUE)


def current_step(job: Modification) -> Step:
    return next(step for step in STEPS if job.state in step.states)
