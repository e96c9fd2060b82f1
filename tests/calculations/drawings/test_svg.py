from django.template import Context, Engine

from calculations.drawings.svg import Canvas
from tests.calculations.drawings.reading import Drawing
from tests.calculations.drawings.samples import HOSTILE


def test_text_and_attributes_stay_text():
    canvas = Canvas(100, 100, title=HOSTILE, description=HOSTILE)
    canvas.text(0, 0, HOSTILE, fill='red" onload="x')
    canvas.circle(0, 0, 1, fill='"><script/>')
    drawing = Drawing(canvas.render())
    assert [(each.tag.split("}")[1], each.text) for each in drawing.root] == [
        ("title", HOSTILE),
        ("desc", HOSTILE),
        ("text", HOSTILE),
        ("circle", None),
    ]
    assert drawing.all("text", fill='red" onload="x')
    assert drawing.all("circle", fill='"><script/>')


def test_characters_that_xml_forbids_are_replaced():
    canvas = Canvas(100, 100, title="A drawing")
    canvas.text(0, 0, "a\x00b\ud800c\uffff")
    assert Drawing(canvas.render().encode()).texts == ["a\ufffdb\ufffdc\ufffd"]


def test_a_template_inserts_a_drawing_as_it_is():
    svg = Canvas(10, 10, title="A & B").render()
    assert Engine().from_string("{{ svg }}").render(Context({"svg": svg})) == svg
