"""Changes that make a layout pass, each confirmed by the ordinary check."""

from calculations.solver.proposals import Proposal, Solution, Window
from calculations.solver.solving import solve

__all__ = ["Proposal", "Solution", "Window", "solve"]
