import pytest

from calculations.errors import InputError
from calculations.vibration.model import MAX_SEGMENTS, parse_model
from tests.calculations.vibration.models import MATERIAL, TUBE, case, tube

FREE = ["free", "free"]
RIGID = [{"kind": "rigid", "length_mm": 500}]
MASS = [{"at_mm": 100, "mass_kg": 1}]


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"masses": [{"at_mm": 1501, "mass_kg": 1}]}, "masses[0].at_mm: 1501 mm is beyond the end"),
        ({"masses": [{"at_mm": -1, "mass_kg": 1}]}, "masses[0].at_mm: Must be at least 0"),
        ({"masses": [{"at_mm": 1, "mass_kg": -1}]}, "masses[0].mass_kg: Must be at least 0"),
        ({"masses": [{"at_mm": 1, "mass_kg": float("nan")}]}, "masses[0].mass_kg"),
        ({"supports": [{"at_mm": 2000, "stiffness_n_per_mm": 1}]}, "supports[0].at_mm: 2000 mm is"),
        ({"supports": [{"at_mm": 1, "stiffness_n_per_mm": 0}]}, "supports[0].stiffness_n_per_mm"),
        ({"parallel_shafts": [{"from_mm": 0, "to_mm": 1600, **TUBE}]}, "beyond the end"),
        ({"parallel_shafts": [{"from_mm": 900, "to_mm": 300, **TUBE}]}, "must end to the right"),
        ({"segments": [{"kind": "massless", "length_mm": 9, **TUBE}]}, "The model has no mass"),
        ({"segments": RIGID, "masses": MASS, "ends": ["clamped", "pinned"]}, "hold them still"),
        ({"segments": [{"length_mm": 500}]}, "required unless the segment is rigid"),
        (
            {"segments": [{"length_mm": 9, **TUBE, "inside_diameter_mm": 80}]},
            "less than the outside",
        ),
        ({"segments": []}, "segments: Give at least 1"),
        ({"segments": RIGID * (MAX_SEGMENTS + 1)}, "segments: The limit is 200"),
        ({"masses": MASS * 201}, "masses: The limit is 200"),
        ({"ends": ["free", "welded"]}, "ends[1]: Must be"),
        ({"ends": ["free"]}, "ends: Give at least 2"),
        ({"torsion": True, "material": {**MATERIAL, "shear_modulus_gpa": None}}, "for torsion"),
        ({"material": {**MATERIAL, "youngs_modulus_gpa": 207e9}}, "youngs_modulus_gpa: Must be at"),
        ({"mases": []}, "Did you mean ‘masses’?"),
    ],
)
def test_an_impossible_model_is_refused_with_its_cause(changes, complaint):
    with pytest.raises(InputError) as refusal:
        parse_model(tube(FREE) | changes)
    assert complaint in str(refusal.value)


def test_typed_values_read_as_numbers_do():
    typed = {"length_mm": '51"', "outside_diameter_mm": "3 in", "inside_diameter_mm": '2.872"'}
    [segment] = parse_model({"ends": ["Free", "FREE"], "segments": [typed]}).segments
    [expected] = case("modes-propshaft")["segments"]
    assert segment.model_dump(exclude={"kind"}) == pytest.approx(expected)


def test_a_mass_at_the_end_of_lengths_that_do_not_add_exactly_is_at_the_end():
    beam = parse_model(tube(FREE, [0.1, 0.7], masses=[{"at_mm": 0.8, "mass_kg": 1}])).beam()
    assert [len(station.bodies) for station in beam.stations] == [0, 0, 1]


def test_a_model_survives_being_written_out():
    model = parse_model(case("modes-axle-half-shafts"))
    assert parse_model(model.to_json()) == model
