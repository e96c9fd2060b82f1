"""Everything that the checks of one run have in common, worked out once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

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
        return self.layout.letter_of(self.index, joint_index)

    def field(self, *path: str | int) -> FieldPath:
        return ("runs", self.index, *path)

    def makers_step(self, label: str, figure: str) -> Step:
        reference = self.layout.manufacturer_reference or "no reference given"
        return Step(label, f"the manufacturer's figure ({reference})", "", figure)

    def whole(self, condition: str | None = None) -> Subject:
        name = self.layout.run_label(self.index)
        key, where = f"{self.index + 1}", name if len(self.layout.runs) > 1 else "Whole driveline"
        if condition is not None:
            key, where = f"{key}:{condition}", f"{where}, {condition}"
        return Subject(key, where, name, self.index, condition=condition)

    def joint(self, index: int, condition: str | None = None) -> Subject:
        where = f"Joint {self.letter(index)}"
        return self._subject("joint", index, joint_letter(index), where, condition)

    def shaft(self, index: int) -> Subject:
        item = f"Shaft {index + 1}"
        return self._subject("shaft", index, item, item)

    def bearing(self, index: int) -> Subject:
        item = f"Centre bearing {index + 1}"
        return self._subject("bearing", index, item, item)

    def _subject(
        self, part: Part, index: int, item: str, where: str, condition: str | None = None
    ) -> Subject:
        name = self.layout.run_label(self.index)
        key = f"{self.index + 1}:{part_key(part, index)}"
        if condition is not None:
            key, where = f"{key}:{condition}", f"{where}, {condition}"
        if len(self.layout.runs) > 1:
            where = f"{name}: {where}"
        return Subject(key, where, name, self.index, part, index, item, condition)
