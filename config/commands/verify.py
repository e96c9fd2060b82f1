"""`tailshaft verify`: the whole store, or one audit pack with no database."""

import argparse
from pathlib import Path

from calculations.errors import InputError
from certification.records.chain import Checkpoint
from certification.records.console import print_report, report_json, showing_progress
from certification.records.packs.verification import checkpoint_in, verify_pack
from certification.records.report import Progress, Report
from certification.records.signatures import read_fingerprint
from config.commands import EXIT_GOOD, EXIT_NOT_GOOD, print_json, read_input
from config.commands._store import naming_outside_faults, open_input, open_installation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pack", nargs="?", type=Path, metavar="PACK.zip", help="an audit pack")
    parser.add_argument(
        "--checkpoint",
        type=Path,
        metavar="FILE",
        help="an earlier checkpoint or audit pack that the ledger must agree with",
    )
    parser.add_argument("--fingerprint", metavar="HEX", help="fail unless this is the signing key")
    parser.add_argument(
        "--save-checkpoint", type=Path, metavar="FILE", help="if all is intact, write a checkpoint"
    )
    parser.add_argument("--json", action="store_true", help="print the report as JSON")


def run(arguments: argparse.Namespace) -> int:
    against = _read_checkpoint(arguments.checkpoint) if arguments.checkpoint else None
    expected = None if arguments.fingerprint is None else read_fingerprint(arguments.fingerprint)
    with showing_progress() as progress:
        if arguments.pack:
            with open_input(arguments.pack) as file:
                report = verify_pack(file, against=against, progress=progress)
        else:
            report = _verify_store(against, progress)
    if expected:
        report.require_key(expected)
    elif arguments.pack and report.is_intact:
        report.notes.append("Anyone can sign a pack: compare this key with the issuer's own.")
    if arguments.json:
        print_json(report_json(report))
    else:
        print_report(report)
    if arguments.save_checkpoint and report.is_intact and report.checkpoint:
        checkpoint = report.checkpoint
        if not arguments.pack:
            from certification.records.stamps import with_stamp

            checkpoint = with_stamp(checkpoint)
        with naming_outside_faults("save the checkpoint"):
            arguments.save_checkpoint.write_bytes(checkpoint.to_bytes())
    return EXIT_GOOD if report.is_intact else EXIT_NOT_GOOD


def _read_checkpoint(path: Path) -> Checkpoint:
    with open_input(path) as file:
        if file.read(2) == b"PK":
            return checkpoint_in(file)
    return Checkpoint.from_bytes(read_input(path))


def _verify_store(against: Checkpoint | None, progress: Progress) -> Report:
    from django.db import DatabaseError, connection

    with naming_outside_faults("verify the store"):
        try:
            open_installation()
            from certification.records.verification import verify_store

            return verify_store(against=against, progress=progress)
        except DatabaseError as error:
            # SQLite keeps the bare class for a corrupt file; a flipped bit can also spoil UTF-8.
            is_corrupt = type(error) is DatabaseError or "Could not decode" in str(error)
            if connection.vendor == "sqlite" and is_corrupt:
                report = Report()
                report.problem(f"The database file is damaged: {error}.")
                return report
            from certification.records.backups.tables import has_pending_migrations

            if has_pending_migrations():
                raise InputError(
                    "The database is from an earlier version. Run `tailshaft manage migrate` first."
                ) from error
            raise
