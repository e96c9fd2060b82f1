"""A small SVG builder. All text is escaped, and only presentation attributes are written.

A drawing has no ids, styles or scripts, so any number can share a page under a strict
content security policy, and the same markup goes into the PDFs.
"""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from html import escape

from calculations.drawings.lettering import text_width
from calculations.drawings.palette import INK

__all__ = ["NARROW", "WIDE", "Canvas", "Markup", "Point", "drawing_width", "text_width"]

Point = tuple[float, float]
Attribute = str | float | None

WIDE = 720
NARROW = 330
_LEAST_WIDTH, _GREATEST_WIDTH = 280, 1200

_NOT_ALLOWED_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Markup(str):
    """Finished SVG, which template engines insert without escaping it again."""

    __slots__ = ()

    def __html__(self) -> str:
        return self


def drawing_width(width: float) -> int:
    """The nearest width, in px, that drawings can be laid out for."""
    return int(max(_LEAST_WIDTH, min(_GREATEST_WIDTH, width)))


@lru_cache(maxsize=1024)
def _escaped(text: str) -> str:
    return escape(_NOT_ALLOWED_IN_XML.sub("\ufffd", text))


def _attributes(attributes: dict[str, Attribute]) -> str:
    return _written(tuple(attributes.items()))


@lru_cache(maxsize=512)  # A drawing repeats a few styles many times.
def _written(attributes: tuple[tuple[str, Attribute], ...]) -> str:
    written = ""
    for name, value in attributes:
        if value is not None:
            text = escape(value) if isinstance(value, str) else f"{value:.4g}"
            written += f' {name.replace("_", "-")}="{text}"'
    return written


def _points(points: Iterable[Point]) -> str:
    return " ".join([f"{x:.1f},{y:.1f}" for x, y in points])


class Canvas:
    """Shapes in painting order, in px from the top left.

    Keyword arguments are SVG presentation attributes, with `_` for `-`.
    """

    def __init__(self, width: float, height: float, *, title: str, description: str = "") -> None:
        self.width = width
        self.height = height
        self.title = title
        self.description = description
        self._parts: list[str] = []

    def line(
        self, x1: float, y1: float, x2: float, y2: float, *, stroke: str = INK, **style: Attribute
    ) -> None:
        self._parts.append(
            f'<line x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}"'
            f' stroke="{_escaped(stroke)}"{_attributes(style)}/>'
        )

    def lines(
        self, segments: Iterable[tuple[Point, Point]], *, stroke: str = INK, **style: Attribute
    ) -> None:
        """Many straight lines of one style, as one element."""
        outline = "".join([f"M{a[0]:.1f} {a[1]:.1f}L{b[0]:.1f} {b[1]:.1f}" for a, b in segments])
        if outline:
            self.path(outline, stroke=stroke, **style)

    def polyline(self, points: Iterable[Point], **style: Attribute) -> None:
        style = {"stroke": INK, "fill": "none", **style}
        self._parts.append(f'<polyline points="{_points(points)}"{_attributes(style)}/>')

    def polygon(self, points: Iterable[Point], **style: Attribute) -> None:
        self._parts.append(f'<polygon points="{_points(points)}"{_attributes(style)}/>')

    def path(self, outline: str, **style: Attribute) -> None:
        self._parts.append(f'<path d="{escape(outline)}"{_attributes({"fill": "none", **style})}/>')

    def rect(self, x: float, y: float, width: float, height: float, **style: Attribute) -> None:
        self._parts.append(
            f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}"'
            f"{_attributes(style)}/>"
        )

    def circle(self, x: float, y: float, radius: float, **style: Attribute) -> None:
        self._parts.append(
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}"{_attributes(style)}/>'
        )

    def text(
        self,
        x: float,
        y: float,
        text: str,
        *,
        size: float = 12,
        anchor: str = "start",
        fill: str = INK,
        bold: bool = False,
        rotate: float = 0,
    ) -> None:
        """One line of text with its baseline at `y`."""
        extra = ' font-weight="bold"' if bold else ""
        if anchor != "start":
            extra += f' text-anchor="{_escaped(anchor)}"'
        if rotate:
            extra += f' transform="rotate({rotate:.1f} {x:.1f} {y:.1f})"'
        self._parts.append(
            f'<text x="{x:.1f}" y="{y:.1f}" font-size="{size:g}" fill="{_escaped(fill)}"{extra}>'
            f"{_escaped(text)}</text>"
        )

    def arrow(
        self, x1: float, y1: float, x2: float, y2: float, *, colour: str = INK, head: float = 7
    ) -> None:
        """A line with its head at the second point."""
        length = math.hypot(x2 - x1, y2 - y1)
        if length == 0:
            return
        back_x, back_y = (x1 - x2) / length * head, (y1 - y2) / length * head
        neck_x, neck_y = x2 + back_x, y2 + back_y
        wing_x, wing_y = back_y * 0.4, -back_x * 0.4
        self.line(x1, y1, neck_x, neck_y, stroke=colour, stroke_width=1.2)
        self.polygon(
            [(x2, y2), (neck_x + wing_x, neck_y + wing_y), (neck_x - wing_x, neck_y - wing_y)],
            fill=colour,
        )

    def render(self) -> Markup:
        width, height = math.ceil(self.width), math.ceil(self.height)
        description = f"<desc>{_escaped(self.description)}</desc>" if self.description else ""
        return Markup(
            f'<svg xmlns="http://www.w3.org/2000/svg" class="drawing" role="img"'
            f' viewBox="0 0 {width} {height}" width="{width}" height="{height}"'
            f' font-family="DejaVu Sans, sans-serif" stroke-linejoin="round">'
            f"<title>{_escaped(self.title)}</title>{description}{''.join(self._parts)}</svg>"
        )
