"""The layout form as it stands: text exactly as typed, whether or not it makes a layout yet.

A field's name is its group's prefix and its key, as `r0-j2-z_mm`. Suffixes follow the key:
`-1` for the second load condition and `-way` for a reading's direction. `-sample`, `-derived`,
`-copied` and `-phone` say where a figure came from: each holds a copy of its text, and so lapses
when that is typed over. `-asked` marks a field that may not be left blank, despite its default.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Self

from calculations.design.form import specs
from calculations.design.form.specs import Spec
from calculations.design.measuring import Way
from calculations.design.schematic import RunOutline
from calculations.layout import (
    MAX_CONDITIONS,
    MAX_RUNS,
    MAX_SHAFTS,
    REQUIRED_CONDITIONS,
    joint_letter,
)

WAY, SAMPLE, DERIVED, PHONE, ASKED = "-way", "-sample", "-derived", "-phone", "-asked"
COPIED = "-copied"
MARKS = (DERIVED, PHONE, COPIED, ASKED)
SUFFIXES = (WAY, SAMPLE, *MARKS)

# Longer than any field allows, so that an overlong text is refused and not quietly cut.
_LONGEST_TEXT = 2000
_LONGEST_NAME = 100
_NAME = re.compile(r"(?:r([0-9])-(?:([js])([0-9])-)?)?([a-z][a-z0-9_.-]{0,70})")
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_PHONE_PAIR = re.compile(r"(-?[0-9]{1,2}\.[0-9]{2});(-?[0-9]{1,2}\.[0-9]{2});.*")


class Values(dict[str, str]):
    """The text of one group of fields, by key."""

    def is_by_load(self, spec: Spec) -> bool:
        return spec.by_load and f"{spec.key}-0" in self

    def keys_of(self, spec: Spec, conditions: int) -> list[str]:
        """The one key of an input, or its key in each load condition."""
        if self.is_by_load(spec):
            return [f"{spec.key}-{index}" for index in range(conditions)]
        return [spec.key]

    def of(self, spec: Spec) -> dict[str, str]:
        """All that is held for an input, whatever the suffix."""
        return {key: text for key, text in self.items() if key.partition("-")[0] == spec.key}

    def put(self, spec: Spec, texts: Mapping[str, str]) -> None:
        for key in self.of(spec):
            del self[key]
        self.update(texts)

    def is_sample(self, key: str) -> bool:
        return bool(self.get(key)) and self.get(key + SAMPLE) == self[key]

    def retype(self, key: str, texts: Mapping[str, str]) -> None:
        """Replace one field and its marks. `texts` is by suffix, with "" for the field itself."""
        for end in ("", *SUFFIXES):
            self.pop(key + end, None)
        self.update({key + end: text for end, text in texts.items() if text or not end})

    def is_derived(self, key: str) -> bool:
        return bool(self.get(key)) and self.get(key + DERIVED) == self[key]

    def is_copied(self, key: str) -> bool:
        return bool(self.get(key)) and self.get(key + COPIED) == self[key]

    def is_unread(self, spec: Spec) -> bool:
        """Whether any of an input's figures was worked out, or read on another vehicle."""
        return any(self.is_derived(key) or self.is_copied(key) for key in self.of(spec))

    def mark_derived(self, spec: Spec) -> None:
        figures = [key for key in self.of(spec) if not key.endswith(SUFFIXES)]
        self.update({key + DERIVED: self[key] for key in figures})

    def phone_mark(self, key: str, first_deg: float, second_deg: float) -> str:
        return f"{first_deg:.2f};{second_deg:.2f};{self.get(key)};{self.get(key + WAY, '')}"

    def phone_deg(self, key: str) -> tuple[float, float] | None:
        """The phone's two readings, while the field still holds what they gave."""
        match = _PHONE_PAIR.fullmatch(self.get(key + PHONE, ""))
        pair = (float(match[1]), float(match[2])) if match else None
        return pair if pair and self[key + PHONE] == self.phone_mark(key, *pair) else None

    def sample_keys(self) -> list[str]:
        return [key for key in self if self.is_sample(key)]


@dataclass
class RunEntry:
    """`measured` tells whether its geometry is typed as readings or as coordinates."""

    values: Values
    joints: list[Values]
    shafts: list[Values]
    measured: bool = False

    @classmethod
    def empty(cls, shafts: int, *, measured: bool = False) -> Self:
        joints = [Values() for _ in range(shafts + 1)]
        return cls(Values(), joints, [Values() for _ in range(shafts)], measured)

    def groups(self) -> list[Values]:
        return [self.values, *self.joints, *self.shafts]

    @property
    def ends_at_sprung_axle(self) -> bool:
        is_inter_axle = self.values.get(specs.INTER_AXLE.key) == "yes"
        return is_inter_axle or self.values.get(specs.SPRUNG.key) != "no"

    def geometry(self) -> Iterator[tuple[Values, Spec]]:
        """The inputs that belong to its present way of entering positions."""
        if self.measured:
            for spec in (specs.FLOW, specs.INPUT_READING, specs.OUTPUT_READING):
                yield self.values, spec
            for shaft in self.shafts:
                yield from ((shaft, specs.SHAFT_LENGTH), (shaft, specs.SHAFT_READING))
        else:
            yield from ((self.values, specs.INPUT_SLOPE), (self.values, specs.OUTPUT_SLOPE))
        for joint in self.joints[:1] if self.measured else self.joints:
            yield from ((joint, specs.X), (joint, specs.Z))


@dataclass
class Entry:
    values: Values = field(default_factory=Values)
    conditions: list[str] = field(default_factory=lambda: list(REQUIRED_CONDITIONS))
    runs: list[RunEntry] = field(default_factory=list)

    @classmethod
    def from_fields(cls, fields: Mapping[str, object]) -> Self:
        """Any posted fields give a usable entry: names that make no sense are passed over."""
        texts = {
            name: _UNSTORABLE.sub("\ufffd", text[:_LONGEST_TEXT]).replace("\r\n", "\n")
            for name, text in fields.items()
            if isinstance(text, str)
        }
        entry = cls(conditions=_conditions_in(texts), runs=_runs_in(texts))
        for name, text in texts.items():
            if found := entry.locate(name):
                found[0][found[1]] = text
        return entry

    def to_fields(self) -> dict[str, str]:
        fields = self.structure()
        for prefix, values in self.groups():
            fields |= {prefix + key: text for key, text in values.items()}
        return fields | {f"c{index}": name for index, name in enumerate(self.conditions)}

    def structure(self) -> dict[str, str]:
        """The hidden fields that say which others there are."""
        fields = {}
        for index, run in enumerate(self.runs):
            fields[f"shafts{index}"] = str(len(run.shafts))
            fields[f"method{index}"] = "measured" if run.measured else "coordinates"
        return fields

    def groups(self) -> Iterator[tuple[str, Values]]:
        yield "", self.values
        for number, run in enumerate(self.runs):
            yield f"r{number}-", run.values
            yield from ((f"r{number}-j{i}-", joint) for i, joint in enumerate(run.joints))
            yield from ((f"r{number}-s{i}-", shaft) for i, shaft in enumerate(run.shafts))

    def locate(self, name: str) -> tuple[Values, str] | None:
        """The group that holds a field, and its key there."""
        named = _parts_of(name) if len(name) < _LONGEST_NAME else None
        if named is None:
            return None
        run_index, part, index, key = named
        if run_index is None:
            return (self.values, key) if specs.find("top", key.partition("-")[0]) else None
        if int(run_index) >= len(self.runs):
            return None
        run = self.runs[int(run_index)]
        if part is None:
            return run.values, key
        groups = run.joints if part == "j" else run.shafts
        return (groups[int(index)], key) if int(index) < len(groups) else None

    @property
    def derives_loads(self) -> bool:
        """Whether only the unladen vehicle is typed, and the other loads come from its travel."""
        return self.values.get(specs.DERIVE.key) == "yes"

    @property
    def is_self_levelling(self) -> bool:
        return self.values.get("vehicle.self_levelling_suspension") == "yes"

    @property
    def unladen(self) -> int:
        return self.conditions.index("unladen") if "unladen" in self.conditions else 0

    def by_load_inputs(self) -> list[tuple[Values, Spec]]:
        found = [
            (values, spec_of(prefix + key))
            for prefix, values in self.groups()
            for key in values
            if key.endswith("-0")
        ]
        return [(values, spec) for values, spec in found if spec and spec.by_load]

    def joints_before(self, run_index: int) -> int:
        return sum(len(run.joints) for run in self.runs[:run_index])

    def letter_of(self, run_index: int, joint_index: int) -> str:
        return joint_letter(self.joints_before(run_index) + joint_index)

    def outline(self) -> list[RunOutline]:
        return [
            RunOutline(*self.unit_titles(index), len(run.shafts), self.joints_before(index))
            for index, run in enumerate(self.runs)
        ]

    def sample_count(self) -> int:
        return sum(len(values.sample_keys()) for _, values in self.groups())

    def is_required_condition(self, index: int) -> bool:
        name = self.conditions[index]
        return name in REQUIRED_CONDITIONS and self.conditions.index(name) == index

    def condition_title(self, index: int) -> str:
        return self.conditions[index].strip() or f"condition {index + 1}"

    def label_of(self, name: str) -> str:
        """A field's name for people, complete without its surroundings: "Joint C drop z, laden"."""
        spec = spec_of(name)
        if spec is None:
            return "Load conditions"
        label = spec.label
        if owner := self.owner_of(name):
            label = f"{owner} {label[0].lower()}{label[1:]}"
        load = name.rpartition("-")[2]
        return f"{label}, {self.condition_title(int(load))}" if load.isdigit() else label

    def owner_of(self, name: str) -> str:
        """The part that a field describes, with its run if there are several."""
        match = _NAME.fullmatch(name)
        if match is None or match[1] is None:
            return "Chassis" if name.startswith(specs.CHASSIS_READING.key) else ""
        run_index, part, index, key = int(match[1]), match[2], int(match[3] or 0), match[4]
        if part == "j":
            owner = f"Joint {self.letter_of(run_index, index)}"
        elif part == "s":
            on_bearing = key.startswith("bearing_") and key != specs.BEARING_SETBACK.key
            owner = f"{'Centre bearing' if on_bearing else 'Shaft'} {index + 1}"
        elif key.startswith(("input_", "output_")):
            owner = self.unit_titles(run_index)[key.startswith("output_")]
        elif spec_of(name) in specs.TRAVEL:
            owner = "Axle"
        else:
            owner = ""
        return f"Run {run_index + 1} {owner}".strip() if len(self.runs) > 1 else owner

    def is_pinion_reading(self, name: str) -> bool:
        named = _parts_of(name)
        is_output = spec_of(name) is specs.OUTPUT_READING
        return bool(named and is_output and self.runs[int(named[0])].ends_at_sprung_axle)

    def ways_of(self, name: str) -> tuple[tuple[str, str], ...]:
        """A field's choices. A pinion's nose points back along its run, toward the power."""
        spec, found = spec_of(name), self.locate(name)
        if not (spec and found and self.is_pinion_reading(name)):
            return spec.choices if spec else ()
        up = Way.RISES if found[0].get(specs.FLOW.key) == "forward" else Way.FALLS
        return tuple(
            (way, f"Nose {'up' if way == up else 'down'} ({words.lower()})")
            if way in (Way.FALLS, Way.RISES)
            else (way, words)
            for way, words in spec.choices
        )

    def unit_titles(self, run_index: int) -> tuple[str, str]:
        """What to call the fixed units at a run's two ends."""
        sprung = self.runs[run_index].values.get(specs.SPRUNG.key) != "no"
        driving = "Driving unit" if run_index else "Transmission"
        return driving, "Pinion" if sprung else "Driven unit"


@lru_cache(maxsize=4096)  # Every form has much the same names.
def _parts_of(name: str) -> tuple[Any, ...] | None:
    match = _NAME.fullmatch(name)
    return match.groups() if match else None


def spec_of(name: str) -> Spec | None:
    match = _NAME.fullmatch(name)
    if match is None:
        return None
    group = match[2] or ("top" if match[1] is None else "run")
    return specs.find(group, match[4].partition("-")[0])


def _conditions_in(texts: Mapping[str, str]) -> list[str]:
    names = [texts[f"c{index}"] for index in range(MAX_CONDITIONS) if f"c{index}" in texts]
    absent = [name for name in REQUIRED_CONDITIONS if name not in names]
    return [*absent, *names][:MAX_CONDITIONS]


def _runs_in(texts: Mapping[str, str]) -> list[RunEntry]:
    counts = {str(count): count for count in range(1, MAX_SHAFTS + 1)}
    runs = []
    for index in range(MAX_RUNS):
        shafts = counts.get(texts.get(f"shafts{index}", ""))
        if shafts is None:
            break
        runs.append(RunEntry.empty(shafts, measured=texts.get(f"method{index}") == "measured"))
    return runs or [RunEntry.empty(1)]
