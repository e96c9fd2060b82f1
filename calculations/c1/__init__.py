"""The checks of VSB6 Section C, Modification Code C1: a module per topic, editions as data."""

from calculations.c1.checking import check
from calculations.c1.guards import guards_required

__all__ = ["check", "guards_required"]
