"""HTML without a template engine, which a phone does not have. Text is escaped unless `Markup`."""

from html import escape

from calculations.drawings.svg import Markup

_VOID = ("input", "img")
_STATUSES = {"pass": "✓", "caution": "!", "fail": "✕", "missing": "?", "incomplete": "?"}


def join(*parts: str | None) -> Markup:
    return Markup("".join(p if isinstance(p, Markup) else escape(p) for p in parts if p))


def tag(kind: str, /, *children: str | None, **attributes: str | bool | None) -> Markup:
    """In an attribute's name `_` stands for `-`, and is dropped from the end.

    >>> tag("p", "a < b", class_="hint", data_live=True, hidden=False)
    '<p class="hint" data-live>a &lt; b</p>'
    """
    written = "".join(
        f" {name.rstrip('_').replace('_', '-')}" + ("" if value is True else f'="{escape(value)}"')
        for name, value in attributes.items()
        if value is not None and value is not False
    )
    return Markup(f"<{kind}{written}>" + ("" if kind in _VOID else f"{join(*children)}</{kind}>"))


def button(action: str, *children: str | None, style: str = "btn btn-outline-primary") -> Markup:
    return tag("button", *children, class_=style, name="action", value=action)


def hidden(name: str, value: str, **attributes: bool) -> Markup:
    return tag("input", type="hidden", name=name, value=value, **attributes)


def fold(title: str, *children: str | None, is_open: bool = False) -> Markup:
    return tag("details", tag("summary", title), *children, class_="fold", open=is_open)


def status(name: str) -> Markup:
    symbol = tag("span", _STATUSES[name], aria_hidden="true")
    return tag("span", symbol, name.capitalize(), class_=f"status status-{name}")
