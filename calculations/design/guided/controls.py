"""The HTML of one field: the right control and keypad, what was understood, and its hint."""

from collections.abc import Iterable

from calculations.design.form import sketches, specs
from calculations.design.form.entry import ASKED, WAY
from calculations.design.form.reader import Note, is_slope
from calculations.design.form.specs import Kind
from calculations.design.guided.markup import join, tag
from calculations.design.guided.screens import Ask
from calculations.drawings.svg import Markup
from calculations.units import format_number

CHOSEN = (Kind.CHOICE, Kind.YES_NO, Kind.TICK)
_PAIRED = (Kind.NUMBER, Kind.TUBE, Kind.TYRE)


def names_of(ask: Ask) -> tuple[str, ...]:
    """What its controls post."""
    return (ask.name, ask.name + WAY) if ask.spec.kind is Kind.READING else (ask.name,)


def control(ask: Ask, note: Note | None) -> Markup:
    spec, described = ask.spec, f"note_{ask.name} hint_{ask.name}"
    if spec.kind in CHOSEN:
        choices = spec.choices or (("yes", "Yes"), ("no", "No"))
        answer = ask.text or ("no" if spec.kind is Kind.TICK else "")
        body = tag(
            "fieldset",
            tag("legend", ask.label),
            _segments(ask.name, choices, answer),
            id=f"id_{ask.name}",
            aria_describedby=described,
        )
    else:
        body = join(_label(ask), _entry(ask, note, described), _ways(ask))
    return tag(
        "div",
        body,
        tag(
            "b",
            note and note.text,
            class_=f"note note-{note.kind if note else ''}",
            id=f"note_{ask.name}",
        ),
        tag("div", Markup(sketches.which_way(ask.name)), class_="ask") if is_slope(spec) else None,
        tag("p", spec.hint, class_="help", id=f"hint_{ask.name}"),
        class_="box" if spec.kind in _PAIRED and not is_slope(spec) else "box whole",
    )


def _label(ask: Ask) -> Markup:
    unit = tag("span", f" ({_unit(ask)})", class_="visually-hidden") if _unit(ask) else None
    return tag("label", ask.label, unit, for_=f"id_{ask.name}")


def _unit(ask: Ask) -> str:
    return ask.spec.quantity.unit if ask.spec.kind in (Kind.NUMBER, Kind.READING) else ""


def _entry(ask: Ask, note: Note | None, described: str) -> Markup:
    spec, is_at_fault = ask.spec, bool(note and note.kind in ("error", "ask"))
    default = None if ask.values.get(ask.key + ASKED) else spec.default
    field = tag(
        "input",
        class_="form-control is-invalid" if is_at_fault else "form-control",
        id=f"id_{ask.name}",
        name=ask.name,
        value=ask.text,
        placeholder=format_number(default) if isinstance(default, float | int) else default,
        inputmode="decimal" if spec.keypad or spec in (specs.X, specs.Z) else None,
        enterkeyhint="next",
        autocapitalize=None if spec.kind is Kind.TEXT else "none",
        spellcheck="false",
        aria_describedby=described,
        aria_invalid="true" if is_at_fault else None,
    )
    unit = tag("span", _unit(ask), aria_hidden="true") if _unit(ask) else None
    entry = tag("div", field, unit, class_="entry")
    if spec.kind is not Kind.READING or not is_slope(spec):
        return entry
    phone = tag(
        "button",
        "Use this phone",
        type="button",
        class_="btn btn-outline-secondary",
        data_phone=ask.name,
    )
    return tag("div", entry, phone, class_="pair")


def _ways(ask: Ask) -> Markup | None:
    if ask.spec.kind is not Kind.READING:
        return None
    ways = _segments(ask.name + WAY, ask.ways, ask.values.get(ask.key + WAY, ""))
    return tag("div", ways, class_="ways", role="radiogroup", aria_label=f"{ask.label}: which way")


def _segments(name: str, choices: Iterable[tuple[str, str]], chosen: str) -> Markup:
    labels = (
        tag("label", radio(name, value, checked=value == chosen), title) for value, title in choices
    )
    return tag("div", *labels, class_="segments")


def radio(name: str, value: str, *, checked: bool) -> Markup:
    return tag("input", type="radio", name=name, value=value, checked=checked)


def phone_dialog() -> Markup:
    """The script shows one step at a time, and sends what the sensor gave."""
    steps = {
        "first": "Lay the phone’s long edge along the part, with its top toward the vehicle’s "
        "FRONT. Tap Read, and hold it still.",
        "second": "Turn it end for end, on the same edge and in the same place: top toward the "
        "REAR. Tap Read, and hold it still.",
        "reading": "Hold it still…",
        "insecure": "A phone shares its sensors only over HTTPS, and this site is on plain HTTP. "
        "Use an inclinometer.",
        "absent": "This device gave no reading, or was not allowed to. Use an inclinometer.",
    }
    return tag(
        "dialog",
        tag("h2", "Read the slope with this phone", id="phone-title"),
        tag(
            "div",
            *(tag("p", text, data_step=key, hidden=True) for key, text in steps.items()),
            role="status",
        ),
        tag("button", "Read", type="button", class_="btn btn-primary", data_read=True),
        tag(
            "button", "Cancel", type="button", class_="btn btn-outline-secondary", data_cancel=True
        ),
        class_="phone",
        aria_labelledby="phone-title",
    )
