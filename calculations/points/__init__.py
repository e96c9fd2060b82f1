"""A points file: a table of one run's joint positions, from a spreadsheet or CAD."""

from calculations.points.frame import Frame, PointsInDoubt
from calculations.points.joints import apply_points, read_points

__all__ = ["Frame", "PointsInDoubt", "apply_points", "read_points"]
