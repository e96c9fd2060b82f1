"""The natural frequencies page."""

from calculations.analysis_report import MODES, Report
from calculations.errors import InputError
from calculations.units import DENSITY, INERTIA, LENGTH, MASS, MODULUS, NUMBER, STIFFNESS
from calculations.vibration import model
from calculations.vibration.frequencies import DEFAULT_MODES, MAX_MODES
from calculations.vibration.report import modes_report
from calculations.web.analyses import examples
from calculations.web.analyses.outline import Group, Input, Rows
from calculations.web.analyses.tool import Data, Example, Tool, json_file

KIND = MODES

# The largest model with all its modes takes tens of seconds: too long to hold a server.
_MOST_MODES_TIMES_PARTS = 2000
_ENDS = (("free", "Free"), ("pinned", "Pinned"), ("clamped", "Clamped"))
_KINDS = (("continuous", "Tube or bar"), ("massless", "Massless"), ("rigid", "Rigid"))
_AT = Input("at_mm", "Position", "From the left end.", LENGTH, required=True)
_INSIDE = Input("inside_diameter_mm", "Inside", "Diameter; blank if solid.", LENGTH, default=0)


def material_inputs(key: str, *, shear: bool = True) -> list[Input]:
    inputs = [
        Input(f"{key}.youngs_modulus_gpa", "Young's modulus", "Along the shaft.", MODULUS),
        Input(f"{key}.density_kg_m3", "Density", "Of the tube's wall.", DENSITY),
        Input(f"{key}.shear_modulus_gpa", "Shear modulus", "For shear and torsion.", MODULUS),
    ]
    return inputs if shear else inputs[:2]


OUTLINE = (
    Group(
        "Model",
        (
            Input("ends.0", "Left end", "Free, if hung on soft cords.", _ENDS, required=True),
            Input("ends.1", "Right end", "Pinned, at a fixed joint.", _ENDS, required=True),
            Input("count", "Modes to find", f"Up to {MAX_MODES}.", NUMBER, default=DEFAULT_MODES),
            Input("shear", "Include shear", "Without it, frequencies come out high.", "tick"),
            Input("torsion", "Include torsion", "Off-centre masses couple it to bending.", "tick"),
        ),
    ),
    Rows(
        "Segments",
        (
            Input("length_mm", "Length", "Of this segment alone.", LENGTH, required=True),
            Input("kind", "Kind", "Only a tube or bar has mass.", _KINDS, required=True),
            Input("outside_diameter_mm", "Outside", "Diameter; none if rigid.", LENGTH),
            _INSIDE,
        ),
        "End to end, from the left.",
        key="segments",
        noun="segment",
        least=1,
        most=model.MAX_SEGMENTS,
    ),
    Rows(
        "Masses",
        (
            _AT,
            Input("mass_kg", "Mass", "Taken at one point.", MASS, required=True),
            Input(
                "bending_inertia_kg_m2",
                "Bending inertia",
                "Tilting about its own centre.",
                INERTIA,
                default=0,
                rare=True,
            ),
            Input(
                "polar_inertia_kg_m2",
                "Polar inertia",
                "Turning about its own centre.",
                INERTIA,
                default=0,
                rare=True,
            ),
            Input(
                "eccentricity_mm",
                "Eccentricity",
                "From the axis to its centre.",
                LENGTH,
                default=0,
                rare=True,
            ),
        ),
        "Yokes, drums, a differential.",
        rare_title="Inertia and eccentricity",
        key="masses",
        noun="mass",
        most=model.MAX_MASSES,
    ),
    Rows(
        "Spring supports",
        (
            _AT,
            Input("stiffness_n_per_mm", "Stiffness", "Across the shaft.", STIFFNESS, required=True),
        ),
        "A centre bearing, or a road spring.",
        folded=True,
        key="supports",
        noun="support",
        most=model.MAX_SUPPORTS,
    ),
    Rows(
        "Parallel shafts",
        (
            Input("from_mm", "From", "Its left end's position.", LENGTH, required=True),
            Input("to_mm", "To", "Its right end's position.", LENGTH, required=True),
            Input("outside_diameter_mm", "Outside", "Diameter.", LENGTH, required=True),
            _INSIDE,
        ),
        "Half shafts inside an axle's tubes, built in at both ends.",
        folded=True,
        key="parallel_shafts",
        noun="parallel shaft",
        most=model.MAX_PARALLEL_SHAFTS,
    ),
    Group(
        "Material other than steel",
        material_inputs("material"),
        f"Left blank, it is steel of {model.STEEL.youngs_modulus_gpa:.1f} GPa "
        f"and {model.STEEL.density_kg_m3:.0f} kg/m³.",
        folded=True,
    ),
)


def _without_count(data: Data) -> Data:
    return {key: value for key, value in data.items() if key != "count"}


def _calculate(data: Data) -> Report:
    count = data.get("count", DEFAULT_MODES)
    if count != int(count):
        raise InputError("Must be a whole number.", path=("count",))
    parsed = model.parse_model(_without_count(data))
    parts = len(parsed.segments) + len(parsed.masses) + len(parsed.supports)
    if (most := _MOST_MODES_TIMES_PARTS // parts) < count <= MAX_MODES:
        raise InputError(
            f"For a model of {parts} segments, masses and supports, this page finds up to {most} "
            f"modes. The tailshaft modes command finds up to {MAX_MODES}.",
            path=("count",),
        )
    return modes_report(parsed, int(count))


TOOL = Tool(
    kind=KIND,
    title="Natural frequencies",
    purpose="The modes of any shaft or axle, with its masses, supports and half shafts.",
    outline=OUTLINE,
    calculate=_calculate,
    blank={"ends": ["pinned", "pinned"], "shear": True},
    examples={
        "propshaft": Example(
            "Propeller shaft",
            "The car propeller shaft of College of Aeronautics Memo 192, hung free.",
            examples.propshaft,
        ),
        "axle": Example(
            "Axle with half shafts",
            "The masses are those of Memo 192's rear axle. The lengths and tubes are assumed.",
            examples.axle_with_half_shafts,
        ),
    },
    file=json_file(
        "Model file",
        "vibration-model.json",
        checked=lambda data: model.parse_model(data).to_json(),
        saved=_without_count,
    ),
)
