"""`tailshaft backup`: the whole installation in one file, while the server runs."""

import argparse
from pathlib import Path

from certification.records.console import print_report, showing_progress
from config.commands import EXIT_GOOD, EXIT_NOT_GOOD
from config.commands._store import naming_outside_faults, open_installation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the backup to write")


def run(arguments: argparse.Namespace) -> int:
    with naming_outside_faults(f"write {arguments.file}"), showing_progress() as progress:
        open_installation()
        from certification.records.backups.writing import write_backup

        backup = write_backup(path=arguments.file.resolve(), progress=progress)
    if backup.report:
        print_report(backup.report)
    else:
        print("The records were not verified, as the database awaits this version's migrations.")
    print(f"Wrote {backup.path}. It holds the private keys, unencrypted: keep it safe.")
    print(f"Backup hash (SHA-256): {backup.sha256}")
    if backup.report and not backup.report.is_intact:
        print("The backup holds the damage named above. Keep your earlier backups.")
        return EXIT_NOT_GOOD
    return EXIT_GOOD
