"""Everything that the checks of one run have in common, worked out once."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, TypeVar

from calculations.c1.design_speed import DesignSpeed
from calculations.c1.design_torque import DesignTorque
from calculations.c1.editions import Duty, Edition
from calculations.c1.reporting import Subject
from calculations.driveline import Driveline, driveline_of
from calculations.errors import FieldPath
from calculations.findings import Part, Step, part_key
from calculations.geometry import Pose, joint_letter
from calculations.layout import Layout, Run

Each = TypeVar("Each")

_NOUNS = {"joint": "Joint", "shaft": "Shaft", "bearing": "Centre bearing"}


@dataclass(frozen=True)
class RunContext:
    layout: Layout
    edition: Edition
    duty: Duty
    speed: DesignSpeed
    torque: DesignTorque
    index: int
    run: Run
    poses: Mapping[str, Pose]

    @cached_property
    def _worked_out(self) -> dict[Hashable, Any]:
        return {}

    def once(self, work: Callable[..., Each], *arguments: Hashable) -> Each:
        """`work(self, *arguments)`, for what several checks of this run need."""
        key, known = (work, arguments), self._worked_out
        if key not in known:
            known[key] = work(self, *arguments)
        answer: Each = known[key]
        return answer

    @cached_property
    def driveline(self) -> Driveline:
        return driveline_of(self.layout)

    @cached_property
    def even(self) -> tuple[bool, ...]:
        """For each joint, whether it turns evenly at any angle."""
        return tuple(joint.turns_evenly for joint in self.run.joints)

    @cached_property
    def rpm(self) -> float | None:
        """The run's design speed, or as much of it as is known."""
        design_rpm = self.speed.result.design_rpm
        return None if design_rpm is None else design_rpm * self.run.speed_ratio

    @property
    def phases_deg(self) -> list[float]:
        return [shaft.phase_deg for shaft in self.run.shafts]

    def lengths_mm(self, shaft_index: int) -> list[float]:
        return [pose.lengths_mm[shaft_index] for pose in self.poses.values()]

    def cardan(self, each_joint: Sequence[Each]) -> list[Each]:
        """Of something for each joint, those of the joints that turn unevenly."""
        return [each for each, even in zip(each_joint, self.even, strict=True) if not even]

    def letter(self, joint_index: int) -> str:
        return self._letters[joint_index]

    @cached_property
    def _letters(self) -> list[str]:
        return [self.layout.letter_of(self.index, index) for index in range(len(self.run.joints))]

    @cached_property
    def _place(self) -> tuple[int, str, bool]:
        """The run's index and name, and whether there are others."""
        return self.index, self.layout.run_label(self.index), len(self.layout.runs) > 1

    def field(self, *path: str | int) -> FieldPath:
        return ("runs", self.index, *path)

    def makers_step(self, label: str, figure: str) -> Step:
        reference = self.layout.manufacturer_reference or "no reference given"
        return Step(label, f"the manufacturer's figure ({reference})", "", figure)

    def whole(self, condition: str | None = None) -> Subject:
        index, name, has_others = self._place
        key, where = f"{index + 1}", name if has_others else "Whole driveline"
        if condition is not None:
            key, where = f"{key}:{condition}", f"{where}, {condition}"
        return Subject(key, where, name, index, condition=condition)

    def joint(self, index: int, condition: str | None = None) -> Subject:
        return _part(self._place, "joint", index, self._letters[index], condition)

    def shaft(self, index: int) -> Subject:
        return _part(self._place, "shaft", index, index + 1, None)

    def bearing(self, index: int) -> Subject:
        return _part(self._place, "bearing", index, index + 1, None)


@lru_cache(maxsize=512)  # Each part is the subject of several findings.
def _part(
    place: tuple[int, str, bool], part: Part, index: int, mark: str | int, condition: str | None
) -> Subject:
    run_index, name, has_others = place
    key, where = f"{run_index + 1}:{part_key(part, index)}", f"{_NOUNS[part]} {mark}"
    item = joint_letter(index) if part == "joint" else where
    if condition is not None:
        key, where = f"{key}:{condition}", f"{where}, {condition}"
    if has_others:
        where = f"{name}: {where}"
    return Subject(key, where, name, run_index, part, index, item, condition)
