"""A form built from an outline: nested data in, nested data out, with rows that come and go."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django import forms
from django.forms import BoundField

from calculations.errors import FieldPath, InputError
from calculations.units import format_number
from calculations.web.analyses.outline import Group, Input, Outline, Rows

_WIDGET_CLASSES: dict[type, str] = {
    forms.Select: "form-select",
    forms.CheckboxInput: "form-check-input",
}


@dataclass(frozen=True)
class Cell:
    """Only a list's first row shows its hints, and the later rows' fields point to those."""

    field: BoundField
    shows_hint: bool
    wide: bool
    in_use: bool


@dataclass(frozen=True)
class Row:
    index: int
    common: list[Cell]
    rare: list[Cell]
    rare_in_use: bool


@dataclass(frozen=True)
class Part:
    """A group as the template shows it; one that is not a list has a single row."""

    group: Group
    rows: list[Row]
    errors: list[str]
    in_use: bool


def field_name(path: FieldPath) -> str:
    return "-".join(map(str, path))


def typed_from_data(outline: Outline, data: Mapping[str, Any]) -> dict[str, Any]:
    """What a form would hold for this data. Defaults stay blank."""
    typed: dict[str, Any] = {}
    for group in outline:
        if isinstance(group, Rows):
            typed[f"{group.key}-rows"] = len(data.get(group.key, ()))
    for _, _, item, path in _places(outline, typed):
        value: Any = data
        try:
            for part in path:
                value = value[part]
        except LookupError:
            continue
        if isinstance(value, list):
            value = " ".join(map(format_number, value))
        if value != item.default:
            typed[field_name(path)] = value
    return typed


def with_rows_changed(outline: Outline, typed: Mapping[str, Any], action: str) -> dict[str, Any]:
    """After the button "add:KEY" or "remove:KEY:INDEX". Any other changes nothing."""
    changed = dict(typed)
    for rows in (group for group in outline if isinstance(group, Rows)):
        count = _row_count(rows, typed)
        if action == f"add:{rows.key}":
            changed[f"{rows.key}-rows"] = count + 1
        for removed in (i for i in range(count) if action == f"remove:{rows.key}:{i}"):
            changed[f"{rows.key}-rows"] = count - 1
            for index in range(removed, count):
                for item in rows.inputs:
                    following = typed.get(field_name((rows.key, index + 1, *item.path)), "")
                    changed[field_name((rows.key, index, *item.path))] = following
    return changed


class OutlineForm(forms.Form):
    """Always bound, so that whatever was typed comes back exactly as it was typed."""

    use_required_attribute = False

    def __init__(self, outline: Outline, typed: Mapping[str, Any]) -> None:
        super().__init__(dict(typed), label_suffix="")
        self.outline = outline
        self._list_errors: dict[str, list[str]] = {}
        self._names: dict[FieldPath, str] = {}
        for group, index, item, path in _places(outline, typed):
            field = self.fields[field_name(path)] = item.field()
            field.widget.attrs["class"] = _WIDGET_CLASSES.get(type(field.widget), "form-control")
            if isinstance(group, Rows):
                first = field_name((group.key, 0, *item.path))
                field.widget.attrs["aria-describedby"] = f"id_{first}_helptext"
                field.required &= not self._is_spare(group, index)

    def nested_data(self) -> dict[str, Any]:
        """A valid form's answers, without blanks or spare rows."""
        tree: dict[Any, Any] = {}
        kept: dict[str, list[int]] = {}
        for group, index, item, path in _places(self.outline, self.data):
            name = field_name(path)
            if isinstance(group, Rows):
                if self._is_spare(group, index):
                    continue
                rows = kept.setdefault(group.key, [])
                rows += [] if index in rows else [index]
                path = (group.key, rows.index(index), *item.path)
            self._names[path] = name
            if (value := self.cleaned_data[name]) not in (None, ""):
                branch = tree
                for part in path[:-1]:
                    branch = branch.setdefault(part, {})
                branch[path[-1]] = value
        return dict(_with_lists(tree))

    def add_problems(self, error: InputError) -> None:
        """Put each of a tool's complaints about `nested_data` at the field that it is about."""
        lists = {group.key for group in self.outline if isinstance(group, Rows)}
        for problem in error.problems:
            path = problem.path
            near = (name for at, name in self._names.items() if at[: len(path)] == path[: len(at)])
            if len(path) == 1 and path[0] in lists:
                self._list_errors.setdefault(str(path[0]), []).append(problem.message)
            else:
                self.add_error(next(near, None) if path else None, problem.message)

    def forget_errors(self) -> None:
        """For a form that is still being filled in."""
        self.errors.clear()
        self._list_errors.clear()

    @property
    def has_faults(self) -> bool:
        return bool(self.errors or self._list_errors)

    def focus_after(self, action: str) -> None:
        """Keep the user's place in a list that has just gained or lost a row."""
        for rows in (group for group in self.outline if isinstance(group, Rows)):
            count = _row_count(rows, self.data)
            if count and action.split(":")[1:2] == [rows.key]:
                name = field_name((rows.key, count - 1, *rows.inputs[0].path))
                self.fields[name].widget.attrs["autofocus"] = True

    def parts(self) -> Iterator[Part]:
        for group in self.outline:
            if isinstance(group, Rows):
                count = _row_count(group, self.data)
                rows = [self._row(group, index, (group.key, index)) for index in range(count)]
                errors = self._list_errors.get(group.key, [])
                yield Part(group, rows, errors, bool(rows or errors))
            else:
                row = self._row(group, 0, ())
                yield Part(group, [row], [], _in_use(row.common + row.rare))

    def _row(self, group: Group, index: int, prefix: FieldPath) -> Row:
        cells: dict[bool, list[Cell]] = {False: [], True: []}
        for item in group.inputs:
            field = self[field_name((*prefix, *item.path))]
            if field.errors:
                attributes = field.field.widget.attrs
                attributes["class"] += " is-invalid"
                attributes["aria-describedby"] = f"{field.auto_id}_error"
            in_use = bool(field.errors) or not (_is_blank(field.data) or field.data == item.default)
            wide = item.kind in ("long text", "tick")
            cells[item.rare].append(Cell(field, index == 0, wide, in_use))
        return Row(index, cells[False], cells[True], _in_use(cells[True]))

    def _is_spare(self, rows: Rows, index: int) -> bool:
        """A row with nothing typed in it, beyond those that the list must have."""
        typed = (
            self.data.get(field_name((rows.key, index, *item.path)))
            for item in rows.inputs
            if not isinstance(item.kind, list | tuple)
        )
        return index >= rows.least and all(_is_blank(value) for value in typed)


def _is_blank(value: object) -> bool:
    return value is None or value is False or not str(value).strip()


def _in_use(cells: list[Cell]) -> bool:
    return any(cell.in_use for cell in cells)


def _row_count(rows: Rows, typed: Mapping[str, Any]) -> int:
    text = str(typed.get(f"{rows.key}-rows", ""))
    count = int(text) if text.isascii() and text.isdigit() and len(text) < 9 else 0
    return max(rows.least, min(count, rows.most))


def _places(
    outline: Outline, typed: Mapping[str, Any]
) -> Iterator[tuple[Group, int, Input, FieldPath]]:
    for group in outline:
        if isinstance(group, Rows):
            for index in range(_row_count(group, typed)):
                yield from ((group, index, i, (group.key, index, *i.path)) for i in group.inputs)
        else:
            yield from ((group, 0, item, item.path) for item in group.inputs)


def _with_lists(tree: Any) -> Any:
    """A branch whose keys are indexes becomes a list."""
    if not isinstance(tree, dict):
        return tree
    if tree and all(isinstance(key, int) for key in tree):
        return [_with_lists(tree.get(index, {})) for index in range(max(tree) + 1)]
    return {key: _with_lists(branch) for key, branch in tree.items()}
