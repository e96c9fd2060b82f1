"""The form as the templates draw it: sections of rows of inputs."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from django.template.loader import render_to_string

from calculations.design.form import specs
from calculations.design.form.entry import MARKS, WAY, Entry, RunEntry, Values
from calculations.design.form.interpret import CONDITIONS_FIELD
from calculations.design.form.reader import Note, is_slope
from calculations.design.form.specs import Kind, Spec
from calculations.layout import MAX_CONDITIONS, MAX_RUNS, MAX_SHAFTS
from calculations.units import format_number

_WIDE = (Kind.NUMBERS, Kind.PARAGRAPH, Kind.TICK, Kind.CHOICE, Kind.READING, Kind.COUNT)
_MOST_KEPT_TEXT = 200
_MOST_KEPT_ROW = 20_000


class Box(NamedTuple):
    """One control. `owner` is read out before its label, and shown only as its row's title."""

    name: str
    owner: str
    load: str
    text: str
    way: str
    is_sample: bool
    note: Note | None
    marks: tuple[tuple[str, str], ...] = ()


@dataclass
class Input:
    """What one `Spec` asks of one part: a box, or a box for each load condition."""

    name: str
    spec: Spec
    boxes: list[Box]
    show_when: str = ""
    may_split: bool = True
    choices: tuple[tuple[str, str], ...] = ()

    @property
    def is_slope(self) -> bool:
        return is_slope(self.spec)

    @property
    def is_by_load(self) -> bool:
        return len(self.boxes) > 1

    @property
    def is_wide(self) -> bool:
        return self.is_by_load or self.spec.kind in _WIDE or self.spec.key.endswith("source")

    @property
    def unit(self) -> str:
        return self.spec.quantity.unit if self.spec.kind in (Kind.NUMBER, Kind.READING) else ""

    @property
    def default(self) -> str:
        default = self.spec.default
        if isinstance(default, bool):
            return "yes" if default else "no"
        return format_number(default) if isinstance(default, float | int) else default or ""

    @property
    def is_filled(self) -> bool:
        return any((text := box.text.strip()) and text != self.default for box in self.boxes)

    @property
    def html(self) -> str:
        """Inputs are most of a page's work, and most are blank or unchanged from page to page."""
        is_small = sum(len(box.text) + len(box.way) for box in self.boxes) < _MOST_KEPT_TEXT
        render = _kept_html if is_small else _html
        return render(
            self.name, self.spec, tuple(self.boxes), self.show_when, self.may_split, self.choices
        )


def _html(
    name: str,
    spec: Spec,
    boxes: tuple[Box, ...],
    show_when: str,
    may_split: bool,
    choices: tuple[tuple[str, str], ...],
) -> str:
    shown = Input(name, spec, list(boxes), show_when, may_split, choices)
    return render_to_string("designer/_input.html", {"input": shown})


_kept_html = lru_cache(maxsize=2000)(_html)


@dataclass
class Row:
    """`part` names the kind of part that the organisation's list can fill this row from."""

    title: str
    inputs: list[Input]
    prefix: str = ""
    part: str = ""
    remove: str = ""
    more: list[Input] = field(default_factory=list)

    @property
    def is_filled(self) -> bool:
        return any(each.is_filled for each in self.inputs)

    @property
    def has_more_filled(self) -> bool:
        return any(each.is_filled for each in self.more)

    def html(self, listed_parts: Container[str] = ()) -> str:
        """`listed_parts` are the kinds of part that the user's list has."""
        row = _DrawnRow(
            self.title,
            self.prefix,
            self.part if self.part in listed_parts else "",
            self.remove,
            tuple([each.html for each in self.inputs]),
            tuple([each.html for each in self.more]),
            self.has_more_filled,
        )
        is_small = sum(map(len, row.inputs + row.more)) < _MOST_KEPT_ROW
        return (_kept_row_html if is_small else _row_html)(row)


class _DrawnRow(NamedTuple):
    """All that a row's template sees, so equal rows are drawn once."""

    title: str
    prefix: str
    part: str
    remove: str
    inputs: tuple[str, ...]
    more: tuple[str, ...]
    has_more_filled: bool


def _row_html(row: _DrawnRow) -> str:
    return render_to_string("designer/_row.html", {"row": row})


_kept_row_html = lru_cache(maxsize=500)(_row_html)


class Fold(NamedTuple):
    """Rare inputs. They are in view whenever one is in use."""

    key: str
    title: str
    rows: list[Row]
    is_open: bool
    sketch: str = ""


class FormBuilder:
    def __init__(self, entry: Entry, notes: dict[str, Note]) -> None:
        self.entry, self.notes = entry, notes

    def inputs(self, prefix: str, values: Values, wanted: Iterable[Spec]) -> list[Input]:
        return [
            Input(
                prefix + spec.key,
                spec,
                list(self._boxes(prefix, values, spec)),
                may_split=not self.entry.derives_loads,
                choices=self._choices(prefix, values, spec),
            )
            for spec in wanted
        ]

    def _choices(self, prefix: str, values: Values, spec: Spec) -> tuple[tuple[str, str], ...]:
        """Only the other runs can drive one, but whatever a file said must stay in view."""
        if spec is specs.OUTPUT_READING:
            return self.entry.ways_of(prefix + spec.key)
        if spec is not specs.DRIVEN_BY:
            return spec.choices
        others = [str(i + 1) for i in range(len(self.entry.runs)) if prefix != f"r{i}-"]
        text = values.get(spec.key, "")
        offered = {key: title for key, title in spec.choices if key in ("", "0", *others)}
        return tuple(
            ({text: f"Run {text}"} | offered).items() if text not in offered else offered.items()
        )

    def _boxes(self, prefix: str, values: Values, spec: Spec) -> Iterator[Box]:
        owner = self.entry.owner_of(prefix + spec.key)
        for index, key in enumerate(values.keys_of(spec, len(self.entry.conditions))):
            name, text, way = prefix + key, values.get(key, ""), values.get(key + WAY, "")
            load = "" if key == spec.key else self.entry.condition_title(index)
            marks = tuple([(end, values[key + end]) for end in MARKS if values.get(key + end)])
            is_sample, note = values.is_sample(key), self.notes.get(name)
            yield Box(name, owner, load, text, way, is_sample, note, marks)

    def top(self, *wanted: Spec) -> Row:
        return Row("", self.inputs("", self.entry.values, wanted))

    def context(self, *, is_job: bool) -> dict[str, object]:
        entry = self.entry
        tyre_size = [specs.TYRE_SIZE] if entry.values.get(specs.TYRE_SIZE.key) else []
        settings = specs.TOLERANCE if is_job else (*specs.TOLERANCE, specs.EDITION)
        return {
            "vehicle": None if is_job else self.top(*specs.VEHICLE),
            "runs": [RunBuilder(self, index, run) for index, run in enumerate(entry.runs)],
            "speeds": self.top(*specs.SPEEDS, *tyre_size),
            "torques": self.top(*specs.TORQUES, specs.TRANSMISSION),
            "wheel_slip": _fold("wheel-slip", "Wheel-slip torque", [self.top(*specs.WHEEL_SLIP)]),
            "derives_loads": entry.derives_loads,
            "derive_note": self.notes.get(specs.DERIVE.key),
            "ride_height": self._ride_height(is_job=is_job),
            "manufacturer": _fold(
                "manufacturer", "Manufacturer’s figures", [self.top(*specs.MANUFACTURER)]
            ),
            "settings": _fold(
                "settings",
                "Measuring tolerance" if is_job else "Measuring tolerance and edition",
                [self.top(*settings)],
            ),
            "conditions": [
                (name, entry.is_required_condition(index), self.notes.get(f"c{index}"))
                for index, name in enumerate(entry.conditions)
            ],
            "conditions_note": self.notes.get(CONDITIONS_FIELD),
            "may_add_condition": len(entry.conditions) < MAX_CONDITIONS and not entry.derives_loads,
            "may_add_run": len(entry.runs) < MAX_RUNS,
        }

    def _ride_height(self, *, is_job: bool) -> Row | None:
        row = self.top(specs.RIDE_HEIGHT)
        if row.is_filled or self.entry.is_self_levelling:
            return row
        row.inputs[0].show_when = "vehicle.self_levelling_suspension=yes"
        return None if is_job else row


def _fold(key: str, title: str, rows: list[Row], sketch: str = "") -> Fold:
    return Fold(key, title, rows, any(row.is_filled for row in rows), sketch)


class RunBuilder:
    """One run's rows, in the order that they are met walking along it."""

    def __init__(self, form: FormBuilder, index: int, run: RunEntry) -> None:
        self.form, self.index, self.run = form, index, run
        self.prefix = f"r{index}-"
        self.upload_action = f"upload-points:{index}"
        self.units = form.entry.unit_titles(index)
        self.may_add_shaft = len(run.shafts) < MAX_SHAFTS
        self.title = run.values.get(specs.RUN_NAME.key, "").strip()
        self.flow = run.values.get(specs.FLOW.key, "")

    def _own(self, title: str, *wanted: Spec) -> Row:
        return Row(title, self.form.inputs(self.prefix, self.run.values, wanted))

    def _joint(self, index: int, *wanted: Spec, part: str = "") -> Row:
        prefix = f"{self.prefix}j{index}-"
        inputs = self.form.inputs(prefix, self.run.joints[index], wanted)
        return Row(f"Joint {self.form.entry.letter_of(self.index, index)}", inputs, prefix, part)

    def _shaft(self, index: int, *wanted: Spec, part: str = "") -> Row:
        prefix = f"{self.prefix}s{index}-"
        inputs = self.form.inputs(prefix, self.run.shafts[index], wanted)
        title = "Centre bearing" if part == "bearing" else "Shaft"
        return Row(f"{title} {index + 1}", inputs, prefix, part)

    def _has_bearing(self, index: int, inputs: Iterable[Spec]) -> bool:
        """The last shaft has none, but whatever a file said of one must stay in view."""
        shaft = self.run.shafts[index]
        return index < len(self.run.shafts) - 1 or any(shaft.get(spec.key) for spec in inputs)

    def positions(self) -> Iterator[Row]:
        if not self.run.measured:
            yield self._own(self.units[0], specs.INPUT_SLOPE)
            yield from (self._joint(i, specs.X, specs.Z) for i in range(len(self.run.joints)))
            yield self._own(self.units[1], specs.OUTPUT_SLOPE)
            return
        if not any(run.measured for run in self.form.entry.runs[: self.index]):
            yield Row("Chassis", self.form.top(specs.CHASSIS_READING).inputs)
        yield self._own(self.units[0], specs.INPUT_READING)
        yield self._joint(0, specs.X, specs.Z)
        for index in range(len(self.run.shafts)):
            yield self._shaft(index, specs.SHAFT_LENGTH, specs.SHAFT_READING)
        yield self._own(self.units[1], specs.OUTPUT_READING)

    def travel(self) -> Row | None:
        is_asked = self.form.entry.derives_loads and self.run.ends_at_sprung_axle
        return self._own("Axle", *specs.TRAVEL) if is_asked else None

    def connections(self) -> Row:
        return self._own("", *specs.CONNECTIONS)

    def kinds(self) -> Fold:
        rows = [self._joint(index, specs.JOINT_KIND) for index in range(len(self.run.joints))]
        return _fold(f"{self.prefix}kinds", "Double Cardan and CV joints", rows)

    def offsets(self) -> Fold:
        rows = [
            self._own(self.units[0], specs.INPUT_YAW),
            *(self._joint(index, specs.Y) for index in range(len(self.run.joints))),
            self._own(self.units[1], specs.OUTPUT_YAW),
        ]
        return _fold(f"{self.prefix}offsets", "Sideways offsets", rows, "offsets")

    def shafts(self) -> Iterator[Row]:
        for index in range(len(self.run.shafts)):
            has_bearing = self._has_bearing(index, [specs.BEARING_SETBACK])
            bearing = [specs.BEARING_SETBACK] if has_bearing else []
            row = self._shaft(index, specs.TUBE, *bearing, specs.SLIP)
            spline = self._shaft(index, *specs.SPLINE)
            for each in [] if spline.is_filled else spline.inputs:
                each.show_when = f"{self.prefix}s{index}-{specs.SLIP.key}=inboard,outboard"
            row.inputs += spline.inputs + self._shaft(index, specs.GUARD).inputs
            row.more = self._shaft(index, *specs.SHAFT_OPTIONS).inputs
            if index < len(self.run.shafts) - 1:
                row.remove = f"remove-shaft:{self.index}:{index}"
            yield row

    def same_parts(self) -> Row:
        return self._own("", specs.SAME_PARTS)

    def ratings(self) -> Fold:
        rows = [
            self._joint(index, *specs.JOINT_RATING, part="joint")
            for index in range(len(self.run.joints))
        ]
        for index in range(len(self.run.shafts)):
            rows.append(self._shaft(index, *specs.SHAFT_RATING, part="shaft"))
            if self._has_bearing(index, specs.BEARING_RATING):
                rows.append(self._shaft(index, *specs.BEARING_RATING, part="bearing"))
        return _fold(f"{self.prefix}ratings", "Rate each part", rows)

    def options(self) -> Fold:
        flow = [specs.FLOW] if self.run.measured else []
        row = self._own("", specs.RUN_NAME, *flow, *specs.RUN_OPTIONS[1:])
        is_open = any(each.is_filled for each in row.inputs[1:])
        if len(self.form.entry.runs) == 1:
            row.inputs += self.connections().inputs
        return Fold(f"{self.prefix}options", "Name, ends and ratios", [row], is_open)

    def adjustable(self) -> Fold:
        rows = [self._own("", *specs.ADJUSTABLE)]
        return _fold(f"{self.prefix}adjustable", "What a proposal may move", rows)
