"""The inspection's part of a snapshot. What has lapsed is left out, even of a draft."""

from certification.documents import snapshot as kept
from certification.models import EvidenceKind, RoadTest
from certification.procedure import cross_checks, observations, prototypes, remeasuring
from certification.procedure.dossier import Dossier


def as_it_stands(dossier: Dossier, recorded: kept.Inspection) -> kept.Inspection:
    gaps_mm = [each.clearance_mm for each in shafts(dossier) if each.clearance_mm is not None]
    test = recorded.road_test
    if observations.lapse(dossier, observations.ROAD_TEST):
        test = kept.RoadTest()
    elif test.result == RoadTest.PROTOTYPE:
        named = {
            "prototype_reference": prototypes.relied_on(dossier),
            "prototype_as_typed": test.prototype_reference,
        }
        test = test.model_copy(update=named)
    standing = {
        each.name: observations.standing(dossier, each) or "" for each in observations.FITTINGS
    }
    return recorded.model_copy(
        update=standing | {"road_test": test, "clearance_mm": min(gaps_mm, default=None)}
    )


def inspectors(dossier: Dossier) -> list[kept.Inspector]:
    people = observations.inspectors(dossier)
    return [kept.Inspector(name=name, ave_number=number) for name, number in people]


def shafts(dossier: Dossier) -> list[kept.ShaftSeen]:
    found = []
    for key, label, run, number, _ in dossier.shafts:
        clearance = observations.clearance(key, label)
        basis = dossier.inspection.observed.get(clearance.name, {})
        found.append(
            kept.ShaftSeen(
                run=run,
                shaft=number,
                clearance_mm=observations.standing(dossier, clearance),
                clearance_is_least_of_all=bool(basis.get("least_of_all")),
                phasing=observations.standing(dossier, observations.phasing(key, label)) or "",
            )
        )
    return found


def measured(dossier: Dossier) -> list[kept.Measured]:
    typed = remeasuring.standing(dossier)
    notes = remeasuring.read(dossier, typed).notes
    return [
        kept.Measured(
            label=each.label,
            design=each.design_text,
            measured=notes[each.name].text if each.name in notes else typed[each.name],
        )
        for each in (remeasuring.figures(dossier) if typed else ())
        if each.name in typed
    ]


def agreement(dossier: Dossier) -> list[kept.CrossCheck]:
    findings = (row.finding for row in cross_checks.rows(dossier))
    return [
        kept.CrossCheck(key=each.key, title=each.title, status=each.status, message=each.message)
        for each in findings
    ]


def reliances(dossier: Dossier) -> list[kept.Reliance]:
    files = [item.file_name for item in dossier.evidence_of(EvidenceKind.MANUFACTURER)]
    return [
        kept.Reliance(key=each.key, where=each.where, text=each.reliance, documents=files)
        for each in (dossier.as_built.result.reliances if dossier.as_built else ())
    ]
