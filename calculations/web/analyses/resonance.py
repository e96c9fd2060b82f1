"""The resonance test page."""

import re

from calculations.analysis_report import Figure, Report
from calculations.errors import InputError
from calculations.units import FREQUENCY, parse_value, quoted
from calculations.vibration.resonance.plots import rig_sketch
from calculations.vibration.resonance.report import resonance_report
from calculations.vibration.resonance.response import parse_test, read_response
from calculations.web.analyses import examples
from calculations.web.analyses.outline import Group, Input
from calculations.web.analyses.tool import Data, Example, FileFormat, Tool

KIND = "resonance"

_COLUMNS = ("frequency_hz", "real", "imaginary")
_BETWEEN_VALUES = re.compile(r"[;\n]|,\s|\s(?=[\d.])")
_ONE_OR_TWO = re.compile(r"\d[\d.]+,\d\d[\d.]*")

OUTLINE = (
    Group(
        "Prediction to compare",
        (
            Input(
                "predicted_hz",
                "Predicted frequencies (Hz)",
                "Optional. With spaces between, such as 172.1 561.2 1199.",
                "long text",
            ),
        ),
    ),
)


def _frequencies_hz(typed: str) -> list[float]:
    if doubtful := _ONE_OR_TWO.search(typed):
        raise InputError(
            f"{quoted(doubtful[0])} could be one frequency or two. "
            "Put spaces between frequencies, and no commas in them."
        )
    return [parse_value(text, FREQUENCY) for text in _BETWEEN_VALUES.split(typed) if text.strip()]


def _calculate(data: Data) -> Report:
    try:
        predicted_hz = _frequencies_hz(data.get("predicted_hz", ""))
    except InputError as error:
        raise InputError(error.problems[0].message, path=("predicted_hz",)) from None
    return resonance_report(parse_test(data | {"predicted_hz": predicted_hz}))


def _read(content: bytes, name: str) -> Data:
    return {"source": "".join(filter(str.isprintable, name))[:100], **read_response(content)}


def _write(inputs: Data) -> str:
    rows = zip(*(inputs[column] for column in _COLUMNS), strict=True)
    return "".join(",".join(map(str, row)) + "\r\n" for row in (_COLUMNS, *rows))


TOOL = Tool(
    kind=KIND,
    title="Resonance test",
    purpose="Natural frequencies and damping from a measured response, beside those you predicted.",
    outline=OUTLINE,
    calculate=_calculate,
    examples={
        "propshaft": Example(
            "Propeller shaft",
            "A sample response, made by calculation with 1 % noise added. Nothing was measured.",
            examples.propshaft_response,
        ),
    },
    file=FileFormat(
        label="Measured response",
        hint="CSV, TSV, xlsx or ods: frequency, with real and imaginary or amplitude and phase.",
        accept=".csv,.tsv,.txt,.xlsx,.ods",
        download_name="response.csv",
        media_type="text/csv",
        read=_read,
        write=_write,
    ),
    carried=("source", *_COLUMNS),
    guide=Figure("The test", rig_sketch),
)
