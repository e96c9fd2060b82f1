"""Which vehicles need tail shaft guards, and whether each shaft has one."""

from collections.abc import Iterator

from calculations.c1.context import RunContext
from calculations.c1.editions import CURRENT_EDITION, Edition
from calculations.c1.reporting import Topic, listed
from calculations.c1.rules import vehicle as rules
from calculations.errors import FieldPath
from calculations.findings import Finding, Status, Step

GUARD = Topic("guard", "Guard")
GUARD_ADVICE = Topic("guard", "Guard", aspect="recommended")

_FIT_ONE = "Fit a guard that restrains the front end of this shaft."
_MESSAGES = {
    "fitted": "The shaft has a guard at its front end.",
    "not needed": "This vehicle does not need guards.",
    "need unknown": "It is not known whether this vehicle needs guards.",
    "fit unknown": "The vehicle needs guards because {because}.",
    "absent": "The shaft has no guard, and the vehicle needs them because {because}.",
}
_QUESTIONS = {
    "dangerous_goods": "whether the vehicle carries dangerous goods",
    "guards_originally_fitted": "whether guards were original equipment",
}


def _grounds(
    edition: Edition,
    kind: str,
    gvm_kg: float,
    dangerous_goods: bool | None,
    guards_originally_fitted: bool | None,
) -> dict[str, bool | None]:
    """Each ground for requiring guards, and whether it holds."""
    bus = f"it is a bus over {edition.heavy_vehicle_over_kg / 1000:g} t (ADR 58)"
    grounds = {
        bus: kind == "bus" and gvm_kg > edition.heavy_vehicle_over_kg,
        "guards were original equipment": guards_originally_fitted,
    }
    if edition.guards_on_dangerous_goods:
        grounds["it carries dangerous goods"] = dangerous_goods
    return grounds


def _any_holds(grounds: dict[str, bool | None]) -> bool | None:
    if any(grounds.values()):
        return True
    return None if None in grounds.values() else False


def guards_required(
    *,
    kind: str,
    gvm_kg: float,
    dangerous_goods: bool | None,
    guards_originally_fitted: bool | None,
    edition: Edition = CURRENT_EDITION,
) -> bool | None:
    """Whether every shaft needs a guard; None while that depends on an unanswered question."""
    return _any_holds(_grounds(edition, kind, gvm_kg, dangerous_goods, guards_originally_fitted))


def _grounds_of(context: RunContext) -> dict[str, bool | None]:
    vehicle = context.layout.vehicle
    return _grounds(
        context.edition,
        vehicle.kind,
        vehicle.gvm_kg,
        vehicle.dangerous_goods,
        vehicle.guards_originally_fitted,
    )


def guard_finding(context: RunContext, index: int) -> Finding:
    edition, vehicle, grounds = context.edition, context.layout.vehicle, _grounds_of(context)
    required, fitted = _any_holds(grounds), context.run.shafts[index].guard
    because = listed([ground for ground, holds in grounds.items() if holds]) if required else ""
    ruling = rules.guard(required, fitted)
    remedy = _FIT_ONE
    fields: list[FieldPath] = []
    if ruling.rule == "need unknown":
        unanswered = [name for name in _QUESTIONS if getattr(vehicle, name) is None]
        if not edition.guards_on_dangerous_goods:
            unanswered = ["guards_originally_fitted"]
        remedy = f"Say {listed([_QUESTIONS[name] for name in unanswered])}."
        fields = [("vehicle", name) for name in unanswered]
    elif ruling.rule == "fit unknown":
        remedy = "Say whether this shaft has a guard at its front end."
        fields = [context.field("shafts", index, "guard")]
    message = _MESSAGES[ruling.rule].format(because=because)
    answers = {True: "yes", False: "no", None: "not known"}
    working = [
        Step("Guards required", f"if {', or '.join(grounds)}", "", answers[required]),
        Step("Guard fitted", "", "", answers[fitted]),
    ]
    subject = context.shaft(index)
    return GUARD.finding(
        edition, subject, ruling.status, message, working=working, remedy=remedy, fields=fields
    )


def recommended_guard_findings(context: RunContext) -> Iterator[Finding]:
    edition, vehicle = context.edition, context.layout.vehicle
    over_kg = edition.guards_recommended_over_kg
    if over_kg is None or not over_kg < vehicle.gvm_kg <= edition.heavy_vehicle_over_kg:
        return
    category = "MD3" if vehicle.kind == "bus" else "NB1"
    step = Step("ADR category", f"that of a {vehicle.kind} of {vehicle.gvm_kg:g} kg", "", category)
    for index, shaft in enumerate(context.run.shafts):
        if not shaft.guard:
            yield GUARD_ADVICE.finding(
                edition,
                context.shaft(index),
                Status.NOTE,
                f"This edition recommends guards on vehicles of ADR category {category}.",
                working=[step],
                remedy=_FIT_ONE,
            )
