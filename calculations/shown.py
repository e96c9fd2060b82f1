"""Lets a notebook show an object, without its module depending on the drawings."""

from importlib import import_module


class ShownInNotebooks:
    def _repr_html_(self) -> str:
        html: str = import_module("calculations.notebook").as_html(self)
        return html
