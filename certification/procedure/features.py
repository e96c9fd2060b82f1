"""A driveline as named features, so that two can be compared and the difference put in words.

The tolerances are this project's: VSB6 gives none.
"""

from collections.abc import Collection, Iterator, Mapping
from enum import Flag, auto
from typing import Any, NamedTuple

from calculations.design.shaft_names import shaft_key as shaft_key
from calculations.design.shaft_names import shaft_label as shaft_label
from calculations.geometry import at, pose_of
from calculations.layout import Layout
from calculations.placeholders import normalise
from calculations.units import format_figure
from certification.documents.wording import uncapitalised

# A tape and an inclinometer cannot tell less apart.
POSITION_MM = 2.0
SLOPE_DEG = 0.2
# 3½" × 0.065" is the tube that is also sold as 89 × 1.65 mm.
DIAMETER_MM = 0.5
WALL_MM = 0.05
# Two vehicles built to one drawing differ by this much.
LENGTH_MM = 10.0
ANGLE_DEG = 0.5
GEARING_SHARE = 0.02


class Aspect(Flag):
    NONE = 0
    COUNT = auto()
    TUBE = auto()
    LENGTH = auto()
    JOINT = auto()
    PHASE = auto()
    BEARING = auto()
    GUARD = auto()
    FRONT_POSITION = auto()  # of a joint at a shaft's front, which is where a guard or bearing is
    END_POSITION = auto()
    SLOPE = auto()
    ANGLE = auto()
    GEARING = auto()

    POSITION = FRONT_POSITION | END_POSITION
    SHAFT = COUNT | TUBE | LENGTH | JOINT | PHASE
    DESIGN = SHAFT | BEARING | ANGLE | GEARING


class Feature(NamedTuple):
    aspect: Aspect
    shafts: Collection[str]  # the keys of those that it belongs to
    label: str
    value: float | str | None
    tolerance: float = 0.0
    unit: str = ""

    def differs_from(self, other: "Feature") -> bool:
        """What was not stated on one side is unknown, not different."""
        if self.value is None or other.value is None:
            return False
        if isinstance(self.value, str) or isinstance(other.value, str):
            return normalise(str(self.value)) != normalise(str(other.value))
        return round(abs(self.value - other.value), 6) > self.tolerance

    def __str__(self) -> str:
        if isinstance(self.value, float | int):
            return format_figure(self.value, 2, self.unit, trim=True)
        return self.value or ""


Features = dict[tuple[object, ...], Feature]


def differences(then: Features, now: Features, aspects: Aspect, shaft: str = "") -> list[str]:
    """Each change in these aspects: of one shaft, or else of the whole driveline."""
    return [
        f"{feature.label} changed from {then[key]} to {feature}"
        for key, feature in now.items()
        if feature.aspect in aspects
        and (not shaft or shaft in feature.shafts)
        and key in then
        and feature.differs_from(then[key])
    ]


def layout_features(layout: Layout) -> Features:
    found: Features = {
        ("runs",): Feature(Aspect.COUNT, (), "the number of runs", len(layout.runs)),
        ("shafts",): _count(sum(len(run.shafts) for run in layout.runs), ()),
    }
    for name, label in (
        ("top_gear_ratio", "the top gear ratio"),
        ("final_drive_ratio", "the final drive ratio"),
        ("tyre_circumference_mm", "the tyre’s circumference"),
    ):
        value = getattr(layout.powertrain, name)
        found[name,] = Feature(Aspect.GEARING, (), label, value, GEARING_SHARE * (value or 0))
    for index in range(len(layout.runs)):
        found |= dict(_run_features(layout, index))
    return found


def table_features(table: Mapping[str, Any]) -> Features:
    """Of the shaft table that stands for a layout on the manufacturer's route."""
    rows = table.get("shafts", [])
    found: Features = {("shafts",): _count(len(rows), ())} if rows else {}
    for index, row in enumerate(rows):
        key, name = shaft_key(0, index), f"shaft {index + 1}"
        found |= _tube(key, name, row.get("outside_diameter_mm"), row.get("wall_mm"))
        found[key, "length"] = _length(key, name, row.get("length_mm"))
        for column, aspect, label, tolerance, unit in (
            ("joint_type", Aspect.JOINT, "the joints", 0.0, ""),
            ("bearing_type", Aspect.BEARING, "the centre bearing", 0.0, ""),
            ("max_angle_deg", Aspect.ANGLE, "the greatest joint angle", ANGLE_DEG, "°"),
        ):
            value = row.get(column) or None
            found[key, column] = Feature(
                aspect, [key], f"{label} of {name}", value, tolerance, unit
            )
    return found


def _count(number: int, shafts: Collection[str]) -> Feature:
    return Feature(Aspect.COUNT, shafts, "the number of shafts", number)


def _tube(key: str, name: str, diameter_mm: float | None, wall_mm: float | None) -> Features:
    return {
        (key, size): Feature(Aspect.TUBE, [key], f"the tube {size} of {name}", mm, within, "mm")
        for size, mm, within in (("diameter", diameter_mm, DIAMETER_MM), ("wall", wall_mm, WALL_MM))
    }


def _length(key: str, name: str, length_mm: float | None) -> Feature:
    value = None if length_mm is None else round(length_mm)
    return Feature(Aspect.LENGTH, [key], f"the length of {name}", value, LENGTH_MM, "mm")


def _run_features(layout: Layout, index: int) -> Iterator[tuple[tuple[object, ...], Feature]]:
    run = layout.runs[index]
    keys = [shaft_key(index, shaft) for shaft in range(len(run.shafts))]
    poses = {condition: pose_of(run, condition) for condition in layout.conditions}
    yield (index, "shafts"), _count(len(keys), keys)
    for number, (key, shaft) in enumerate(zip(keys, run.shafts, strict=True)):
        name = uncapitalised(shaft_label(layout, index, number))
        yield from _tube(key, name, shaft.outside_diameter_mm, shaft.wall_mm).items()
        yield (key, "length"), _length(key, name, poses["unladen"].lengths_mm[number])
        guard = None if shaft.guard is None else "fitted" if shaft.guard else "none"
        for aspect, label, value, tolerance, unit in (
            (Aspect.TUBE, "material", str(shaft.made_of or shaft.material), 0.0, ""),
            (Aspect.TUBE, "slip joint", shaft.slip, 0.0, ""),
            (Aspect.PHASE, "phase", shaft.phase_deg, 0.0, "°"),
            (Aspect.GUARD, "guard", guard, 0.0, ""),
            (Aspect.BEARING, "centre bearing", shaft.bearing_type, 0.0, ""),
            (Aspect.BEARING, "bearing’s setback", shaft.bearing_to_rear_joint_mm, LENGTH_MM, "mm"),
        ):
            feature = Feature(aspect, [key], f"the {label} of {name}", value, tolerance, unit)
            yield (key, label), feature
    for number, joint in enumerate(run.joints):
        name, own = (
            f"joint {layout.letter_of(index, number)}",
            keys[max(number - 1, 0) : number + 1],
        )
        for label, text in (("type", joint.type), ("kind", joint.kind or "cardan")):
            yield (index, number, label), Feature(Aspect.JOINT, own, f"the {label} of {name}", text)
        aspect = Aspect.END_POSITION if number == len(keys) else Aspect.FRONT_POSITION
        for condition, pose in poses.items():
            for label, mm in zip(("distance", "offset", "drop"), pose.points[number], strict=True):
                what = f"the {condition} {label} of {name}"
                position = Feature(aspect, own, what, round(mm, 1), POSITION_MM, "mm")
                yield (index, number, condition, label), position
            what, angle_deg = f"the {condition} angle of {name}", pose.true_angles_deg[number]
            angle = Feature(Aspect.ANGLE, own, what, angle_deg, ANGLE_DEG, "°")
            yield (index, number, condition), angle
    for end, slopes in ((0, run.input_slope_deg), (len(keys), run.output_slope_deg)):
        for condition in layout.conditions:
            what = f"the {condition} slope of the unit at joint {layout.letter_of(index, end)}"
            slope = Feature(Aspect.SLOPE, (), what, at(slopes, condition), SLOPE_DEG, "°")
            yield (index, end, condition, "slope"), slope
