"""Where the user is among the screens, and what each of guided measuring's buttons does."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress

from calculations.design.form import filling, specs
from calculations.design.form.actions import Outcome, perform
from calculations.design.form.entry import ASKED, PHONE, WAY, Entry
from calculations.design.form.host import Host
from calculations.design.form.interpret import interpret
from calculations.design.form.reader import is_slope
from calculations.design.form.specs import Kind
from calculations.design.guided import drivelines
from calculations.design.guided.phone import read_phone
from calculations.design.guided.screens import (
    CHANGE,
    DRIVELINE,
    RESULT,
    TORQUE,
    Ask,
    Screen,
    screens_of,
)
from calculations.design.measuring import Way
from calculations.errors import InputError
from calculations.layout import Layout, parse_layout
from calculations.reading import read_json
from calculations.units import format_number

ROLES = ("before", "proposed", "as_built")

_CARRIED = (specs.TUBE, *specs.JOINT_RATING, *specs.SHAFT_RATING)
_FALLING = (Way.FALLS, Way.FACE_TOP_REARWARD)


class Walk:
    """`todo` holds the screens that Next goes to, when it is not simply to the following one."""

    def __init__(self, posted: Mapping[str, str], *, can_solve: bool) -> None:
        self.posted, self.can_solve = posted, can_solve
        self.role = posted.get("role", "") if posted.get("role") in ROLES else ""
        self.before = layout_in(posted.get("before", ""))
        self.outcome = Outcome(Entry.from_fields(posted))
        self.rates_parts = posted.get("rates_parts") == "yes"
        self.todo = posted.get("todo", "").split()
        self.key = posted.get("screen") or self._first_key()

    @property
    def entry(self) -> Entry:
        return self.outcome.entry

    @property
    def screens(self) -> list[Screen]:
        return screens_of(self.entry, self.role, rates_parts=self.rates_parts)

    @property
    def screen(self) -> Screen:
        screens = self.screens
        return next((each for each in screens if each.key == self.key), screens[-1])

    def _first_key(self) -> str:
        if not drivelines.is_begun(self.entry):
            return DRIVELINE
        typed = interpret(self.entry)
        if typed.layout and self.before and self.role == "proposed":
            old, new = ([run.joints for run in each.runs] for each in (self.before, typed.layout))
            return CHANGE if old == new else RESULT
        unfinished = {*typed.errors, *typed.needed}
        holders = (s for s in self.screens if unfinished & {ask.name for ask in s.fields})
        return next((screen.key for screen in holders), RESULT)

    def act(self, action: str) -> None:
        """A refused action changes nothing."""
        name, *arguments = action.split(":")
        try:
            _HANDLERS.get(name, lambda *_: None)(self, *[*arguments, "", ""][:2])
        except InputError as error:
            self.outcome.entry = Entry.from_fields(self.posted)
            self.outcome.refusal = [problem.message for problem in error.problems[:8]]

    def _perform(self, action: str, **more: str) -> None:
        """One of the full form's buttons."""
        host = Host(before=self.before, records_vehicle=self.role in ("before", "as_built"))
        posted = {**self.posted, **more, "action": action}
        self.outcome = perform(posted, {}, host)

    def _arrive(self, key: str) -> None:
        self.key, screens = key, self.screens
        behind = screens[: next((i for i, each in enumerate(screens) if each.key == key), 0)]
        earlier = [ask for screen in behind for ask in screen.asks]
        for ask in self.screen.asks:
            # A pinion is set by its axle, so the shafts say nothing of which way it slopes.
            if not self.entry.is_pinion_reading(ask.name):
                _carry_forward(ask, earlier)

    def _onward(self) -> None:
        keys = [each.key for each in self.screens if not each.aside]
        following = keys[keys.index(self.key) + 1 :] if self.key in keys else []
        self._arrive(self.todo.pop(0) if self.todo else [*following, RESULT][0])

    def next(self, *_: str) -> None:
        """A blank may wait, so that slopes can be taken before lengths. A fault may not."""
        typed = interpret(self.entry)
        for ask in self.screen.fields:
            cannot_wait = ask.text.strip() or ask.values.get(ask.key + ASKED)
            if ask.name in typed.errors or (cannot_wait and ask.name in typed.needed):
                self.outcome.insist, self.outcome.focus = True, ask.name
                return
        self._onward()

    def back(self, *_: str) -> None:
        keys = [each.key for each in self.screens if not each.aside]
        self.todo = []
        self.key = keys[max(keys.index(self.key) - 1, 0)] if self.key in keys else RESULT

    def go(self, key: str, _: str) -> None:
        """Once the layout is whole, a visit to one screen ends at the result."""
        keys = [each.key for each in self.screens if each.key.startswith(f"{key}.")]
        is_visit = key not in (DRIVELINE, RESULT) and interpret(self.entry).layout
        self.todo = [*keys, RESULT] if is_visit else []
        self._arrive(key)

    def driveline(self, shafts: str, _: str) -> None:
        arrangement, axles = self.posted.get("arrangement", ""), self.posted.get("axles", "")
        if arrangement not in drivelines.ARRANGEMENTS or shafts not in drivelines.SHAFTS:
            raise InputError("Choose how the power reaches the axle.")
        if axles not in drivelines.AXLES:
            raise InputError("First choose how many rear axles are driven.")
        old, was = self.entry, drivelines.chosen(self.entry)
        if (was.arrangement, was.axles) == (arrangement, axles):
            while (count := len(self.entry.runs[was.run].shafts)) != int(shafts):
                change = "add-shaft:{}" if count < int(shafts) else f"remove-shaft:{{}}:{count - 2}"
                posted = self.entry.to_fields() | {"action": change.format(was.run)}
                self.outcome = perform(posted, {}, Host())
                if self.outcome.refusal:
                    raise InputError(self.outcome.refusal[0])
        else:
            self.outcome.entry = drivelines.blank(arrangement, axles, int(shafts))
            filling.keep_typed_facts(old, self.entry)
            self.outcome.notices += ["Started afresh."] * drivelines.is_begun(old)
        if self.outcome.notices:
            self.outcome.undo = json.dumps(Entry.from_fields(self.posted).to_fields())
        self.todo = []
        self._onward()

    def inter_axle(self, answer: str, _: str) -> None:
        index, known = self.screen.run or 0, self.screens
        run = self.entry.runs[index]
        if answer == "unaltered":
            run.values[specs.UNALTERED.key] = str(drivelines.shafts_beyond(run))
            self._onward()
            return
        drivelines.measure_inter_axle_shafts(self.entry, index)
        keys = [each.key for each in known]
        added = [each.key for each in self.screens if each.key not in keys]
        if self.todo:
            self.todo = [*added, *([] if self.role == "before" else [TORQUE]), RESULT]
        else:
            self.key = keys[keys.index(self.key) - 1] if self.key in keys else self.key
        self._onward()

    def parts(self, answer: str, _: str) -> None:
        for run in self.entry.runs:
            run.values.put(
                specs.SAME_PARTS, {specs.SAME_PARTS.key: "yes"} if answer == "same" else {}
            )
        self.rates_parts = answer != "same"
        self.todo = [] if self.rates_parts else self.todo or [RESULT]
        self._onward()

    def wheelbase(self, take_up: str, _: str) -> None:
        """Then on to whatever the new shafts leave to be said."""
        text = self.posted.get("wheelbase_mm", "").strip()
        if not text:
            raise InputError("First type how far the axle moves.")
        # A phone's number pad has no minus sign.
        if self.posted.get("shorter") == "yes":
            text = f"-{text.lstrip('-−+')}"
        self._perform("wheelbase", take_up=take_up, wheelbase_mm=text)
        if self.outcome.refusal:
            return
        run = drivelines.chosen(self.entry).run
        unsaid = any(each.values.get(specs.SAME_PARTS.key) != "yes" for each in self.entry.runs)
        self.todo = [
            screen.key
            for screen in self.screens
            if (screen.run == run and screen.key.endswith("-slip"))
            or ("-guards" in screen.key and not all(ask.text for ask in screen.asks))
            or (screen.key == TORQUE and unsaid)
        ] + [RESULT]
        self._onward()

    def solve(self, *_: str) -> None:
        if not self.can_solve:
            raise InputError("A proposal needs a signal. All that you have typed is kept.")
        self._perform("solve")

    def apply(self, number: str, _: str) -> None:
        self._perform(f"apply:{number}")

    def slope(self, name: str, way: str) -> None:
        self._perform(f"slope:{name}:{way}")
        self.outcome.undo = ""

    def undo(self, *_: str) -> None:
        self._perform("undo")
        self.outcome.undo, self.todo = "", []
        self.key = self._first_key()

    def phone(self, name: str, _: str) -> None:
        ask = next((each for each in self.screen.fields if each.name == name), None)
        if ask is None or ask.spec.kind is not Kind.READING or not is_slope(ask.spec):
            raise InputError("That is no longer in the form.")
        reading = read_phone(self.posted.get("sensor", ""))
        way = Way.RISES if reading.slope_deg < 0 else Way.FALLS
        ask.values.retype(ask.key, {"": format_number(abs(reading.slope_deg)), WAY: way.value})
        ask.values[ask.key + PHONE] = ask.values.phone_mark(ask.key, *reading)


def layout_in(text: str) -> Layout | None:
    """From a layout's JSON, or from that of its typed fields."""
    with suppress(InputError):
        data = read_json(text)
        if isinstance(data, dict) and "shafts0" in data:
            return interpret(Entry.from_fields(data)).layout
        return parse_layout(data)
    return None


def _carry_forward(ask: Ask, earlier: list[Ask]) -> None:
    """Into a blank, from the part before in the same run. The rail's way says nothing of them."""
    if ask.text.strip():
        return
    same_run = [each for each in reversed(earlier) if each.name[:3] == ask.name[:3]]
    if ask.spec in _CARRIED:
        source = next((each for each in same_run if each.spec is ask.spec), None)
        ask.values[ask.key] = source.text if source else ""
    elif ask.spec.kind is Kind.READING and is_slope(ask.spec) and not ask.values.get(ask.key + WAY):
        ways = (each.values.get(each.key + WAY) for each in same_run if is_slope(each.spec))
        if way := next(filter(None, ways), None):
            ask.values[ask.key + WAY] = (Way.FALLS if way in _FALLING else Way.RISES).value


_HANDLERS: dict[str, Callable[[Walk, str, str], None]] = {
    "next": Walk.next,
    "back": Walk.back,
    "go": Walk.go,
    "driveline": Walk.driveline,
    "inter-axle": Walk.inter_axle,
    "parts": Walk.parts,
    "wheelbase": Walk.wheelbase,
    "solve": Walk.solve,
    "apply": Walk.apply,
    "slope": Walk.slope,
    "undo": Walk.undo,
    "phone": Walk.phone,
}
