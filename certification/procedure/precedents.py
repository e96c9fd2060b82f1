"""What earlier jobs suggest for this one. Only jobs that the user may see are consulted."""

from django.db.models import Case, Q, QuerySet, When

from certification import permissions
from certification.models import Modification, State, User
from certification.procedure import prototypes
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
    """A current certificate for the same design, whose vehicle was driven."""
    return prototypes.suggestion(dossier, Q(modification__in=permissions.visible_jobs(user)))
