"""`tailshaft manage reset_link EMAIL`: the way back in for an administrator who is locked out."""

from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from certification.accounts import recovery
from certification.models import User


class Command(BaseCommand):
    help = "Print a link with which someone can choose a new password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email", help="the address that they sign in with")
        parser.add_argument(
            "--clear-two-factor", action="store_true", help="also turn off two-factor sign-in"
        )

    def handle(self, *, email: str, clear_two_factor: bool, **options: Any) -> None:
        email = email.encode(errors="replace").decode().strip().lower()
        person = User.objects.filter(email=email, is_active=True).first()
        if person is None:
            raise CommandError(f"No open account has the address {email}.", returncode=2)
        if clear_two_factor:
            recovery.clear_two_factor(actor=None, person=person)
        path = recovery.password_reset_path(actor=None, person=person)
        self.stdout.write(f"{settings.SITE_URL}{path}")
