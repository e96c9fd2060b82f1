"""Bringing jobs and their records back: from a backup, the second place or a pack."""
