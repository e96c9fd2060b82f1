"""`tailshaft demo`: sample accounts and jobs to look around with."""

import secrets
import sys
from argparse import ArgumentParser, Namespace

from django.conf import settings

from config.commands import EXIT_GOOD, EXIT_NOT_GOOD
from config.installation import installation_lock, prepare_installation


def add_arguments(parser: ArgumentParser) -> None:
    """It takes none."""


def run(arguments: Namespace) -> int:
    prepare_installation()
    from django.db import transaction

    from certification.models import User
    from certification.samples.jobs import add_jobs
    from certification.samples.people import DOMAIN, add_people

    if User.objects.exclude(email__endswith=f"@{DOMAIN}").exists():
        print(
            "This installation holds real data, and sample records could never be taken out of "
            "its ledger. Set TAILSHAFT_DATA_DIR to an empty folder and run the demo there.",
            file=sys.stderr,
        )
        return EXIT_NOT_GOOD
    if User.objects.exists():
        print("The samples are already here. Their passwords have been made anew.")
    else:
        with installation_lock(), transaction.atomic():  # A server starting now waits for it.
            add_jobs(add_people())
        print("Added sample accounts and jobs.")
    print(f"They are in {settings.DATA_DIR}. Use another data folder for real work.")
    print("With `tailshaft serve` running, sign in as any of:\n")
    for user in User.objects.order_by("pk"):
        password = secrets.token_hex(8)
        user.set_password(password)
        user.save(update_fields=["password"])
        print(f"  {user.name:<22}{user.email:<31}password: {password}")
    return EXIT_GOOD
