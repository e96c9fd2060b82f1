"""Sample figures, which stay marked until somebody types over them."""

from collections.abc import Iterable

from calculations.design.form import specs
from calculations.design.form.entry import SAMPLE, SUFFIXES, Entry, RunEntry, Values
from calculations.design.form.specs import Kind, Spec

# A file has no way to mark single figures, so this rides on its runs' names.
WARNING = "(sample figures)"
# The rest (names, slip joints, the kind of vehicle) make the configuration that was chosen.
_FIGURES = (Kind.NUMBER, Kind.READING, Kind.TUBE, Kind.TYRE, Kind.YES_NO, Kind.TICK)


def mark(inputs: Iterable[tuple[Values, Spec]]) -> None:
    for values, spec in inputs:
        if spec.kind in _FIGURES:
            figures = [key for key in values.of(spec) if not key.endswith(SUFFIXES)]
            values |= {key + SAMPLE: values[key] for key in figures}


def any_among(inputs: Iterable[tuple[Values, Spec]]) -> bool:
    return any(values.is_sample(key) for values, spec in inputs for key in values.of(spec))


def mark_all(entry: Entry) -> None:
    mark((entry.values, spec) for spec in specs.of_group("top"))
    for run in entry.runs:
        mark([*run.geometry(), (run.values, specs.SAME_PARTS)])
        mark((shaft, spec) for shaft in run.shafts for spec in specs.SHAFT)


def inherit(old: RunEntry, new: RunEntry) -> None:
    """Whatever is worked out or copied from a sample figure is one too."""
    if any_among(old.geometry()):
        mark(new.geometry())
    for spec in specs.SHAFT:
        if any_among((shaft, spec) for shaft in old.shafts):
            mark((shaft, spec) for shaft in new.shafts)


def clear(entry: Entry) -> None:
    for _, values in entry.groups():
        for key in values.sample_keys():
            values.retype(key, {"": ""})
