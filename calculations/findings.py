"""What a check returns. `Result.to_json()` is stored in sealed records, so keys are only added."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache
from typing import Annotated, Any, Literal, NamedTuple, TypeVar

from pydantic import Field, InstanceOf, PlainSerializer, TypeAdapter
from pydantic_core import to_jsonable_python

from calculations.driveline import EndsAt
from calculations.errors import FieldPath
from calculations.geometry import joint_letter
from calculations.layout import Layout
from calculations.shown import ShownInNotebooks

RESULT_FORMAT = 1
# Raised whenever a layout could get another status or figure. docs/checks.md lists the revisions.
RULES_REVISION = 2

Part = Literal["joint", "shaft", "bearing"]
Stored = TypeVar("Stored")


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


def part_key(part: Part, index: int) -> str:
    """How a joint, shaft or centre bearing is named in a finding's key."""
    return joint_letter(index) if part == "joint" else f"{part}-{index + 1}"


# Made when first needed: a check alone needs none.
_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)


def _to_json(value: object) -> dict[str, Any]:
    data: dict[str, Any] = _adapter(type(value)).dump_python(value, mode="json")
    return data


def _from_json(kind: type[Stored], data: Mapping[str, Any]) -> Stored:
    value: Stored = _adapter(kind).validate_python(dict(data))
    return value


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
    would be worse, and `reliance` names those figures in words. A finding that
    stands for several parts `covers` the keys that the others would have had.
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
    covers: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        data = {name: value for name, value in self._asdict().items() if value is not None}
        data["working"] = [step._asdict() for step in self.working]
        for name in ("relies_on", "reliance", "covers"):
            if not data[name]:
                del data[name]
        plain: dict[str, Any] = to_jsonable_python(data)
        return plain

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Finding":
        return _from_json(cls, data)

    def is_about(self, run_index: int, part: Part, index: int) -> bool:
        if (self.run_index, self.part, self.index) == (run_index, part, index):
            return True
        return bool(self.covers) and (
            f"{self.check}:{run_index + 1}:{part_key(part, index)}" in self.covers
        )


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

    `drive_nm` is the manufacturer's figure where that replaces `code_drive_nm`, or else
    `wheel_slip_nm` where that is less on a vehicle for the road only.
    """

    code_drive_nm: float | None
    drive_nm: float | None
    design_nm: float | None
    wheel_slip_nm: float | None = None
    floor_nm: float | None = None


@dataclass(frozen=True)
class ShaftResult:
    """Lengths are the longest over the conditions.

    The code gives a safe speed for steel only. Another metal's critical speed is an estimate.
    """

    length_mm: float
    slip_travel_mm: float
    critical_length_mm: float
    critical_rpm: float | None
    safe_rpm: float | None
    code_safe_rpm: float | None
    max_safe_length_mm: float | None
    adjusted_critical_rpm: float | None = None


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
        return _to_json(self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "ConditionResult":
        return _from_json(cls, data)


@dataclass(frozen=True)
class RunResult:
    """`driven_by` and `ends_at` are as given or inferred; None under the first rules."""

    name: str
    design_rpm: float | None
    design_torque_nm: float | None
    shafts: tuple[ShaftResult, ...]
    conditions: Mapping[str, ConditionResult]
    driven_by: int | None = None
    ends_at: EndsAt | None = None
    floor_torque_nm: float | None = None

    def to_json(self) -> dict[str, Any]:
        return _to_json(self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any], conditions: Iterable[str]) -> "RunResult":
        in_order = {name: data["conditions"][name] for name in conditions}
        return _from_json(cls, {**data, "conditions": in_order})


@dataclass(frozen=True)
class Result(ShownInNotebooks):
    """`layout` is what was checked. It is for drawing, and is not stored with the result."""

    edition: str
    verdict: Verdict
    speed: SpeedResult
    torque: TorqueResult
    runs: tuple[RunResult, ...]
    findings: tuple[Annotated[Finding, PlainSerializer(Finding.to_json)], ...]
    rules_revision: int = RULES_REVISION
    layout: Annotated[InstanceOf[Layout] | None, Field(exclude=True)] = field(
        default=None, compare=False, repr=False
    )

    @property
    def reliances(self) -> tuple[Finding, ...]:
        """The findings that are as good as they are only by a manufacturer's figure."""
        return tuple(finding for finding in self.findings if finding.relies_on)

    @property
    def code_findings(self) -> tuple[Finding, ...]:
        """The findings that make the verdict."""
        return self.with_status(*_VERDICT_OF)

    @property
    def advice(self) -> tuple[Finding, ...]:
        return self.with_status(Status.NOTE)

    def with_status(self, *statuses: str) -> tuple[Finding, ...]:
        return tuple([finding for finding in self.findings if finding.status in statuses])

    def of_check(self, *checks: str) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if finding.check in checks)

    def status_of(self, run_index: int, part: Part, index: int) -> Status:
        """The worst status of one joint, shaft or centre bearing, over all conditions."""
        about = (each for each in self.findings if each.is_about(run_index, part, index))
        return worst_status(each.status for each in about)

    def to_json(self) -> dict[str, Any]:
        # Canonical JSON and PostgreSQL both reorder an object's keys; a list keeps its order.
        conditions = list(self.runs[0].conditions)
        return {"format": RESULT_FORMAT, "conditions": conditions, **_to_json(self)}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Result":
        """Rebuild a stored result, without calculating anything again."""
        runs = [RunResult.from_json(run, data["conditions"]) for run in data["runs"]]
        return _from_json(cls, {"rules_revision": 1, **data, "runs": runs})
