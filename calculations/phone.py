"""What a phone with no signal asks of the engine, as JSON text. It runs there in Pyodide."""

import json
from collections.abc import Callable
from typing import Any

from calculations.c1 import check
from calculations.design.guided import guide
from calculations.design.guided.inspecting import inspect
from calculations.layout import parse_layout

_QUESTIONS: dict[str, Callable[[Any], object]] = {
    "start": lambda _: None,
    "guide": guide,
    "inspect": inspect,
    "check": lambda layout: check(parse_layout(layout)).to_json(),
}


def answer(question: str, given_json: str) -> str:
    return json.dumps(_QUESTIONS[question](json.loads(given_json)))
