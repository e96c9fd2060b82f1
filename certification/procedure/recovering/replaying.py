"""Replays the second place's later entries onto a backup."""

from contextlib import suppress
from itertools import groupby

from django.db import transaction

from certification.models import LedgerHead, Record
from certification.procedure.disposing import remove_disposed
from certification.procedure.recovering import merging
from certification.procedure.recovering.reinstating import reinstate
from certification.records import ledger
from certification.records.backups.copied import fetch_files, read_entry
from certification.records.backups.place import Place
from certification.records.chain import Kind


@transaction.atomic
def replay(place: Place) -> None:
    """Continues the ledger with the very entries that followed, so old checkpoints still agree."""
    head = ledger.lock_head()
    for _, rivals in groupby(place.entries_from(head.sequence + 1), lambda each: each.sequence):
        read = filter(None, (read_entry(place, stored) for stored in rivals))
        following = [each for each in read if each.entry.previous_hash == head.entry_hash]
        if not following:
            return
        # Where an earlier restore forked the ledger, recovery brings in the other branch.
        found = min(following, key=lambda each: each.entry.kind == Kind.RESTORED)
        entry = found.entry
        fetch_files(place, found.copied["files"])
        if found.copied["job"]:
            merging.overwrite(found.copied)
        if entry.kind == Kind.ISSUED:
            with suppress(FileNotFoundError):  # It has since been disposed of, or verify names it.
                reinstate(found.body)
        entry.save(force_insert=True)
        head.sequence, head.entry_hash = entry.sequence, entry.entry_hash
        LedgerHead.objects.update(sequence=head.sequence, entry_hash=head.entry_hash)
        if entry.kind == Kind.DISPOSED:
            for record in Record.objects.filter(pk=entry.record_id or 0):
                remove_disposed(record)
