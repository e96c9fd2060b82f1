"""Guided measuring, through the one function that the server and the phone both call."""

import json
import random
import re
import subprocess
import sys
from types import SimpleNamespace

import pytest

from calculations.design.form.entry import Entry
from calculations.design.form.filling import entry_from
from calculations.design.form.interpret import interpret
from calculations.design.form.readings import layout_to_keep
from calculations.design.form.record import account
from calculations.design.guided import drivelines, guide
from calculations.design.guided.screens import screens_of
from calculations.design.starting_points import STARTING_POINTS
from calculations.layout import parse_layout
from tests.calculations.design import truck
from tests.calculations.design.truck import falls
from tests.designer import fields_in


class Phone:
    """Posts back only what the last screen's HTML holds, as a browser does."""

    def __init__(self, fields, *, can_solve=False):
        self.can_solve, self.answer = can_solve, guide(fields)

    @property
    def fields(self):
        return fields_in(SimpleNamespace(content=self.answer["html"].encode()))

    @property
    def screen(self):
        return self.answer["fields"]["screen"]

    @property
    def layout(self):
        return parse_layout(self.answer["layout"])

    def press(self, action, typed=None):
        assert f'value="{action}"' in self.answer["html"] or action.startswith("phone")
        fields = self.fields | (typed or {}) | {"action": action}
        self.answer = json.loads(json.dumps(guide(fields, can_solve=self.can_solve)))
        return self


def begun(arrangement="direct", axles="2", shafts=2, vehicle=truck.VEHICLE):
    phone = Phone(vehicle | {"role": "before"})
    return phone.press(f"driveline:{shafts}", {"arrangement": arrangement, "axles": axles})


def stretched(**options):
    old = truck.layout()
    fields = truck.FIELDS | {"role": "proposed", "before": json.dumps(old.to_json())}
    phone = Phone(fields, **options).press("wheelbase:added-shaft", {"wheelbase_mm": "900"})
    return phone.press("next").press("parts:same")


def test_it_needs_neither_django_nor_numpy():
    script = (
        "import json, sys; sys.modules.update(django=None, numpy=None, scipy=None)\n"
        "from calculations.design.guided import guide\n"
        "print(guide(json.loads(sys.argv[1]))['verdict'])"
    )
    fields = json.dumps(stretched().fields)
    ran = subprocess.run([sys.executable, "-c", script, fields], capture_output=True, text=True)
    assert ran.stdout.strip() == stretched().answer["verdict"], ran.stderr


def test_the_walk_gives_the_full_forms_layout_with_tube_and_direction_carried():
    phone, visited = begun(), []
    carried = {"r0-s1-tube", "r0-s0-reading-way", "r0-s1-reading-way"}
    while phone.screen != "result":
        visited.append(phone.screen)
        ids = set(re.findall(r'id="id_([^"]+)"', phone.answer["html"]))
        typed = {k: v for k, v in truck.FIELDS.items() if k.removesuffix("-way") in ids}
        action = "inter-axle:unaltered" if "inter-axle" in phone.screen else "next"
        phone.press(action, {name: text for name, text in typed.items() if name not in carried})
    assert visited == [
        "rail", "r0-input", "r0-s0", "r0-s1", "r0-s1-slip", "r0-output", "r0-travel",
        "r0-inter-axle", "speeds",
    ]  # fmt: skip
    assert phone.layout == truck.layout({"r0-name": "Transmission to first rear axle"})


def test_no_observation_is_filled_in():
    phone = begun().press("next", falls("chassis_reading", "0.5"))
    assert "r0-input_reading-way" not in phone.fields
    assert phone.press("next", {"r0-input_reading": "3"}).screen == "r0-input"
    assert "now choose which way" in phone.answer["html"]
    unanswered = truck.FIELDS | {"r0-unaltered_inter_axle_shafts": ""}
    assert guide(unanswered | {"r0-unaltered_inter_axle_shafts-asked": "1"})["layout"] is None
    assert "how many rear axles" in begun(axles="").answer["html"]


def test_a_drop_boxs_ratios_and_a_retarders_torque_cannot_be_passed_over():
    phone = begun("drop-box", "1").press("go:r1-ratios")
    assert phone.press("next").screen == "r1-ratios"
    assert phone.press("next", {"r1-speed_ratio": "1", "r1-torque_ratio": "2"}).screen == "r1-s0"
    assert begun("retarder").press("go:r0-output").press("next").screen == "r0-output"


def test_a_joints_angle_shows_with_no_length_typed():
    phone = begun().press("go:r0-input").press("next", falls("r0-input_reading", "3.5"))
    answer = guide(phone.fields | {"r0-s0-reading": "2.25"})
    assert "<b>Joint A</b> 1.25°" in answer["regions"]["angles"]
    assert answer["layout"] is None


@pytest.mark.parametrize("arrangement", drivelines.ARRANGEMENTS)
@pytest.mark.parametrize("axles", drivelines.AXLES)
def test_every_picture_has_a_screen_of_four_fields_at_most_for_all_that_it_needs(
    arrangement, axles
):
    phone = begun(arrangement, axles, 5, truck.VEHICLE | {"vehicle.dangerous_goods": "yes"})
    main = drivelines.chosen(Entry.from_fields(phone.fields))
    assert main[:2] == (arrangement, axles)
    if axles != "1":
        phone.press(f"go:r{main.run}-inter-axle").press("inter-axle:measured")
    entry = Entry.from_fields(phone.fields)
    assert drivelines.chosen(entry) == main
    screens = screens_of(entry, "proposed", rates_parts=True)
    assert max(len(screen.asks) for screen in screens) == 4
    assert len({screen.key for screen in screens}) == len(screens)
    assert set(interpret(entry).needed) <= {ask.name for screen in screens for ask in screen.asks}


@pytest.mark.parametrize("key", STARTING_POINTS)
def test_a_layout_typed_by_load_passes_through_every_screen_unchanged(key):
    entry = entry_from(STARTING_POINTS[key].layout)
    phone = Phone(entry.to_fields() | {"role": "as_built", "screen": "driveline"})
    while phone.screen != "result":
        phone.press("parts:same" if phone.screen == "torque" else "next")
    assert phone.layout == layout_to_keep(entry)


def test_a_proposal_needs_the_server_and_appears_above_the_drawing():
    assert "needs a signal" in stretched().press("solve").answer["html"]
    phone = stretched(can_solve=True).press("solve")
    assert phone.answer["html"].index("apply:0") < phone.answer["html"].index("<svg")
    assert phone.press("apply:0").answer["verdict"] == "pass"
    assert phone.layout.runs[0].output_slope_deg == truck.layout().runs[0].output_slope_deg
    assert phone.press("undo").layout == stretched().layout


def test_a_shorter_wheelbase_needs_no_minus_key_and_a_second_move_is_warned_of():
    phone = stretched().press("go:change")
    assert "already 900 mm further back" in phone.answer["html"]
    phone.press("wheelbase:last-shaft", {"wheelbase_mm": "200", "shorter": "yes"})
    old, new = (each.runs[0].joints[-1].x_mm for each in (truck.layout(), phone.layout))
    assert new - old == pytest.approx(700, abs=0.2)


def test_a_tilted_axle_sends_the_user_to_measure_the_inter_axle_shaft():
    phone = stretched().press("go:r0-output").press("next", {"r0-output_reading": "4"})
    assert "tilted by 1.5°" in phone.answer["html"]
    phone.press("go:r0-inter-axle").press("inter-axle:measured")
    assert (phone.screen, phone.answer["layout"]) == ("r1-input", None)
    assert "Joint E distance x" in phone.answer["html"]


def test_choosing_another_picture_can_be_undone():
    phone = Phone(truck.FIELDS | {"role": "before", "screen": "driveline"})
    assert phone.press("driveline:2", {"arrangement": "retarder"}).answer["layout"] is None
    assert phone.fields["powertrain.engine_speed_rpm"] == "2100"
    assert phone.press("undo").layout == truck.layout()


def read_with_phone(first, second):
    phone = Phone(truck.FIELDS | {"role": "before", "screen": "r0-s0"})
    return phone.press("phone:r0-s0-reading", {"sensor": json.dumps([first, second])})


@pytest.mark.parametrize(
    ("first", "second", "text", "way"),
    [
        ([[10, 3.7]], [[190, -2.3]], "3", "falls"),  # a slope of 3°, and an error of 0.7°
        ([[350, -1.1], [350, -0.9]], [[175, 2]], "1.5", "rises"),
        ([[10, 176.3]], [[190, -177.7]], "3", "falls"),  # face down, under the tube
    ],
)
def test_turning_the_phone_end_for_end_cancels_its_error(first, second, text, way):
    phone = read_with_phone(first, second)
    assert (phone.fields["r0-s0-reading"], phone.fields["r0-s0-reading-way"]) == (text, way)
    hows = {row[:2]: row[3] for row in account(phone.layout).rows}
    assert hows["Shaft 1", "Slope"].startswith("Phone, turned end for end")
    assert hows["Shaft 2", "Slope"] == "Inclinometer"
    assert "Phone" not in str(account(phone.press("next", {"r0-s0-reading": "2.9"}).layout))


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        ([[10, 2]], [[12, 2]], "not turned"),
        ([[10, 2], [10, 2.5]], [[190, -2]], "moved"),
        ([[10, 9]], [[190, -2]], "disagree"),
        ([[None, 2]], [[None, -2]], "no reading"),
        ([], "x", "no reading"),
    ],
)
def test_a_mishandled_phone_gives_no_reading(first, second, cause):
    phone = read_with_phone(first, second)
    assert cause in phone.answer["html"]
    assert phone.fields["r0-s0-reading"] == "2.6"


def test_any_button_with_any_text_gives_a_screen_and_text_stays_text():
    dice, phone = random.Random(12), stretched()
    texts = ["", "0", "3", "1100", "-2", "2 up", "1e400", '"><script>', "\x00\x01", "9" * 3000]
    for _ in range(150):
        html = phone.answer["html"]
        names = re.findall(r'id="id_([^"]+)"', html) or ["todo"]
        actions = re.findall(r'name="action" value="([^"]*)"', html)
        phone.press(dice.choice(actions), {dice.choice(names): dice.choice(texts)})
        assert "<script" not in phone.answer["html"]
        if dice.random() < 0.1:
            phone = stretched()
