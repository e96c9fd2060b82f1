"""A vibration model's modes, put into words, tables and figures."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from calculations.analysis_report import Figure, Report, Table, Working, figure, given
from calculations.findings import Step
from calculations.vibration.beam import Beam, Span
from calculations.vibration.drawings import shape_chart, sketch
from calculations.vibration.frequencies import natural_frequencies_hz, roots_below
from calculations.vibration.model import Material, VibrationModel
from calculations.vibration.shapes import Curve, Mode, mode_shapes

MOST_SHAPES_DRAWN = 12

METHOD = (
    "Myklestad's transfer method on Euler-Bernoulli beams, with the roots counted so that none is "
    "missed. Shear deformation, gyroscopic effects and damping are left out, so short, thick "
    "shafts and high modes come out somewhat high."
)
METHOD_WITH_SHEAR = (
    "Myklestad's transfer method on Timoshenko beams, which allow for shear (with Cowper's factor) "
    "and rotary inertia. The roots are counted so that none is missed. Gyroscopic effects and "
    "damping are left out."
)


def modes_report(model: VibrationModel, count: int) -> Report:
    beam = model.beam()
    frequencies_hz = natural_frequencies_hz(beam, count)
    modes = mode_shapes(beam, frequencies_hz)
    notes = [
        METHOD_WITH_SHEAR if model.shear else METHOD,
        "Movement of the whole model as a rigid body, at 0 Hz, is not listed.",
    ]
    if len(modes) < count:
        notes.insert(0, f"This model has no distributed mass, and no more modes than {len(modes)}.")
    if not model.torsion and any(m.eccentricity_mm or m.polar_inertia_kg_m2 for m in model.masses):
        notes.insert(0, "Torsion is off, so polar inertias and eccentricities have no effect.")
    rows = [
        (str(number), figure(mode.frequency_hz, 6), figure(60 * mode.frequency_hz), mode.character)
        for number, mode in enumerate(modes, 1)
    ]
    shapes = [
        Figure(f"Mode {number}: {figure(mode.frequency_hz)} Hz", partial(shape_chart, mode))
        for number, mode in enumerate(modes[:MOST_SHAPES_DRAWN], 1)
    ]
    lowest_hz = frequencies_hz[0]
    return Report(
        kind="modes",
        inputs={**model.to_json(), "count": count},
        results={
            "frequencies_hz": list(frequencies_hz),
            "modes": [mode_json(mode, torsion=model.torsion) for mode in modes],
        },
        summary=f"The lowest natural frequency is {figure(lowest_hz)} Hz, "
        f"or {figure(60 * lowest_hz)} cycles a minute.",
        tables=[
            Table("Natural frequencies", ("Mode", "Frequency (Hz)", "Per minute", "Kind"), rows)
        ],
        figures=[Figure("The model", partial(sketch, beam)), *shapes],
        input_tables=[table for table in _inputs(model) if table.rows],
        working=[*_sections(model), count_working("Count of roots", beam, frequencies_hz)],
        notes=notes,
    )


def mode_json(mode: Mode, *, torsion: bool) -> dict[str, Any]:
    def curve(each: Curve) -> dict[str, Any]:
        return {
            "at_mm": np.round(1000 * each.at_m, 3).tolist(),
            "deflection": np.round(each.deflection, 6).tolist(),
        }

    twist = {"twist_rad_per_m": np.round(mode.twist, 6).tolist()} if torsion else {}
    return {
        "frequency_hz": mode.frequency_hz,
        "kind": mode.character,
        **curve(mode.beam),
        **twist,
        "parallel_shafts": [curve(branch) for branch in mode.branches],
    }


def count_working(title: str, beam: Beam, frequencies_hz: Sequence[float]) -> Working:
    """A count on each side of every frequency: the evidence that none lies between them."""
    sides_hz = [hz * factor for hz in frequencies_hz for factor in (0.99999, 1.00001)]
    counts = roots_below(beam, sides_hz)
    steps = [
        Step(
            f"Mode {index + 1}",
            "roots",
            f"{counts[2 * index]} below {figure(sides_hz[2 * index], 7)} Hz; "
            f"{counts[2 * index + 1]} below {figure(sides_hz[2 * index + 1], 7)} Hz",
            f"{figure(hz, 6)} Hz",
        )
        for index, hz in enumerate(frequencies_hz)
    ]
    return Working(title, steps)


def section_steps(
    material: Material, outside_mm: float, inside_mm: float, span: Span
) -> list[Step]:
    outside, inside = given(outside_mm), given(inside_mm)
    steps = [
        Step(
            "Bending stiffness EI",
            "E π (D⁴ − d⁴) ÷ 64",
            f"{given(material.youngs_modulus_gpa)} × π × ({outside}⁴ − {inside}⁴) ÷ 64 ÷ 10³",
            f"{figure(span.bending_stiffness_n_m2, 5)} N·m²",
        ),
        Step(
            "Mass per metre μ",
            "ρ π (D² − d²) ÷ 4",
            f"{given(material.density_kg_m3)} × π × ({outside}² − {inside}²) ÷ 4 ÷ 10⁶",
            f"{figure(span.mass_kg_per_m, 5)} kg/m",
        ),
    ]
    steps = steps if span.mass_kg_per_m else steps[:1]
    if math.isfinite(span.shear_stiffness_n):
        factor = figure(material.shear_factor(outside_mm, inside_mm))
        numbers = (
            f"{factor} × {given(material.shear_modulus_gpa)} × π × ({outside}² − {inside}²) ÷ 4"
        )
        answer = f"{figure(span.shear_stiffness_n / 1000, 5)} kN"
        steps.append(Step("Shear stiffness κGA", "κ G π (D² − d²) ÷ 4", numbers, answer))
    if span.rotary_inertia_kg_m2_per_m:
        numbers = f"{given(material.density_kg_m3)} × π × ({outside}⁴ − {inside}⁴) ÷ 64 ÷ 10¹²"
        answer = f"{figure(span.rotary_inertia_kg_m2_per_m, 5)} kg·m²/m"
        steps.append(Step("Rotary inertia ρI", "ρ π (D⁴ − d⁴) ÷ 64", numbers, answer))
    return steps


def _sections(model: VibrationModel) -> Iterator[Working]:
    """Once for each different section."""
    tubes = [
        (each.outside_diameter_mm, each.inside_diameter_mm, each.kind == "continuous")
        for each in model.segments
        if each.kind != "rigid" and each.outside_diameter_mm
    ]
    shafts = [(s.outside_diameter_mm, s.inside_diameter_mm, True) for s in model.parallel_shafts]
    for outside_mm, inside_mm, mass in dict.fromkeys(tubes + shafts):
        span = model.material.span(1000, outside_mm, inside_mm, mass=mass, shear=model.shear)
        steps = section_steps(model.material, outside_mm, inside_mm, span)
        if model.torsion and (outside_mm, inside_mm, mass) in tubes:
            shear = given(model.material.shear_modulus_gpa)
            numbers = f"{shear} × π × ({given(outside_mm)}⁴ − {given(inside_mm)}⁴) ÷ 32 ÷ 10³"
            answer = f"{figure(span.torsional_stiffness_n_m2, 5)} N·m²"
            steps.append(Step("Torsional stiffness GIp", "G π (D⁴ − d⁴) ÷ 32", numbers, answer))
        yield Working(
            f"Section {given(outside_mm)} mm outside, {given(inside_mm)} mm inside", steps
        )


def _inputs(model: VibrationModel) -> Iterator[Table]:
    material = model.material
    facts = [
        ("Ends", f"{model.ends[0].capitalize()} on the left, {model.ends[1]} on the right"),
        ("Torsion", "Included" if model.torsion else "Left out"),
        ("Shear and rotary inertia", "Included" if model.shear else "Left out"),
        ("Young's modulus", f"{given(material.youngs_modulus_gpa)} GPa"),
        ("Density", f"{given(material.density_kg_m3)} kg/m³"),
    ]
    if model.torsion or model.shear:
        facts.append(("Shear modulus", f"{given(material.shear_modulus_gpa)} GPa"))
    yield Table("Model", ("Input", "Value"), facts)
    sizes = ("Outside (mm)", "Inside (mm)")
    yield Table(
        "Segments, from the left",
        ("Kind", "Length (mm)", *sizes),
        [
            (
                s.kind.capitalize(),
                *map(given, (s.length_mm, s.outside_diameter_mm, s.inside_diameter_mm)),
            )
            for s in model.segments
        ],
    )
    inertias = ("Bending inertia (kg·m²)", "Polar inertia (kg·m²)")
    for title, columns, items in (
        ("Masses", ("At (mm)", "Mass (kg)", *inertias, "Eccentricity (mm)"), model.masses),
        ("Spring supports", ("At (mm)", "Stiffness (N/mm)"), model.supports),
        ("Parallel shafts", ("From (mm)", "To (mm)", *sizes), model.parallel_shafts),
    ):
        yield Table(title, columns, [[given(value) for _, value in item] for item in items])
