"""Examiners' accreditations, which only an administrator records."""

from dataclasses import asdict, dataclass
from datetime import date, timedelta

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone
from django.utils.dateformat import format as format_date

from certification.accounts.changes import as_administrator, log
from certification.models import Accreditation, User
from certification.procedure.editing import Refused

WARNING_DAYS = 60


@dataclass(frozen=True)
class AccreditationDetails:
    ave_number: str
    scheme: str
    codes: list[str]
    expires_on: date


def record_accreditation(
    *,
    actor: User,
    person: User,
    details: AccreditationDetails,
    replacing: Accreditation | None = None,
) -> Accreditation:
    with as_administrator(actor):
        before = _afresh(replacing) if replacing else None
        holder = (
            Accreditation.objects.filter(
                scheme=details.scheme, ave_number__iexact=details.ave_number
            )
            .exclude(pk=before.pk if before else 0)
            .first()
        )
        if holder:
            raise Refused(f"AVE number {holder} is already recorded for {holder.user}.")
        after = Accreditation(pk=before.pk if before else None, user=person, **asdict(details))
        after.save()
        summary = f"Recorded {person}’s accreditation {_describe(after)}."
        if before:
            summary = (
                f"Changed {person}’s accreditation from {_describe(before)} to {_describe(after)}."
            )
        if before is None or _describe(before) != _describe(after):
            log(actor=actor, action="accreditation", summary=summary, person=person)
    return after


def remove_accreditation(*, actor: User, accreditation: Accreditation) -> None:
    """Sealed records keep their own copy of it."""
    with as_administrator(actor):
        held = _afresh(accreditation)
        summary = f"Removed {held.user}’s accreditation {_describe(held)}."
        log(actor=actor, action="accreditation", summary=summary, person=held.user)
        held.delete()


def needing_renewal() -> QuerySet[Accreditation]:
    """Examiners' accreditations that have expired or soon will, with no later one in the scheme."""
    later = Accreditation.objects.filter(
        user=OuterRef("user"), scheme=OuterRef("scheme"), expires_on__gt=OuterRef("expires_on")
    )
    return (
        Accreditation.objects.filter(
            ~Exists(later),
            user__in=User.objects.filter(is_active=True, memberships__is_examiner=True),
            expires_on__lte=timezone.localdate() + timedelta(days=WARNING_DAYS),
        )
        .select_related("user")
        .order_by("expires_on")
    )


def _afresh(accreditation: Accreditation) -> Accreditation:
    held = Accreditation.objects.filter(pk=accreditation.pk).first()
    if held is None:
        raise Refused("This accreditation has just been removed.")
    return held


def _describe(accreditation: Accreditation) -> str:
    expiry = format_date(accreditation.expires_on, "j M Y")
    return f"{accreditation}, for {' '.join(accreditation.codes)} until {expiry}"
