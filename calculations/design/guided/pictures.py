"""The small pictures by which a driveline is chosen. The vehicle's front is to the left."""

from calculations.drawings.palette import ACCENT, ACCENT_WASH, FAINT, MUTED, PAPER
from calculations.drawings.svg import Canvas, Markup

_WIDTH, _HEIGHT, _LEVEL = 120, 36, 18


def arrangement(key: str) -> Markup:
    canvas = _canvas()
    if key == "rear-engine":
        _shafts(canvas, 72, 94, 1)
        _wheels(canvas, 14, 62)
        _unit(canvas, 94, 24)
        return canvas.render()
    _shafts(canvas, 30, 96, 1)
    if key == "drop-box":
        canvas.line(16, 30, 56, 27, stroke=ACCENT, stroke_width=3)
    _wheels(canvas, 14, 106)
    _unit(canvas, 4, 26, height=14, lift=5)
    if key != "direct":
        _unit(canvas, 54, 14, height=28 if key == "drop-box" else 18)
    return canvas.render()


def axles(count: int) -> Markup:
    canvas = _canvas()
    centres = [60 + 34 * index - 17 * (count - 1) for index in range(count)]
    canvas.line(centres[0] - 24, _LEVEL, centres[-1], _LEVEL, stroke=ACCENT, stroke_width=3)
    _wheels(canvas, *centres, level=_LEVEL, radius=12)
    return canvas.render()


def shafts(count: int) -> Markup:
    canvas = _canvas()
    _shafts(canvas, 8, 112, count)
    return canvas.render()


def _canvas() -> Canvas:
    return Canvas(_WIDTH, _HEIGHT, title="Picture")


def _shafts(canvas: Canvas, left: float, right: float, count: int) -> None:
    canvas.line(left, _LEVEL, right, _LEVEL, stroke=ACCENT, stroke_width=4)
    for index in range(count + 1):
        x = left + (right - left) * index / count
        if 0 < index < count:
            canvas.line(x - 7, 3, x - 7, _LEVEL + 6, stroke=MUTED, stroke_width=3)
        canvas.circle(x, _LEVEL, 3.5, fill=PAPER, stroke=ACCENT, stroke_width=1.5)


def _wheels(canvas: Canvas, *centres: float, level: float = 23, radius: float = 10) -> None:
    for x in centres:
        canvas.circle(x, level, radius, fill=PAPER, stroke=FAINT, stroke_width=4)
        canvas.circle(x, level, 3, fill=ACCENT)


def _unit(canvas: Canvas, left: float, width: float, height: float = 18, lift: float = 0) -> None:
    top = _LEVEL - height / 2 - lift
    canvas.rect(left, top, width, height, rx=3, fill=ACCENT_WASH, stroke=ACCENT)
