"""The report's annexes: what was measured, then each check worked once and tabled for the rest."""

from collections.abc import Iterable
from typing import Any

from calculations.drawings.speed_charts import safe_speed_chart, turn_chart
from calculations.drawings.views import plan_view
from calculations.findings import Finding, Result, Step
from calculations.layout import Layout, Run, at
from certification.documents import results
from certification.documents.layouts import CheckedLayout
from certification.documents.wording import entered, figure, measured, yes_or_no

# The text block is 180 mm wide, so a drawing's 11 px labels print at 6.7 pt.
DRAWING_WIDTH = 840

POWERTRAIN = (
    ("engine_speed_rpm", "Governed or maximum engine speed", "rpm"),
    ("top_gear_ratio", "Top gear ratio", ""),
    ("final_drive_ratio", "Final drive ratio", ""),
    ("tyre_circumference_mm", "Tyre rolling circumference", "mm"),
    ("governed_road_speed_kmh", "Governed road speed", "km/h"),
    ("manufacturer_design_speed_kmh", "Manufacturer’s design road speed", "km/h"),
    ("engine_torque_nm", "Engine torque", "N·m"),
    ("low_gear_ratio", "Lowest gear ratio", ""),
    ("converter_stall_ratio", "Converter stall ratio", ""),
    ("retarder_torque_nm", "Retarder torque", "N·m"),
    ("manufacturer_max_torque_nm", "Manufacturer’s maximum torque", "N·m"),
    ("drive_axle_capacity_kg", "Capacity of the driven axles", "kg"),
)


def annex(checked: CheckedLayout) -> dict[str, Any]:
    layout, result = checked.layout, checked.result
    advice = results.advice(result)
    shown: set[tuple[str, str]] = set()
    tolerance, measuring = layout.tolerance, checked.measuring
    return {
        "caption": checked.caption,
        "inputs": _inputs(layout),
        "grounds": _grounds(layout),
        "conditions": [checked.condition_title(name) for name in layout.conditions],
        "statements": measuring.statements,
        "readings": measuring.rows,
        "runs": [_run(checked, index, advice) for index in range(len(layout.runs))],
        "safe_speed_chart": safe_speed_chart(layout, result, DRAWING_WIDTH),
        "tolerance": f"±{entered(tolerance.length_mm, 'mm')} and "
        f"±{entered(tolerance.angle_deg, '°')}",
        "checks": _by_check(result, result.code_findings, shown),
        "advice": _by_check(result, advice, shown),
    }


def _inputs(layout: Layout) -> list[tuple[str, str]]:
    vehicle, powertrain = layout.vehicle, layout.powertrain
    inputs = [
        ("Vehicle", f"{vehicle.kind.capitalize()}, {figure(vehicle.gvm_kg, 'kg')} GVM"),
        ("Carries dangerous goods", yes_or_no(vehicle.dangerous_goods)),
        ("Guards were original equipment", yes_or_no(vehicle.guards_originally_fitted)),
        ("Self-levelling suspension", yes_or_no(vehicle.self_levelling_suspension)),
    ]
    for name, label, unit in POWERTRAIN:
        value = getattr(powertrain, name)
        if value == type(powertrain).model_fields[name].default:
            continue  # A default is not an observation.
        if name == "tyre_circumference_mm" and powertrain.tyre_size:
            inputs.append((f"{label}, from {powertrain.tyre_size}", figure(value, unit)))
        else:
            inputs.append((label, entered(value, unit)))
    if powertrain.transmission:
        inputs.append(("Transmission", powertrain.transmission.capitalize()))
    if powertrain.on_road_only is not None:
        inputs.append(("Used on roads only", yes_or_no(powertrain.on_road_only)))
    return inputs


def _grounds(layout: Layout) -> list[tuple[str, str]]:
    """The written reasons and sources behind the figures."""
    grounds = {
        "Reason for using the road basis": layout.powertrain.road_basis_reason,
        "Source of the manufacturer’s limits": layout.manufacturer_reference,
    }
    parts_by_source: dict[str, list[str]] = {}
    rated = [each for index in range(len(layout.runs)) for each in _rated_parts(layout, index)]
    for part, source in rated:
        parts_by_source.setdefault(source or "", []).append(part)
    sources = [
        ("Source of the ratings", source if len(parts) == len(rated) else f"{source}: {listed}")
        for source, parts in parts_by_source.items()
        if source and (listed := ", ".join(parts))
    ]
    return [(label, text) for label, text in grounds.items() if text] + sources


def _rated_parts(layout: Layout, index: int) -> Iterable[tuple[str, str | None]]:
    run, of_run = layout.runs[index], f" of run {index + 1}" if len(layout.runs) > 1 else ""
    for number, joint in enumerate(run.joints):
        if joint.torque_rating_nm or joint.rating_source:
            yield f"joint {layout.letter_of(index, number)}", joint.rating_source
    for number, shaft in enumerate(run.shafts, 1):
        if shaft.torque_rating_nm or shaft.rating_source:
            yield f"shaft {number}{of_run}", shaft.rating_source
        if shaft.bearing_torque_rating_nm or shaft.bearing_rating_source:
            yield f"centre bearing {number}{of_run}", shaft.bearing_rating_source


def _run(checked: CheckedLayout, index: int, advice: list[Finding]) -> dict[str, Any]:
    layout, result, run = checked.layout, checked.result, checked.layout.runs[index]
    conditions = layout.conditions

    def each(value: float | dict[str, float], unit: str = "", decimals: int = 0) -> str:
        """In the order of the conditions, or once if it does not change."""
        texts = [measured(at(value, name), unit, decimals=decimals) for name in conditions]
        return texts[0] if len(set(texts)) == 1 else " / ".join(texts)

    sideways = [run.input_yaw_deg, run.output_yaw_deg, *(joint.y_mm for joint in run.joints)]
    is_offset = any(at(value, name) for value in sideways for name in conditions)
    facts = [
        ("Input slope", each(run.input_slope_deg, "°", 1)),
        ("Output slope", each(run.output_slope_deg, "°", 1)),
    ]
    if is_offset:
        facts += [
            ("Input yaw", each(run.input_yaw_deg, "°", 1)),
            ("Output yaw", each(run.output_yaw_deg, "°", 1)),
        ]
    facts += _ratios(run)
    facts += [
        (
            f"Centre bearing {number} to joint {layout.letter_of(index, number)}",
            measured(shaft.bearing_to_rear_joint_mm, "mm"),
        )
        for number, shaft in enumerate(run.shafts[:-1], 1)
    ]
    turns_unevenly = any(f.run_index == index and f.unit == "rad/s²" for f in advice)
    return {
        "name": layout.run_title(index),
        "facts": facts,
        "joints": [
            (layout.letter_of(index, number), each(joint.x_mm), each(joint.y_mm), each(joint.z_mm))
            for number, joint in enumerate(run.joints)
        ],
        "plan_view": plan_view(layout, result, DRAWING_WIDTH, only_run=index) if is_offset else "",
        "turn_chart": turn_chart(layout, result, index, DRAWING_WIDTH) if turns_unevenly else "",
    }


def _ratios(run: Run) -> list[tuple[str, str]]:
    if run.speed_ratio == run.torque_ratio == 1:
        return []
    return [
        ("Speed against the transmission’s", "× " + entered(run.speed_ratio)),
        ("Torque against the transmission’s", "× " + entered(run.torque_ratio)),
    ]


def _by_check(
    result: Result, findings: Iterable[Finding], shown: set[tuple[str, str]]
) -> list[dict[str, Any]]:
    """`shown` holds the formulas that have been printed, and gains those printed here."""
    groups = []
    for title, members in results.by_title(findings).items():
        worst = results.governing(members)
        # Another case may need a formula that the governing one does not, as a fixed shaft does.
        working = [("", step) for step in worst.working if _is_new(step, shown, always=True)]
        others = [each for each in members if each is not worst]
        working += [
            (results.places(result, [each]), step)
            for each in others
            for step in each.working
            if step.numbers and _is_new(step, shown)
        ]
        rows = results.rows(result, members)
        has_figures, could_change = any(r.value for r in rows), any(r.could_be for r in rows)
        all_alike = len({(each.status, each.message, each.value_text) for each in members}) == 1
        groups.append(
            {
                "title": title,
                "clause": "; ".join(dict.fromkeys(each.clause for each in members)),
                "findings": members,
                "governing": worst,
                "where": results.places(result, members if all_alike else [worst]),
                "working": working,
                "rows": [] if all_alike and not could_change else rows,
                "has_figures": has_figures,
                "could_change": could_change,
                "span": 4 + could_change if has_figures else 1,
            }
        )
    return groups


def _is_new(step: Step, shown: set[tuple[str, str]], *, always: bool = False) -> bool:
    """The governing case keeps each of its steps, unless another check printed the very same."""
    is_new = (step.formula, str(step) if always else "") not in shown
    shown |= {(step.formula, ""), (step.formula, str(step))}
    return is_new
