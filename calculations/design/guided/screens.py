"""Which screens a form is walked through, and the few fields that each asks for."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from calculations.c1.guards import guards_required
from calculations.design.form import specs
from calculations.design.form.entry import ASKED, Entry, Values
from calculations.design.form.reader import Reader
from calculations.design.form.specs import Kind, Spec
from calculations.design.guided import drivelines

MOST_FIELDS = 4
DRIVELINE, CHANGE, TORQUE, RESULT = "driveline", "change", "torque", "result"


class Ask(NamedTuple):
    """One field: `name` in the form, and `key` in its group's `values`."""

    name: str
    label: str
    spec: Spec
    values: Values
    key: str
    ways: tuple[tuple[str, str], ...] = ()

    @property
    def text(self) -> str:
        return self.values.get(self.key, "")


@dataclass(frozen=True)
class Screen:
    """`more` is folded away. A screen that is `aside` is reached from the list, not by Next."""

    key: str
    title: str
    asks: list[Ask] = field(default_factory=list)
    more: list[Ask] = field(default_factory=list)
    more_title: str = ""
    run: int | None = None
    lit: tuple[str, ...] = ()
    sketch: str = ""
    lead: str = ""
    aside: bool = False
    joints: tuple[int, ...] = ()  # whose angles its fields bear on

    @property
    def fields(self) -> list[Ask]:
        return self.asks + self.more


def screens_of(entry: Entry, role: str, *, rates_parts: bool = False) -> list[Screen]:
    """`role` is that of a job's layout, or blank on the calculator."""
    return [part for screen in _Walk(entry, role).screens(rates_parts) for part in _split(screen)]


def unit_titles(entry: Entry, index: int) -> tuple[str, str]:
    """From a name such as "Transmission to drop box", where a run has one."""
    driving, driven = entry.unit_titles(index)
    run = entry.runs[index]
    start, to, end = run.values.get(specs.RUN_NAME.key, "").partition(" to ")
    if run.values.get(specs.INTER_AXLE.key) == "yes":
        return "Axle’s output", driven
    if to and len(start + end) < 40:
        return start, driven if run.ends_at_sprung_axle else end.capitalize()
    return driving, driven


def _split(screen: Screen) -> Iterator[Screen]:
    yield replace(screen, asks=screen.asks[:MOST_FIELDS])
    for start in range(MOST_FIELDS, len(screen.asks), MOST_FIELDS):
        asks, title = screen.asks[start : start + MOST_FIELDS], f"{screen.title}, continued"
        yield replace(screen, key=f"{screen.key}.{start}", title=title, asks=asks, more=[])


class _Walk:
    def __init__(self, entry: Entry, role: str) -> None:
        self.entry, self.role = entry, role

    def asks(self, prefix: str, values: Values, *wanted: Spec, of: str = "") -> list[Ask]:
        found = []
        for spec in wanted:
            label = spec.label.replace("Reading", "Slope")
            label = f"{of} {label[0].lower()}{label[1:]}" if of else label
            for load, key in enumerate(values.keys_of(spec, len(self.entry.conditions))):
                by_load = "" if key == spec.key else f", {self.entry.condition_title(load)}"
                ways = self.entry.ways_of(prefix + key) if spec.kind is Kind.READING else ()
                found.append(Ask(prefix + key, label + by_load, spec, values, key, ways))
        return found

    def top(self, *wanted: Spec) -> list[Ask]:
        return self.asks("", self.entry.values, *wanted)

    def own(self, run: int, *wanted: Spec) -> list[Ask]:
        return self.asks(f"r{run}-", self.entry.runs[run].values, *wanted)

    def joint(self, run: int, index: int, *wanted: Spec) -> list[Ask]:
        title = f"Joint {self.entry.letter_of(run, index)}"
        return self.asks(f"r{run}-j{index}-", self.entry.runs[run].joints[index], *wanted, of=title)

    def shaft(self, run: int, index: int, *wanted: Spec, of: str = "") -> list[Ask]:
        return self.asks(f"r{run}-s{index}-", self.entry.runs[run].shafts[index], *wanted, of=of)

    def screens(self, rates_parts: bool) -> Iterator[Screen]:
        entry = self.entry
        if self.role in ("", "proposed"):
            yield Screen(CHANGE, "Change the wheelbase", aside=True)
        yield Screen(DRIVELINE, "Which driveline?")
        if not self.role:
            yield Screen("vehicle", "Vehicle", self.top(*specs.VEHICLE[:-1]))
            yield Screen("suspension", "Suspension", self.top(specs.VEHICLE[-1]))
        if any(run.measured for run in entry.runs):
            lead = "Measure it unladen." if entry.derives_loads else ""
            asks = self.top(specs.CHASSIS_READING)
            yield Screen(
                "rail", "Chassis rail", asks, run=0, lit=("rail",), sketch="chassis", lead=lead
            )
        if entry.is_self_levelling:
            yield Screen("air", "Air suspension", self.top(specs.RIDE_HEIGHT), sketch="ride-height")
        for index in range(len(entry.runs)):
            yield from self.run_screens(index)
        more = self.top(specs.SPEEDS[-1], specs.RETARDER)
        yield Screen(
            "speeds",
            "Engine and gearing",
            self.top(*specs.SPEEDS[:-1]),
            more,
            "Speed limiter, retarder",
        )
        # The old layout's parts are the original ones, and it is recorded, not certified.
        if self.role != "before":
            yield Screen(TORQUE, "Parts and torque")
            if rates_parts or self.has_ratings():
                yield from self.rating_screens()
        for index in range(len(entry.runs)) if self.role in ("", "proposed") else ():
            asks = self.own(index, *specs.ADJUSTABLE)
            yield Screen(
                f"r{index}-limits", "What a proposal may move", asks, run=index, aside=True
            )
        yield Screen(RESULT, "Result")

    def run_screens(self, r: int) -> Iterator[Screen]:
        run, (driving, driven) = self.entry.runs[r], unit_titles(self.entry, r)
        last, slopes = len(run.shafts), (specs.INPUT_SLOPE, specs.OUTPUT_SLOPE)
        is_forward = run.values.get(specs.FLOW.key) == "forward"
        if run.measured:
            slopes = (specs.INPUT_READING, specs.OUTPUT_READING)
        yield Screen(
            f"r{r}-input",
            driving,
            self.own(r, slopes[0]) + self.joint(r, 0, specs.X, specs.Z),
            self.joint(r, 0, specs.Y, specs.JOINT_KIND) + self.own(r, specs.INPUT_YAW),
            "Sideways offset, kind of joint",
            r,
            ("input", "j0"),
            "coordinates" if is_forward else "transmission",
            joints=(0,),
        )
        if any(any(run.values.of(spec).values()) for spec in specs.RATIOS):
            lead = "Take the worst of its ranges: high for speed, and low for torque."
            asks = self.own(r, *specs.RATIOS)
            yield Screen(
                f"r{r}-ratios", f"{driving} ratios", asks, run=r, lit=("input",), lead=lead
            )
        for index in range(last):
            yield from self.shaft_screens(r, index)
        if self.needs_guards():
            of = [f"Shaft {index + 1}" for index in range(last)]
            asks = [ask for i in range(last) for ask in self.shaft(r, i, specs.GUARD, of=of[i])]
            yield Screen(f"r{r}-guards", "Guards", asks, run=r, lead="This vehicle needs them.")
        retarder = self.top(specs.RETARDER) if drivelines.is_to_retarder(run) else []
        yield Screen(
            f"r{r}-output",
            driven,
            self.own(r, slopes[1]) + self.joint(r, last, specs.Y) + retarder,
            self.joint(r, last, specs.JOINT_KIND) + self.own(r, specs.OUTPUT_YAW),
            "Kind of joint, yaw",
            r,
            ("output", f"j{last}"),
            "pinion" if run.ends_at_sprung_axle and not is_forward else "flange",
            joints=(last,),
        )
        if self.entry.derives_loads and run.ends_at_sprung_axle:
            yield Screen(
                f"r{r}-travel",
                "Axle travel",
                self.own(r, *specs.TRAVEL),
                run=r,
                lit=("output",),
                sketch="travel",
                lead="Leave rise and turn blank if the air holds the axle in place."
                if self.entry.is_self_levelling
                else "The laden condition is derived from these.",
            )
        if drivelines.shafts_beyond(run) or run.values.get(specs.UNALTERED.key + ASKED):
            yield Screen(f"r{r}-inter-axle", "Inter-axle shaft", run=r, lit=("output",))

    def shaft_screens(self, r: int, i: int) -> Iterator[Screen]:
        run = self.entry.runs[r]
        is_last = i == len(run.shafts) - 1
        ends = f"{self.entry.letter_of(r, i)} to {self.entry.letter_of(r, i + 1)}"
        if run.measured:
            asks = self.shaft(r, i, specs.SHAFT_LENGTH, specs.SHAFT_READING)
        else:
            asks = self.joint(r, i + 1, specs.X, specs.Z)
        asks += self.shaft(r, i, specs.TUBE, *([] if is_last else [specs.BEARING_SETBACK]))
        more = self.shaft(r, i, *specs.SHAFT_OPTIONS[:2])
        if not is_last:
            more += self.shaft(r, i, specs.SLIP) + self.joint(r, i + 1, specs.Y, specs.JOINT_KIND)
        if not self.needs_guards():
            more += self.shaft(r, i, specs.GUARD)
        title = "Phase, material, guard" if is_last else "Material, slip joint, sideways offset"
        sketch = "coordinates" if not run.measured else "readings" if is_last else "shaft"
        key, lit = f"r{r}-s{i}", (f"s{i}",)
        yield Screen(
            key, f"Shaft {i + 1}, {ends}", asks, more, title, r, lit, sketch, joints=(i, i + 1)
        )
        if is_last or run.shafts[i].get(specs.SLIP.key) != "none":
            asks = self.shaft(r, i, *([specs.SLIP] if is_last else []), *specs.SPLINE)
            title = f"Slip joint of shaft {i + 1}"
            yield Screen(f"{key}-slip", title, asks, run=r, lit=lit, sketch="spline")

    def rating_screens(self) -> Iterator[Screen]:
        asks = self.top(*specs.TORQUES[:2], specs.TRANSMISSION, specs.TORQUES[2])
        yield Screen("drive", "Drive torque", asks, self.top(*specs.WHEEL_SLIP), "Wheel slip")
        for r, run in enumerate(self.entry.runs):
            if run.values.get(specs.SAME_PARTS.key) == "yes":
                continue
            for i in range(len(run.joints)):
                title = f"Rating of joint {self.entry.letter_of(r, i)}"
                asks = self.asks(f"r{r}-j{i}-", run.joints[i], *specs.JOINT_RATING)
                yield Screen(f"r{r}-j{i}-rating", title, asks, run=r, lit=(f"j{i}",))
            for i in range(len(run.shafts)):
                asks = self.shaft(r, i, *specs.SHAFT_RATING)
                if i < len(run.shafts) - 1:
                    asks += self.shaft(r, i, *specs.BEARING_RATING[1::2], of="Bearing")
                title = f"Rating of shaft {i + 1}"
                yield Screen(f"r{r}-s{i}-rating", title, asks, run=r, lit=(f"s{i}",))

    def has_ratings(self) -> bool:
        keys = (specs.TORQUES[0].key, specs.SHAFT_RATING[0].key)
        return any(values.get(key) for _, values in self.entry.groups() for key in keys)

    def needs_guards(self) -> bool:
        facts = Reader(self.entry).read_all("", self.entry.values, specs.VEHICLE).get("vehicle", {})
        return bool(
            guards_required(
                kind=facts.get("kind", "truck"),
                gvm_kg=facts.get("gvm_kg", 0),
                dangerous_goods=facts.get("dangerous_goods"),
                guards_originally_fitted=facts.get("guards_originally_fitted"),
            )
        )
