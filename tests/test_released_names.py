"""Every name of the first release still imports, and takes the arguments that it took.

Each line of the list is a module and its names. An argument followed by = was optional.
"""

import inspect
from importlib import import_module
from pathlib import Path

LINES = (Path(__file__).parent / "released-names-1.txt").read_text().splitlines()


def has_field(owner, name):
    declared = (getattr(owner, "base_fields", ()), getattr(owner, "model_fields", ()))
    annotated = (vars(each).get("__annotations__", ()) for each in owner.__mro__)
    return any(name in names for names in (*declared, *annotated))


def call_as_released(signature, arguments, takes_self):
    positional, _, keywords = (part.strip(",") for part in arguments.partition("*"))
    positional, keywords = ([*filter(None, part.split(","))] for part in (positional, keywords))
    first = [None] * takes_self
    signature.bind(*first, *positional, **{name.rstrip("="): None for name in keywords})
    signature.bind(*first, **{name.rstrip("="): None for name in positional + keywords})
    signature.bind(*first, **{name: None for name in positional + keywords if name[-1] != "="})
    now = [*signature.parameters.values()][takes_self:]
    for name, parameter in zip(positional, now, strict=False):
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD and parameter.name != name.rstrip("="):
            raise TypeError(f"{parameter.name} has taken the place of {name}")


def breakage(module, entry):
    path, _, arguments = entry.rstrip(")").partition("(")
    name, _, member = path.partition(".")
    try:
        found = getattr(import_module(module), name)
        takes_self = False
        if member:
            if has_field(found, member):
                return None
            takes_self = inspect.isfunction(inspect.getattr_static(found, member))
            found = getattr(found, member)
        if "(" in entry:
            call_as_released(inspect.signature(found), arguments, takes_self)
    except (AttributeError, ImportError, TypeError) as error:
        return f"{module}: {entry}: {error}"
    return None


def test_a_program_written_against_the_first_release_keeps_working():
    broken = [
        breakage(module, entry) for module, *entries in map(str.split, LINES) for entry in entries
    ]
    assert len(broken) > 3000
    assert not any(broken), "\n".join(filter(None, broken))


def test_a_lost_name_or_argument_would_be_noticed():
    assert breakage("calculations.layout", "read_layout(data)")
    assert breakage("calculations.layout", "parse_layout(data,strict=)")
    assert breakage("calculations.layout", "parse_layout(text)")
    assert breakage("calculations.layout", "Layout.wheels")
