"""Driveline engineering, from a layout to findings. docs/python.md describes the names below.

Each is imported when it is first used, so that the checks load neither numpy nor Django.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from calculations import former_names as former_names

_HOMES = {
    "analysis_report": ["Report"],
    "axle.case": ["parse_case"],
    "axle.report": ["axle_report"],
    "c1": ["check"],
    "c1.comparing_results": ["compare"],
    "drawings.views": ["plan_view", "side_view"],
    "errors": ["InputError"],
    "findings": ["RULES_REVISION", "Finding", "Result", "Status", "Verdict"],
    "layout": ["Layout", "parse_layout"],
    "reading": ["read_json"],
    "schemas": ["json_schema"],
    "solver": ["Proposal", "Solution", "solve"],
    "vibration.model": ["parse_model"],
    "vibration.report": ["modes_report"],
}

if TYPE_CHECKING:
    from calculations.analysis_report import Report
    from calculations.axle.case import parse_case
    from calculations.axle.report import axle_report
    from calculations.c1 import check
    from calculations.c1.comparing_results import compare
    from calculations.drawings.views import plan_view, side_view
    from calculations.errors import InputError
    from calculations.findings import RULES_REVISION, Finding, Result, Status, Verdict
    from calculations.layout import Layout, parse_layout
    from calculations.reading import read_json
    from calculations.schemas import json_schema
    from calculations.solver import Proposal, Solution, solve
    from calculations.vibration.model import parse_model
    from calculations.vibration.report import modes_report
else:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "RULES_REVISION", "Finding", "InputError", "Layout", "Proposal", "Report", "Result", "Solution",
    "Status", "Verdict", "axle_report", "check", "compare", "json_schema", "modes_report",
    "parse_case", "parse_layout", "parse_model", "plan_view", "read_json", "side_view", "solve",
]  # fmt: skip
