"""The error that any command raises when the rules do not allow what was asked."""


class Refused(Exception):
    """The message is for the user."""
