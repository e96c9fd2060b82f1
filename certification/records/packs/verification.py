"""Checks an audit pack with no server and no database.

The signed SHA256SUMS shows that the pack is as it was exported. The ledger shows that each
record in it is as it was issued.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from calculations.errors import InputError
from certification.documents.snapshot import LaterFormatError, Snapshot
from certification.records.chain import (
    GENESIS_HASH,
    Checkpoint,
    Kind,
    link_hash,
    read_body,
    read_stamp,
)
from certification.records.hashing import json_object, sha256_of
from certification.records.packs import paths
from certification.records.packs.reading import DamagedPackError, PackReader
from certification.records.packs.scratch import ScratchDict
from certification.records.report import Progress, Report, no_progress, printable
from certification.records.signatures import PublicKey
from certification.records.stamp_history import StampHistory
from certification.records.succession import KeyHistory

MAX_SNAPSHOT_BYTES = 64 * 1024 * 1024
MAX_NOTES = 20
_SUMS_LINE = re.compile(rb"([0-9a-f]{64})  ([!-~]+)")
_MALFORMED = (KeyError, TypeError, ValueError, AttributeError)


def verify_pack(
    file: IO[bytes], *, against: Checkpoint | None = None, progress: Progress = no_progress
) -> Report:
    """InputError if this is no pack at all; otherwise every fault is in the report."""
    report = Report()
    with _noting_damage(report):
        check = _Check(PackReader(file), report)
        with _noting_damage(report):
            check.files(progress)
        with _noting_damage(report):
            check.signature()
        check.ledger(against)
    return report


def checkpoint_in(file: IO[bytes]) -> Checkpoint:
    try:
        return Checkpoint.from_bytes(PackReader(file).read(paths.CHECKPOINT))
    except DamagedPackError as error:
        raise InputError(printable(f"The pack has no usable checkpoint: {error}")) from None


@contextmanager
def _noting_damage(report: Report) -> Iterator[None]:
    try:
        yield
    except DamagedPackError as error:
        if printable(str(error)) not in report.problems:
            report.problem(str(error))


class _Check:
    def __init__(self, pack: PackReader, report: Report) -> None:
        self.pack, self.report = pack, report
        self.listed = ScratchDict[str]()  # path → hash, until the ledger accounts for it
        self.faulty = ScratchDict[None]()
        self.ledger_keys: list[str] = []
        self.keys, self.stamps = KeyHistory(report), StampHistory(report)

    def files(self, progress: Progress) -> None:
        total = len(self.pack.members) - 2  # The list and its signature are not in the list.
        for number, line in enumerate(self.pack.lines(paths.SUMS), start=1):
            match = _SUMS_LINE.fullmatch(line)
            if match is None or match[2].decode() in self.listed:
                raise DamagedPackError(f"{paths.SUMS} has been altered, at line {number}.")
            sha256, name = match[1].decode(), match[2].decode()
            self.listed[name] = sha256
            self.report.files += 1
            try:
                if self.pack.sha256(name) != sha256:
                    raise DamagedPackError(f"{name} has been altered.")
            except DamagedPackError as error:
                self.faulty[name] = None
                self.report.problem(str(error))
            progress("Verifying files", number, max(number, total))
        for name in self.pack.members:
            if name not in self.listed and name not in (paths.SUMS, paths.SUMS_SIGNATURE):
                self.report.problem(f"{name} has been added: it is not in {paths.SUMS}.")

    def signature(self) -> None:
        try:
            key = PublicKey.from_pem(self.pack.read(paths.CERTIFICATE).decode())
        except ValueError:
            raise DamagedPackError(f"{paths.CERTIFICATE} has been altered.") from None
        self.report.fingerprint = key.fingerprint
        signature = self.pack.read(paths.SUMS_SIGNATURE)
        if not key.signed_hash(self.pack.sha256(paths.SUMS), signature):
            raise DamagedPackError(
                f"{paths.SUMS_SIGNATURE} is not this key's signature of {paths.SUMS}: "
                "one of the three has been altered."
            )
        try:
            is_known = json_object(self.pack.read(paths.ABOUT)).get("format") == paths.PACK_FORMAT
        except ValueError:
            is_known = False
        if not is_known and self.report.is_intact:
            raise InputError("The pack is in a format that needs a later version of Tailshaft.")

    def ledger(self, against: Checkpoint | None) -> None:
        report = self.report
        entry_hash, hash_there = GENESIS_HASH, None
        for line in self.pack.lines(paths.LEDGER):
            report.entries += 1
            entry_hash = link_hash(entry_hash, self._entry(line, entry_hash))
            if against and report.entries == against.sequence:
                hash_there = entry_hash
        try:
            checkpoint = Checkpoint.from_bytes(self.pack.read(paths.CHECKPOINT))
        except InputError as error:
            raise DamagedPackError(f"{paths.CHECKPOINT}: {error}") from None
        if (report.entries, entry_hash) != (checkpoint.sequence, checkpoint.entry_hash):
            report.problem(
                f"{paths.LEDGER} does not lead to the signed checkpoint: an entry has been "
                "edited, removed or reordered."
            )
        signers = {checkpoint.key.fingerprint, *(self.ledger_keys[-1:] or [""])}
        if report.fingerprint and signers != {report.fingerprint}:
            report.problem("The pack has been signed again, by a key that is not its ledger's.")
        report.earlier_fingerprints = [key for key in self.ledger_keys if key != report.fingerprint]
        for name in self.listed:
            if name.startswith("records/") and name not in self.faulty:
                report.problem(f"{name} is not part of any record that the ledger shows.")
        if against:
            report.compare(against, hash_there=hash_there, length=report.entries)
        if report.is_intact:
            report.checkpoint = checkpoint
            self.stamps.finish()
            if checkpoint.timestamp:
                stamp = read_stamp(checkpoint.timestamp, checkpoint.sequence, entry_hash)
                report.note(f"The pack's checkpoint was stamped {stamp}.")

    def _entry(self, line: bytes, previous_hash: str) -> str:
        """Checks one line of the ledger, and gives its digest."""
        number = self.report.entries
        try:
            fields = json_object(line)
            if "body" not in fields:
                return str(fields["digest"])
            body = read_body(fields["body"])
            if body["sequence"] != number:
                self.report.problem(f"{paths.LEDGER}: entry {body['sequence']} is out of order.")
            if body["kind"] == Kind.KEY:
                self.ledger_keys.append(self.keys.meet(body).fingerprint)
            elif body["kind"] == Kind.STAMPED:
                self.stamps.meet(body, previous_hash=previous_hash)
            elif body["kind"] == Kind.ISSUED:
                self._record(body["record"], body["details"])
            elif body["kind"] in (Kind.SUPERSEDED, Kind.WITHDRAWN, Kind.SUSPENDED, Kind.REINSTATED):
                self._note_status(body)
            return sha256_of(fields["body"].encode())
        except _MALFORMED:
            raise DamagedPackError(f"{paths.LEDGER} has been altered, at entry {number}.") from None

    def _note_status(self, body: dict[str, Any]) -> None:
        notes = self.report.notes
        if len(notes) < MAX_NOTES:
            lifted = "has had a suspension lifted" if body["kind"] == Kind.REINSTATED else ""
            notes.append(f"Record {body['record']} {lifted or 'has been ' + body['kind']}.")
        elif len(notes) == MAX_NOTES:
            notes.append(f"{paths.INDEX} shows the others that are not current.")

    def _record(self, number: int, details: dict[str, Any]) -> None:
        self.report.records += 1
        name = f"{paths.folder_of(number, details)}/snapshot.json"
        snapshot = None
        if self.listed.get(name) == details["snapshot_sha256"] and name not in self.faulty:
            data = json_object(self.pack.read(name, MAX_SNAPSHOT_BYTES))
            try:
                snapshot = Snapshot.read(data)
            except LaterFormatError as error:
                self.report.problem(f"{name}: {error}")
        for path, sealed in paths.paths_of(number, details, snapshot).items():
            listed = self.listed.pop(path, None)
            if listed is None and path not in self.pack.members:
                self.report.problem(f"{path} is missing.")
            elif listed not in (None, sealed):
                self.report.problem(f"{path} is not the file that was sealed.")
