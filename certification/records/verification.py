"""Checks the store against its ledger, and names whatever differs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from django.db import connection
from django.db.models import Exists, OuterRef, Q

from certification.documents.snapshot import Snapshot
from certification.models import Evidence, LedgerEntry, LedgerHead, Record, RecordFile
from certification.records import clock, ledger, search_index, triggers
from certification.records.chain import (
    GENESIS_HASH,
    Checkpoint,
    Kind,
    checkpoint_statement,
    key_in,
    link_hash,
)
from certification.records.contents import (
    SealedFile,
    index_sha256,
    sealed_files,
    search_columns,
)
from certification.records.files import KEYS, file_fault, read_stored, suppress_damage
from certification.records.gaps import Gap, Outcome, gaps_in
from certification.records.hashing import sha256_of
from certification.records.health import moment_text
from certification.records.reading import consistent_read, in_batches, standing_of
from certification.records.report import MAX_PROBLEMS_KEPT, Progress, Report, no_progress
from certification.records.signatures import PublicKey
from certification.records.stamp_history import StampHistory
from certification.records.succession import KeyHistory


def verify_store(*, against: Checkpoint | None = None, progress: Progress = no_progress) -> Report:
    """Every entry, record, file and key. It writes nothing, and the server may be running."""
    report = Report()
    with consistent_read():
        total = LedgerEntry.objects.count()
        walk = _Walk(report)
        for entries in in_batches(LedgerEntry.objects.all()):
            bodies = [body for entry in entries if (body := walk.step(entry))]
            _check_records([body for body in bodies if body["kind"] == Kind.ISSUED], report)
            progress("Verifying ledger entries", report.entries, total)
        walk.finish()
        gaps = gaps_in(walk.restores)
        report.notes += map(_gap_note, gaps)
        _check_ends(walk, against, gaps, report)
        _check_strays(report)
        if report.is_intact:
            report.checkpoint = ledger.latest_checkpoint()
        if absent := triggers.missing(connection):
            report.problem(
                f"The database has lost triggers that guard sealed rows ({', '.join(absent[:3])}"
                f"{', …' if absent[3:] else ''}). `tailshaft manage migrate` puts them back."
            )
    return report


def verify_record(record: Record, *, with_files: bool = True) -> Report:
    """One record's search columns, own ledger entries and files: quick enough for its page."""
    report = Report()
    issuing = None
    standing = standing_of(record)
    signed = [each.sequence for each in standing.happenings]
    for entry in LedgerEntry.objects.filter(Q(record=record) | Q(pk__in=signed)):
        key = _key_at(entry.sequence)
        body = _checked_body(entry, key, report)
        if body and (body["kind"], body["record"]) == (Kind.ISSUED, record.pk):
            issuing = body
            report.fingerprint = key.fingerprint if key else ""
    if issuing:
        _check_records([issuing], report, with_files=with_files)
    else:
        report.problem(f"Record {record.pk} has no sound ledger entry.")
    with consistent_read():
        head = LedgerHead.objects.first()
        if head is None or LedgerEntry.objects.count() != head.sequence:
            report.problem("Entries are missing from the ledger; one may concern this record.")
    if report.is_intact and not standing.is_confirmed:
        report.problem("A ledger entry is damaged, and it may concern this record.")
    return report


class _Walk:
    """Follows the chain from its start, keeping only the last link and the key in force."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.sequence = 0
        self.entry_hash = GENESIS_HASH
        self.key: PublicKey | None = None
        self.at: datetime | None = None
        self.restores: list[dict[str, Any]] = []
        self.keys, self.stamps = KeyHistory(report), StampHistory(report)
        self.key_faults: dict[str, str] = {}

    def step(self, entry: LedgerEntry) -> dict[str, Any] | None:
        first, last = self.sequence + 1, entry.sequence - 1
        if first == last:
            self.report.problem(f"Ledger entry {first} is missing.")
        elif first < last:
            self.report.problem(f"Ledger entries {first} to {last} are missing.")
        elif entry.previous_hash != self.entry_hash:
            self.report.problem(f"Ledger entry {entry.sequence} does not follow the one before.")
        self.sequence, self.entry_hash = entry.sequence, entry.entry_hash

        if entry.kind == Kind.KEY:
            self.key = _key_of(entry)
        body = _checked_body(entry, self.key, self.report)
        if body and self.key and body["kind"] == Kind.KEY:
            self._check_key(body)
        if body and body["kind"] == Kind.STAMPED:
            self.stamps.meet(body, previous_hash=entry.previous_hash)
        if body:
            self._check_time(body)
            if body["kind"] in (Kind.RESTORED, Kind.RECOVERED):
                self.restores.append(body)
        return body

    def _check_time(self, body: dict[str, Any]) -> None:
        """A note, not a problem: nothing was altered, and nothing could ever mend it."""
        earlier, self.at = self.at, datetime.fromisoformat(body["at"])
        if (
            earlier
            and self.at < earlier - clock.SKEW
            and len(self.report.notes) < MAX_PROBLEMS_KEPT
        ):
            confirmed = ", when the date was confirmed" if body["kind"] == Kind.CLOCK else ""
            self.report.notes.append(
                f"Time runs backwards at ledger entry {body['sequence']}: from "
                f"{moment_text(earlier)} to {moment_text(self.at)}{confirmed}. The clock was wrong "
                "on one side of it: check the dates of the certificates there."
            )

    def _check_key(self, body: dict[str, Any]) -> None:
        try:
            fingerprint = self.keys.meet(body).fingerprint
        except ValueError:
            self.report.problem(f"Ledger entry {body['sequence']} does not hold a key.")
            return
        self.report.meet_key(fingerprint)
        # Whoever can write to the database alone could enter a key, but not put it in the store.
        name = ledger.key_file_name(fingerprint)
        if fault := file_fault(str(body["details"].get("file_sha256")), store=KEYS, name=name):
            self.key_faults[fingerprint] = f"The signing key keys/{name} {fault}."

    def finish(self) -> None:
        """Only a later key can say that one was lost, so the last must always be in the store."""
        for fingerprint, fault in self.key_faults.items():
            if fingerprint not in self.keys.lost or fingerprint == self.report.fingerprint:
                self.report.problem(
                    f"{fault} Put it back from a backup, or record its loss with "
                    "`tailshaft manage signing_key --new`."
                )
        self.stamps.finish()


def _key_of(entry: LedgerEntry) -> PublicKey | None:
    try:
        return key_in(entry.read())
    except ValueError:
        return None


def _key_at(sequence: int) -> PublicKey | None:
    entry = ledger.key_entry(at_sequence=sequence)
    return _key_of(entry) if entry else None


def _checked_body(
    entry: LedgerEntry, key: PublicKey | None, report: Report
) -> dict[str, Any] | None:
    """The entry's body, or None if it cannot be trusted."""
    report.entries += 1
    name = f"Ledger entry {entry.sequence}"
    digest = sha256_of(str(entry.body).encode())
    try:
        if (digest, link_hash(entry.previous_hash, digest)) != (entry.digest, entry.entry_hash):
            raise ValueError
        body = entry.read()
    except ValueError:
        report.problem(f"{name} has been edited: it no longer matches its hash.")
        return None
    if body["sequence"] != entry.sequence:
        report.problem(f"{name} is out of order: it was written as entry {body['sequence']}.")
        return None
    if (body["kind"], body["record"]) != (entry.kind, entry.record_id):
        report.problem(f"{name} has been edited: it is filed under another kind or record.")
    statement = checkpoint_statement(entry.sequence, entry.entry_hash)
    if key and not key.signed_as_text(statement, entry.signature):
        report.problem(f"{name} does not bear the signature of the installation's key.")
        return None
    if key is None:
        report.problem(f"{name} cannot be checked: the entry with its key is missing or damaged.")
    return body


def _check_records(
    issuings: Sequence[dict[str, Any]], report: Report, *, with_files: bool = True
) -> None:
    numbers = [body["record"] for body in issuings]
    try:
        rows = {row["id"]: row for row in Record.objects.filter(pk__in=numbers).values()}
    except (ValueError, TypeError):  # SQLite lets any text into a date column.
        if len(issuings) == 1:
            report.problem(f"Record {numbers[0]}: a column has been edited, and cannot be read.")
        else:
            for body in issuings:
                _check_records([body], report)
        return
    disposals = LedgerEntry.objects.filter(kind=Kind.DISPOSED, record__in=numbers).order_by()
    disposed = set(disposals.values_list("record", flat=True))
    listed = defaultdict(list)
    files = RecordFile.objects.filter(record__in=numbers)
    for number, *file in files.values_list("record", "role", "name", "sha256"):
        listed[number].append(SealedFile(*file))

    for body in issuings:
        number, details = body["record"], body["details"]
        name = f"Record {number} (certificate {details.get('certificate_number')})"
        if number in disposed and number not in rows:
            continue
        report.records += 1
        try:
            faults, sealed = _row_faults(details, rows.get(number), listed[number])
        except (KeyError, TypeError, ValueError, AttributeError):
            faults = ["its snapshot or ledger entry is not in a form that this version knows"]
            sealed = []
        if with_files:
            report.files += len(sealed)
            faults += _file_faults(sealed)
        for fault in faults:
            report.problem(f"{name}: {fault}.")


def _row_faults(
    details: dict[str, Any], row: Any, listed: list[SealedFile]
) -> tuple[list[str], list[SealedFile]]:
    """What is wrong with a record's rows, and the files that were really sealed."""
    as_sealed = (details["index_sha256"], details["snapshot_sha256"])
    if row and (index_sha256(row, listed), row["snapshot_sha256"]) == as_sealed:
        return [], listed
    snapshot = _snapshot_of(details)
    files = sealed_files(details, snapshot)
    if row is None:
        return ["its row has been removed from the database"], files
    edits = list(_edits(row, listed, details, snapshot)) if snapshot else []
    return edits or ["its search columns or its list of files have been edited"], files


def _file_faults(files: list[SealedFile]) -> Iterator[str]:
    for file in files:
        if fault := file_fault(file.sha256):
            yield f"{file.title} {fault} (files/{file.sha256[:2]}/{file.sha256})"


def _snapshot_of(details: dict[str, Any]) -> Snapshot | None:
    with suppress_damage():
        return Snapshot.read(read_stored(details["snapshot_sha256"]))
    return None


def _edits(
    row: dict[str, Any], listed: list[SealedFile], details: dict[str, Any], snapshot: Snapshot
) -> Iterator[str]:
    expected = {**search_columns(snapshot), "snapshot_sha256": details["snapshot_sha256"]}
    for column, value in expected.items():
        if row[column] != value:
            yield f"the column {column} reads {row[column]!r}, but {value!r} was sealed"
    if sorted(listed) != sorted(sealed_files(details, snapshot)):
        yield "its list of files has been edited"


def _gap_note(gap: Gap) -> str:
    if gap.is_open:
        state = "Later changes may be missing: see `tailshaft recover`."
    elif Outcome.LOSS_ACCEPTED in gap.outcomes:
        state = "The loss of later changes has been accepted."
    else:
        state = "No later change is known to be missing."
    return (
        f"Restored on {moment_text(gap.restored_at)} (ledger entry {gap.sequence}), as things "
        f"stood on {moment_text(gap.since)}. {state}"
    )


def _check_ends(walk: _Walk, against: Checkpoint | None, gaps: list[Gap], report: Report) -> None:
    head = LedgerHead.objects.first() or LedgerHead()
    if head.sequence > walk.sequence:
        report.problem(
            f"The ledger ends at entry {walk.sequence}, but its head is at {head.sequence}: "
            "its tail has been cut off."
        )
    elif (head.sequence, head.entry_hash) != (walk.sequence, walk.entry_hash):
        report.problem("The ledger's head does not match its last entry.")
    if against and any(gap.has_brought_back(against) for gap in gaps):
        report.notes.append(
            f"The checkpoint at entry {against.sequence} is of the ledger that was lost before a "
            "restore. All of its entries have been brought back, under new numbers."
        )
    elif against:
        there = LedgerEntry.objects.filter(pk=min(against.sequence, walk.sequence)).first()
        report.compare(
            against, length=walk.sequence, hash_there=there.entry_hash if there else None
        )


def _check_strays(report: Report) -> None:
    """Rows that the ledger does not know, and evidence that no record has sealed yet."""
    issuing = LedgerEntry.objects.filter(record=OuterRef("pk"), kind=Kind.ISSUED)
    for number in Record.objects.filter(~Exists(issuing)).values_list("pk", flat=True).iterator():
        report.problem(f"Record {number} has no ledger entry.")
    for number in search_index.unindexed(MAX_PROBLEMS_KEPT):
        report.problem(f"Record {number} does not match the search index, so search may miss it.")
    sealed = RecordFile.objects.filter(sha256=OuterRef("sha256"))
    for batch in in_batches(Evidence.objects.filter(~Exists(sealed))):
        for item in batch:
            for sha256 in filter(None, (item.sha256, item.preview_sha256)):
                report.files += 1
                if fault := file_fault(sha256):
                    report.problem(
                        f"Job {item.modification.reference}: evidence {item.file_name} {fault} "
                        f"(files/{sha256[:2]}/{sha256})."
                    )
