"""Driveline engineering: pure functions from a layout to findings, and their calculators."""
