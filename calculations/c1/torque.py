"""The rating of each shaft, joint and centre bearing against the torque that it carries."""

from collections.abc import Iterator
from typing import NamedTuple

from calculations.c1.comparing import NM, Comparison, at_most
from calculations.c1.context import RunContext
from calculations.c1.reporting import Subject, Topic
from calculations.errors import FieldPath
from calculations.findings import Finding, Status, Step

TORQUE = Topic("torque", "Torque rating")

_ASK_THE_MAKER = (
    "Or enter the vehicle or driveline manufacturer's maximum torque for this application: it is "
    "often lower, because the wheels slip first."
)
_HOW_TO_RATE = {
    "shaft": "Enter the shaft's torque rating.",
    "joint": "Enter the joint's torque rating: the lowest of its cross, yokes and flange.",
    "bearing": "Enter the bearing's torque rating, or confirm that it is of the shaft's series.",
}


class _Rated(NamedTuple):
    subject: Subject
    field: FieldPath
    rating_nm: float | None
    source: str | None
    matches_series: bool = False


def torque_findings(context: RunContext) -> Iterator[Finding]:
    torque, ratio = context.torque, context.run.torque_ratio
    carried_nm = torque.least_nm * ratio
    working: list[Step] = []
    if carried_nm:
        basis = "retarder torque" if torque.fields else "design torque"
        numbers = f"{NM.number(torque.least_nm)} × {ratio:g}"
        formula = f"{basis} × run's torque ratio"
        working.append(Step("Torque carried", formula, numbers, NM.show(carried_nm)))
    for part in _rated_parts(context):
        yield _torque_finding(context, part, carried_nm, working)


def _rated_parts(context: RunContext) -> Iterator[_Rated]:
    """In the order of the power flow."""
    shafts = context.run.shafts
    for index, joint in enumerate(context.run.joints):
        field = context.field("joints", index, "torque_rating_nm")
        yield _Rated(context.joint(index), field, joint.torque_rating_nm, joint.rating_source)
        if index < len(shafts):
            shaft = shafts[index]
            field = context.field("shafts", index, "torque_rating_nm")
            yield _Rated(context.shaft(index), field, shaft.torque_rating_nm, shaft.rating_source)
        if index < len(shafts) - 1:
            yield _Rated(
                context.bearing(index),
                context.field("shafts", index, "bearing_torque_rating_nm"),
                shaft.bearing_torque_rating_nm,
                shaft.bearing_rating_source,
                bool(shaft.bearing_matches_shaft_series),
            )


def _torque_finding(
    context: RunContext, part: _Rated, carried_nm: float, working: list[Step]
) -> Finding:
    comparison = None
    if part.rating_nm is not None:
        source = f"as entered ({part.source})" if part.source else "as entered"
        working = [*working, Step("Rating", source, "", NM.show(part.rating_nm))]
        if carried_nm:
            comparison = at_most(carried_nm, part.rating_nm, NM)
    else:
        working = [*working, Step("Rating", "", "", _in_place_of_a_rating(context, part))]
    unrated = part.rating_nm is None and not part.matches_series
    needs_rating = unrated and not context.run.same_parts_and_torque_as_original
    status, message, remedy = _judge(context, part, comparison, needs_rating)
    return TORQUE.finding(
        context.edition,
        part.subject,
        status,
        message,
        comparison=comparison,
        figure=(carried_nm, NM) if not context.torque.fields else None,
        working=working,
        remedy=remedy,
        fields=[part.field] if needs_rating else context.torque.fields,
    )


def _in_place_of_a_rating(context: RunContext, part: _Rated) -> str:
    if context.run.same_parts_and_torque_as_original:
        return "as the original part's"
    return "that of the shaft's series" if part.matches_series else "not entered"


def _judge(
    context: RunContext, part: _Rated, comparison: Comparison | None, needs_rating: bool
) -> tuple[Status, str, str]:
    torque, unchanged = context.torque, context.run.same_parts_and_torque_as_original
    noun = str(part.subject.part)
    if comparison is not None and not comparison.within:
        return _shortfall(context, noun, comparison)
    if needs_rating:
        return Status.MISSING, f"The {noun} has no torque rating.", _HOW_TO_RATE[noun]
    if torque.lacks_reference or (torque.fields and not unchanged):
        return Status.MISSING, f"The torque that the {noun} carries is not known.", torque.remedy
    if comparison is not None and not torque.fields:
        message = (
            f"The {noun} carries {comparison.value_text}, within its rating of "
            f"{comparison.limit_text}."
        )
    elif unchanged:
        message = f"The {noun} and its torque are declared the same as the original."
    else:
        message = "The bearing is of the same series as its shaft, which stands for a rating."
    return Status.PASS, message, ""


def _shortfall(context: RunContext, noun: str, torque: Comparison) -> tuple[Status, str, str]:
    message = f"The {noun} carries {torque.value_text}, above its rating of {torque.limit_text}."
    remedy = f"Fit a {noun} rated for at least {torque.value_text}."
    result = context.torque.result
    from_engine = result.design_nm is not None and result.design_nm == result.drive_nm
    if from_engine and context.layout.powertrain.manufacturer_max_torque_nm is None:
        remedy = f"{remedy} {_ASK_THE_MAKER}"
    if context.run.same_parts_and_torque_as_original:
        declared = "The parts and torque are declared the same as the original."
        return Status.CAUTION, f"{message} {declared}", f"Check the figures. {remedy}"
    return Status.FAIL, message, remedy
