"""Guided measuring: the layout form, one part to a screen.

`guide` is one pure function from the posted fields to everything that the page shows. The server
calls it, and so does a phone with no signal, so nothing here imports Django or numpy.
"""

from calculations.design.guided.answer import guide

__all__ = ["guide"]
