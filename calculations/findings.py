"""What a check returns. `Result.to_json()` is stored in sealed records, so keys are only added."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Literal, NamedTuple

from calculations.errors import FieldPath

RESULT_FORMAT = 1
# Raised whenever a layout could get another status or figure. docs/checks.md lists the revisions.
RULES_REVISION = 2

Part = Literal["joint", "shaft", "bearing"]


class Status(StrEnum):
    PASS = "pass"
    CAUTION = "caution"
    MISSING = "missing"
    FAIL = "fail"
    NOTE = "note"


class Verdict(StrEnum):
    PASS = "pass"
    CAUTION = "caution"
    INCOMPLETE = "incomplete"
    FAIL = "fail"

    @property
    def is_good(self) -> bool:
        """Whether an examiner may certify it, given a reason for each caution."""
        return self in (Verdict.PASS, Verdict.CAUTION)


# Worst first. A note is absent because it never affects a verdict.
_VERDICT_OF = {
    Status.FAIL: Verdict.FAIL,
    Status.MISSING: Verdict.INCOMPLETE,
    Status.CAUTION: Verdict.CAUTION,
    Status.PASS: Verdict.PASS,
}


def worst_status(statuses: Iterable[Status]) -> Status:
    """
    >>> worst_status([Status.CAUTION, Status.NOTE, Status.MISSING]).value
    'missing'
    """
    present = set(statuses)
    return next((status for status in _VERDICT_OF if status in present), Status.PASS)


def verdict_of(findings: Iterable["Finding"]) -> Verdict:
    return _VERDICT_OF[worst_status(finding.status for finding in findings)]


class Step(NamedTuple):
    """One line of working: label = formula = the numbers put in = answer."""

    label: str
    formula: str
    numbers: str
    answer: str

    def __str__(self) -> str:
        return " = ".join(part for part in self if part)


class Finding(NamedTuple):
    """One check of one thing.

    `key` names the check and the thing, never the outcome, so it is the same from one revision
    of a layout to the next. `value` and `limit` are unrounded; the `_text` fields are for
    display and always agree with the status. `margin` is negative outside the limit.
    `relies_on` holds the layout's fields with a manufacturer's figure without which the status
    would be worse, and `reliance` names those figures in words.
    """

    key: str
    check: str
    status: Status
    title: str
    where: str
    message: str
    clause: str
    needs_attention: bool
    remedy: str = ""
    working: tuple[Step, ...] = ()
    run: str | None = None
    run_index: int | None = None
    part: Part | None = None
    index: int | None = None  # type: ignore[assignment]
    item: str | None = None
    condition: str | None = None
    value: float | None = None
    limit: float | None = None
    code_limit: float | None = None
    margin: float | None = None
    margin_percent: float | None = None
    unit: str = ""
    value_text: str = ""
    limit_text: str = ""
    margin_text: str = ""
    fields: tuple[FieldPath, ...] = ()
    relies_on: tuple[FieldPath, ...] = ()
    reliance: str = ""

    def to_json(self) -> dict[str, Any]:
        data = {name: value for name, value in self._asdict().items() if value is not None}
        data["status"] = self.status.value
        data["working"] = [
            {"label": label, "formula": formula, "numbers": numbers, "answer": answer}
            for label, formula, numbers, answer in self.working
        ]
        data["fields"] = [list(path) for path in self.fields]
        data["relies_on"] = [list(path) for path in self.relies_on]
        if not self.relies_on:
            del data["relies_on"], data["reliance"]
        return data

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Finding":
        converted: dict[str, Any] = {
            "status": Status(data["status"]),
            "working": tuple(Step(**step) for step in data["working"]),
            "fields": tuple(tuple(path) for path in data["fields"]),
            "relies_on": tuple(tuple(path) for path in data.get("relies_on", ())),
        }
        return cls(**{**data, **converted})


@dataclass(frozen=True)
class SpeedResult:
    """Speeds at the transmission output; None where an input is absent."""

    engine_basis_rpm: float | None
    road_basis_rpm: float | None
    design_rpm: float | None
    design_road_speed_kmh: float
    kmh_per_rpm: float | None


@dataclass(frozen=True)
class TorqueResult:
    """Torques at the transmission output; None where an input is absent.

    `drive_nm` is the manufacturer's figure where that replaces `code_drive_nm`.
    """

    code_drive_nm: float | None
    drive_nm: float | None
    design_nm: float | None


@dataclass(frozen=True)
class ShaftResult:
    """Lengths are the longest over the conditions. The code's formula is for steel only."""

    length_mm: float
    slip_travel_mm: float
    critical_length_mm: float
    critical_rpm: float | None
    safe_rpm: float | None
    code_safe_rpm: float | None
    max_safe_length_mm: float | None


@dataclass(frozen=True)
class ConditionResult:
    """A run in one load condition.

    `speed_ratios` is output ÷ input speed at equal steps of the input, from 0° to 360°.
    """

    shaft_lengths_mm: tuple[float, ...]
    shaft_slopes_deg: tuple[float, ...]
    side_angles_deg: tuple[float, ...]
    plan_angles_deg: tuple[float, ...]
    true_angles_deg: tuple[float, ...]
    non_uniformity: float
    equivalent_angle_deg: float
    speed_ratios: tuple[float, ...]

    def to_json(self) -> dict[str, Any]:
        return {k: list(v) if isinstance(v, tuple) else v for k, v in vars(self).items()}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "ConditionResult":
        values: dict[str, Any] = {
            k: tuple(v) if isinstance(v, list) else v for k, v in data.items()
        }
        return cls(**values)


@dataclass(frozen=True)
class RunResult:
    name: str
    design_rpm: float | None
    design_torque_nm: float | None
    shafts: tuple[ShaftResult, ...]
    conditions: Mapping[str, ConditionResult]

    def to_json(self) -> dict[str, Any]:
        return {
            **vars(self),
            "shafts": [dict(vars(shaft)) for shaft in self.shafts],
            "conditions": {name: each.to_json() for name, each in self.conditions.items()},
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any], conditions: Iterable[str]) -> "RunResult":
        return cls(
            name=data["name"],
            design_rpm=data["design_rpm"],
            design_torque_nm=data["design_torque_nm"],
            shafts=tuple(ShaftResult(**shaft) for shaft in data["shafts"]),
            conditions={
                name: ConditionResult.from_json(data["conditions"][name]) for name in conditions
            },
        )


@dataclass(frozen=True)
class Result:
    edition: str
    verdict: Verdict
    speed: SpeedResult
    torque: TorqueResult
    runs: tuple[RunResult, ...]
    findings: tuple[Finding, ...]
    rules_revision: int = RULES_REVISION

    @property
    def reliances(self) -> tuple[Finding, ...]:
        """The findings that are as good as they are only by a manufacturer's figure."""
        return tuple(finding for finding in self.findings if finding.relies_on)

    @property
    def code_findings(self) -> tuple[Finding, ...]:
        """The findings that make the verdict."""
        return tuple(finding for finding in self.findings if finding.status is not Status.NOTE)

    @property
    def advice(self) -> tuple[Finding, ...]:
        return self.with_status(Status.NOTE)

    def with_status(self, *statuses: str) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.status in statuses)

    def of_check(self, *checks: str) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.check in checks)

    def status_of(self, run_index: int, part: Part, index: int) -> Status:
        """The worst status of one joint, shaft or centre bearing, over all conditions."""
        return worst_status(
            finding.status
            for finding in self.findings
            if (finding.run_index, finding.part, finding.index) == (run_index, part, index)
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "format": RESULT_FORMAT,
            "edition": self.edition,
            "rules_revision": self.rules_revision,
            "verdict": self.verdict.value,
            # Canonical JSON and PostgreSQL both reorder an object's keys; a list keeps its order.
            "conditions": list(self.runs[0].conditions),
            "speed": dict(vars(self.speed)),
            "torque": dict(vars(self.torque)),
            "runs": [run.to_json() for run in self.runs],
            "findings": [finding.to_json() for finding in self.findings],
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Result":
        """Rebuild a stored result, without calculating anything again."""
        return cls(
            edition=data["edition"],
            verdict=Verdict(data["verdict"]),
            speed=SpeedResult(**data["speed"]),
            torque=TorqueResult(**data["torque"]),
            runs=tuple(RunResult.from_json(run, data["conditions"]) for run in data["runs"]),
            findings=tuple(Finding.from_json(finding) for finding in data["findings"]),
            rules_revision=data.get("rules_revision", 1),
        )
