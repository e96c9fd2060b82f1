"""What a form asks for, described by where each answer goes in the tool's data."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from django import forms

from calculations.errors import FieldPath
from calculations.units import Quantity, format_number
from calculations.web.fields import QuantityField

Choices = Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Input:
    """`key` is a dotted path. A blank leaves the key out, and the tool then takes `default`."""

    key: str
    label: str
    hint: str
    kind: Quantity | Choices | Literal["text", "long text", "tick"]
    required: bool = False
    default: float | str | None = None
    rare: bool = False

    @property
    def path(self) -> FieldPath:
        return tuple(int(part) if part.isdigit() else part for part in self.key.split("."))

    def field(self) -> forms.Field:
        field: forms.Field
        if isinstance(self.kind, Quantity):
            field = QuantityField(self.kind, label=self.label, required=self.required)
            if isinstance(self.default, float | int):
                field.widget.attrs["placeholder"] = format_number(self.default)
        elif self.kind == "tick":
            field = forms.BooleanField(label=self.label, required=False)
        elif isinstance(self.kind, str):
            length = 60 if self.kind == "text" else 800
            field = forms.CharField(label=self.label, required=self.required, max_length=length)
        else:
            field = forms.ChoiceField(label=self.label, required=self.required, choices=self.kind)
        field.help_text = self.hint
        return field


@dataclass(frozen=True)
class Group:
    """A folded group opens by itself when it holds anything."""

    title: str
    inputs: Sequence[Input]
    hint: str = ""
    folded: bool = False
    rare_title: str = "More"


@dataclass(frozen=True, kw_only=True)
class Rows(Group):
    """A list, under `key`, of things that are each called `noun`."""

    key: str
    noun: str
    most: int
    least: int = 0


Outline = Sequence[Group]
