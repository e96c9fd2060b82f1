"""Writes an audit pack for any set of records."""

import json
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import IO, Any

from django.contrib.staticfiles import finders
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.safestring import SafeString

from calculations.errors import InputError
from certification.models import AccessKind, LedgerEntry, Record, User
from certification.records import ledger
from certification.records.access import log_export
from certification.records.chain import Checkpoint, Kind, read_body
from certification.records.contents import DOCUMENT_TITLES
from certification.records.files import KEYS, file_fault, names_in, open_stored, suppress_damage
from certification.records.gaps import missing_since, record_offset
from certification.records.packs import paths
from certification.records.packs.streaming import ZipStream, chunks_of, spool
from certification.records.reading import in_batches, read_snapshot, standings_of
from certification.records.report import Progress, no_progress
from certification.records.signatures import SigningKey, spaced
from certification.records.signed import signed_index
from certification.records.stamps import with_stamp
from certification.records.standing import Standing

LEDGER_BATCH_ROWS = 900
_RECORDS_GO_HERE = SafeString("<!-- records -->")


def pack_chunks(
    records: QuerySet[Record], *, user: User | None, progress: Progress = no_progress
) -> Iterator[bytes]:
    """The ZIP, piece by piece. What would stop it is raised now, before the first piece."""
    list(names_in(KEYS))  # A bucket that is down must not pass for damage.
    try:
        checkpoint = ledger.latest_checkpoint()
        keyed = ledger.key_entry(at_sequence=checkpoint.sequence) if checkpoint else None
        key = ledger.private_key_of(keyed) if keyed else None
    except (OSError, ValueError, KeyError) as error:
        raise InputError(
            "The pack cannot be signed, as the signing key is missing or damaged. "
            "Tell the administrator."
        ) from error
    if checkpoint is None or key is None:
        raise InputError("There are no records to export.")
    # The ledger only grows, so stopping at the checkpoint gives a consistent view with no lock.
    issued = records.filter(pk__lte=checkpoint.sequence + record_offset())
    return _chunks(issued, with_stamp(checkpoint), key, user, progress)


def _chunks(
    records: QuerySet[Record],
    checkpoint: Checkpoint,
    key: SigningKey,
    user: User | None,
    progress: Progress,
) -> Iterator[bytes]:
    with closing(ZipStream(at=timezone.localtime())) as archive, spool() as sums, spool() as index:
        pack = _Pack(archive, sums, index, checkpoint)
        total = records.count()
        for batch in in_batches(records):
            log_export(records=batch, user=user, kind=AccessKind.EXPORTED)
            standings = standings_of(batch, until=checkpoint.sequence)
            for record in batch:
                yield from pack.add_record(record, standings[record.pk])
                progress("Exporting records", pack.record_count, total)
        yield from pack.add_proof(key, exported_by=user.name if user else "the command line")
        yield from archive.finish()


class _Pack:
    def __init__(
        self, archive: ZipStream, sums: IO[bytes], index: IO[bytes], checkpoint: Checkpoint
    ) -> None:
        self.archive, self.sums, self.index, self.checkpoint = archive, sums, index, checkpoint
        self.record_count = self.damaged_count = 0
        self.awaits_stamp = False
        self.is_included = bytearray(checkpoint.sequence + 1)  # by sequence

    def add_record(self, record: Record, standing: Standing) -> Iterator[bytes]:
        """Damage is marked in the index, and listed by the sealed hash so that any check fails."""
        self.record_count += 1
        happenings, snapshot = standing.happenings, None
        for each in happenings:
            self.is_included[each.sequence] = True
        if not happenings or happenings[0].kind != Kind.ISSUED:
            self._list(f"records/{record.pk}/snapshot.json", record.snapshot_sha256)
            self.damaged_count += 1
            context: dict[str, Any] = {"record": record}
            self.index.write(render_to_string("records/pack/_unsealed.html", context).encode())
            return
        with suppress_damage():
            snapshot = read_snapshot(record)
        details = happenings[0].details
        files = paths.paths_of(record.pk, details, snapshot)
        damaged = {}
        for path, sha256 in files.items():
            self._list(path, sha256)
            file = None
            with suppress_damage():
                file = open_stored(sha256)
            if file is None:
                damaged[path] = f"is left out: the server’s copy {file_fault(sha256) or 'failed'}"
                continue
            with file:
                if (yield from self.archive.add(path, chunks_of(file))) != sha256:
                    damaged[path] = "has been altered since it was sealed: do not rely on it"
        self.damaged_count += bool(damaged)
        context = {
            "damaged": damaged,
            "record": record,
            "standing": standing,
            "folder": paths.folder_of(record.pk, details),
            "documents": DOCUMENT_TITLES,
            "history": snapshot.history if snapshot else [],
            "evidence": [
                (path, path.rpartition("/")[2])
                for path in files
                if "/evidence/" in path and "/previews/" not in path
            ],
        }
        self.index.write(render_to_string("records/pack/_record.html", context).encode())

    def add_proof(self, key: SigningKey, *, exported_by: str) -> Iterator[bytes]:
        now = timezone.now()
        about = {
            "format": paths.PACK_FORMAT,
            "exported_at": now.isoformat(timespec="seconds"),
            "exported_by": exported_by,
            "records": self.record_count,
            "damaged_records": self.damaged_count,
        }
        context = {
            **about,
            "exported_at": now,
            "fingerprint": spaced(key.public.fingerprint),
            "checkpoint": self.checkpoint,
            "missing_since": missing_since(),
            "record_list": _RECORDS_GO_HERE,
        }
        stylesheet = Path(str(finders.find("records/pack.css")))
        contents: dict[str, Iterable[bytes]] = {
            paths.INDEX: self._index_chunks(context),
            paths.STYLESHEET: [stylesheet.read_bytes()],
            paths.ABOUT: [json.dumps(about, indent=2).encode()],
            paths.LEDGER: self._ledger_chunks(),
            paths.CHECKPOINT: [self.checkpoint.to_bytes()],
            paths.CERTIFICATE: [key.public.pem.encode()],
        }
        for path, chunks in contents.items():
            self._list(path, (yield from self.archive.add(path, chunks)))
        sums_sha256 = yield from self.archive.add(paths.SUMS, chunks_of(self.sums))
        yield from self.archive.add(paths.SUMS_SIGNATURE, [key.sign_hash(sums_sha256)])

    def _list(self, path: str, sha256: str) -> None:
        self.sums.write(f"{sha256}  {path}\n".encode())

    def _index_chunks(self, context: dict[str, Any]) -> Iterator[bytes]:
        top, bottom = render_to_string("records/pack/index.html", context).split(_RECORDS_GO_HERE)
        yield top.encode()
        yield from chunks_of(self.index)
        yield bottom.encode()

    def _ledger_chunks(self) -> Iterator[bytes]:
        """A line for every entry. Of another record's, only its salted digest."""
        for body in signed_index().installation:
            if body["sequence"] <= self.checkpoint.sequence:
                self.is_included[body["sequence"]] = True
        for start in range(1, self.checkpoint.sequence + 1, LEDGER_BATCH_ROWS):
            end = min(start + LEDGER_BATCH_ROWS - 1, self.checkpoint.sequence)
            entries = LedgerEntry.objects.filter(pk__range=(start, end))
            rows = list(entries.values_list("pk", "kind", "record", "digest"))
            shown = [pk for pk, kind, number, _ in rows if self._wants(pk, kind, number)]
            bodies = dict(LedgerEntry.objects.filter(pk__in=shown).values_list("pk", "body"))
            lines = (
                json.dumps({"body": bodies[pk]} if self._shows(pk, bodies) else {"digest": digest})
                + "\n"
                for pk, _, _, digest in rows
            )
            yield "".join(lines).encode()

    def _wants(self, sequence: int, kind: str, number: int | None) -> bool:
        """Asked in order. Of the many stamps, the first after an included entry is enough."""
        if self.is_included[sequence]:
            self.awaits_stamp = True
            return True
        if kind == Kind.STAMPED:
            is_wanted, self.awaits_stamp = self.awaits_stamp, False
            return is_wanted
        return number is None

    def _shows(self, sequence: int, bodies: dict[int, str]) -> bool:
        """A row filed under no record may be another record's all the same."""
        with suppress(KeyError, ValueError):
            return bool(self.is_included[sequence]) or read_body(bodies[sequence])["record"] is None
        return False
