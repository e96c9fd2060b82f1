"""The laden condition, bump and rebound, derived from an unladen layout and its axles' travel."""

from collections.abc import Mapping
from math import cos, radians, sin
from typing import Any, NamedTuple

from calculations.driveline import Flange, driveline_of
from calculations.geometry import Vector, at
from calculations.layout import Layout, parse_layout
from calculations.readings import Travel

# Over less than this, a turn says nothing of how the pinion goes on turning.
LEAST_TELLING_RISE_MM = 10


class Movement(NamedTuple):
    """Of an axle: its input joint rises, and its housing turns about that joint."""

    rise_mm: float
    turn_deg: float


def movements(travel: Travel) -> dict[str, Movement]:
    """In each derived condition. At bump and rebound the pinion turns in proportion to travel.

    >>> movements(Travel(rise_mm=50, turn_deg=1, rebound_mm=25))["rebound"]
    Movement(rise_mm=-25.0, turn_deg=-0.5)
    """
    is_telling = abs(travel.rise_mm) >= LEAST_TELLING_RISE_MM
    deg_per_mm = travel.turn_deg / travel.rise_mm if is_telling else 0.0
    moved = {"laden": Movement(travel.rise_mm, travel.turn_deg)}
    if travel.bump_mm is not None:
        turn_deg = travel.bump_mm * deg_per_mm if is_telling else travel.turn_deg
        moved["bump"] = Movement(travel.bump_mm, turn_deg)
    if travel.rebound_mm is not None:
        moved["rebound"] = Movement(-travel.rebound_mm, -travel.rebound_mm * deg_per_mm)
    return moved


def carried(point: Vector, pivot: Vector, movement: Movement) -> Vector:
    """Where a point of the housing goes. A turn that falls to the rear lowers all behind the pivot.

    >>> [round(mm) for mm in carried((1000, 0, 0), (0, 0, 0), Movement(50, 30))]
    [866, 0, 450]
    """
    back_mm, down_mm, turn = point[0] - pivot[0], point[2] - pivot[2], radians(movement.turn_deg)
    return (
        pivot[0] + back_mm * cos(turn) - down_mm * sin(turn),
        point[1],
        pivot[2] + back_mm * sin(turn) + down_mm * cos(turn) - movement.rise_mm,
    )


def with_travel(unladen: Layout, travels: Mapping[int, Travel]) -> Layout:
    """`travels` is by the run that ends at each axle, and all give the same conditions.

    An axle is one rigid body, so the shaft that leaves it for the next axle moves at both ends.
    """
    driveline, data = driveline_of(unladen), unladen.to_json()
    for index, travel in travels.items():
        moved = {"unladen": Movement(0, 0)} | movements(travel)
        data["conditions"] = list(moved)
        pivot = unladen.runs[index].joints[-1].position("unladen")
        for flange in driveline.flanges_after(index):
            _move(data, unladen, flange, pivot, moved)
        if unladen.runs[index].inter_axle and driveline.driver(index) not in travels:
            # The axle ahead is in no run of its own, so it is taken to move as this one does.
            front = unladen.runs[index].joints[0].position("unladen")
            _move(data, unladen, Flange(index, "input"), front, moved)
    return parse_layout(data)


def _move(
    data: dict[str, Any], layout: Layout, flange: Flange, pivot: Vector, moved: dict[str, Movement]
) -> None:
    place, slope_key = (0 if flange.end == "input" else -1), f"{flange.end}_slope_deg"
    point = layout.runs[flange.run].joints[place].position("unladen")
    points = {name: carried(point, pivot, movement) for name, movement in moved.items()}
    run = data["runs"][flange.run]
    for key, axis in (("x_mm", 0), ("z_mm", 2)):
        run["joints"][place][key] = _by_load({name: each[axis] for name, each in points.items()})
    slope_deg = at(run[slope_key], "unladen")
    run[slope_key] = _by_load({name: slope_deg + each.turn_deg for name, each in moved.items()})


def _by_load(values: dict[str, float]) -> float | dict[str, float]:
    each = {name: round(value, 4) for name, value in values.items()}
    return each if len(set(each.values())) > 1 else values["unladen"]
