"""The three public analysis pages, by posting what each page holds."""

import json
import math

import numpy as np
import pytest
from django.urls import reverse
from pytest import approx

from calculations.errors import InputError
from calculations.vibration.model import MAX_MASSES, MAX_SEGMENTS
from calculations.web.analyses.modes import TOOL
from tests.calculations.vibration.models import CASES, case, tube
from tests.calculations.vibration.responses import ringing, sample_csv, wav_bytes

TUBE = {
    "segments-0-length_mm": "1.5 m",
    "segments-0-outside_diameter_mm": '3 1/2"',
    "segments-0-inside_diameter_mm": "85,6",
}
HALF_SHAFT = {
    "inner_bearing_to_gear_mm": "0",
    "gear_to_outer_bearing_mm": "800",
    "outer_bearing_to_wheel_mm": "0",
    "material-tensile_strength_mpa": "1300",
    "material-yield_strength_mpa": "1100",
    "sections-0-at_mm": "40",
    "sections-0-diameter_mm": "50",
    "duties-0-time_share": "100%",
    "duties-0-torque_nm": "9 kNm",
    "duties-0-axle_speed_rpm": "40",
    "duties-0-wheel_load_n": "0",
    "duties-0-pull_n": "0",
}


def circle_hz(page):
    return [mode["kennedy_pancu_hz"] for mode in page.results["modes"]]


@pytest.mark.parametrize("kind", ["modes", "resonance", "axle"])
def test_a_blank_page_complains_only_once_a_result_is_asked_for(tool, kind):
    page = tool(kind)
    assert (page.results, "is-invalid" in page.text) == (None, False)
    page.press("run")
    assert (page.results, "is-invalid" in page.text) == (None, True)


@pytest.mark.parametrize(
    ("example", "name"), [("propshaft", "modes-propshaft"), ("axle", "modes-axle-half-shafts")]
)
def test_an_example_gives_its_reference_frequencies_and_again_when_posted(tool, example, name):
    expected = approx(case(f"{name}.expected")["frequencies_hz"], rel=1e-4)
    page = tool("modes", example=example)
    assert page.results["frequencies_hz"] == expected
    assert page.press("run").results["frequencies_hz"] == expected
    assert "Sketch of the model" in page.text
    assert "Mode shape at" in page.text


def test_a_tube_typed_in_mixed_units_has_the_codes_critical_speed(tool):
    # The page starts with shear ticked, and the code's formula has none.
    page = tool("modes").press("run", TUBE | {"shear": ""})
    critical_rpm = 1.21e8 * math.hypot(88.9, 85.6) / 1500**2
    assert 60 * page.results["frequencies_hz"][0] == approx(critical_rpm, rel=1e-3)
    assert TUBE.items() <= page.fields.items()


def test_rows_come_and_go_and_the_rest_keep_what_was_typed(tool):
    page = tool("modes").press("add:masses", TUBE).press("add:masses", {"masses-0-at_mm": "1"})
    assert not page.errors
    page.press("remove:masses:0", {"masses-1-at_mm": "750", "masses-1-mass_kg": "4 lb"})
    masses = {name: text for name, text in page.fields.items() if "masses" in name and text}
    assert masses == {"masses-rows": "1", "masses-0-at_mm": "750", "masses-0-mass_kg": "4 lb"}


def test_a_fault_is_shown_at_its_own_row_past_an_empty_one(tool):
    typed = TUBE | {"masses-rows": 2, "masses-1-at_mm": "1600", "masses-1-mass_kg": "2"}
    page = tool("modes").press("run", typed)
    assert page.errors == {
        "masses-1-at_mm": "1600 mm is beyond the end of the beam, which is 1500 mm long."
    }
    assert (page.results, page.fields["masses-1-at_mm"]) == (None, "1600")


@pytest.mark.parametrize(
    ("kind", "typed", "complaint"),
    [
        ("modes", TUBE | {"segments-0-kind": "massless"}, "The model has no mass"),
        ("modes", TUBE | {"count": "51"}, "between 1 and 50 modes"),
        ("modes", TUBE | {"count": "2.5"}, "Must be a whole number"),
        ("modes", TUBE | {"segments-0-inside_diameter_mm": "90"}, "less than the outside"),
        ("modes", TUBE | {"material-density_kg_m3": "2700"}, "This is required"),
        ("axle", HALF_SHAFT | {"duties-0-time_share": "0.7"}, "they sum to 0.7"),
        ("axle", HALF_SHAFT | {"duties-0-pull_n": ""}, "Give this force"),
        ("axle", HALF_SHAFT | {"gear-pitch_diameter_mm": "380"}, "This is required"),
        ("axle", HALF_SHAFT | {"sections-0-at_mm": "801"}, "801 mm is beyond the wheel"),
    ],
)
def test_impossible_input_is_named_and_kept(tool, kind, typed, complaint):
    page = tool(kind).press("run", typed)
    assert (page.results, complaint in page.text) == (None, True)
    assert typed.items() <= page.fields.items()


def test_a_missing_part_of_a_group_is_asked_for_at_its_own_field(tool):
    page = tool("axle").press("run", HALF_SHAFT | {"gear-pitch_diameter_mm": "380"})
    assert list(page.errors) == ["gear-pressure_angle_deg"]


def test_a_count_of_rows_beyond_the_limit_makes_no_more_rows(tool):
    page = tool("modes").press("add:supports", {"supports-rows": 99_999_999})
    assert page.fields["supports-rows"] == "20"


def test_a_large_model_is_allowed_fewer_modes():
    model = tube(["free", "free"], [10] * 200)
    assert len(TOOL.calculate(model | {"count": 10}).results["frequencies_hz"]) == 10
    with pytest.raises(InputError, match=r"count: For a model of 200 .* up to 10 modes"):
        TOOL.calculate(model | {"count": 11})


def test_the_largest_model_fits_in_one_request(settings, tool):
    page = tool("modes").press("add:masses")
    per_row = [
        sum(name.startswith(key) for name in page.fields) for key in ("segments-0", "masses-0")
    ]
    fields = MAX_SEGMENTS * per_row[0] + MAX_MASSES * per_row[1]
    assert 1000 < fields < settings.DATA_UPLOAD_MAX_NUMBER_FIELDS - 100


@pytest.mark.parametrize(
    ("kind", "name", "key"),
    [("modes", "modes-axle-half-shafts", "frequencies_hz"), ("axle", "axle-tractor", "life_hours")],
)
def test_a_file_fills_the_form_and_downloads_as_one_that_opens_again(tool, kind, name, key):
    expected = case(f"{name}.expected")[key]
    expected = approx(expected[:4] if kind == "modes" else expected, rel=1e-4)
    page = tool(kind).open((CASES / f"{name}.json").read_bytes())
    assert page.results[key] == expected
    assert tool(kind).open(page.download()).results[key] == expected


@pytest.mark.parametrize(
    ("content", "complaint"),
    [(b"{", "not valid JSON"), (b'{"ends": 1}', "segments: This is"), (b" " * 2**21, "1 MB")],
    ids=["broken", "incomplete", "large"],
)
def test_a_bad_file_is_named_and_leaves_the_form_as_it_was(tool, content, complaint):
    page = tool("modes").press("run", TUBE).open(content)
    assert (page.results, complaint in page.text) == (None, True)
    assert TUBE.items() <= page.fields.items()


def test_the_tractor_example_gives_its_reference_life_and_diagrams(tool):
    page = tool("axle", example="tractor").press("run")
    assert page.results["life_hours"] == approx(
        case("axle-tractor.expected")["life_hours"], rel=1e-5
    )
    for drawing in ("Sketch of the axle shaft", "Shear force along", "Bending moment along"):
        assert drawing in page.text


def test_a_fully_floating_half_shaft_has_a_safety_factor_and_no_claim_to_a_life(tool):
    page = tool("axle").press("run", HALF_SHAFT)
    shear_mpa = 16 * 9e6 / (math.pi * 50**3)
    assert page.results["safety_factor"] == approx(1100 / (math.sqrt(3) * shear_mpa))
    assert ("Not assessed" in page.text, "nlimited" in page.text) == (True, False)


def test_names_stay_text_in_the_page_and_its_drawings(tool):
    name = '</text><img src="x">'
    page = tool("axle", example="truck").press(
        "run", {"sections-1-name": name, "duties-0-name": name}
    )
    assert page.results["sections"][1]["name"] == name
    assert '<img src="x"' not in page.text


def test_a_response_stays_with_the_form_while_a_prediction_is_added(tool):
    page = tool("resonance").open(sample_csv(), "shaft.csv")
    assert circle_hz(page) == approx([71, 310, 632], rel=0.005)
    page.press("run", {"predicted_hz": "77, 285; 0.617 kHz"})
    assert [pair["predicted_hz"] for pair in page.results["comparison"]] == [77, 285, 617]
    assert "In use: shaft.csv" in page.text
    assert circle_hz(tool("resonance").open(page.download())) == approx(circle_hz(page))


@pytest.mark.parametrize("typed", ["77 high", "172,561", "-5"])
def test_a_prediction_that_cannot_be_read_is_marked(tool, typed):
    page = tool("resonance", example="propshaft").press("run", {"predicted_hz": typed})
    assert (page.results, list(page.errors)) == (None, ["predicted_hz"])


def test_a_recording_stays_with_the_form_while_its_range_is_changed(tool):
    sound = ringing(np.arange(300_000) / 48_000, [(172, 0.004, 1), (561, 0.003, 1)], [1, 4])
    page = tool("resonance").open(wav_bytes(48_000, sound), "taps.wav")
    assert [mode["frequency_hz"] for mode in page.results["modes"]] == approx([172, 561], rel=1e-3)
    page.press("run", {"from_hz": "300"})
    assert (len(page.results["modes"]), "The recording against time" in page.text) == (1, True)
    assert list(page.press("run", {"to_hz": "200"}).errors) == ["to_hz"]
    assert list(page.press("run", {"to_hz": "", "channel": "2"}).errors) == ["channel"]


def test_a_response_with_no_resonance_says_so(tool):
    flat = "frequency_hz,real,imaginary\n" + "".join(f"{hz},1,0\n" for hz in range(1, 40))
    page = tool("resonance").open(flat.encode())
    assert (page.results, "No resonance found" in page.text) == (None, True)


@pytest.mark.parametrize(
    "carried", ["{", "[1]", json.dumps({"real": [1]}), json.dumps({"source": 7, "real": "x"})]
)
def test_a_damaged_response_in_the_form_is_an_error(tool, carried):
    page = tool("resonance").press("run", {"carried": carried})
    assert (page.results, "is-invalid" in page.text) == (None, True)


def test_calculated_frequencies_carry_over_to_a_resonance_test(tool):
    assert "?predicted=172.12+561.21+" in tool("modes", example="propshaft").text
    assert tool("resonance", predicted="172.12 561.21").fields["predicted_hz"] == "172.12 561.21"


@pytest.mark.django_db
def test_visitors_lose_the_pages_with_the_public_calculator(client, settings):
    addresses = [reverse("analyses"), reverse("analysis", args=["axle"])]
    assert [client.get(address).status_code for address in addresses] == [200, 200]
    assert client.get(reverse("analysis", args=["driveline"])).status_code == 404
    settings.PUBLIC_CALCULATOR = False
    assert [client.get(address).status_code for address in addresses] == [404, 404]
