"""Finding records."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from django.db.models import Q, QuerySet

from certification.models import RecordReview
from certification.models.records import LedgerEntry, Record, RecordQuerySet, among_entries
from certification.records.chain import Kind
from certification.records.contents import fold
from certification.records.reading import in_batches, standings_of
from certification.records.search_index import COLUMNS, containing, newest_containing
from certification.records.signed import signed_index

ROWS_PER_PAGE = 25
# Counting every match of a broad search would cost more than all the rest of the page.
COUNT_AHEAD = 200
THIN_MARGIN_PERCENT = 5
_MOST_NEWEST = 5000


@dataclass(frozen=True)
class ReviewList:
    title: str
    explanation: str
    select: Callable[[RecordQuerySet], RecordQuerySet]


def signed_as(kind: Kind) -> Q:
    """Records with a signed entry of this kind, which must not be a common one."""
    signed = signed_index().records_with(kind)
    filed = set(LedgerEntry.objects.filter(kind=kind).order_by().values_list("record", flat=True))
    return (among_entries(kind) | Q(pk__in=signed - filed)) & ~Q(pk__in=filed - signed - {None})


def _suspended() -> list[int]:
    ever = Record.objects.filter(signed_as(Kind.SUSPENDED))
    return [
        number
        for batch in in_batches(ever)
        for number, standing in standings_of(batch).items()
        if standing.status == "suspended"
    ]


def objected_to(records: RecordQuerySet) -> RecordQuerySet:
    objected = RecordReview.objects.filter(has_objections=True).values("record")
    return records.filter(pk__in=objected).current()


def newest_without(kind: Kind, records: RecordQuerySet, most: int) -> list[Record]:
    """Current records that are not yet lodged, or not yet handed over."""
    index, lacking = signed_index(), records.current_without(kind)
    return list(lacking[:most]) if index.damaged_at else index.awaiting[kind].newest(lacking, most)


TODAYS_RULES = "todays-rules"
REVIEW_LISTS = {
    TODAYS_RULES: ReviewList(
        "Would not pass today",
        "Current certificates that today’s rules would block, or would want a written reason for.",
        objected_to,
    ),
    "cautions": ReviewList(
        "Accepted cautions",
        "The examiner accepted something outside the code’s recommendations, with a reason.",
        lambda records: records.filter(accepted_cautions__gt=0),
    ),
    "thin": ReviewList(
        "Thin margins",
        f"An as-built check passed within {THIN_MARGIN_PERCENT} % of its limit.",
        lambda records: records.filter(least_margin_percent__lt=THIN_MARGIN_PERCENT),
    ),
    "self-certified": ReviewList(
        "Self-certified",
        "The examiner certified their own shop’s work.",
        lambda records: records.filter(self_certified=True),
    ),
    "not-lodged": ReviewList(
        "Not lodged",
        "Current certificates with no record of lodgement with the scheme.",
        lambda records: records.not_lodged(),
    ),
    "not-handed-over": ReviewList(
        "Not handed over",
        "Current certificates with no record of being given to the operator or owner.",
        lambda records: records.not_handed_over(),
    ),
    "suspended": ReviewList(
        "Suspended",
        "Certificates that cannot be relied on until a regulator lifts the suspension.",
        lambda records: records.filter(pk__in=_suspended()),
    ),
    "withdrawn": ReviewList(
        "Withdrawn",
        "Certificates that were withdrawn by their practice or, where it had closed, a regulator.",
        lambda records: records.filter(signed_as(Kind.WITHDRAWN)),
    ),
}


@dataclass(frozen=True, kw_only=True)
class Search:
    """Text matches any part of a number or name, whatever its case, spacing or punctuation."""

    text: str = ""
    examiner: str = ""
    modifier: str = ""
    state: str = ""
    issued_from: date | None = None
    issued_to: date | None = None
    review: str = ""

    def narrow(self, records: RecordQuerySet) -> RecordQuerySet:
        for wanted, columns in self._texts():
            records = records.filter(containing(wanted, columns)) if wanted else records.none()
        return self._apart_from_texts(records)

    def page(self, records: RecordQuerySet, number: int) -> "ResultPage":
        """`result_page` of `narrow`, from the newest matches of each text where those suffice."""
        most = (number - 1) * ROWS_PER_PAGE + COUNT_AHEAD + 1
        if most > _MOST_NEWEST or not all(wanted for wanted, _ in self._texts()):
            return result_page(self.narrow(records), number)
        newest = [newest_containing(*text, most) for text in self._texts()]
        page = result_page(self._apart_from_texts(records.filter(*(q for q, _ in newest))), number)
        if all(is_whole for _, is_whole in newest) or (
            page.has_uncounted and page.number == number
        ):
            return page
        return result_page(self.narrow(records), number)

    def _texts(self) -> list[tuple[str, tuple[str, ...]]]:
        typed = (
            (self.text, COLUMNS),
            (self.examiner, ("find_examiner",)),
            (self.modifier, ("find_modifier",)),
        )
        return [(fold(text), columns) for text, columns in typed if text]

    def _apart_from_texts(self, records: RecordQuerySet) -> RecordQuerySet:
        if self.state:
            records = records.filter(state=self.state)
        if self.issued_from:
            records = records.filter(issued_on__gte=self.issued_from)
        if self.issued_to:
            records = records.filter(issued_on__lte=self.issued_to)
        return REVIEW_LISTS[self.review].select(records) if self.review else records


@dataclass(frozen=True)
class ResultPage:
    records: list[Record]
    number: int
    counted: int
    has_uncounted: bool

    @property
    def first(self) -> int:
        return (self.number - 1) * ROWS_PER_PAGE + 1

    @property
    def last(self) -> int:
        return self.first + len(self.records) - 1

    @property
    def previous_number(self) -> int | None:
        return self.number - 1 or None

    @property
    def next_number(self) -> int | None:
        return self.number + 1 if self.last < self.counted else None


def result_page(records: QuerySet[Record], number: int) -> ResultPage:
    """Newest first. One pass finds the page and counts some way beyond it."""
    start = (number - 1) * ROWS_PER_PAGE
    found = list(records.order_by("-pk").values_list("pk", flat=True)[start:][: COUNT_AHEAD + 1])
    if not found and number > 1:
        return result_page(records, 1)
    shown = list(Record.objects.filter(pk__in=found[:ROWS_PER_PAGE]))
    standings = standings_of(shown)
    for record in shown:
        standing = standings[record.pk]
        vars(record).update(status=standing.status, lodged=bool(standing.lodgement))
    return ResultPage(shown, number, start + min(len(found), COUNT_AHEAD), len(found) > COUNT_AHEAD)
