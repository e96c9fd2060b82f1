"""An axle assessment's working: each formula, the numbers put into it, and the answer."""

from collections.abc import Iterator

from calculations.analysis_report import Working, figure, given
from calculations.axle.assessment import Assessment
from calculations.axle.case import LINE_TOP_SHARE, AxleCase, Duty, Section
from calculations.axle.fatigue import Fatigue, marin_factors
from calculations.axle.loads import GRAVITY_M_S2, Loads, pitch_radius_m
from calculations.axle.stresses import Stresses
from calculations.findings import Step

ABOVE_LINE = "Above the S-N line"


def life_text(life_hours: float | None) -> str:
    if life_hours is None:
        return "Unlimited"
    return f"{figure(life_hours, 3)} h" if life_hours else ABOVE_LINE


def section_life_text(assessment: Assessment, index: int) -> str:
    """The method finds no damage in a steady torque, which is not to say that there is none."""
    section = assessment.sections[index]
    if section.life_hours != 0 and section.safety_factor is not None:
        if section.safety_factor < 1:
            return "Yields"
        if not any(duty.stresses[index].cut.moment_nm for duty in assessment.duties):
            return "Not assessed"
    return life_text(section.life_hours)


def cycles_text(cycles: float | None) -> str:
    if cycles is None:
        return "No damage"
    return figure(float(f"{cycles:.3g}")) if cycles else ABOVE_LINE


def axle_working(assessment: Assessment) -> Iterator[Working]:
    case = assessment.case
    for index, (duty, result) in enumerate(zip(case.duties, assessment.duties, strict=True)):
        label, loads = case.duty_label(index), result.loads
        steps = [*_applied(case, duty, loads), *_gear(case, loads), *_reactions(case, loads)]
        yield Working(f"{label}: loads", steps)
        for number, section in enumerate(case.sections):
            stresses, limit_mpa = (
                result.stresses[number],
                assessment.sections[number].endurance_limit_mpa,
            )
            steps = [
                *_static(case, section, stresses),
                *_fatigue(case, section, stresses, result.fatigue[number], limit_mpa),
            ]
            yield Working(f"{label}: {case.section_label(number)}", steps)
    for number in range(len(case.sections)):
        yield Working(f"Life: {case.section_label(number)}", list(_life(assessment, number)))


def _n(value: float) -> str:
    """As a term of a sum or product."""
    return f"({figure(value, 5)})" if value < 0 else figure(value, 5)


def _step(label: str, formula: str, numbers: str, answer: float, unit: str = "") -> Step:
    return Step(label, formula, numbers, f"{figure(answer, 5)} {unit}".strip())


def _applied(case: AxleCase, duty: Duty, loads: Loads) -> Iterator[Step]:
    weight = f"{given(case.ballasted_mass_kg)} × {GRAVITY_M_S2}"
    entered = ("as entered", "")
    shares = f"{given(case.rear_axle_share)} × {given(case.wheel_share)}"
    wheel = ("rear axle share × wheel share × W", f"{shares} × {weight}")
    pull = ("pull share × W", f"{given(case.pull_share)} × {weight}")
    speed = ("engine speed ÷ ratio", f"{given(case.engine_speed_rpm)} ÷ {given(duty.gear_ratio)}")
    wheel = wheel if duty.wheel_load_n is None else entered
    yield _step("Wheel load Rw", *wheel, loads.wheel_load_n, "N")
    yield _step("Pull P", *(pull if duty.pull_n is None else entered), loads.pull_n, "N")
    speed = speed if duty.axle_speed_rpm is None else entered
    yield _step("Axle speed n", *speed, loads.axle_speed_rpm, "rpm")
    if loads.traction_torque_nm is None or loads.engine_torque_nm is None:
        yield _step("Torque T", *entered, loads.torque_nm, "N·m")
        return
    numbers = f"{_n(loads.pull_n)} × {given(case.tyre_radius_mm)} ÷ 1000"
    yield _step("Traction limit", "P × tyre radius", numbers, loads.traction_torque_nm, "N·m")
    yield _step(
        "Engine limit",
        "power × 60,000 ÷ (2π × speed) × ratio × efficiency^meshes",
        f"{given(case.engine_power_kw)} × 60,000 ÷ (2π × {given(case.engine_speed_rpm)}) × "
        f"{given(duty.gear_ratio)} × {given(duty.mesh_efficiency)}^{duty.meshes}",
        loads.engine_torque_nm,
        "N·m",
    )
    yield _step("Torque T", "the lesser limit", "", loads.torque_nm, "N·m")


def _gear(case: AxleCase, loads: Loads) -> Iterator[Step]:
    if not case.gear:
        yield Step("Gear forces Ft, Fr, Fa", "none from a spline", "", "0 N")
        return
    ft, radius = _n(loads.tangential_n), given(pitch_radius_m(case))
    alpha, beta = given(case.gear.pressure_angle_deg), given(case.gear.helix_angle_deg)
    numbers = f"{_n(loads.torque_nm)} ÷ {radius}"
    yield _step("Tangential force Ft", "T ÷ pitch radius r", numbers, loads.tangential_n, "N")
    yield _step("Radial force Fr", "Ft tan α", f"{ft} × tan {alpha}°", loads.radial_n, "N")
    yield _step("Axial force Fa", "Ft tan β", f"{ft} × tan {beta}°", loads.axial_n, "N")


def _reactions(case: AxleCase, loads: Loads) -> Iterator[Step]:
    y, z = given(case.gear_to_outer_bearing_mm), given(case.outer_bearing_to_wheel_mm)
    span, radius = given(case.outer_bearing_at_mm), given(1000 * pitch_radius_m(case))
    ft, fr, fa = _n(loads.tangential_n), _n(loads.radial_n), _n(loads.axial_n)
    rw, p = _n(loads.wheel_load_n), _n(loads.pull_n)
    rva, rvb = loads.inner_vertical_n, loads.outer_vertical_n
    rha, rhb = loads.inner_horizontal_n, loads.outer_horizontal_n
    for label, formula, numbers, answer in (
        ("Rva", "(Ft Y + Rw Z) ÷ (X + Y)", f"({ft} × {y} + {rw} × {z}) ÷ {span}", rva),
        ("Rvb", "Ft − Rva − Rw", f"{ft} − {_n(rva)} − {rw}", rvb),
        (
            "Rha",
            "(Fa r + Fr Y − P Z) ÷ (X + Y)",
            f"({fa} × {radius} + {fr} × {y} − {p} × {z}) ÷ {span}",
            rha,
        ),
        ("Rhb", "Rha − Fr − P", f"{_n(rha)} − {fr} − {p}", rhb),
        ("Inner bearing", "√(Rva² + Rha²)", f"√({_n(rva)}² + {_n(rha)}²)", loads.inner_bearing_n),
        ("Outer bearing", "√(Rvb² + Rhb²)", f"√({_n(rvb)}² + {_n(rhb)}²)", loads.outer_bearing_n),
    ):
        yield _step(label, formula, numbers, answer, "N")


def _static(case: AxleCase, section: Section, s: Stresses) -> Iterator[Step]:
    kb, kt, d = given(section.kt_bending), given(section.kt_torsion), given(section.diameter_mm)
    m, t, over = _n(s.cut.moment_nm), _n(s.torque_nm), f"÷ (π × {d}³)"
    te, me, stress = _n(s.equivalent_torque_nm), _n(s.equivalent_moment_nm), _n(s.octahedral_mpa)
    planes = f"√({_n(s.cut.vertical_moment_nm)}² + {_n(s.cut.horizontal_moment_nm)}²)"
    both = f"√({_n(s.bending_mpa)}² + 3 × {_n(s.shear_mpa)}²)"
    yield _step("Moment M", "√(Mv² + Mh²)", planes, s.cut.moment_nm, "N·m")
    yield _step("Bending σ", "Kb 32M ÷ πd³", f"{kb} × 32,000 × {m} {over}", s.bending_mpa, "MPa")
    yield _step("Shear τ", "Kt 16T ÷ πd³", f"{kt} × 16,000 × {t} {over}", s.shear_mpa, "MPa")
    yield _step("Octahedral σo", "√(σ² + 3τ²)", both, s.octahedral_mpa, "MPa")
    yield _step(
        "Equivalent torque Te", "√(M² + T²)", f"√({m}² + {t}²)", s.equivalent_torque_nm, "N·m"
    )
    numbers = f"{kt} × 16,000 × {te} {over}"
    yield _step("Its shear stress", "Kt 16Te ÷ πd³", numbers, s.equivalent_shear_mpa, "MPa")
    numbers = f"({m} + {te}) ÷ 2"
    yield _step("Equivalent moment Me", "(M + Te) ÷ 2", numbers, s.equivalent_moment_nm, "N·m")
    numbers = f"{kb} × 32,000 × {me} {over}"
    yield _step("Its bending stress", "Kb 32Me ÷ πd³", numbers, s.equivalent_bending_mpa, "MPa")
    if s.safety_factor is not None:
        sy = given(case.material.yield_strength_mpa)
        yield _step("Safety factor", "Sy ÷ σo", f"{sy} ÷ {stress}", s.safety_factor)
        numbers = f"{d} × ∛({given(case.required_safety_factor)} × {stress} ÷ {sy})"
        formula = "d ∛(required factor × σo ÷ Sy)"
        yield _step("Least diameter", formula, numbers, s.least_diameter_mm, "mm")


def _fatigue(
    case: AxleCase, section: Section, s: Stresses, f: Fatigue, endurance_mpa: float
) -> Iterator[Step]:
    q, tensile_mpa = given(section.notch_sensitivity), case.material.tensile_strength_mpa
    numbers = f"(1 + {q} × ({given(section.kt_bending)} − 1)) × {_n(s.nominal_bending_mpa)}"
    yield _step("Alternating σa", "(1 + q(Kb − 1)) 32M ÷ πd³", numbers, f.alternating_mpa, "MPa")
    numbers = f"√3 × (1 + {q} × ({given(section.kt_torsion)} − 1)) × {_n(s.nominal_shear_mpa)}"
    yield _step("Mean σm", "√3 (1 + q(Kt − 1)) 16T ÷ πd³", numbers, f.mean_mpa, "MPa")
    if f.reversed_mpa is None:
        yield Step("Cycles N", "σm ≥ Sut", f"{_n(f.mean_mpa)} ≥ {given(tensile_mpa)}", ABOVE_LINE)
        return
    numbers = f"{_n(f.alternating_mpa)} ÷ (1 − {_n(f.mean_mpa)} ÷ {given(tensile_mpa)})"
    yield _step("Reversed σr (Goodman)", "σa ÷ (1 − σm ÷ Sut)", numbers, f.reversed_mpa, "MPa")
    top, stress, limit = _n(LINE_TOP_SHARE * tensile_mpa), _n(f.reversed_mpa), _n(endurance_mpa)
    if f.cycles is None:
        formula, numbers = "σr ≤ Se", f"{stress} ≤ {limit}"
    elif f.cycles == 0:
        formula, numbers = "σr > 0.9 Sut", f"{stress} > {top}"
    else:
        formula = "10^(3 + 3 log(0.9 Sut ÷ σr) ÷ log(0.9 Sut ÷ Se))"
        numbers = f"10^(3 + 3 log({top} ÷ {stress}) ÷ log({top} ÷ {limit}))"
    yield Step("Cycles N", formula, numbers, cycles_text(f.cycles))


def _life(assessment: Assessment, number: int) -> Iterator[Step]:
    case, result = assessment.case, assessment.sections[number]
    formula, numbers = "as entered", ""
    if case.material.endurance_limit_mpa is None:
        marin = marin_factors(case.material, case.sections[number].diameter_mm)
        formula = "specimen's limit × surface × size × reliability (Marin)"
        factors = (marin.specimen_mpa, marin.surface, marin.size, marin.reliability)
        numbers = " × ".join(map(figure, factors))
    yield _step("Endurance limit Se", formula, numbers, result.endurance_limit_mpa, "MPa")
    terms = [
        f"{given(duty.time_share)} × 60 × {_n(each.loads.axle_speed_rpm)} ÷ {_n(cycles)}"
        for duty, each in zip(case.duties, assessment.duties, strict=True)
        if (cycles := each.fatigue[number].cycles)
    ]
    numbers = f"1 ÷ ({' + '.join(terms)})" if result.life_hours else ""
    answer = section_life_text(assessment, number)
    yield Step("Life (Miner)", "1 ÷ Σ (time share × 60 n ÷ N)", numbers, answer)
