"""Holds issued records against today's rules, and keeps the outcome so that listing is quick."""

import logging
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from typing import Any

from django.db.models import Exists, Max, OuterRef, QuerySet

from calculations.findings import RULES_REVISION
from certification.models import Record, RecordReview
from certification.procedure import prototypes
from certification.procedure.hindsight import contradictions
from certification.procedure.recalculation import again
from certification.records.files import DamagedFileError
from certification.records.reading import read_snapshot

logger = logging.getLogger(__name__)

RECORDS_PER_RUN = 500
RECORDS_PER_PAGE_VIEW = 10
_UNREAD = "unread"  # in place of the rules, so that the record is tried again

Objection = dict[str, str]


@cache
def todays_rules() -> str:
    return f"{version('tailshaft')}, revision {RULES_REVISION}"


def objections_to(record: Record) -> list[Objection]:
    """What would block it today, or need a reason that was never given. OSError if unreadable."""
    snapshot = read_snapshot(record)
    found: list[Objection] = []
    if as_built := snapshot.layouts.as_built:
        today = again("", as_built)
        if today.recheck is None:
            return [_objection("The as-built layout is no longer accepted", today.refusal)]
        found += map(_from_finding, today.recheck.objections)
    found += (_from_finding(each._asdict()) for each in contradictions(record, snapshot))
    return sorted(found, key=lambda each: ("fail", "missing", "caution").index(each["status"]))


def _from_finding(finding: Mapping[str, Any]) -> Objection:
    return {key: str(finding.get(key, "")) for key in ("status", "title", "where", "message")}


def _objection(title: str, message: str) -> Objection:
    return {"status": "missing", "title": title, "where": "", "message": message}


def awaiting_review() -> QuerySet[Record]:
    """Records are reviewed in order, so this needs no search."""
    done = RecordReview.objects.filter(rules=todays_rules()).aggregate(last=Max("record"))
    return Record.objects.filter(pk__gt=done["last"] or 0)


def review_next(most: int = RECORDS_PER_PAGE_VIEW) -> int:
    """Returns how many it reviewed."""
    return _review(awaiting_review(), most)


def review_records() -> None:
    """The periodic task. It also goes back for any that were unreadable, or were restored."""
    done = RecordReview.objects.filter(rules=todays_rules())
    if review_next(RECORDS_PER_RUN) < RECORDS_PER_RUN and done.count() < Record.objects.count():
        _review(Record.objects.filter(~Exists(done.filter(record=OuterRef("pk")))), RECORDS_PER_RUN)


def review_with_dependants(record: Record) -> None:
    """After news of a record, which bears on it and on all that rest on its road test."""
    jobs = (record.modification_id, *prototypes.resting_on(record))
    reviewed = RecordReview.objects.filter(record__modification__in=jobs)
    numbers = list(reviewed.values_list("record", flat=True))
    reviewed.delete()
    # The periodic task comes back for the rest, and for all while the store is down.
    with suppress(OSError):
        _review(Record.objects.current().filter(pk__in=numbers), RECORDS_PER_PAGE_VIEW)


def _review(records: QuerySet[Record], most: int) -> int:
    reviews = [review_of(record) for record in records.order_by("pk")[:most]]
    RecordReview.objects.bulk_create(
        reviews,
        update_conflicts=True,
        unique_fields=["record"],
        update_fields=["rules", "has_objections", "objections"],
    )
    return len(reviews)


def review_of(record: Record) -> RecordReview:
    """One that cannot be checked is listed, and holds up no other. A store that is down raises."""
    rules = todays_rules()
    try:
        found = objections_to(record)
    except (FileNotFoundError, DamagedFileError):
        rules, found = (
            _UNREAD,
            [_objection("Not checked", "Its sealed data is missing or altered.")],
        )
    except OSError:
        raise
    except Exception:
        logger.exception("Record %s could not be held against today's rules.", record.pk)
        found = [_objection("Not checked", "This version fails on it. Tell the administrator.")]
    return RecordReview(record=record, rules=rules, has_objections=bool(found), objections=found)
