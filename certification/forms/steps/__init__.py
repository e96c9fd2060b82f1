"""The forms of the seven steps."""
