"""`tailshaft manage signing_key`: show the signing key, or replace it."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from calculations.errors import InputError
from certification.records import keys, ledger
from certification.records.signatures import make_key, read_supplied_key


class Command(BaseCommand):
    help = "Show the signing key, or replace it. Records sealed with earlier keys still verify."

    def add_arguments(self, parser: ArgumentParser) -> None:
        source = parser.add_mutually_exclusive_group()
        source.add_argument("--new", action="store_true", help="make a new key")
        source.add_argument(
            "--file", type=Path, help="use your own RSA key and certificate (PEM or PKCS#12)"
        )
        parser.add_argument("--passphrase-file", type=Path, help="holds the passphrase of --file")

    def handle(self, *args: Any, **options: Any) -> None:
        known_lost = keys.lost_fingerprints()
        try:
            if options["new"]:
                keys.adopt_key(key=make_key())
            elif options["file"]:
                source = options["passphrase_file"]
                passphrase = source.read_bytes().rstrip(b"\r\n") if source else None
                keys.adopt_key(key=read_supplied_key(options["file"].read_bytes(), passphrase))
        except (InputError, OSError) as error:
            raise CommandError(str(error), returncode=2) from error
        for fingerprint in sorted(keys.lost_fingerprints() - known_lost):
            self.stdout.write(
                f"The key {fingerprint} is lost, and the ledger now says so. It could not sign "
                "the new one: give the new fingerprint to those who hold the old."
            )
        checkpoint = ledger.latest_checkpoint()
        if checkpoint is None:
            self.stdout.write("There is no signing key yet. The first start makes one.")
        else:
            self.stdout.write(f"Signing key fingerprint (SHA-256): {checkpoint.key.fingerprint}")
            self.stdout.write(checkpoint.key.pem)
