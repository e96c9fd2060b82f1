"""A person's jobs, latest change first, found as quickly in a large practice as in a small one."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from certification import permissions
from certification.models import Membership, Modification, State, User
from certification.models.modifications import CLOSED_STATES

# Naming the open states lets the database go straight to them, past years of closed jobs.
OPEN = Q(state__in=[state for state in State.values if state not in CLOSED_STATES])


def for_listing(jobs: QuerySet[Modification]) -> QuerySet[Modification]:
    still_there = Membership.objects.filter(
        user=OuterRef("examiner"), organisation=OuterRef("practice"), is_examiner=True
    )
    jobs = jobs.annotate(examiner_is_there=Exists(still_there))
    return jobs.select_related("vehicle", "modifier", "practice", "examiner").order_by(
        "-updated_at", "-pk"
    )


class JobList:
    """Counted and sliced like a query set.

    One query for all of a person's organisations would sort every job that they have. Each alone
    is read in order from an index, so only the first of each are merged.
    """

    def __init__(self, user: User, *conditions: Q) -> None:
        self._shares = [jobs.filter(*conditions) for jobs in permissions.job_shares(user)]

    def count(self) -> int:
        return sum(share.count() for share in self._shares)

    def __len__(self) -> int:
        return self.count()

    def __getitem__(self, wanted: slice) -> list[Modification]:
        places = [
            place
            for share in self._shares
            for place in share.order_by("-updated_at", "-pk").values_list("updated_at", "pk")[
                : wanted.stop
            ]
        ]
        numbers = [pk for _, pk in sorted(places, reverse=True)[wanted]]
        return list(for_listing(Modification.objects.filter(pk__in=numbers))) if numbers else []
