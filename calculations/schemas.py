"""A JSON Schema for each kind of input file, made from the model that reads it."""

from collections.abc import Iterable
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from calculations.axle.case import AxleCase
from calculations.errors import InputError
from calculations.layout import Layout
from calculations.reading import SCHEMA_KEY, InputModel
from calculations.units import quoted
from calculations.vibration.model import VibrationModel

INPUT_FILES: dict[str, type[InputModel]] = {
    "layout": Layout,
    "model": VibrationModel,
    "axle": AxleCase,
}
_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}


class _AsFilesAreRead(GenerateJsonSchema):
    def float_schema(self, schema: core_schema.FloatSchema) -> JsonSchemaValue:
        """A quantity may be text with its unit."""
        return super().float_schema(schema) | {"type": ["number", "string"]}

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        """A null is the same as an absent key."""
        inner, null = super().default_schema(schema), {"type": "null"}
        if null in inner.get("anyOf", ()):
            return inner
        default = {"default": inner.pop("default")} if "default" in inner else {}
        return {"anyOf": [inner, null], **default}

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        """A whole file may name its schema."""
        described = super().model_schema(schema)
        if schema["cls"] in INPUT_FILES.values():
            described["properties"][SCHEMA_KEY] = {"type": ["string", "null"]}
        return described

    def field_title_should_be_set(self, schema: object) -> bool:
        return False


def json_schema(kind: str) -> dict[str, Any]:
    """The shape of a `layout`, a vibration `model` or an `axle` case.

    Reading the file checks more: that its values are plausible, and agree with one another.
    """
    if kind not in INPUT_FILES:
        raise InputError(f"{quoted(kind)} is not a kind of input file: {', '.join(INPUT_FILES)}.")
    schema = INPUT_FILES[kind].model_json_schema(schema_generator=_AsFilesAreRead)
    return {"$schema": _AsFilesAreRead.schema_dialect, **_with_standard_bounds(schema)}


def definitions_of(models: Iterable[type[InputModel]], *, ref_template: str) -> dict[str, Any]:
    """The schemas of these models and of their parts, by name, for a document that holds them."""
    _, schema = models_json_schema(
        [(model, "validation") for model in models],
        ref_template=ref_template,
        schema_generator=_AsFilesAreRead,
    )
    return dict(_with_standard_bounds(schema["$defs"]))


def _with_standard_bounds(schema: Any) -> Any:
    """Behind a validator of ours, pydantic leaves a bound under its own name."""
    if isinstance(schema, dict):
        return {_BOUNDS.get(key, key): _with_standard_bounds(each) for key, each in schema.items()}
    return list(map(_with_standard_bounds, schema)) if isinstance(schema, list) else schema
