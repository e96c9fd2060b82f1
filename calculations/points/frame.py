"""The axes and unit that a points file was measured in, and its points turned to ours."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from calculations.errors import InputError
from calculations.geometry import Vector
from calculations.units import LENGTH, quoted

# Each joint's position in the conditions that are known.
Positions = Mapping[str, tuple[Vector, ...]]

HEIGHTS = ("down", "up", "y-up", "y-down")
LENGTHWAYS = ("rearward", "forward")

# A file whose first joint is this near the layout's has the layout's origin.
SAME_ORIGIN_MM = 150


class PointsInDoubt(InputError):
    """The file may have been measured another way. `about` names the `Frame` field that says."""

    def __init__(self, message: str, about: str) -> None:
        super().__init__(message)
        self.about = about


@dataclass(frozen=True, kw_only=True)
class Frame:
    """What the user has stated. Whatever is not stated is taken our way, and may be doubted."""

    z: str | None = None
    x: str | None = None
    unit: Mapping[str, str] = field(default_factory=dict)
    """For each axis, the unit of its bare numbers."""
    condition: str | None = None
    """The load condition of a table that names none, or "all"."""

    @property
    def is_turned(self) -> bool:
        return self.z not in (None, "down") or self.x == "forward"


def parse_units(text: str) -> dict[str, str]:
    """One unit for all three axes, or some for each.

    >>> parse_units("in"), parse_units("x=m, z=cm")
    ({'x': 'in', 'y': 'in', 'z': 'in'}, {'x': 'm', 'z': 'cm'})
    """
    units: dict[str, str] = {}
    for part in filter(None, text.lower().replace(" ", "").split(",")):
        axes, _, spelling = part.rpartition("=")
        unit = LENGTH.find_unit(spelling)
        if unit is None or not set(axes) <= set("xyz") or (not axes and "," in text):
            raise InputError(f"{quoted(part)} is not a unit such as mm, cm, m, in or z=cm.")
        units |= dict.fromkeys(axes or "xyz", unit.symbol)
    return units


def turned(positions: Positions, frame: Frame) -> Positions:
    """With x rearward and z downward. Where y is the height, the axes are CAD's right-handed."""
    along = -1 if frame.x == "forward" else 1
    down = -1 if frame.z in ("up", "y-up") else 1

    def turn(x: float, y: float, z: float) -> Vector:
        if frame.z in ("y-up", "y-down"):
            y, z = -along * down * z, y
        return (along * x + 0.0, y + 0.0, down * z + 0.0)

    return {name: tuple(turn(*point) for point in each) for name, each in positions.items()}


def from_our_origin(
    positions: Positions, frame: Frame, layout: Positions | None
) -> tuple[Positions, list[str]]:
    """Turned points, moved so that the first joint stays put, and what to say of it.

    The ground or a rear axle is no origin of ours, and the chassis sinks toward the ground under
    load, so each condition is moved by itself.
    """
    notices = []
    for axis, is_turned, what in (
        (0, frame.x == "forward", "Distances along the vehicle"),
        (2, frame.z not in (None, "down"), "Heights"),
    ):
        firsts = {name: each[0][axis] for name, each in positions.items()}
        if layout:
            shifts = {name: layout[name][0][axis] - first for name, first in firsts.items()}
            is_ours = all(abs(shift) <= SAME_ORIGIN_MM for shift in shifts.values())
            is_ours &= len({round(shift) for shift in shifts.values()}) == 1
        else:
            shifts = {name: -first for name, first in firsts.items()}
            is_ours = min(firsts.values()) >= 0
        if is_turned and not is_ours:
            positions = {
                name: tuple(_shifted(point, axis, shifts[name]) for point in each)
                for name, each in positions.items()
            }
            place = "stays where the layout has it" if layout else "is put at 0"
            notices.append(f"{what} are taken from the first joint, which {place}.")
    return positions, notices


def _shifted(point: Vector, axis: int, shift_mm: float) -> Vector:
    x, y, z = (round(value + shift_mm * (at == axis), 6) for at, value in enumerate(point))
    return (x, y, z)
