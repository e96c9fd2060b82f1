"""`tailshaft recover`: after a restore, bring in what is missing, or accept its loss."""

import argparse
from pathlib import Path
from typing import Any

from calculations.errors import InputError
from certification.records.chain import Checkpoint
from certification.records.signatures import read_fingerprint
from config.commands import EXIT_GOOD, EXIT_NOT_GOOD, read_input
from config.commands._store import naming_outside_faults, open_input, open_installation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", type=Path, metavar="FILE", help="audit packs and checkpoints"
    )
    parser.add_argument("--second-copy", action="store_true", help="read the second place")
    parser.add_argument(
        "--mend",
        action="store_true",
        help="put back missing or altered files and signing keys from the second place",
    )
    parser.add_argument(
        "--fingerprint", metavar="HEX", help="also trust this key, brought in after the backup"
    )
    ending = parser.add_mutually_exclusive_group()
    ending.add_argument("--complete", action="store_true", help="state that nothing more was lost")
    ending.add_argument("--accept-loss", metavar="REASON", help="stop looking for the rest")


def run(arguments: argparse.Namespace) -> int:
    trusted = read_fingerprint(arguments.fingerprint) if arguments.fingerprint else ""
    with naming_outside_faults("recover"):
        open_installation()
        from certification.procedure.recovering import recovery
        from certification.records.backups.mending import mend_from_second_place
        from certification.records.gaps import missing_since

        if arguments.mend:
            mended = mend_from_second_place()
            print(*mended, f"Files mended: {len(mended)}. Now run `tailshaft verify`.", sep="\n")
        if arguments.second_copy:
            _print("The second copy", recovery.from_second_copy(actor=None))
        for path in arguments.files:
            with open_input(path) as file:
                try:
                    if file.read(2) == b"PK":
                        found = recovery.from_pack(file, actor=None, trusted=trusted)
                    else:
                        checkpoint = Checkpoint.from_bytes(read_input(path))
                        found = recovery.from_checkpoint(checkpoint, actor=None, trusted=trusted)
                except InputError as error:
                    raise InputError(f"{path}: {error}") from error
            _print(path, found)
        if arguments.complete:
            recovery.declare_complete(actor=None)
        elif arguments.accept_loss is not None:
            recovery.accept_loss(actor=None, reason=arguments.accept_loss)
        if missing_since() or not arguments.mend:
            print("\n".join(gap_lines()))
        return EXIT_NOT_GOOD if missing_since() else EXIT_GOOD


def _print(source: object, recovery: Any) -> None:
    print(f"{source}: {recovery.summary}", *recovery.notes, sep="\n")


def gap_lines() -> list[str]:
    from certification.records.status import restore_health

    health = restore_health()
    if health is None:
        return ["Nothing is known to be missing."]
    return [health.summary, f"{health.advice} Use the Status page, or `tailshaft recover`."]
