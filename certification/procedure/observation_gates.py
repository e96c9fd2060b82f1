"""The gates on what the examiner saw under the vehicle and on the road."""

from collections.abc import Collection, Iterator

from certification.models import Answer, RoadTest
from certification.models.inspections import ROAD_TEST_SCOPE
from certification.procedure import observations, prototypes, sealed, steps
from certification.procedure.blocking import Blocker, Code, at
from certification.procedure.dossier import Dossier
from certification.procedure.observations import Observation


def _here(dossier: Dossier, field: str, code: Code, message: str) -> Blocker:
    return at(dossier, steps.INSPECT, field, code, message)


def _lapsed(dossier: Dossier, observation: Observation, what: str) -> Blocker | None:
    if change := observations.lapse(dossier, observation):
        return _here(dossier, observation.name, Code.OBSERVATION_LAPSED, f"{what} again: {change}.")
    return None


def _require(
    dossier: Dossier, observation: Observation, what: str, among: Collection[str], otherwise: str
) -> Iterator[Blocker]:
    if lapsed := _lapsed(dossier, observation, f"Check the {what}"):
        yield lapsed
    elif (found := observation.kept_in(dossier.inspection)) not in among:
        code = Code.OBSERVATION_ADVERSE if found else Code.OBSERVATION_MISSING
        yield _here(dossier, observation.name, code, otherwise)


def phasing_is_observed(dossier: Dossier) -> Iterator[Blocker]:
    for shaft in dossier.shafts:
        phasing = observations.phasing(shaft.key, shaft.label)
        message = f"Record the phasing of {shaft.label}."
        if phasing.kept_in(dossier.inspection):
            message = f"{shaft.label} must be found correctly phased."
        elif sealed.was_never_asked(dossier):
            continue
        yield from _require(dossier, phasing, f"phasing of {shaft.label}", [Answer.YES], message)


def _clearances(dossier: Dossier) -> Iterator[Blocker]:
    least_mm = dossier.inspection.clearance_mm
    for index, shaft in enumerate(dossier.shafts):
        clearance = observations.clearance(shaft.key, shaft.label)
        gaps_mm = [clearance.kept_in(dossier.inspection)]
        if index == 0 and least_mm not in dossier.inspection.shafts.values():
            gaps_mm.append(least_mm)
        measure = f"Measure the clearance of {shaft.label}"
        if lapsed := _lapsed(dossier, clearance, measure):
            yield lapsed
        elif None in gaps_mm:
            yield _here(dossier, clearance.name, Code.OBSERVATION_MISSING, f"{measure}.")
        elif not min(gaps_mm) > 0:
            message = f"The clearance of {shaft.label} must be above zero."
            yield _here(dossier, clearance.name, Code.OBSERVATION_ADVERSE, message)


def fittings_are_sound(dossier: Dossier) -> Iterator[Blocker]:
    yield from _clearances(dossier)
    if dossier.needs_guards:
        message = "This vehicle needs a guard at the front of every shaft."
        yield from _require(dossier, observations.GUARDS, "guards", [Answer.YES], message)
    if dossier.has_centre_bearing is False:
        return
    acceptable = [Answer.YES] if dossier.has_centre_bearing else [Answer.YES, Answer.NOT_APPLICABLE]
    for observation, what, found in (
        (observations.BRACKETS, "centre bearing brackets", "adequate"),
        (observations.BUSHES, "centre bearing bushes", "free of pre-load"),
    ):
        message = f"The {what} must be found {found}."
        yield from _require(dossier, observation, what, acceptable, message)


def road_test_passed(dossier: Dossier) -> Iterator[Blocker]:
    inspection = dossier.inspection
    if lapsed := _lapsed(dossier, observations.ROAD_TEST, "Record the road test"):
        yield lapsed
    elif inspection.road_test == RoadTest.PROTOTYPE:
        if objection := prototypes.objection(dossier):
            yield _here(dossier, "prototype_reference", Code.PROTOTYPE_UNFIT, objection)
    elif inspection.road_test == RoadTest.PASSED:
        for field, scope in ROAD_TEST_SCOPE.items():
            if not getattr(inspection, field):
                message = f"The road test must cover {scope}."
                yield _here(dossier, field, Code.OBSERVATION_MISSING, message)
    elif inspection.road_test:
        yield _here(dossier, "road_test", Code.OBSERVATION_ADVERSE, "The road test failed.")
    else:
        yield _here(dossier, "road_test", Code.OBSERVATION_MISSING, "Record the road test.")
