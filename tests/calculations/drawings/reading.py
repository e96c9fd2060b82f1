"""Reads a drawing back as a viewer would, measuring its text with the real font."""

from functools import cache
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

from PIL import ImageFont

FONTS = Path(__file__).parents[3] / "static/vendor/dejavu"


@cache
def _font(is_bold):
    return ImageFont.truetype(FONTS / f"DejaVuSans{'-Bold' if is_bold else ''}.ttf", 1000)


class Drawing:
    def __init__(self, svg):
        self.root = ElementTree.fromstring(svg)
        self.width, self.height = map(float, self.root.get("viewBox").split()[2:])
        self.texts = [element.text or "" for element in self.all("text")]

    def all(self, tag, **attributes):
        return [
            element
            for element in self.root.findall(f"{{*}}{tag}")
            if all(element.get(k.replace("_", "-")) == v for k, v in attributes.items())
        ]

    def place_of(self, text):
        (element,) = (element for element in self.all("text") if element.text == text)
        return float(element.get("x")), float(element.get("y"))

    def centres(self, **attributes):
        return [(float(c.get("cx")), float(c.get("cy"))) for c in self.all("circle", **attributes)]

    def curves(self, **attributes):
        return [
            [tuple(map(float, point.split(","))) for point in line.get("points").split()]
            for line in self.all("polyline", **attributes)
        ]

    def text_boxes(self):
        for element in self.all("text"):
            size, x, y = (float(element.get(name)) for name in ("font-size", "x", "y"))
            font = _font(element.get("font-weight") == "bold")
            width = font.getlength(element.text or "") * size / 1000
            left = x - width * {None: 0, "middle": 0.5, "end": 1}[element.get("text-anchor")]
            yield element.text, left, y - 0.76 * size, left + width, y + 0.2 * size

    def overlapping_text(self):
        return [
            (a[0], b[0])
            for a, b in combinations(self.text_boxes(), 2)
            if a[1] < b[3] and b[1] < a[3] and a[2] < b[4] and b[2] < a[4]
        ]

    def text_cut_off(self):
        return [
            text
            for text, left, top, right, bottom in self.text_boxes()
            if left < -0.5 or top < 0 or right > self.width + 0.5 or bottom > self.height
        ]
