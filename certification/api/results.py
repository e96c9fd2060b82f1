"""The shapes of layouts, results and solutions, which are those of `tailshaft check --json`."""

from typing import Any, get_type_hints

from pydantic import BaseModel, Field, RootModel, create_model

from calculations import findings, solver
from calculations.findings import RunResult, SpeedResult, Step, TorqueResult, Verdict


class Layout(RootModel[dict[str, Any]]):
    """Stands in for the layout file, whose own schema takes this one's place."""


def _named_fields(kind: Any, **replaced: Any) -> Any:
    """A named tuple is an array to pydantic, but an object in our JSON."""
    hints = get_type_hints(kind) | replaced
    fields: dict[str, Any] = {
        name: (hint, kind._field_defaults.get(name, ...)) for name, hint in hints.items()
    }
    return create_model(kind.__name__, __doc__=kind.__doc__, **fields)


_Step = _named_fields(Step)
Finding = _named_fields(findings.Finding, working=tuple[_Step, ...])  # type: ignore[valid-type]


class Result(BaseModel):
    format: int
    edition: str
    rules_revision: int
    verdict: Verdict = Field(description="Only `pass` and `caution` can be certified.")
    conditions: list[str]
    speed: SpeedResult
    torque: TorqueResult
    runs: list[RunResult]
    findings: list[Finding]  # type: ignore[valid-type]


class Proposal(BaseModel):
    changes: list[str]
    verdict: Verdict = Field(description="What a check of `layout` gives.")
    margin_deg: float | None
    parts_moved: int
    rank_reason: str
    windows: list[solver.Window]
    warnings: list[str]
    remaining: list[str]
    layout: Layout


class Nearest(Proposal):
    passes: bool


class Solution(BaseModel):
    proposals: list[Proposal] = Field(description="Best first.")
    already_passes: bool = Field(description="Nothing that the solver can move is at fault.")
    reason: str | None = Field(None, description="Why there is no proposal.")
    nearest: Nearest | None = Field(None, description="The closest miss. It does not pass.")
