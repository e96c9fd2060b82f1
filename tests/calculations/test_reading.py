import json
from typing import Annotated, Literal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import Field, model_validator

from calculations.errors import InputError
from calculations.reading import InputModel, read_json, validate
from calculations.units import LengthMm

seeded = settings(derandomize=True, deadline=None, max_examples=200)


class Part(InputModel):
    length_mm: Annotated[LengthMm, Field(gt=0)]
    wall_mm: LengthMm = 1.0
    kind: Literal["tube", "bar"] = "tube"

    @model_validator(mode="after")
    def _wall_fits(self):
        if self.wall_mm > self.length_mm:
            raise InputError("Too thick.", path=("wall_mm",))
        return self


class Assembly(InputModel):
    name: str = ""
    parts: Annotated[tuple[Part, ...], Field(min_length=1)]


def refusal(text):
    with pytest.raises(InputError) as caught:
        validate(Assembly, read_json(text.encode()))
    return str(caught.value)


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252"],
)
def test_any_ordinary_encoding_reads_alike(encoding):
    text = '{"name": "Café 2°", "parts": [{"length_mm": "3½”", "wall_mm": null}]}\r\n'
    assembly = validate(Assembly, read_json(text.encode(encoding)))
    assert assembly == Assembly(name="Café 2°", parts=(Part(length_mm=88.9),))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ('{"name": "a", "name": "b"}', "‘name’ is given twice"),
        ('{"name": "a",\n}', "remove the comma"),
        ("{“name”: 1}", "straight double quotes"),
        ('{"a": 1,65}', "decimal point"),
        ('{"parts": [', "ends too soon"),
        ("[" * 100_000, "nested more than"),
        (" " * 1_100_000, "1 MB"),
        ("%PDF-1.7", "a PDF"),
        ("[]", "Must be an object"),
        ("{}", "parts: This is required."),
        ('{"parts": []}', "parts: Give at least 1."),
        ('{"name": "a\\u0000", "parts": []}', "name: Holds a character"),
        ('{"name": "\\ud800", "parts": []}', "name: Holds a character"),
    ],
    ids=lambda value: value[:24],
)
def test_a_bad_file_is_refused_with_its_cause(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ('"lenght_mm": 5', "lenght_mm: Unknown key. Did you mean ‘length_mm’?"),
        ('"length_mm": NaN', "length_mm: NaN is not a number. Enter a value."),
        (f'"length_mm": {"9" * 5000}', "length_mm: This number is too large."),
        ('"length_mm": 0', "length_mm: Must be more than 0."),
        ('"length_mm": 5, "wall_mm": 6', "wall_mm: Too thick."),
        ('"length_mm": 5, "kind": "rod"', "kind: Must be 'tube' or 'bar'."),
    ],
    ids=lambda value: value[:24],
)
def test_one_fault_gives_one_message_at_its_field(part, message):
    assert refusal('{"parts": [{' + part + "}]}") == f"parts[0].{message}"


@pytest.mark.parametrize("encoding", ["cp1251", "gbk", "cp932"])
def test_a_name_in_another_code_page_is_refused_not_garbled(encoding):
    with pytest.raises(InputError, match="Line 2 is in an unknown encoding"):
        read_json('{\n"name": "Карданный вал"}'.encode(encoding))


KEYS = st.sampled_from(["name", "parts", "length_mm", "kind"]) | st.text(max_size=4)
JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=6),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=8,
)


@seeded
@given(st.binary(max_size=40) | JSON.map(lambda data: json.dumps(data).encode()))
def test_any_file_gives_a_model_or_a_clear_error(content):
    try:
        assert validate(Assembly, read_json(content)).parts
    except InputError as error:
        assert error.problems
        assert all(str(problem).isprintable() for problem in error.problems)
