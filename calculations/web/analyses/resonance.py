"""The resonance test page."""

import re

from calculations.analysis_report import RESONANCE, Figure, Report
from calculations.errors import InputError
from calculations.units import FREQUENCY, NUMBER, parse_value, quoted
from calculations.vibration.resonance.files import MAX_SOUND_BYTES, read_response, write_response
from calculations.vibration.resonance.plots import rig_sketch
from calculations.vibration.resonance.report import resonance_report
from calculations.vibration.resonance.response import ResonanceTest, parse_test
from calculations.web.analyses import examples
from calculations.web.analyses.outline import Group, Input
from calculations.web.analyses.tool import Data, Example, FileFormat, Tool

KIND = RESONANCE

_TYPED = ("predicted_hz", "from_hz", "to_hz", "channel")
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
    Group(
        "Range and channel",
        (
            Input("from_hz", "From", "Blank for the lowest.", FREQUENCY),
            Input("to_hz", "To", "Blank for the highest.", FREQUENCY),
            Input("channel", "Channel", "Of a spectrum; blank for all.", NUMBER),
        ),
        folded=True,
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


TOOL = Tool(
    kind=KIND,
    title="Resonance test",
    purpose="Natural frequencies and damping from a tap or a shaker test, beside your prediction.",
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
        label="Recording or measurement",
        hint="Taps by microphone or accelerometer, a spectrum or a run-up: WAV, CSV, xlsx or UFF.",
        accept=".wav,audio/*,.csv,.tsv,.txt,.dat,.xlsx,.xls,.ods,.zip,.uff,.unv",
        download_name="response.csv",
        media_type="text/csv",
        read=_read,
        write=lambda inputs: write_response(parse_test(inputs)),
        most_bytes=MAX_SOUND_BYTES,
        takes_sound=True,
    ),
    carried=tuple(key for key in ResonanceTest.model_fields if key not in _TYPED),
    guide=Figure("The test", rig_sketch),
)
