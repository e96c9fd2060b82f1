"""Where a job stands, for its header and for lists."""

from typing import Any

from django import template

from certification import permissions
from certification.models import Modification, State
from certification.procedure import steps
from certification.procedure.sides import Side, waiting_for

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
def whose_move(job: Modification) -> str:
    if waiting_for(job) == Side.EXAMINER:
        return str(job.examiner or job.practice)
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
