"""What each of the designer's buttons does. A button's value is its name, then its arguments."""

import base64
import hashlib
import json
import re
from collections.abc import Callable, Mapping, Sized
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Protocol

from calculations.decoding import MAX_FILE_BYTES
from calculations.design import reshaping, unaltered
from calculations.design.form import filling, restructuring, samples, specs
from calculations.design.form.entry import WAY, Entry, spec_of
from calculations.design.form.host import Host
from calculations.design.form.interpret import interpret
from calculations.design.form.reader import is_slope
from calculations.design.form.readings import mark_copied
from calculations.design.measuring import Way
from calculations.design.starting_points import STARTING_POINTS
from calculations.errors import InputError
from calculations.layout import Layout, parse_layout
from calculations.reading import read_json
from calculations.units import LENGTH, format_value, parse_value

if TYPE_CHECKING:
    from calculations.design.form.points_file import PointsPreview
    from calculations.solver import Solution

_COSTLY = ("solve", "upload-layout", "upload-points", "use-points")
# Not a field's name: the page knows which of its samples comes first.
FIRST_SAMPLE = "first-sample"
_UP_OR_DOWN = re.compile(r"(?:up|down)(?:wards?|hill)?|(?:pinion|yoke|nose|tail)", re.IGNORECASE)


class Upload(Protocol):
    def read(self, size: int, /) -> bytes: ...


@dataclass
class Outcome:
    """The form after an action, and what to tell the user about it."""

    entry: Entry
    notices: list[str] = field(default_factory=list)
    refusal: list[str] = field(default_factory=list)
    action: str = ""
    undo: str = ""
    focus: str = ""
    solution: "Solution | None" = None
    points: "PointsPreview | None" = None
    insist: bool = False  # mark the blank required fields as errors


def fingerprint(layout: Layout) -> str:
    return hashlib.sha256(layout.model_dump_json().encode()).hexdigest()


def is_costly(action: str) -> bool:
    return action.split(":")[0] in _COSTLY


def perform(posted: Mapping[str, str], files: Mapping[str, Upload], host: Host) -> Outcome:
    """A refused action changes nothing; any other can be undone."""
    name, *arguments = posted.get("action", "").split(":")
    actions = _Actions(posted, files, host)
    before, undo = actions.entry.to_fields(), posted.get("undo", "")
    outcome = actions.outcome
    outcome.action, outcome.undo = name, undo
    try:
        _HANDLERS.get(name, lambda *_: None)(actions, *[*arguments, "", ""][:2])
    except InputError as error:
        outcome.entry = Entry.from_fields(before)
        outcome.notices, outcome.refusal = [], [str(problem) for problem in error.problems[:8]]
    host.impose(outcome.entry)
    if outcome.entry.to_fields() != before:
        outcome.undo = json.dumps(before)
    return outcome


class _Actions:
    def __init__(self, posted: Mapping[str, str], files: Mapping[str, Upload], host: Host) -> None:
        self.posted, self.files, self.host = posted, files, host
        self.outcome = Outcome(Entry.from_fields(posted))
        host.impose(self.entry)

    @property
    def entry(self) -> Entry:
        return self.outcome.entry

    def say(self, *notices: str) -> None:
        self.outcome.notices += notices

    def layout(self) -> Layout:
        layout = interpret(self.entry).layout
        if layout is None:
            self.outcome.insist = True
            raise InputError("First complete or correct the marked fields.")
        return layout

    def become(self, layout: Layout) -> None:
        filling.revise(self.entry, self.layout(), layout, interpret(self.entry).chassis_deg)

    def file(self, name: str) -> bytes:
        if name not in self.files:
            raise InputError("Choose a file first.")
        return self.files[name].read(MAX_FILE_BYTES + 1)

    def start(self, key: str, _: str) -> None:
        if key not in STARTING_POINTS:
            raise InputError("Choose one of the starting points.")
        make = filling.blank_entry if self.host.is_job else filling.sample_entry
        fresh = make(STARTING_POINTS[key], measured=self.entry.runs[0].measured)
        filling.keep_typed_facts(self.entry, fresh)
        if self.host.is_job and self.entry.derives_loads:
            restructuring.derive_loads(fresh)
        self.outcome.entry = fresh
        self.say(f"Started afresh: {STARTING_POINTS[key].title.lower()}.")

    def clear_samples(self, *_: str) -> None:
        samples.clear(self.entry)
        self.say("Sample figures cleared.")

    def copy(self, key: str, _: str) -> None:
        key = key or self.posted.get("copy_from", "")
        source = next((each for each in self.host.sources if each.key == key), None)
        if source is None:
            raise InputError("Choose a layout to copy.")
        self.outcome.entry = source.load()
        if not source.close_at_hand:
            mark_copied(self.entry)
        self.say(f"Copied: {source.title}.")

    def by_load(self, name: str, _: str) -> None:
        restructuring.toggle_by_load(self.entry, name)

    def loads(self, how: str, _: str) -> None:
        if how != "derived":
            restructuring.type_loads(self.entry)
            return
        typed = [values.of(spec).values() for values, spec in self.entry.by_load_inputs()]
        restructuring.derive_loads(self.entry)
        if any(map(any, typed)):
            self.say("Only the unladen figures are kept. Undo brings back the others.")

    def slope(self, name: str, way: str) -> None:
        """Settle which way a bare "up" or "down" was meant."""
        found, spec = self.entry.locate(name), spec_of(name)
        if not (found and spec and is_slope(spec) and way in (Way.FALLS, Way.RISES)):
            raise InputError("That is no longer in the form.")
        values, key = found
        angle = _UP_OR_DOWN.sub("", values.get(key, "")).replace("()", "").strip(" ,:-")
        if spec.choices:
            values.retype(key, {"": angle, WAY: way})
        else:
            values.retype(key, {"": f"{angle} {'falling' if way == Way.FALLS else 'rising'}"})
        self.outcome.focus = name

    def method(self, run: str, method: str) -> None:
        run_index = _index(run, self.entry.runs)
        typed = [
            text
            for values, spec in self.entry.runs[run_index].geometry()
            if spec is not specs.FLOW
            for text in values.of(spec).values()
        ]
        converted = restructuring.switch_method(
            self.entry, run_index, measured=method == "measured"
        )
        if any(typed) and not converted:
            self.say("The positions were incomplete, so they are cleared. Undo brings them back.")

    def add_shaft(self, run: str, _: str) -> None:
        run_index = _index(run, self.entry.runs)
        if layout := interpret(self.entry).layout:
            self.adopt(reshaping.add_shaft(layout, run_index))
        else:
            restructuring.add_blank_shaft(self.entry.runs[run_index])
            self.say(f"Shaft {len(self.entry.runs[run_index].shafts) - 1} is new.")

    def remove_shaft(self, run: str, shaft: str) -> None:
        run_index = _index(run, self.entry.runs)
        shaft_index = _index(shaft, self.entry.runs[run_index].shafts)
        self.say("The shaft, its centre bearing and its rear joint are removed.")
        if layout := interpret(self.entry).layout:
            self.adopt(reshaping.remove_shaft(layout, run_index, shaft_index))
        else:
            restructuring.drop_shaft(self.entry.runs[run_index], shaft_index)

    def adopt(self, reshaped: reshaping.Reshaped) -> None:
        self.become(reshaped.layout)
        self.say(*reshaped.notes)

    def add_run(self, *_: str) -> None:
        restructuring.add_run(self.entry)
        self.outcome.focus = f"r{len(self.entry.runs) - 1}-{specs.RUN_NAME.key}"

    def remove_run(self, run: str, _: str) -> None:
        restructuring.remove_run(self.entry, _index(run, self.entry.runs))
        self.say("Run removed.")

    def add_condition(self, *_: str) -> None:
        restructuring.add_condition(self.entry)
        self.outcome.focus = f"c{len(self.entry.conditions) - 1}"

    def remove_condition(self, index: str, _: str) -> None:
        restructuring.remove_condition(self.entry, _index(index, self.entry.conditions))
        self.say("Load condition removed.")

    def repeat_ratings(self, run: str, _: str) -> None:
        restructuring.repeat_ratings(self.entry.runs[_index(run, self.entry.runs)])

    def wheelbase(self, *_: str) -> None:
        text, take_up = self.posted.get("wheelbase_mm", ""), self.posted.get("take_up", "")
        change_mm = parse_value(text, LENGTH) if text.strip() else 0
        if take_up not in list(reshaping.TakeUp):
            raise InputError("Choose how the driveline takes up the change.")
        reshaped = reshaping.change_wheelbase(self.layout(), change_mm, reshaping.TakeUp(take_up))
        verb = "lengthened" if change_mm > 0 else "shortened"
        self.say(f"Wheelbase {verb} by {format_value(abs(change_mm), LENGTH)}.")
        self.adopt(reshaped)

    def upload_layout(self, *_: str) -> None:
        layout = parse_layout(read_json(self.file("layout_file")))
        self.outcome.entry = filling.entry_from(layout)
        if any((run.name or "").endswith(samples.WARNING) for run in layout.runs):
            samples.mark_all(self.entry)
            for run in self.entry.runs:
                name = run.values.get(specs.RUN_NAME.key, "")
                run.values[specs.RUN_NAME.key] = name.removesuffix(samples.WARNING).strip()
        self.say("Layout opened.")
        if self.host.is_job:
            self.say("The vehicle’s details and the edition stay those of this job.")

    def upload_points(self, run: str, _: str) -> None:
        run_index = _index(run, self.entry.runs)
        self.take_points(run_index, self.file(f"points_file{run_index}"), {}, was_shown=True)

    def use_points(self, run: str, _: str) -> None:
        from calculations.design.form.points_file import stated_in

        try:
            content = base64.b64decode(self.posted.get("points_content", ""), validate=True)
        except ValueError:
            raise InputError("Choose the file again.") from None
        stated = stated_in(self.posted)
        was_shown = self.posted.get("points_shown") == " ".join(stated.values())
        self.take_points(_index(run, self.entry.runs), content, stated, was_shown=was_shown)

    def take_points(
        self, run_index: int, content: bytes, stated: Mapping[str, str], *, was_shown: bool
    ) -> None:
        """A file in doubt is previewed, and so is each new way of reading it."""
        # The readers of spreadsheets are not to be had on a phone, where the rest of this runs.
        from calculations.design.form.points_file import preview_points, take_points

        preview = preview_points(self.entry, run_index, content, stated)
        if preview.doubts or not was_shown:
            self.outcome.points, self.outcome.focus = preview, "points-preview"
        else:
            self.say(*take_points(self.entry, run_index, content, stated))

    def solve(self, *_: str) -> None:
        from calculations.solver import solve  # It loads scipy, which no other action needs.

        self.outcome.solution = solve(self.layout())
        self.outcome.focus = "proposals"

    def apply(self, number: str, _: str) -> None:
        if self.host.records_vehicle:
            raise InputError("This layout records the vehicle as it is. Type what you measure.")
        layout = self.layout()
        if self.posted.get("proposed_for") != fingerprint(layout):
            raise InputError("The layout has changed since that proposal. Ask for a new one.")
        proposal = parse_layout(read_json(self.posted.get(f"proposal{number}", "")))
        if (proposal.conditions, len(proposal.runs)) != (layout.conditions, len(layout.runs)):
            raise InputError("That proposal is for another layout. Ask for a new one.")
        self.become(proposal)
        self.say("Proposal applied.")
        self.outcome.focus = "drawing"

    def undo(self, *_: str) -> None:
        fields = read_json(self.posted.get("undo") or "null")
        if not isinstance(fields, dict):
            raise InputError("There is nothing to undo.")
        self.outcome.entry = Entry.from_fields(fields)
        self.say("Undone.")

    def complete(self, *_: str) -> None:
        """For a button whose work is the page's own, once there is a layout."""
        self.layout()

    def finish(self, *_: str) -> None:
        layout = self.layout()
        if objections := unaltered.objections(self.host.before, layout):
            raise InputError(objections[0])
        if count := self.entry.sample_count():
            self.outcome.focus = FIRST_SAMPLE
            figures = "1 sample figure is" if count == 1 else f"{count} sample figures are"
            raise InputError(
                f"{figures} still in the form, and a job takes only real ones. "
                "Type over each field marked “Sample”."
            )


def _index(text: str, items: Sized) -> int:
    if text not in map(str, range(len(items))):
        raise InputError("That is no longer in the form.")
    return int(text)


_HANDLERS: dict[str, Callable[[_Actions, str, str], None]] = {
    "start": _Actions.start,
    "clear-samples": _Actions.clear_samples,
    "copy": _Actions.copy,
    "by-load": _Actions.by_load,
    "loads": _Actions.loads,
    "slope": _Actions.slope,
    "method": _Actions.method,
    "add-shaft": _Actions.add_shaft,
    "remove-shaft": _Actions.remove_shaft,
    "add-run": _Actions.add_run,
    "remove-run": _Actions.remove_run,
    "add-condition": _Actions.add_condition,
    "remove-condition": _Actions.remove_condition,
    "repeat-ratings": _Actions.repeat_ratings,
    "wheelbase": _Actions.wheelbase,
    "upload-layout": _Actions.upload_layout,
    "upload-points": _Actions.upload_points,
    "use-points": _Actions.use_points,
    "solve": _Actions.solve,
    "apply": _Actions.apply,
    "undo": _Actions.undo,
    "download": _Actions.complete,
    "finish": _Actions.finish,
}
