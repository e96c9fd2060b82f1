"""Starts Django for the commands that need it."""

import os


def start_django() -> None:
    """Load Django, which the calculation commands never need."""
    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    django.setup()
