"""From a JSON file to a validated model, or to a plain account of what is wrong with it."""

import difflib
import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from calculations.decoding import check_size, decode_text
from calculations.errors import FieldPath, InputError, Problem
from calculations.units import quoted

__all__ = ["InputModel", "decode_text", "read_json", "validate"]

MAX_DEPTH = 32
MAX_PROBLEMS = 50
SCHEMA_KEY = "$schema"  # At the top of a file, it tells an editor what to check the file against.

Model = TypeVar("Model", bound=BaseModel)

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]|\\.?)*+"?|[\[\]{}]', re.DOTALL)
_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")

_MESSAGES = {
    "missing": "This is required.",
    "greater_than": "Must be more than {gt}.",
    "greater_than_equal": "Must be at least {ge}.",
    "less_than": "Must be less than {lt}.",
    "less_than_equal": "Must be at most {le}.",
    "too_short": "Give at least {min_length}.",
    "too_long": "The limit is {max_length}.",
    "string_too_short": "Must not be empty.",
    "string_too_long": "Must be at most {max_length} characters long.",
    "string_type": "Must be text.",
    "string_unicode": "Holds a character that cannot be stored. Type it again.",
    **dict.fromkeys(("literal_error", "enum"), "Must be {expected}."),
    **dict.fromkeys(("bool_type", "bool_parsing"), "Must be true or false."),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), "Must be a whole number."),
    **dict.fromkeys(("float_type", "float_parsing", "finite_number"), "Must be a number."),
    **dict.fromkeys(("list_type", "tuple_type"), "Must be a list, in [ ]."),
    **dict.fromkeys(("dict_type", "model_type"), "Must be an object, in {{ }}."),
}


def read_json(content: bytes | str) -> Any:
    """A JSON file's data. NaN and oversized numbers are left for `validate` to name by field."""
    check_size(content)
    text = decode_text(content) if isinstance(content, bytes) else content.lstrip("\ufeff")
    if not text.strip():
        raise InputError("The file is empty.")
    _check_depth(text)
    try:
        return json.loads(text, object_pairs_hook=_without_duplicates, parse_int=_whole_number)
    except json.JSONDecodeError as error:
        raise InputError(
            f"This is not valid JSON at line {error.lineno}, column {error.colno}: "
            f"{_syntax_cause(error)}."
        ) from None


class InputModel(BaseModel):
    """The base of every input format. A null is the same as an absent key."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True
    )

    @model_validator(mode="before")
    @classmethod
    def _check_keys_and_text(cls, data: object) -> object:
        if not isinstance(data, dict):
            return data
        fields = cls.__pydantic_fields__
        if SCHEMA_KEY in data and "format" in fields:
            if not isinstance(data[SCHEMA_KEY], str | None):
                raise InputError(_MESSAGES["string_type"], path=(SCHEMA_KEY,))
            data = {key: value for key, value in data.items() if key != SCHEMA_KEY}
        problems = []
        for key, value in data.items():
            if key not in fields and all(key != field.alias for field in fields.values()):
                problems.append(_unknown_key(str(key), fields))
            elif _has_unstorable_text(value):
                problems.append(Problem((key,), _MESSAGES["string_unicode"]))
            if len(problems) == MAX_PROBLEMS:
                break
        if problems:
            raise InputError(problems)
        given = {key: value for key, value in data.items() if value is not None}
        # Converters from spreadsheets put every number in quotes, the format's version too.
        if isinstance(version := given.get("format"), str) and re.fullmatch("[0-9]", version):
            given["format"] = int(version)
        return given


def validate(model: type[Model], data: object) -> Model:
    """Build a model, or raise an `InputError` whose paths lead to the faults in `data`."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        details = error.errors(include_url=False, include_input=False)[:MAX_PROBLEMS]
    problems = [problem for detail in details for problem in _problems(detail, data)]
    # A list whose items were refused is not also too short, nor is a field wrong twice over.
    holders = {problem.path[:end] for problem in problems for end in range(len(problem.path))}
    lists = {_path_in(data, detail) for detail in details if detail["type"] == "too_short"}
    kept = [problem for problem in problems if problem.path not in holders & lists]
    raise InputError(list(dict.fromkeys(kept))[:MAX_PROBLEMS])


def _check_depth(text: str) -> None:
    depth = 0
    for token in _STRING_OR_BRACKET.findall(text):
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        if depth > MAX_DEPTH:
            raise InputError(f"The file's brackets are nested more than {MAX_DEPTH} deep.")


def _whole_number(digits: str) -> int | float:
    return int(digits) if len(digits) < 19 else float(digits)


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"The key {quoted(key)} is given twice in one object. Keep one.")
    return data


def _syntax_cause(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if not rest:
        return "the file ends too soon"
    if rest[0] in "“”‘’'":
        return 'text needs straight double quotes (")'
    if rest[0] in "/#":
        return "JSON has no comments"
    if (rest[0] in "]}" and before.endswith(",")) or "trailing comma" in error.msg:
        return "remove the comma before the closing bracket"
    if rest[0].isdigit() and re.search(r"[0-9],$", before[-2:]):
        return "a number needs a decimal point, and no commas"
    return f"{error.msg[0].lower()}{error.msg[1:].removesuffix(' at')}, at {quoted(rest[:20])}"


def _has_unstorable_text(value: object) -> bool:
    if isinstance(value, str):
        return bool(_UNSTORABLE.search(value))
    return isinstance(value, list | tuple) and any(
        isinstance(item, str) and _UNSTORABLE.search(item) for item in value
    )


def _unknown_key(key: str, known: Iterable[str]) -> Problem:
    plain = key[:60].strip().lower()
    nearest = difflib.get_close_matches(plain, known, n=1, cutoff=0.6) or [
        name for name in known if plain and (name.startswith(plain) or plain.startswith(name))
    ]
    advice = f"Did you mean ‘{nearest[0]}’?" if nearest else f"The keys here: {', '.join(known)}."
    return Problem((quoted(key)[1:-1],), f"Unknown key. {advice}")


def _problems(detail: ErrorDetails, data: object) -> Iterator[Problem]:
    path, context = _path_in(data, detail), detail.get("ctx", {})
    cause = context.get("error")
    if isinstance(cause, InputError):
        yield from (Problem(path + inner.path, inner.message) for inner in cause.problems)
    elif isinstance(cause, Exception):
        yield Problem(path, str(cause))
    elif template := _MESSAGES.get(detail["type"]):
        shown = {k: f"{v:.12g}" if isinstance(v, float) else v for k, v in context.items()}
        yield Problem(path, template.format(**shown))
    else:
        yield Problem(path, detail["msg"].rstrip(".") + ".")


def _path_in(data: object, detail: ErrorDetails) -> FieldPath:
    """Pydantic's location, less the names that it gives to the branches of a union."""
    path: list[str | int] = []
    location = detail["loc"]
    for place, part in enumerate(location, 1):
        if isinstance(data, dict) and part in data:  # noqa: SIM114 (apart, for the types)
            data = data[part]
        elif isinstance(data, list | tuple) and isinstance(part, int) and part < len(data):
            data = data[part]
        elif not (place == len(location) and detail["type"] == "missing"):
            continue
        path.append(quoted(part)[1:-1] if isinstance(part, str) else part)
    return tuple(path)
