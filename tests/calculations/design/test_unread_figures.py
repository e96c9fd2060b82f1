"""A figure that nobody read off this vehicle stays known as such, however the layout is held."""

import json

import pytest

from calculations.design.form.actions import fingerprint, perform
from calculations.design.form.entry import Entry
from calculations.design.form.filling import entry_from
from calculations.design.form.host import Host, Source
from calculations.design.form.interpret import interpret
from calculations.design.form.readings import layout_to_keep
from calculations.design.form.record import has_unread_figures
from calculations.layout import parse_layout
from tests.calculations.design import truck
from tests.calculations.design.test_readings import act, stretched


def coordinates():
    return entry_from(truck.layout(), as_measured=False)


def is_unread(entry):
    return has_unread_figures(layout_to_keep(entry))


def with_the_bearing_lowered(layout):
    data = layout.to_json()
    data["runs"][0]["joints"][1]["z_mm"] += 12
    return data


def proposal_applied():
    layout = interpret(coordinates()).layout
    proposal = json.dumps(with_the_bearing_lowered(layout))
    return act(coordinates(), "apply:0", proposed_for=fingerprint(layout), proposal0=proposal).entry


def copied():
    host = Host(sources=[Source("1", "Another job", coordinates)])
    return perform({"action": "copy:1"}, {}, host).entry


@pytest.mark.parametrize(
    "made",
    [
        proposal_applied,
        copied,
        lambda: act(coordinates(), "wheelbase", wheelbase_mm="90", take_up="last-shaft").entry,
        lambda: act(coordinates(), "add-shaft:0").entry,
        lambda: act(entry_from(stretched()), "method:0:coordinates").entry,
        lambda: entry_from(parse_layout(with_the_bearing_lowered(truck.layout()))),
    ],
    ids=["proposal", "copy", "wheelbase", "added shaft", "from readings", "a file that was moved"],
)
def test_coordinates_stay_unread_through_a_file(made):
    entry = made()
    assert not entry.runs[0].measured and is_unread(entry)
    assert is_unread(entry_from(parse_layout(layout_to_keep(entry).to_json())))


def test_readings_that_no_longer_give_the_coordinates_vouch_for_nothing():
    assert has_unread_figures(parse_layout(with_the_bearing_lowered(truck.layout())))


def test_what_was_read_is_not_unread_in_either_form():
    assert not is_unread(coordinates())
    assert not is_unread(act(truck.entry(), "method:0:coordinates").entry)


def test_only_the_moved_figure_is_marked_and_typing_over_it_lifts_the_mark():
    entry = proposal_applied()
    assert layout_to_keep(entry).runs[0].measuring.unread == ("joints.1.z_mm",)
    assert not is_unread(Entry.from_fields(entry.to_fields() | {"r0-j1-z_mm": "333"}))
