"""`tailshaft manage confirm_clock`: say that the server's clock is right, after a doubt."""

from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from calculations.errors import InputError
from certification.records import ledger


class Command(BaseCommand):
    help = "Confirm today's date, so that the ledger can be written again."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("today", type=date.fromisoformat, help="from a calendar, as YYYY-MM-DD")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            ledger.confirm_clock(today=options["today"], actor=None)
        except InputError as error:
            raise CommandError(error.problems[0].message, returncode=2) from error
        self.stdout.write("The date is confirmed, and the ledger says so.")
