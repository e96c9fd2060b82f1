"""An axle assessment, put into words, tables and figures."""

import math
from collections.abc import Iterator
from functools import partial

from calculations.analysis_report import NOT_KNOWN, Figure, Report, Table, figure, given
from calculations.axle import drawings
from calculations.axle.assessment import Assessment, assess
from calculations.axle.case import LINE_TOP_SHARE, AxleCase
from calculations.axle.working import axle_working, cycles_text, life_text, section_life_text


def axle_report(case: AxleCase) -> Report:
    assessment = assess(case)
    figures = [Figure("The shaft", partial(drawings.sketch, case))]
    for index, duty in enumerate(assessment.duties):
        label = case.duty_label(index)
        figures += [
            Figure(f"{label}: shear force", partial(drawings.shear_chart, case, duty.loads)),
            Figure(f"{label}: bending moment", partial(drawings.moment_chart, case, duty.loads)),
        ]
    figures.append(Figure("S-N line", partial(drawings.fatigue_chart, assessment)))
    return Report(
        kind="axle",
        inputs=case.to_json(),
        results=assessment.to_json(),
        summary=_summary(assessment),
        warnings=list(_warnings(assessment)),
        tables=[_sections(assessment), _loads(assessment), *_stresses(assessment)],
        figures=figures,
        input_tables=list(_inputs(case)),
        working=list(axle_working(assessment)),
        notes=list(_notes(assessment)),
    )


def _factor_text(factor: float | None) -> str:
    """Rounded down, so that 0.998 never shows as 1.00."""
    return NOT_KNOWN if factor is None else f"{math.floor(factor * 100) / 100:,.2f}"


def _diameter_text(diameter_mm: float) -> str:
    return f"{math.ceil(diameter_mm * 10) / 10:.1f}"


def _summary(assessment: Assessment) -> str:
    case, sections = assessment.case, assessment.sections
    if assessment.safety_factor is None:
        return "None of the sections carries any load."
    weakest = [each.safety_factor for each in sections].index(assessment.safety_factor)
    shortest = [each.life_hours for each in sections].index(assessment.life_hours)
    where = case.section_label(shortest)
    if assessment.life_hours == 0:
        life = f"No life can be given: the stress at {where} is above the top of the S-N line."
    elif assessment.safety_factor < 1:
        life = "The shaft yields, so no fatigue life can be relied on."
    elif assessment.life_hours:
        life = f"Fatigue life is {life_text(assessment.life_hours)}, set by {where}."
    elif _bends(assessment):
        life = "Every section stays below its endurance limit, so fatigue life is unlimited."
    else:
        life = "Nothing bends, and this method counts no fatigue from torque alone."
    factor = _factor_text(assessment.safety_factor)
    return f"The least safety factor on yield is {factor}, at {case.section_label(weakest)}. {life}"


def _bends(assessment: Assessment) -> bool:
    return any(each.cut.moment_nm for duty in assessment.duties for each in duty.stresses)


def _warnings(assessment: Assessment) -> Iterator[str]:
    case = assessment.case
    for index, section in enumerate(assessment.sections):
        label, factor = case.section_label(index), section.safety_factor
        if factor is not None and factor < case.required_safety_factor:
            fault = "yields" if factor < 1 else "has too little margin on yield"
            needed = _diameter_text(section.least_diameter_mm)
            yield (
                f"{label} {fault}: it needs a diameter of {needed} mm "
                f"for a safety factor of {given(case.required_safety_factor)}."
            )
        if section.life_hours == 0:
            top_mpa = figure(LINE_TOP_SHARE * case.material.tensile_strength_mpa)
            yield (
                f"{label} is stressed above the top of the S-N line ({top_mpa} MPa), and would "
                "last fewer than 1,000 turns. The line is not extrapolated."
            )


def _notes(assessment: Assessment) -> Iterator[str]:
    case = assessment.case
    yield (
        "Only the sections listed are checked. Torque is taken as steady and bending as reversing "
        "once a turn: shock, torque reversals and cornering loads are not included."
    )
    plain = [
        case.section_label(i)
        for i, s in enumerate(case.sections)
        if s.kt_bending == s.kt_torsion == 1
    ]
    if plain:
        yield (
            f"No stress concentration is allowed for at {', '.join(plain)}. "
            "A spline, fillet or groove is weaker than plain bar, and needs its Kb and Kt."
        )
    if not _bends(assessment):
        yield (
            "A fully floating half shaft tires from changes of torque, which this method does not "
            "count: rely on the safety factor alone."
        )
    if case.material.endurance_limit_mpa is None:
        yield (
            f"The endurance limit is estimated from the Marin factors, for {case.material.surface}"
            f" steel at {given(100 * case.material.reliability)} % reliability."
        )


def _sections(assessment: Assessment) -> Table:
    case = assessment.case
    return Table(
        "Each section, at its worst",
        ("Section", "Diameter (mm)", "Least diameter (mm)", "Safety factor on yield", "Life"),
        [
            (
                case.section_label(index),
                given(case.sections[index].diameter_mm),
                _diameter_text(section.least_diameter_mm),
                _factor_text(section.safety_factor),
                section_life_text(assessment, index),
            )
            for index, section in enumerate(assessment.sections)
        ],
    )


def _loads(assessment: Assessment) -> Table:
    columns = {
        "Torque (N·m)": "torque_nm",
        "Wheel load (N)": "wheel_load_n",
        "Pull (N)": "pull_n",
        "Inner bearing (N)": "inner_bearing_n",
        "Outer bearing (N)": "outer_bearing_n",
    }
    rows = [
        (assessment.case.duty_label(i), *(figure(getattr(duty.loads, n)) for n in columns.values()))
        for i, duty in enumerate(assessment.duties)
    ]
    return Table("Loads", ("Duty", *columns), rows)


def _stresses(assessment: Assessment) -> tuple[Table, Table]:
    case = assessment.case
    static, fatigue = [], []
    for index, duty in enumerate(assessment.duties):
        for number, (s, f) in enumerate(zip(duty.stresses, duty.fatigue, strict=True)):
            where = f"{case.duty_label(index)}: {case.section_label(number)}"
            values = s.cut.moment_nm, s.bending_mpa, s.shear_mpa, s.octahedral_mpa
            static.append((where, *map(figure, values)))
            fatigue.append((where, figure(f.reversed_mpa), cycles_text(f.cycles)))
    columns = "Moment (N·m)", "Bending (MPa)", "Shear (MPa)", "Octahedral (MPa)"
    return (
        Table("Stresses", ("Where", *columns), static),
        Table("Fatigue", ("Where", "Reversed stress (MPa)", "Cycles to failure"), fatigue),
    )


def _inputs(case: AxleCase) -> Iterator[Table]:
    gear, material = case.gear, case.material
    facts = (
        ("Ballasted mass", case.ballasted_mass_kg, " kg"),
        ("Engine power", case.engine_power_kw, " kW"),
        ("Engine speed", case.engine_speed_rpm, " rpm"),
        ("Tyre radius", case.tyre_radius_mm, " mm"),
        ("Gear's pitch diameter", gear.pitch_diameter_mm if gear else None, " mm"),
        ("Pressure angle α", gear.pressure_angle_deg if gear else None, "°"),
        ("Helix angle β", gear.helix_angle_deg if gear else None, "°"),
        ("Inner bearing to gear or spline X", case.inner_bearing_to_gear_mm, " mm"),
        ("From there to the outer bearing Y", case.gear_to_outer_bearing_mm, " mm"),
        ("Outer bearing to wheel Z", case.outer_bearing_to_wheel_mm, " mm"),
        ("Tensile strength Sut", material.tensile_strength_mpa, " MPa"),
        ("Yield strength Sy", material.yield_strength_mpa, " MPa"),
        ("Endurance limit Se", material.endurance_limit_mpa, " MPa"),
        ("Required safety factor", case.required_safety_factor, ""),
    )
    rows = [(label, given(value) + unit) for label, value, unit in facts if value is not None]
    yield Table("Shaft", ("Input", "Value"), rows)
    yield Table(
        "Sections",
        ("Section", "From the inner bearing (mm)", "Diameter (mm)", "Kb", "Kt", "q"),
        [
            (
                case.section_label(index),
                *map(given, (s.at_mm, s.diameter_mm, s.kt_bending, s.kt_torsion)),
                given(s.notch_sensitivity),
            )
            for index, s in enumerate(case.sections)
        ],
    )
    gearing = ("Gear ratio", "Meshes", "Efficiency of each")
    columns = (
        "Duty",
        "Share of the time",
        *(gearing if any(d.gear_ratio for d in case.duties) else ()),
    )
    duties = []
    for index, duty in enumerate(case.duties):
        gears = (
            (duty.gear_ratio, duty.meshes, duty.mesh_efficiency) if duty.gear_ratio else (None,) * 3
        )
        duties.append(
            (case.duty_label(index), *map(given, (duty.time_share, *gears)))[: len(columns)]
        )
    yield Table("Duties", columns, duties)
