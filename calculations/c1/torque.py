"""The rating of each shaft, joint and centre bearing against the torque that it carries."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from calculations.c1.comparing import NM, at_most
from calculations.c1.context import RunContext
from calculations.c1.design_torque import makers_torque_reliance
from calculations.c1.reporting import OUR_BOUND, Subject, Topic, listed
from calculations.c1.rules import torque as rules
from calculations.c1.rules.connections import pto_torque
from calculations.c1.rules.ruling import Ruling, is_relied_on, worst
from calculations.errors import FieldPath
from calculations.findings import Finding, Status, Step

TORQUE = Topic("torque", "Torque rating")

_SLIP_FIRST = (
    " Or, as the wheels slip first on the road, say that the vehicle is for the road only and "
    "enter its drive axles' capacity, or enter its manufacturer's maximum torque."
)
_HOW_TO_RATE = {
    "shaft": "Enter the shaft's torque rating.",
    "joint": "Enter the joint's torque rating: the lowest of its cross, yokes and flange.",
    "bearing": "Enter the bearing's torque rating, or confirm that it is of the shaft's series.",
}
_CARRIES = "{parts} carries {value}, {side} its rating of {limit}."
_MESSAGES = {
    "design": _CARRIES,
    "as original": _CARRIES + " The parts and torque are declared the same as the original.",
    "floor": "{parts} is rated for {limit}, under the floor of {value} that it is sure "
    "to meet. The "
    "code covers no under-rated assembly, original or not. " + OUR_BOUND,
    "paper only": "{parts} is rated for {limit}, which covers the design torque, but not the floor "
    "of {value} that it is sure to meet. " + OUR_BOUND,
    "floor unknown": "{parts} is declared the same as the original, but its rating of "
    "{limit} could "
    "be under the torque that it is sure to meet.",
    "wheel slip": "{parts} is rated for wheel slip, but not for the {value} of the "
    "lowest gear. The "
    "least rating is {limit}. Spicer allows only one series below what that gear calls for.",
    "unrated": "{parts} has no torque rating.",
    "unknown": "The torque that the {noun} carries is not known.",
    "pto": "The torque that the {noun} carries is not judged until the run's torque "
    "ratio is known.",
    "original": "{parts} and its torque are declared the same as the original.",
    "series": "The bearing is of the same series as its shaft, which stands for a rating.",
}
_FIT = "Fit {noun} rated for at least {value}."
_REMEDIES = {
    "design": _FIT,
    "floor": _FIT,
    "paper only": _FIT,
    "as original": "Check the figures. " + _FIT,
    "wheel slip": "Confirm from the maker's table that the parts are at most one series below that "
    "torque, and that the vehicle stays on the road. Otherwise: " + _FIT.lower(),
    "pto": "Enter the run's torque ratio.",
}


class RunTorque(NamedTuple):
    """What a run carries. While `design_nm` is not known, it is at least `least_nm`."""

    design_nm: float | None
    least_nm: float
    floor: rules.Floor
    is_judged: bool = True


class _Rated(NamedTuple):
    subject: Subject
    field: FieldPath
    rating_nm: float | None
    source: str | None
    matches_series: bool = False


def run_torque(context: RunContext, *, calculated: bool = False) -> RunTorque:
    """With `calculated`, what it would carry if no manufacturer's torque had been entered."""
    run, torque = context.run, context.torque
    is_pto = context.driveline.ends_at[context.index] == "pto"
    if is_pto and pto_torque(run.torque_ratio).status is not Status.PASS:
        return RunTorque(None, 0.0, rules.Floor(0.0, None), is_judged=False)
    floor = rules.floor(
        torque.result.code_drive_nm,
        torque.floor_slip_nm,
        context.layout.powertrain.retarder_torque_nm,
        run.speed_ratio,
        run.torque_ratio,
    )
    design_nm = torque.calculated_nm if calculated else torque.result.design_nm
    least_nm = ((design_nm or 0.0) if calculated else torque.least_nm) * run.torque_ratio
    return RunTorque(None if design_nm is None else least_nm, least_nm, floor)


def floor_fields(context: RunContext) -> list[FieldPath]:
    """The blank inputs without which the floor is not known."""
    names = ("engine_torque_nm", "low_gear_ratio", "final_drive_ratio", "tyre_circumference_mm")
    return [("powertrain", name) for name in names if not getattr(context.layout.powertrain, name)]


FLOOR_REMEDY = (
    "Enter the engine's torque, the lowest gear ratio, the final drive ratio and the tyre."
)


def torque_findings(context: RunContext) -> Iterator[Finding]:
    """Parts that fall short by the same figures share one finding, under the first one's key."""
    carried = run_torque(context)
    groups: dict[object, list[tuple[_Rated, Ruling]]] = {}
    for part in _rated_parts(context):
        ruling = _ruling(context, part, carried)
        shared: object = part.subject.key
        if ruling.status is not Status.PASS and ruling.rule not in ("unrated", "unknown", "pto"):
            shared = ruling.rule if ruling.rule == "wheel slip" else ruling
        groups.setdefault(shared, []).append((part, ruling))
    for group in groups.values():
        weakest, ruling = min(group, key=lambda each: each[0].rating_nm or 0.0)
        yield _finding(context, [part for part, _ in group], weakest, ruling, carried)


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


def _ruling(context: RunContext, part: _Rated, carried: RunTorque) -> Ruling:
    unchanged, rating_nm = context.run.same_parts_and_torque_as_original, part.rating_nm
    if not carried.is_judged:
        return Ruling(Status.MISSING, "pto")
    each = []
    if rating_nm is not None:
        each += _against_rating(context, rating_nm, carried)
    elif not (unchanged or part.matches_series):
        each.append(Ruling(Status.MISSING, "unrated", carried.design_nm))
    if context.torque.lacks_reference or (carried.design_nm is None and not unchanged):
        each.append(Ruling(Status.MISSING, "unknown", carried.least_nm or None, rating_nm))
    if carried.design_nm is None or rating_nm is None:
        stands_for = "original" if unchanged else "series"
        each.insert(0, Ruling(Status.PASS, stands_for, carried.least_nm or None, rating_nm))
    return worst(*each)


def _against_rating(context: RunContext, rating_nm: float, carried: RunTorque) -> list[Ruling]:
    if context.run.same_parts_and_torque_as_original:
        each = [rules.original_part(rating_nm, carried.least_nm, carried.floor)]
    else:
        each = [rules.new_part(rating_nm, carried.least_nm)]
    result = context.torque.result
    if result.code_drive_nm is not None and result.drive_nm == (result.wheel_slip_nm or 0.0):
        low_gear_nm = result.code_drive_nm * context.run.torque_ratio
        each.append(rules.part_sized_for_wheel_slip(rating_nm, low_gear_nm))
    return [*each, rules.part_against_floor(rating_nm, carried.floor.least_nm)]


def _finding(
    context: RunContext,
    parts: Sequence[_Rated],
    weakest: _Rated,
    ruling: Ruling,
    carried: RunTorque,
) -> Finding:
    subject, noun = parts[0].subject, str(weakest.subject.part)
    torque = None
    if ruling.value is not None and ruling.limit is not None:
        torque = at_most(ruling.value, ruling.limit, NM)
    words = {
        "parts": f"The {noun}",
        "noun": noun,
        "value": torque.value_text if torque else "",
        "limit": torque.limit_text if torque else NM.show(weakest.rating_nm or 0.0),
        "side": "within" if torque and torque.within else "above",
    }
    if len(parts) > 1:
        names = listed([_name(context, part.subject) for part in parts])
        words["parts"] = f"Each of {names}"
        prefix = f"{subject.run}: " if len(context.layout.runs) > 1 else ""
        subject = subject._replace(where=prefix + names[0].upper() + names[1:])
    reliance = None
    if (makers_nm := context.layout.powertrain.manufacturer_max_torque_nm) is not None:
        without = _ruling(context, weakest, run_torque(context, calculated=True))
        reliance = makers_torque_reliance(makers_nm) if is_relied_on(ruling, without) else None
    fields = {
        "unrated": [weakest.field],
        "pto": [context.field("torque_ratio")],
        "floor unknown": floor_fields(context) if ruling.rule == "floor unknown" else [],
    }
    return TORQUE.finding(
        context.edition,
        subject,
        ruling.status,
        _MESSAGES[ruling.rule].format_map(words),
        comparison=torque,
        figure=None if carried.design_nm is None else (carried.design_nm, NM),
        working=_working(context, weakest, ruling, carried),
        remedy=_remedy(context, ruling, noun, words["value"], len(parts)),
        fields=fields.get(ruling.rule, context.torque.fields),
        reliance=reliance,
        covers=[f"{TORQUE.check}:{part.subject.key}" for part in parts[1:]],
    )


def _name(context: RunContext, part: Subject) -> str:
    if part.part == "joint":
        return f"joint {context.letter(part.index or 0)}"
    return str(part.item).lower()


def _remedy(context: RunContext, ruling: Ruling, noun: str, torque: str, count: int) -> str:
    if ruling.status is Status.PASS:
        return ""
    others = {
        "unrated": _HOW_TO_RATE[noun],
        "unknown": context.torque.remedy,
        "floor unknown": FLOOR_REMEDY,
    }
    if ruling.rule in others:
        return others[ruling.rule]
    remedy = _REMEDIES[ruling.rule].format(noun="parts" if count > 1 else f"a {noun}", value=torque)
    result = context.torque.result
    from_low_gear = result.design_nm is not None and result.design_nm == result.code_drive_nm
    could_be_less = from_low_gear and result.wheel_slip_nm is None
    return remedy + (
        _SLIP_FIRST if could_be_less and ruling.rule in ("design", "as original") else ""
    )


def _working(context: RunContext, part: _Rated, ruling: Ruling, carried: RunTorque) -> list[Step]:
    steps = []
    if carried.least_nm:
        basis = "design torque" if carried.design_nm else "torque known so far"
        numbers = f"{NM.number(context.torque.least_nm)} × {context.run.torque_ratio:g}"
        formula = f"{basis} × run's torque ratio"
        steps.append(Step("Torque carried", formula, numbers, NM.show(carried.least_nm)))
    if ruling.value is not None and ruling.rule in _OTHER_TORQUES:
        steps.append(Step(*_OTHER_TORQUES[ruling.rule], "", NM.show(ruling.value)))
    if part.rating_nm is not None:
        source = f"as entered ({part.source})" if part.source else "as entered"
        return [*steps, Step("Rating", source, "", NM.show(part.rating_nm))]
    if context.run.same_parts_and_torque_as_original:
        return [*steps, Step("Rating", "", "", "as the original part's")]
    stands_for = "that of the shaft's series" if part.matches_series else "not entered"
    return [*steps, Step("Rating", "", "", stands_for)]


FLOOR_FORMULA = "floor × run's torque ratio, its wheel-slip share at most that ÷ run's speed ratio"
_OTHER_TORQUES = {
    "floor": ("Floor for this run", FLOOR_FORMULA),
    "paper only": ("Floor for this run", FLOOR_FORMULA),
    "floor unknown": ("Greatest possible floor", "from the figures known so far"),
    "wheel slip": ("Torque in the lowest gear", "at the transmission output × run's torque ratio"),
}
