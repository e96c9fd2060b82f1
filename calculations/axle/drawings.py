"""The axle shaft's sketch, its shear and moment diagrams, and its S-N line."""

from calculations.analysis_report import figure, given
from calculations.axle.assessment import Assessment
from calculations.axle.case import LINE_TOP_SHARE, AxleCase
from calculations.axle.fatigue import ENDURANCE_CYCLES, TOP_CYCLES
from calculations.axle.loads import Loads, diagram
from calculations.drawings.chart import Axis, Marker, Rule, Series, line_chart
from calculations.drawings.lettering import shorten, text_width
from calculations.drawings.palette import ACCENT, ACCENT_WASH, INK, MUTED, PAPER, WASH
from calculations.drawings.svg import Canvas, Markup, drawing_width

_AXIS_Y = 84
_ALONG = "From the inner bearing (mm)"
_CHART_HEIGHT = 230
_LAST_CYCLES = 1e7


def sketch(case: AxleCase, width: float, *, sizes: bool = True) -> Markup:
    """Lengths are to scale; diameters are not. Without `sizes` it only names the dimensions."""
    width = drawing_width(width)
    canvas = Canvas(
        width,
        0,
        title="Sketch of the axle shaft",
        description="Inner bearing A, the gear or spline, outer bearing B and the wheel, in order.",
    )

    def x(at_mm: float) -> float:
        return 34 + at_mm / case.wheel_at_mm * (width - 80)

    gear, outer, wheel = x(case.gear_at_mm), x(case.outer_bearing_at_mm), x(case.wheel_at_mm)
    canvas.rect(x(0) - 8, _AXIS_Y - 8, wheel - x(0) + 8, 16, fill=ACCENT_WASH, stroke=ACCENT)
    reach = 34 if case.gear else 12
    canvas.rect(gear - 6, _AXIS_Y - reach, 12, 2 * reach, fill=WASH, stroke=INK)
    canvas.rect(wheel, _AXIS_Y - 46, 18, 92, rx=6, fill=WASH, stroke=INK)
    canvas.text(wheel + 9, _AXIS_Y - 52, "Wheel", anchor="middle")
    if case.gear:
        canvas.arrow(gear, 6, gear, _AXIS_Y - reach - 1)
    canvas.text(gear + 8, 24 if case.gear else 40, "Gear: Ft" if case.gear else "Spline")
    canvas.arrow(wheel + 32, _AXIS_Y + 46, wheel + 32, _AXIS_Y + 6)
    canvas.text(wheel + 32, _AXIS_Y, "Rw", anchor="middle")
    for at, letter in ((x(0), "A"), (outer, "B")):
        top = _AXIS_Y + 8
        canvas.polygon([(at, top), (at - 8, top + 14), (at + 8, top + 14)], fill=INK)
        canvas.text(at - 11, top + 14, letter, anchor="end", bold=True)

    below = _AXIS_Y + 60
    places = [x(0), gear, outer, wheel]
    canvas.lines([((at, below - 5), (at, below + 5)) for at in places], stroke=MUTED)
    canvas.line(x(0), below, wheel, below, stroke=MUTED)
    lengths_mm = (case.gear_at_mm, case.gear_to_outer_bearing_mm, case.outer_bearing_to_wheel_mm)
    for index, letter in enumerate("XYZ"):
        label, room = f"{letter} = {given(lengths_mm[index])} mm", places[index + 1] - places[index]
        if lengths_mm[index]:
            shown = label if sizes and text_width(label) < room else letter
            canvas.text(places[index] + room / 2, below + 17, shown, anchor="middle", fill=MUTED)

    canvas.height = below + 24
    for index, section in enumerate(case.sections if sizes else ()):
        at, row = x(section.at_mm), below + 40 + 17 * index
        canvas.line(at, _AXIS_Y - 16, at, _AXIS_Y + 8, stroke=ACCENT, stroke_dasharray="3 2")
        canvas.circle(at, _AXIS_Y - 24, 8, fill=PAPER, stroke=ACCENT)
        canvas.text(at, _AXIS_Y - 20, str(index + 1), size=11, anchor="middle", fill=ACCENT)
        facts = f", ⌀{given(section.diameter_mm)} at {given(section.at_mm)} mm"
        name = shorten(f"{index + 1}  {case.section_label(index)}", width - 12 - text_width(facts))
        canvas.text(4, row, name + facts)
        canvas.height = row + 8
    return canvas.render()


def shear_chart(case: AxleCase, loads: Loads, width: float) -> Markup:
    places, cuts = zip(*diagram(case, loads), strict=True)
    return line_chart(
        title="Shear force along the shaft",
        x=Axis(_ALONG),
        y=Axis("Shear force (kN)"),
        series=[
            Series("Resultant", places, [cut.shear_n / 1000 for cut in cuts], fill=True),
            Series("Vertical", places, [cut.vertical_shear_n / 1000 for cut in cuts]),
            Series("Horizontal", places, [cut.horizontal_shear_n / 1000 for cut in cuts]),
        ],
        width=width,
        height=_CHART_HEIGHT,
    )


def moment_chart(case: AxleCase, loads: Loads, width: float) -> Markup:
    points = diagram(case, loads, steps=16)
    places, cuts = zip(*points, strict=True)
    peak_mm, peak = max(points, key=lambda point: point[1].moment_nm)
    return line_chart(
        title="Bending moment along the shaft",
        description=f"The greatest is {figure(peak.moment_nm)} N·m, at {figure(peak_mm)} mm.",
        x=Axis(_ALONG),
        y=Axis("Bending moment (N·m)"),
        series=[
            Series("Resultant", places, [cut.moment_nm for cut in cuts], fill=True),
            Series("Vertical", places, [cut.vertical_moment_nm for cut in cuts]),
            Series("Horizontal", places, [cut.horizontal_moment_nm for cut in cuts]),
        ],
        markers=[Marker(peak_mm, peak.moment_nm, f"{figure(peak.moment_nm)} N·m")],
        width=width,
        height=_CHART_HEIGHT,
    )


def fatigue_chart(assessment: Assessment, width: float) -> Markup:
    """The S-N line of the section nearest to failing, with each duty's stress across it."""
    case = assessment.case

    def severity(index: int) -> tuple[float, float]:
        section = assessment.sections[index]
        worst_mpa = max(duty.fatigue[index].reversed_mpa or 0.0 for duty in assessment.duties)
        life_hours = float("inf") if section.life_hours is None else section.life_hours
        return -life_hours, worst_mpa / section.endurance_limit_mpa

    index = max(range(len(case.sections)), key=severity)
    top_mpa = LINE_TOP_SHARE * case.material.tensile_strength_mpa
    limit_mpa = assessment.sections[index].endurance_limit_mpa
    steps = [step / 24 for step in range(25)]
    cycles = [TOP_CYCLES * (ENDURANCE_CYCLES / TOP_CYCLES) ** step for step in steps]
    stresses = [top_mpa * (limit_mpa / top_mpa) ** step for step in steps]
    duties = [(case.duty_label(i), duty.fatigue[index]) for i, duty in enumerate(assessment.duties)]
    return line_chart(
        title=f"S-N line at {case.section_label(index)}",
        x=Axis("Cycles to failure", TOP_CYCLES, _LAST_CYCLES, log=True),
        y=Axis("Reversed stress (MPa)", low=0),
        series=[
            Series(
                f"S-N line at {case.section_label(index)}",
                [*cycles, _LAST_CYCLES],
                [*stresses, limit_mpa],
            )
        ],
        rules=[
            Rule("y", each.reversed_mpa, f"{label}: {figure(each.reversed_mpa, 3)} MPa")
            for label, each in duties
            if each.reversed_mpa
        ],
        markers=[
            Marker(each.cycles, each.reversed_mpa)
            for _, each in duties
            if each.cycles and each.reversed_mpa
        ],
        width=width,
    )
