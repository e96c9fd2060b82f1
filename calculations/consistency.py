"""What makes a layout impossible although each of its values is possible alone."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from itertools import pairwise
from math import dist
from typing import TYPE_CHECKING

from calculations.errors import FieldPath, Problem
from calculations.geometry import Pose, Vector, joint_letter, pose_of
from calculations.plausible import SHAFT_LENGTH, STEEPEST_DEG
from calculations.tubes import critical_speed_rpm
from calculations.units import format_figure

if TYPE_CHECKING:
    from calculations.layout import Layout, Run

_RUN_ANGLES = ("input_slope_deg", "output_slope_deg", "input_yaw_deg", "output_yaw_deg")
_JOINT_COORDINATES = ("x_mm", "y_mm", "z_mm")
# Stored layouts name steel in other ways too, and must open: the safe-speed check bounds those.
_PLAIN_STEELS = ("steel", "mild steel", "carbon steel", "alloy steel")


def layout_problems(layout: "Layout") -> Iterator[Problem]:
    for index, run in enumerate(layout.runs):
        for problem in _run_problems(run, layout.conditions):
            yield Problem(("runs", index, *problem.path), problem.message)


def _run_problems(run: "Run", conditions: tuple[str, ...]) -> list[Problem]:
    # Each stage relies on the one before it being clean.
    if problems := [*_count_problems(run), *_condition_problems(run, conditions)]:
        return problems
    rearward = run.joints[1].position(conditions[0])[0] > run.joints[0].position(conditions[0])[0]
    for condition in conditions:
        points = [joint.position(condition) for joint in run.joints]
        if problems := list(_position_problems(points, rearward, condition)):
            return problems
    poses = {condition: pose_of(run, condition) for condition in conditions}
    for condition, pose in poses.items():
        if problems := list(_angle_problems(pose, condition)):
            return problems
    return list(_shaft_problems(run, poses))


def _count_problems(run: "Run") -> Iterator[Problem]:
    if len(run.joints) != len(run.shafts) + 1:
        yield Problem(
            ("joints",),
            f"A run has one more joint than it has shafts: expected {len(run.shafts) + 1} joints, "
            f"found {len(run.joints)}.",
        )


def _condition_problems(run: "Run", conditions: tuple[str, ...]) -> Iterator[Problem]:
    values: dict[FieldPath, object] = {(name,): getattr(run, name) for name in _RUN_ANGLES}
    for index, joint in enumerate(run.joints):
        values |= {("joints", index, name): getattr(joint, name) for name in _JOINT_COORDINATES}
    for path, value in values.items():
        if not isinstance(value, Mapping):
            continue
        unknown = [name for name in value if name not in conditions]
        for name in unknown:
            nearest = get_close_matches(name, conditions, n=1)
            advice = f"Did you mean “{nearest[0]}”?" if nearest else "Add it to the conditions."
            yield Problem((*path, name), f"“{name}” is not one of the load conditions. {advice}")
        absent = [name for name in conditions if name not in value]
        if absent and not unknown:
            yield Problem(path, f"Give a value for every load condition: {', '.join(absent)} too.")


def _position_problems(points: list[Vector], rearward: bool, condition: str) -> Iterator[Problem]:
    for index, (front, rear) in enumerate(pairwise(points), start=1):
        pair = f"Joints {joint_letter(index - 1)} and {joint_letter(index)}"
        path = ("joints", index, "x_mm")
        length_mm = dist(front, rear)
        if length_mm == 0:
            yield Problem(path, f"{pair} are coincident: in the same place ({condition}).")
        elif length_mm not in SHAFT_LENGTH:
            complaint = SHAFT_LENGTH.complaint(round(length_mm, 4))
            yield Problem(path, f"{pair} ({condition}): {complaint}")
        elif rear[0] == front[0] or (rear[0] > front[0]) != rearward:
            yield Problem(
                path,
                f"{pair} are out of order ({condition}). List the joints along the power flow, "
                "each further rearward than the last, or each further forward.",
            )


def _angle_problems(pose: Pose, condition: str) -> Iterator[Problem]:
    for index in range(1, len(pose.points)):
        for name, angles in (("z_mm", pose.slopes_deg), ("y_mm", pose.yaws_deg)):
            if abs(angles[index]) > STEEPEST_DEG:
                yield Problem(
                    ("joints", index, name),
                    f"Shaft {index} would lie at {format_figure(abs(angles[index]), 1)}° to "
                    "the chassis "
                    f"({condition}). Check the joints' positions. Was another unit meant?",
                )
                return
    for index, angle in enumerate(pose.true_angles_deg):
        if round(angle, 6) > STEEPEST_DEG:
            yield Problem(
                ("joints", index, "z_mm"),
                f"Joint {joint_letter(index)} would bend through {format_figure(angle, 1)}° "
                f"({condition}), "
                "which no universal joint can. Check the positions and slopes.",
            )


def _shaft_problems(run: "Run", poses: Mapping[str, Pose]) -> Iterator[Problem]:
    for index, shaft in enumerate(run.shafts):
        lengths_mm = [pose.lengths_mm[index] for pose in poses.values()]
        setback_mm = shaft.bearing_to_rear_joint_mm
        setback_path = ("shafts", index, "bearing_to_rear_joint_mm")
        if shaft.wall_mm > shaft.outside_diameter_mm / 2:
            yield Problem(
                ("shafts", index, "wall_mm"),
                f"A wall of {shaft.wall_mm:g} mm is thicker than the tube's radius, "
                f"{shaft.outside_diameter_mm / 2:g} mm.",
            )
        elif setback_mm and index == len(run.shafts) - 1:
            yield Problem(setback_path, "The last shaft of a run has no centre bearing.")
        elif setback_mm >= round(min(lengths_mm) / 2, 6):
            yield Problem(
                setback_path,
                "A centre bearing sits near its shaft's rear joint: less than half the shaft's "
                f"length ({format_figure(min(lengths_mm) / 2, 1)} mm) from it.",
            )
        elif shaft.material in _PLAIN_STEELS and shaft.manufacturer_safe_speed_rpm is not None:
            critical_rpm = critical_speed_rpm(
                shaft.outside_diameter_mm, shaft.wall_mm, max(lengths_mm) - setback_mm
            )
            if shaft.manufacturer_safe_speed_rpm >= critical_rpm:
                yield Problem(
                    ("shafts", index, "manufacturer_safe_speed_rpm"),
                    "A safe speed must be below the critical speed, which is "
                    f"{format_figure(critical_rpm)} "
                    "rpm for this steel tube at this length.",
                )
