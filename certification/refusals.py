"""The errors that any layer may raise when the rules do not allow what was asked."""

from calculations.errors import InputError


class Refused(Exception):
    """The message is for the user."""


class UnfitKeyError(InputError):
    """The certificate is out of date, revoked, or not meant for signing documents."""
