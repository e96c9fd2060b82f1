"""Backups: the whole installation in one file, restorable on either database."""
