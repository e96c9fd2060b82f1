"""Reading a request with the same readers and forms as files and pages, for the same messages."""

from collections.abc import Iterator
from typing import Annotated, Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS
from django.http import HttpRequest
from ninja import Path, Query
from pydantic import BaseModel

from calculations.decoding import MAX_FILE_BYTES
from calculations.errors import FieldPath, InputError, Problem
from calculations.reading import Model, read_json, validate
from calculations.units import quoted
from certification.api.errors import ApiError, ErrorCode

LARGEST_NUMBER = 2**53 - 1  # that every language's JSON holds exactly
Number = Annotated[int, Path(ge=1, le=LARGEST_NUMBER)]
Limit = Annotated[int, Query(ge=1, le=200, description="The most to give at once.")]
Before = Annotated[
    int | None, Query(ge=1, le=LARGEST_NUMBER, description="The `next` of the page before.")
]


def body_of(model: type[BaseModel], example: object) -> dict[str, Any]:
    """For the schema of an operation that calls `read_body`."""
    content = {"schema": {"$ref": f"#/components/schemas/{model.__name__}"}, "example": example}
    return {"requestBody": {"required": True, "content": {"application/json": content}}}


def read_body(request: HttpRequest, model: type[Model]) -> Model:
    if request.content_type == "multipart/form-data":
        raise InputError("Send the JSON itself as the body, not as a form’s upload.")
    # Django reads nothing of a body with no stated length, which is how .NET sends JSON.
    is_chunked = "chunked" in request.headers.get("Transfer-Encoding", "").lower()
    stream = request.META["wsgi.input"] if is_chunked else request
    content = b""
    while len(content) <= MAX_FILE_BYTES and (piece := stream.read(64 * 1024)):
        content += piece
    if len(content) > MAX_FILE_BYTES:
        raise ApiError(ErrorCode.TOO_LARGE)
    return validate(model, read_json(content))


def refuse_unknown_parameters(request: HttpRequest, *known: str) -> None:
    """A mistyped filter would otherwise be answered with everything, as if it all matched."""
    message = f"Unknown parameter. Those here: {', '.join(known)}."
    if unknown := [name for name in request.GET if name not in known]:
        raise InputError(Problem((quoted(name)[1:-1],), message) for name in unknown)


def as_typed(values: dict[str, Any]) -> dict[str, Any]:
    """JSON's values as a page's form would post them."""
    words = {True: "yes", False: "no"}
    return {
        name: words[value] if isinstance(value, bool) else str(value)
        for name, value in values.items()
        if value is not None
    }


def problems_in(form: forms.Form, *, under: FieldPath = ()) -> Iterator[Problem]:
    for name, messages in form.errors.items():
        path = under if name == NON_FIELD_ERRORS else (*under, name)
        yield from (Problem(path, str(message)) for message in messages)
