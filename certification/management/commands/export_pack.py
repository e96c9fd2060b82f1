"""`tailshaft manage export_pack`: an audit pack too large to download comfortably."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from calculations.errors import InputError
from certification.models import Record
from certification.records.console import showing_progress
from certification.records.packs.writing import pack_chunks
from certification.records.search import Search


class Command(BaseCommand):
    help = "Write an audit pack of every record, or of those that match."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="PACK.zip")
        parser.add_argument("--search", default="", help="all or part of a number or name")
        parser.add_argument("--examiner", default="", help="name, practice or AVE number")

    def handle(self, *args: Any, **options: Any) -> None:
        search = Search(text=options["search"], examiner=options["examiner"])
        records = search.narrow(Record.objects.all())
        if not records.exists():
            raise CommandError("No record matches.")
        path: Path = options["file"]
        try:
            with showing_progress() as progress:
                chunks = pack_chunks(records, user=None, progress=progress)
                with path.open("xb") as file:
                    try:
                        file.writelines(chunks)
                        file.flush()
                    except BaseException:
                        path.unlink()
                        raise
        except (InputError, OSError) as error:
            raise CommandError(str(error), returncode=2) from error
        self.stdout.write(f"Wrote {path}.")
