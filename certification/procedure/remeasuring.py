"""Measuring again, on the finished vehicle, the figures that the work changed.

What is read replaces the design's figure in the as-built layout, so the checks run on it.
"""

from collections.abc import Mapping

from django.utils import timezone

from calculations.design.form import again
from calculations.design.form.again import AsBuilt, Figure
from calculations.design.form.entry import WAY
from calculations.design.form.record import has_unread_figures
from certification.models import LayoutRevision, LayoutRole, User
from certification.procedure import layouts, observations
from certification.procedure.changes import require_only
from certification.procedure.dossier import CheckedLayout, Dossier
from certification.procedure.editing import Refused

BASIS = "measured"


def design_of(dossier: Dossier) -> CheckedLayout | None:
    """The layout that the measurements are held against, which does not yet include them."""
    given = dossier.inspection.observed.get(BASIS, {})
    if dossier.as_built and given.get("revision") == dossier.as_built.revision.pk:
        return dossier.revision(given["design"]) or dossier.as_built
    return dossier.design


def figures(dossier: Dossier) -> list[Figure]:
    if BASIS not in dossier.memo:
        design, before = design_of(dossier), dossier.before.layout if dossier.before else None
        dossier.memo[BASIS] = again.figures_to_measure(design.layout, before) if design else []
    found: list[Figure] = dossier.memo[BASIS]
    return found


def field_names(dossier: Dossier) -> list[str]:
    return [
        each.name + end for each in figures(dossier) for end in ("", WAY)[: 1 + bool(each.ways)]
    ]


def read(dossier: Dossier, typed: Mapping[str, str]) -> AsBuilt:
    design = design_of(dossier)
    return again.as_built(design.layout, typed) if design and typed else AsBuilt(None, {})


def standing(dossier: Dossier) -> dict[str, str]:
    """What was typed, unless the vehicle is another or the layout has been changed from it."""
    typed: dict[str, str] = dossier.inspection.measured
    given = dossier.inspection.observed.get(BASIS, {})
    if not (typed and dossier.as_built) or given.get("vehicle") != dossier.job.vehicle.identifier:
        return {}
    as_it_was = given["revision"] == dossier.as_built.revision.pk
    return typed if as_it_was or read(dossier, typed).layout == dossier.as_built.layout else {}


def unmeasured(dossier: Dossier, typed: Mapping[str, str]) -> list[Figure]:
    return [each for each in figures(dossier) if not typed.get(each.name)]


def differences(dossier: Dossier) -> list[str]:
    return read(dossier, standing(dossier)).differences(figures(dossier))


def has_differed(dossier: Dossier) -> bool:
    """Whether a figure was ever found beyond the tolerance of this design, even if since erased."""
    given, design = dossier.inspection.observed.get(BASIS, {}), design_of(dossier)
    return bool(design and given.get("differed") and given["design"] == design.revision.pk)


def must_be_measured(dossier: Dossier) -> bool:
    """Whether nobody can have read the design off this vehicle, so that no tick can confirm it.

    A tick that already stands is kept: the first release asked for nothing else.
    """
    design = design_of(dossier)
    if design is None or not figures(dossier):
        return False
    if has_differed(dossier):
        return True
    confirmed = observations.standing(dossier, observations.LAYOUT)
    is_confirmed = dossier.as_built and confirmed == dossier.as_built.revision
    if is_confirmed and unmeasured(dossier, standing(dossier)):
        return False
    first = _first_saved(dossier, design)
    is_first_proposal = (first.role, first.number) == (LayoutRole.PROPOSED, 1)
    is_copy = is_first_proposal and dossier.job.events.filter(action="copy").exists()
    return is_copy or has_unread_figures(design.layout)


def _first_saved(dossier: Dossier, design: CheckedLayout) -> LayoutRevision:
    same = dossier.job.layouts.filter(layout_json=design.revision.layout_json)
    return same.exclude(role=LayoutRole.BEFORE).first() or design.revision


def measured_it_finished(dossier: Dossier, actor: User) -> bool:
    """Whether the design may be this examiner's own measurement of the finished vehicle."""
    job, design = dossier.job, design_of(dossier)
    if design is None or not figures(dossier):
        return True
    first = _first_saved(dossier, design)
    if first.author_name != str(actor) or must_be_measured(dossier):
        return False
    return job.worked_on is None or timezone.localdate(first.created_at) >= job.worked_on


def apply(dossier: Dossier, actor: User, given: Mapping[str, str]) -> tuple[Dossier, list[str]]:
    """Put the figures into a locked job's as-built layout. Gives the job as it then is."""
    require_only(given, field_names(dossier))
    typed = {
        name: text for name, text in given.items() if text and given.get(name.removesuffix(WAY))
    }
    design, inspection = design_of(dossier), dossier.inspection
    if design is None or typed == standing(dossier):
        return dossier, []
    labels = {each.name: each.label for each in figures(dossier)}
    built = read(dossier, typed)
    if typed and built.layout is None:
        faults = [f"{labels.get(name, name)}: {text}" for name, text in built.faults().items()]
        raise Refused(" ".join(faults))
    layout = built.layout or design.layout
    differed = has_differed(dossier) or bool(built.differences(figures(dossier)))
    layouts.add_revision(job=dossier.job, actor=actor, role=LayoutRole.AS_BUILT, layout=layout)
    after = Dossier(dossier.job)
    after.inspection, inspection.measured = inspection, typed
    inspection.observed[BASIS] = observations.basis(after, actor) | {
        "design": design.revision.pk,
        "differed": differed,
    }
    said = [f"{labels[name]}: {note.text}" for name, note in built.notes.items() if name in labels]
    return after, said or ["Measured again: blank"]
