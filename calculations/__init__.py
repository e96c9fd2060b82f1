"""Driveline engineering: pure functions from a layout to findings, and their calculators."""

from calculations import former_names as former_names
