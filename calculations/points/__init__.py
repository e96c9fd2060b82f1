"""A points file: a table of one run's joint positions, from a spreadsheet or CAD."""

from calculations.points.joints import apply_points, read_points

__all__ = ["apply_points", "read_points"]
