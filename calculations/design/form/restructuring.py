"""Changes to which fields the form has. Each works on a half-filled form too."""

from calculations.design.form import samples, specs
from calculations.design.form.entry import SUFFIXES, Entry, RunEntry, Values, spec_of
from calculations.design.form.interpret import interpret
from calculations.design.form.positions import to_tape_precision, write_positions
from calculations.design.form.specs import Spec
from calculations.errors import InputError
from calculations.layout import MAX_CONDITIONS, MAX_RUNS, MAX_SHAFTS, REQUIRED_CONDITIONS

_SUFFIXES = ("", *SUFFIXES)
_DERIVED = "The other loads are derived. Choose “Type each load” first."


def toggle_by_load(entry: Entry, name: str) -> None:
    """Give an input a field for each load condition, or go back to the unladen one alone."""
    found, spec = entry.locate(name), spec_of(name)
    if not (found and spec and spec.by_load):
        raise InputError("That value cannot differ by load.")
    values = found[0]
    if values.is_by_load(spec):
        keep_unladen(entry, values, spec)
    elif entry.derives_loads:
        raise InputError(_DERIVED)
    else:
        _split(values, spec, len(entry.conditions))


def keep_unladen(entry: Entry, values: Values, spec: Spec) -> None:
    unladen = f"{spec.key}-{entry.unladen}"
    values.put(spec, {spec.key + end: values.get(unladen + end, "") for end in _SUFFIXES})


def derive_loads(entry: Entry) -> None:
    """Keep only the unladen figures, and ask how each axle moves."""
    for values, spec in entry.by_load_inputs():
        keep_unladen(entry, values, spec)
    entry.conditions = list(REQUIRED_CONDITIONS)
    entry.values[specs.DERIVE.key] = "yes"


def type_loads(entry: Entry) -> None:
    """Ask for the laden figures. They start blank, as derived ones would pass for measured."""
    if not entry.derives_loads:
        return
    entry.values.put(specs.DERIVE, {})
    if any(run.measured for run in entry.runs):
        _split(entry.values, specs.CHASSIS_READING, len(entry.conditions))
    for run in entry.runs:
        expect_axle_to_move(entry, run)
        for spec in specs.TRAVEL:
            run.values.put(spec, {})
    for values, spec in entry.by_load_inputs():
        values.retype(f"{spec.key}-{1 - entry.unladen}", {"": ""})


def expect_axle_to_move(entry: Entry, run: RunEntry) -> None:
    moving = [False] * len(run.joints)
    moving[0] = run.values.get(specs.INTER_AXLE.key) == "yes"
    moving[-1] = run.ends_at_sprung_axle
    _expect_movement(run, moving, len(entry.conditions))
    if moving[0]:
        _split(run.joints[0], specs.Z, len(entry.conditions))


def _split(values: Values, spec: Spec, conditions: int) -> None:
    texts = {
        f"{spec.key}-{index}{end}": values.get(spec.key + end, "")
        for index in range(conditions)
        for end in _SUFFIXES
    }
    values.put(spec, texts)


def add_condition(entry: Entry) -> None:
    """Its fields start blank, since a copy of another load's would pass unexamined."""
    if entry.derives_loads:
        raise InputError(_DERIVED)
    if len(entry.conditions) == MAX_CONDITIONS:
        raise InputError(f"A layout can have at most {MAX_CONDITIONS} load conditions.")
    entry.conditions.append("")


def remove_condition(entry: Entry, index: int) -> None:
    if entry.is_required_condition(index):
        raise InputError("The code requires both the unladen and the laden condition.")
    kept = [each for each in range(len(entry.conditions)) if each != index]
    for values, spec in entry.by_load_inputs():
        texts = {
            f"{spec.key}-{new}{end}": values.get(f"{spec.key}-{old}{end}", "")
            for new, old in enumerate(kept)
            for end in _SUFFIXES
        }
        values.put(spec, texts)
    del entry.conditions[index]


def add_run(entry: Entry) -> None:
    if len(entry.runs) == MAX_RUNS:
        raise InputError(f"A layout can have at most {MAX_RUNS} runs.")
    run = RunEntry.empty(1, measured=entry.runs[-1].measured)
    if not entry.derives_loads:
        _expect_movement(run, [False, True], len(entry.conditions))
    entry.runs.append(run)


def remove_run(entry: Entry, index: int) -> None:
    if len(entry.runs) == 1:
        raise InputError("A layout needs at least one run.")
    del entry.runs[index]
    numbers = {str(number): str(number - 1) for number in range(index + 2, MAX_RUNS + 1)}
    numbers[str(index + 1)] = ""
    for run in entry.runs:
        if (driver := run.values.get(specs.DRIVEN_BY.key, "")) in numbers:
            run.values[specs.DRIVEN_BY.key] = numbers[driver]


def add_blank_shaft(run: RunEntry) -> None:
    """Ahead of the last shaft, which keeps its slip joint and its place at the axle."""
    if len(run.shafts) == MAX_SHAFTS:
        raise InputError(f"A run can have at most {MAX_SHAFTS} shafts.")
    # That was said of the parts that it had.
    run.values.put(specs.SAME_PARTS, {})
    run.joints.insert(-1, Values())
    run.shafts.insert(-1, Values({specs.SLIP.key: "none"}))


def drop_shaft(run: RunEntry, index: int) -> None:
    if index == len(run.shafts) - 1:
        raise InputError("A run’s last shaft cannot be taken out.")
    del run.shafts[index], run.joints[index + 1]


def switch_method(entry: Entry, run_index: int, *, measured: bool) -> bool:
    """Retype a run's geometry the other way. False if it was incomplete, and so starts afresh."""
    run, typed = entry.runs[run_index], interpret(entry)
    positions, was_sample = typed.positions[run_index], samples.any_among(run.geometry())
    if run.measured == measured:
        return True
    is_first_measured = measured and not any(each.measured for each in entry.runs)
    if measured and positions and typed.chassis_deg is None and not is_first_measured:
        raise InputError("First give the chassis reading, which every other reading includes.")
    moving = moving_joints(run)
    was_unread = any(values.is_unread(spec) for values, spec in run.geometry())
    for values, spec in list(run.geometry()):
        if values is not run.joints[0] and spec is not specs.FLOW:
            values.put(spec, {})
    run.measured = measured
    if is_first_measured:
        _ask_for_chassis(entry, text="0" if positions else "", is_sample=was_sample)
    if positions is None:
        _expect_movement(run, moving, len(entry.conditions))
        return False
    shown = positions if measured else to_tape_precision(positions)
    write_positions(run, shown, entry.conditions, typed.chassis_deg or 0)
    for values, spec in run.geometry() if measured or was_unread else ():
        if not (measured and spec in (specs.X, specs.Z, specs.FLOW)):
            values.mark_derived(spec)
    if was_sample:
        samples.mark(run.geometry())
    return True


def _ask_for_chassis(entry: Entry, *, text: str, is_sample: bool) -> None:
    """Once for each load: a rail that tilts under load would pass for a change of joint angle."""
    entry.values.put(specs.CHASSIS_READING, {specs.CHASSIS_READING.key: text})
    if not entry.derives_loads:
        _split(entry.values, specs.CHASSIS_READING, len(entry.conditions))
    entry.values.mark_derived(specs.CHASSIS_READING)
    if is_sample:
        samples.mark([(entry.values, specs.CHASSIS_READING)])


def moving_joints(run: RunEntry) -> list[bool]:
    moving = [joint.is_by_load(specs.Z) for joint in run.joints]
    if run.measured:
        moving[1:] = [shaft.is_by_load(specs.SHAFT_READING) for shaft in run.shafts]
    return moving


def _expect_movement(run: RunEntry, moving: list[bool], conditions: int) -> None:
    """Lay out blank fields for each load wherever a joint moves with the suspension."""
    for spec, moves in ((specs.INPUT_READING, moving[0]), (specs.OUTPUT_READING, moving[-1])):
        if run.measured and moves:
            _split(run.values, spec, conditions)
    for index, shaft in enumerate(run.shafts):
        if run.measured and (moving[index] or moving[index + 1]):
            _split(shaft, specs.SHAFT_LENGTH, conditions)
            _split(shaft, specs.SHAFT_READING, conditions)
        elif moving[index + 1]:
            _split(run.joints[index + 1], specs.Z, conditions)


def repeat_ratings(run: RunEntry) -> None:
    """Give the first joint's, shaft's and bearing's details to each of its kind that has none."""
    kinds = [
        (run.joints, specs.JOINT_RATING),
        (run.shafts, specs.SHAFT_RATING),
        (run.shafts[:-1], specs.BEARING_RATING),
    ]
    for parts, inputs in kinds:
        for part in parts[1:]:
            if not any(part.get(spec.key, "").strip() for spec in inputs):
                part |= {spec.key: parts[0].get(spec.key, "") for spec in inputs}
