"""Where a job stands, for its header and for lists."""

from typing import Any

from django import template

from certification import permissions
from certification.models import Modification, State
from certification.procedure import steps
from certification.procedure.sides import Side, waiting_for
from certification.procedure.strangers import new_sender

register = template.Library()


_TO_DO = {
    State.ROUTE: "confirm the route",
    State.CONSULT: "prepare the proposal",
    State.ADVICE: "advise on the proposal",
    State.OTHER_CODES: "list other changes",
    State.WORK: "record the work",
    State.BOOK: "book the inspection",
    State.INSPECT: "inspect the vehicle",
    State.ISSUE: "sign and issue",
}


@register.filter
def to_do(job: Modification) -> str:
    return _TO_DO[State(job.state)]


@register.filter
def step_number(job: Modification) -> int:
    return steps.current_step(job).number


@register.filter
def examiner_has_left(job: Modification) -> bool:
    if not job.is_open or job.examiner is None:
        return False
    if hasattr(job, "examiner_is_there"):  # A list asks for all its jobs at once.
        return not job.examiner_is_there
    return not permissions.is_examiner_on(job.examiner, job)


@register.inclusion_tag("jobs/_people_notices.html", takes_context=True)
def people_notices(context: template.Context, job: Modification) -> dict[str, Any]:
    user, has_left = context["user"], examiner_has_left(job)
    is_examiner = context["is_examiner"]
    return {
        "job": job,
        "is_examiner": is_examiner,
        "new_sender": new_sender(job) if is_examiner and job.is_open else None,
        "has_left": has_left,
        "has_closed": has_left and permissions.practice_has_closed(job),
        "may_go_elsewhere": has_left and permissions.may_change_practice(user, job),
        "choose_at": (
            steps.BOOK if step_number(job) >= steps.BOOK.number else steps.CONSULT
        ).address(job),
    }


@register.filter
def whose_move(job: Modification) -> str:
    if waiting_for(job) == Side.EXAMINER:
        return str(job.practice if examiner_has_left(job) else job.examiner or job.practice)
    return job.modifier_title


@register.inclusion_tag("jobs/_header.html", takes_context=True)
def job_header(context: template.Context, job: Modification) -> dict[str, Any]:
    user = context["request"].user
    side = waiting_for(job)
    is_examiner = permissions.is_examiner_on(user, job)
    reached = steps.current_step(job).number
    done = len(steps.STEPS) if job.state == State.ISSUED else reached - 1
    return {
        "job": job,
        "user": user,
        "shown": context.get("step"),
        "is_examiner": is_examiner,
        "your_move": is_examiner
        if side == Side.EXAMINER
        else permissions.is_modifier_on(user, job),
        "steps": [
            {
                "step": step,
                "address": step.address(job),
                "standing": "done"
                if step.number <= done
                else "now"
                if step.number == reached
                else "",
            }
            for step in steps.STEPS
        ],
    }
