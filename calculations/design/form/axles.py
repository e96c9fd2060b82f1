"""The fields that say how each axle moves, when the other loads are derived from the unladen."""

from calculations.design.form import specs
from calculations.design.form.entry import Entry
from calculations.design.form.reader import Reader
from calculations.errors import InputError
from calculations.layout import REQUIRED_CONDITIONS
from calculations.reading import validate
from calculations.readings import Travel


def read_travels(reader: Reader, entry: Entry) -> dict[int, Travel]:
    """By run, for those that end at a sprung axle and whose fields are all good."""
    if len(entry.conditions) > len(REQUIRED_CONDITIONS) or entry.by_load_inputs():
        reader.refuse(
            specs.DERIVE.key, "Some figures are typed by load. Type all loads, or derive them all."
        )
    if entry.is_self_levelling and not entry.values.get(specs.RIDE_HEIGHT.key, "").strip():
        reader.needed.append(specs.RIDE_HEIGHT.key)
    axles = [index for index, run in enumerate(entry.runs) if run.ends_at_sprung_axle]
    travels = {index: _read_travel(reader, entry, index) for index in axles}
    # A condition is the whole vehicle's, so what one axle is given the others need.
    for spec in (specs.BUMP, specs.REBOUND):
        blank = [index for index in axles if not entry.runs[index].values.get(spec.key, "").strip()]
        if len(blank) < len(axles):
            reader.needed += [f"r{index}-{spec.key}" for index in blank]
    return {index: travel for index, travel in travels.items() if travel}


def _read_travel(reader: Reader, entry: Entry, index: int) -> Travel | None:
    prefix, values = f"r{index}-", entry.runs[index].values
    data = {spec.key: reader.read(prefix, values, spec) for spec in specs.TRAVEL}
    for spec in (specs.RISE, specs.TURN):
        if values.get(spec.key, "").strip():
            continue
        if entry.is_self_levelling:
            data[spec.key] = 0
        else:
            reader.needed.append(prefix + spec.key)
    if data[specs.RISE.key] is None or data[specs.TURN.key] is None:
        return None
    if prefix in reader.forward:
        data[specs.TURN.key] = 0 - data[specs.TURN.key]  # This pinion's nose is at the rear.
    try:
        travel = validate(Travel, data)
    except InputError as error:
        for problem in error.problems:
            reader.refuse(f"{prefix}{problem.path[0]}", problem.message)
        return None
    if travel.bump_mm is not None and travel.bump_mm < travel.rise_mm:
        message = "Bump is from the unladen position, so it is at least the rise under load."
        reader.refuse(prefix + specs.BUMP.key, message)
    return travel
