"""What earlier jobs suggest for this one. Only jobs that the user may see are consulted."""

from django.db.models import Case, QuerySet, When

from calculations.units import format_date
from certification import permissions
from certification.models import Inspection, Modification, Outcome, Record, RoadTest, State, User
from certification.procedure.dossier import Dossier


def _others(job: Modification, user: User) -> QuerySet[Modification]:
    return permissions.visible_jobs(user).exclude(pk=job.pk).order_by("-pk")


def _same_modifier(job: Modification, user: User) -> QuerySet[Modification]:
    others = _others(job, user).filter(modifier=job.modifier)
    return others if job.modifier else others.filter(modifier_name=job.modifier_name)


def workshop(job: Modification, user: User) -> str:
    """Where this modifier last worked, or else their own address."""
    if last := _same_modifier(job, user).exclude(workshop="").first():
        return last.workshop
    address = job.modifier.address if job.modifier else job.modifier_address
    return ", ".join(filter(None, [job.modifier_title, address]))[:240]


def last_examined(job: Modification, user: User) -> Modification | None:
    """This modifier's latest job to have gone to an examiner."""
    return _same_modifier(job, user).exclude(examiner=None).first()


def plate_position(job: Modification, user: User) -> str:
    """Where the practice last fixed a plate: on this make, if it has certified one."""
    issued = _others(job, user).filter(practice=job.practice, state=State.ISSUED)
    same_make = Case(When(vehicle__make__iexact=job.vehicle.make, then=0), default=1)
    last = issued.order_by(same_make, "-pk").first()
    return last.plate_position if last else ""


def prototype(dossier: Dossier, user: User) -> str:
    """A current certificate for the same model and layout, whose vehicle was driven."""
    job = dossier.job
    if dossier.as_built is None:
        return ""
    twins = _others(job, user).filter(
        state=State.ISSUED,
        vehicle__make__iexact=job.vehicle.make,
        vehicle__model__iexact=job.vehicle.model,
    )
    driven = Inspection.objects.filter(
        modification__in=twins,
        modification__records__in=Record.objects.current(),
        outcome=Outcome.PASSED,
        road_test=RoadTest.PASSED,
        confirmed_layout__layout_json=dossier.as_built.revision.layout_json,
    )
    for inspection in driven.select_related("modification").order_by("pk"):
        twin = inspection.modification
        if inspection.round_number == twin.round_number and inspection.inspected_on:
            inspected = format_date(inspection.inspected_on)
            return f"Certificate {twin.certificate_number}, inspected {inspected}"
    return ""
