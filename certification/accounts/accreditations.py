"""Examiners' accreditations, which only an administrator records."""

import unicodedata
from dataclasses import asdict, dataclass
from datetime import date, timedelta

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone
from django.utils.dateformat import format as format_date

from certification.accounts.changes import as_administrator, log
from certification.models import Accreditation, User
from certification.refusals import Refused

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
        others = Accreditation.objects.filter(scheme=details.scheme).exclude(
            pk=before.pk if before else 0
        )
        number = _bare(details.ave_number)
        if not number:
            raise Refused("An AVE number has at least one letter or digit.")
        holder = next((each for each in others if _bare(each.ave_number) == number), None)
        held = before and (before.scheme, _bare(before.ave_number))
        if holder and held != (details.scheme, number):  # A renewal claims nothing new.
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


def _bare(ave_number: str) -> str:
    """Without case, spaces or punctuation, none of which makes it another number."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", ave_number))).casefold()


def _afresh(accreditation: Accreditation) -> Accreditation:
    held = Accreditation.objects.filter(pk=accreditation.pk).first()
    if held is None:
        raise Refused("This accreditation has just been removed.")
    return held


def _describe(accreditation: Accreditation) -> str:
    expiry = format_date(accreditation.expires_on, "j M Y")
    return f"{accreditation}, for {' '.join(accreditation.codes)} until {expiry}"
