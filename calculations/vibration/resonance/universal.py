"""Responses, spectra or time histories from a universal file's datasets 58 and 58b."""

import re
from typing import Any

import numpy as np

from calculations.errors import InputError
from calculations.vibration.resonance.measured import Measured

MAX_DATASETS = 2000

_OPENING = re.compile(rb"(?:\xef\xbb\xbf)?\s*-1 *[\r\n]+ +\d+b?\s")
_DATASET_58 = re.compile(
    rb"(?s) {4}-1 *(?:\r\n?|\n) {4}58[b \r\n].*?(?:(?= {4}-1 *(?:[\r\n]|\Z))|\Z)"
)
# The format's codes for a function, and for the quantity along an axis.
_GENERAL, _TIME_RESPONSE, _AUTO_SPECTRUM, _RESPONSE, _DENSITY, _SPECTRUM = 0, 1, 2, 4, 9, 12
_FORCE, _TIME, _RPM = 13, 17, 19
_BEST_FIRST = (_RESPONSE, _SPECTRUM, _AUTO_SPECTRUM, _DENSITY, _TIME_RESPONSE, _GENERAL)


def is_universal(content: bytes) -> bool:
    return bool(_OPENING.match(content[:1000]))


def read_universal(content: bytes) -> Measured:
    """Every function of the best kind that the file holds, each as a channel."""
    functions: list[dict[str, Any]] = []
    for number, block in enumerate(_DATASET_58.finditer(content), 1):
        if number > MAX_DATASETS:
            raise InputError(f"The file has more than {MAX_DATASETS:,} functions.")
        functions.append(_function(block[0], number))
    usable = [each for each in functions if each["func_type"] in _BEST_FIRST]
    usable = [each for each in usable if each["ordinate_spec_data_type"] != _FORCE] or usable
    if not usable:
        raise InputError(
            "This universal file has no response, spectrum or time history in a dataset 58."
        )
    first = min(usable, key=lambda each: _BEST_FIRST.index(each["func_type"]))
    alike = [
        each
        for each in usable
        if each["func_type"] == first["func_type"]
        and each["data"].dtype == first["data"].dtype
        and np.array_equal(each["x"], first["x"])
    ]
    channels = [(f"Response {s['rsp_node']}, force {s['ref_node']}", s["data"]) for s in alike]
    measured = Measured("spectrum", first["x"], channels)
    if first["func_type"] == _TIME_RESPONSE or first["abscissa_spec_data_type"] == _TIME:
        measured.kind, measured.channels = "recording", [(n, v.real) for n, v in channels]
    elif first["func_type"] in (_AUTO_SPECTRUM, _DENSITY):
        measured.channels = [(name, np.sqrt(np.abs(values))) for name, values in channels]
        measured.remarks.append("The spectrum was read as power: the square of the amplitude.")
    elif not np.iscomplexobj(first["data"]):
        is_level = "db" in first["ordinate_axis_units_lab"].lower()
        measured.channels = [
            (name, 10 ** (values.clip(-500, 500) / 20) if is_level else np.abs(values))
            for name, values in channels
        ]
    if first["abscissa_spec_data_type"] == _RPM:
        measured.along = first["x"] / 60
    if len(alike) < len(functions):
        measured.remarks.append(
            f"{len(alike)} of the file's {len(functions)} functions were used. The rest are of "
            "another kind, or in other steps."
        )
    return measured


def _function(block: bytes, number: int) -> dict[str, Any]:
    # pyuff's public reader takes only a file's name. This is the part of it that takes bytes.
    from pyuff.datasets.dataset_58 import _extract58

    damaged = InputError(f"Function {number} of the universal file is damaged or was cut short.")
    try:
        with np.errstate(all="ignore"):
            function: dict[str, Any] = _extract58(block)
        size = function["num_pts"]
        function |= {key: function[key][:size] for key in ("x", "data")}
    except Exception as error:  # pyuff raises nothing more exact.
        raise damaged from error
    parts = function["x"], function["data"]
    if not all(len(part) == size and np.isfinite(part).all() for part in parts):
        raise damaged
    return function
