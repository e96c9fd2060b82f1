"""Bringing in what a restore lost, or accepting the loss.

The restore's own entry took the place of the first lost one. So each lost entry is written again
at the ledger's end, with its own actor and details, and a note of where and when it first stood.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import IO, Any

from django.conf import settings
from django.db import transaction

from calculations.errors import InputError
from certification.documents.snapshot import Snapshot
from certification.ledger_entries import ENTRY_REFERENCES
from certification.models import LedgerEntry, Record, User
from certification.procedure.recovering import merging
from certification.procedure.recovering.reinstating import close_job, reinstate, reserve_numbers
from certification.records import clock, ledger
from certification.records.afterwards import carry_suspensions, required_reason
from certification.records.backups.branches import lost_branches
from certification.records.backups.copied import fetch_files, read_entry
from certification.records.backups.freshness import silence_note
from certification.records.backups.place import Place
from certification.records.chain import (
    GENESIS_HASH,
    Checkpoint,
    Kind,
    checkpoint_statement,
    key_in,
    link_hash,
    read_body,
)
from certification.records.files import read_stored, store_bytes
from certification.records.gaps import Gap, Outcome, all_gaps
from certification.records.hashing import json_object, sha256_of
from certification.records.packs import paths
from certification.records.packs.reading import PackReader
from certification.records.packs.verification import MAX_SNAPSHOT_BYTES, verify_pack
from certification.records.reading import read_snapshot
from certification.records.signatures import PublicKey
from certification.records.signed import Body, signed_index

MAX_FILE_BYTES = 256 * 1024 * 1024


@dataclass
class Recovery:
    """What one source gave."""

    actor: User | None
    entries: int = 0
    notes: list[str] = field(default_factory=list)
    back: set[int] = field(default_factory=set)  # lost entries, by their old sequence
    _moved: dict[tuple[int, int], int] = field(default_factory=dict)  # record, old sequence → new
    _suspended: set[int] = field(default_factory=set)  # records

    @property
    def summary(self) -> str:
        return f"{self.entries} ledger {'entry' if self.entries == 1 else 'entries'} brought in."

    def begin_branch(self) -> None:
        """Each restore lost entries of its own, though their numbers may be the same."""
        self.back.clear()
        self._moved.clear()

    def bring_back(self, body: Body, digest: str, copied: dict[str, Any] | None = None) -> None:
        """For an entry about a record, its files must be in the store."""
        number, old = body["record"], body["sequence"]
        if body["kind"] == Kind.KEY:
            self.notes.append(
                "The signing key was changed after the backup, and the earlier one is in use "
                "again. Change it once more with `tailshaft manage signing_key`."
            )
        # A disposal is not repeated: the record stays until it is disposed of again.
        if number is not None and body["kind"] != Kind.DISPOSED:
            first = body.get("recovered") or {"sequence": old, "digest": digest, "at": body["at"]}
            try:
                with transaction.atomic():
                    new = _place_of(first) or self._write_again(body, first, copied)
            except (ValueError, FileNotFoundError) as error:
                self._give_up(body, error)
                return
            self._moved[number, old] = new
        self.back.add(old)

    def _write_again(self, body: Body, first: Body, copied: dict[str, Any] | None) -> int:
        number, details = body["record"], dict(body["details"])
        is_merged = bool(copied and copied["job"] and merging.merge(copied))
        if body["kind"] == Kind.ISSUED:
            record = reinstate(body)
            if not is_merged:
                close_job(record, read_snapshot(record))
            self.notes += _doubles(record)
        elif not Record.objects.filter(pk=number).exists():
            raise ValueError("its record is not here")
        for name in details.keys() & ENTRY_REFERENCES:
            details[name] = self._moved.get((number, details[name]), details[name])
        said = {"kind": body["kind"], "record": number, "actor": body["actor"], "details": details}
        entry = ledger.append_body({**said, "recovered": first})
        if body["kind"] == Kind.SUSPENDED:
            self._suspended.add(number)
        self.entries += 1
        return entry.sequence

    def _give_up(self, body: Body, error: Exception) -> None:
        self.notes.append(
            f"Lost entry {body['sequence']} ({body['kind']}, record {body['record']}) could not "
            f"be brought in: {error}."
        )
        if body["kind"] == Kind.ISSUED and isinstance(error, ValueError):
            reserve_numbers(Snapshot.read(read_stored(body["details"]["snapshot_sha256"])), None)

    def conclude(self, gap: Gap, outcome: Outcome, **found: Any) -> None:
        for record in Record.objects.filter(pk__in=self._suspended).order_by("pk"):
            _suspend_corrections(record)
        details = {**found, "restore": gap.sequence, "outcome": outcome, "back": _runs(self.back)}
        if not any(body["details"] == details for body in gap.recoveries):
            ledger.append(kind=Kind.RECOVERED, record_id=None, actor=self.actor, details=details)


def _suspend_corrections(record: Record) -> None:
    """One that was issued while the suspension was lost has not inherited it."""
    while correction := Record.objects.filter(supersedes=record.pk).first():
        carry_suspensions(corrected=record, correction=correction)
        record = correction


def _place_of(first: Body) -> int | None:
    """Where the ledger already has this entry, as it was first written or as brought back."""
    same = LedgerEntry.objects.filter(pk=first["sequence"], digest=first["digest"])
    return first["sequence"] if same.exists() else signed_index().recovered.get(first["digest"])


def _doubles(record: Record) -> list[str]:
    others = Record.objects.filter(pk__gt=record.pk, modification=record.modification_id)
    alike = Record.objects.filter(certificate_number=record.certificate_number, state=record.state)
    return [
        f"{record} is back as record {record.pk}, but record {other.pk} has been issued {how}. "
        "The examiner should withdraw one of them."
        for found, how in (
            (others, "for the same job"),
            (alike.exclude(modification=record.modification_id), "with the same number"),
        )
        for other in found
    ]


def _runs(numbers: set[int]) -> list[list[int]]:
    """
    >>> _runs({4, 5, 6, 9})
    [[4, 6], [9, 9]]
    """
    starts = sorted(n for n in numbers if n - 1 not in numbers)
    ends = sorted(n for n in numbers if n + 1 not in numbers)
    return [list(run) for run in zip(starts, ends, strict=True)]


def _locked_gaps() -> list[Gap]:
    ledger.lock_head()
    clock.require_sound()
    if gaps := all_gaps():
        return gaps
    raise InputError("This installation has never been restored, so there is nothing to bring in.")


def _own_keys() -> list[PublicKey]:
    return [key_in(body) for body in signed_index().of_kind(Kind.KEY)]


def _require_own_key(fingerprints: Iterable[str], trusted: str) -> None:
    if {trusted, *(key.fingerprint for key in _own_keys())}.isdisjoint(fingerprints):
        raise InputError(
            "It is not signed with a key of this installation. If the key was changed after the "
            "backup, give the newer one's fingerprint to `tailshaft recover --fingerprint`."
        )


@transaction.atomic
def from_second_copy(*, actor: User | None) -> Recovery:
    if not settings.SECOND_PLACE:
        raise InputError("No second place is set. TAILSHAFT_SECOND_PLACE names it.")
    gaps, place, recovery = _locked_gaps(), Place.own(), Recovery(actor)
    branches = lost_branches(place, gaps) if place else []
    if place is None or not any(branch.is_lost for branch in branches):
        raise InputError("The second place holds nothing that is missing here.")
    keys = _own_keys()
    for branch in branches:
        recovery.begin_branch()
        for found in filter(None, (read_entry(place, each) for each in branch.entries)):
            entry = found.entry
            if entry.kind == Kind.KEY:
                keys.append(key_in(found.body))  # The place holds the private keys: it is trusted.
            statement = checkpoint_statement(entry.sequence, entry.entry_hash)
            if any(key.signed_as_text(statement, entry.signature) for key in keys):
                fetch_files(place, found.copied["files"])
                recovery.bring_back(found.body, entry.digest, found.copied)
        outcome = Outcome.SECOND_COPY if branch.was_fresh else Outcome.FOUND
        recovery.conclude(branch.gap, outcome, sequence=branch.end)
        if branch.gap.is_open and not branch.was_fresh:
            recovery.notes.append(silence_note(branch.up_to_date_at))
    return recovery


@transaction.atomic
def from_checkpoint(checkpoint: Checkpoint, *, actor: User | None, trusted: str = "") -> Recovery:
    """It holds no entry, but shows how many there were."""
    gaps, recovery = _locked_gaps(), Recovery(actor)
    _require_own_key([checkpoint.key.fingerprint], trusted)
    if LedgerEntry.objects.filter(
        pk=checkpoint.sequence, entry_hash=checkpoint.entry_hash
    ).exists():
        recovery.notes.append("The ledger already has everything up to this checkpoint.")
    else:
        gap = next((g for g in reversed(gaps) if g.sequence <= checkpoint.sequence), gaps[-1])
        recovery.conclude(
            gap, Outcome.FOUND, sequence=checkpoint.sequence, hash=checkpoint.entry_hash
        )
    return recovery


def from_pack(file: IO[bytes], *, actor: User | None, trusted: str = "") -> Recovery:
    report = verify_pack(file)
    if not report.is_intact:
        raise InputError(f"The pack fails verification: {report.problems[0]}")
    pack, recovery = PackReader(file), Recovery(actor)
    with transaction.atomic():
        gaps = _locked_gaps()
        _require_own_key([report.fingerprint, *report.vouching_fingerprints], trusted)
        entry_hash, fork = GENESIS_HASH, None
        for sequence, line in enumerate(pack.lines(paths.LEDGER), start=1):
            fields = json_object(line)
            digest = sha256_of(fields["body"].encode()) if "body" in fields else fields["digest"]
            entry_hash = link_hash(entry_hash, digest)
            if not fork and sequence in (1, *(gap.sequence for gap in gaps)):
                is_same = LedgerEntry.objects.filter(pk=sequence, entry_hash=entry_hash).exists()
                fork = None if is_same else sequence
            if fork == 1:
                raise InputError("The pack is another installation's.")
            if fork and "body" in fields:
                body = read_body(fields["body"])
                if body["kind"] == Kind.ISSUED:
                    _store_files(pack, body)
                recovery.bring_back(body, digest)
        for gap in gaps:
            if gap.sequence == fork:
                recovery.conclude(gap, Outcome.FOUND, sequence=report.entries, hash=entry_hash)
    return recovery


def _store_files(pack: PackReader, issuing: Body) -> None:
    number, details = issuing["record"], issuing["details"]
    snapshot = pack.read(f"{paths.folder_of(number, details)}/snapshot.json", MAX_SNAPSHOT_BYTES)
    for path in paths.paths_of(number, details, Snapshot.read(snapshot)):
        store_bytes(pack.read(path, MAX_FILE_BYTES))


@transaction.atomic
def declare_complete(*, actor: User | None) -> None:
    """The administrator's word that the lost machine wrote nothing that is not back."""
    for gap in _locked_gaps():
        if Outcome.LOSS_ACCEPTED in gap.outcomes and gap.missing:
            continue
        if gap.missing:
            raise InputError(
                f"The lost ledger had {len(gap.missing)} more entries than have come back. "
                "Bring them in, or accept the loss."
            )
        if Outcome.COMPLETE not in gap.outcomes:
            Recovery(actor).conclude(gap, Outcome.COMPLETE)


@transaction.atomic
def accept_loss(*, actor: User | None, reason: str) -> None:
    for gap in _locked_gaps():
        if gap.is_open:
            Recovery(actor).conclude(gap, Outcome.LOSS_ACCEPTED, reason=required_reason(reason))
