"""The page for a layout's own shafts. Its form depends on the layout."""

from calculations.analysis_report import DRIVELINE
from calculations.findings import Result
from calculations.layout import Layout, joint_letter
from calculations.units import MASS, STIFFNESS
from calculations.vibration.driveline.mountings import bearing_key, joint_key, parse_mountings
from calculations.vibration.driveline.report import driveline_report
from calculations.web.analyses.modes import material_inputs
from calculations.web.analyses.outline import Group, Input, Outline, Rows
from calculations.web.analyses.tool import Tool

KIND = DRIVELINE
TITLE = "Driveline frequencies"
PURPOSE = "From the layout: each shaft's refined frequencies, and the speeds at which to listen."


def driveline_tool(layout: Layout, result: Result) -> Tool:
    return Tool(
        kind=KIND,
        title=TITLE,
        purpose=PURPOSE,
        outline=_outline(layout),
        calculate=lambda data: driveline_report(
            layout, result, parse_mountings(data | {"shear": True})
        ),
    )


def _outline(layout: Layout) -> Outline:
    joints, bearings = [], []
    for number, run in enumerate(layout.runs):
        where = f", {layout.run_label(number)}" if len(layout.runs) > 1 else ""
        joints += [
            (joint_key(number, i), f"Joint {joint_letter(i)}{where}")
            for i in range(len(run.joints))
        ]
        bearings += [
            (bearing_key(number, i), f"Bearing {i + 1}{where}") for i in range(len(run.shafts) - 1)
        ]
    yokes = Input(
        "yoke_mass_kg", "Mass at each joint", "Both yokes and the cross.", MASS, required=True
    )
    bearing = Input(
        "bearing_stiffness_n_per_mm",
        "Centre bearing stiffness",
        "Radial, with its cushion.",
        STIFFNESS,
        required=True,
    )
    ends = Input(
        "end_stiffness_n_per_mm",
        "Stiffness at the ends",
        "At the end joints; blank if rigid.",
        STIFFNESS,
        rare=bool(bearings),
    )
    outline = [
        Group("What the layout does not say", (yokes, bearing, ends) if bearings else (yokes, ends))
    ]
    if not all(shaft.is_steel for run in layout.runs for shaft in run.shafts):
        outline.append(Group("Tubes that are not steel", material_inputs("other_material")))
    outline.append(
        Rows(
            "Joints of another mass",
            (
                Input("joint", "Joint", "As lettered in the layout.", joints, required=True),
                Input("mass_kg", "Mass", "With any slip yoke.", MASS, required=True),
            ),
            folded=True,
            key="joints",
            noun="joint",
            most=len(joints),
        )
    )
    if bearings:
        outline.append(
            Rows(
                "Bearings of another stiffness",
                (
                    Input(
                        "bearing",
                        "Bearing",
                        "Counted along the power flow.",
                        bearings,
                        required=True,
                    ),
                    Input("stiffness_n_per_mm", "Stiffness", "Radial.", STIFFNESS, required=True),
                ),
                folded=True,
                key="bearings",
                noun="bearing",
                most=len(bearings),
            )
        )
    return outline
