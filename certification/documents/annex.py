"""The report's calculation annex: the inputs, the drawings, and every finding with its working."""

from collections.abc import Iterable
from typing import Any

from calculations.drawings.speed_charts import safe_speed_chart, turn_chart
from calculations.drawings.views import plan_view, side_view
from calculations.findings import Finding
from calculations.layout import Layout, Run, at, joint_letter
from certification.documents.layouts import CheckedLayout
from certification.documents.wording import entered, figure, yes_or_no

# The text block is 180 mm wide, so a drawing's 11 px labels print at just under 8 pt.
DRAWING_WIDTH = 720

_POWERTRAIN = (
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
)


def annex(checked: CheckedLayout) -> dict[str, Any]:
    layout, result = checked.layout, checked.result
    return {
        "caption": checked.caption,
        "inputs": _inputs(layout),
        "runs": [_run(checked, index) for index in range(len(layout.runs))],
        "safe_speed_chart": safe_speed_chart(layout, result, DRAWING_WIDTH),
        "checks": _by_check(result.code_findings),
        "advice": _by_check(result.advice),
    }


def _inputs(layout: Layout) -> list[tuple[str, str]]:
    vehicle, powertrain = layout.vehicle, layout.powertrain
    inputs = [
        ("Vehicle", f"{vehicle.kind.capitalize()}, {figure(vehicle.gvm_kg, 'kg')} GVM"),
        ("Carries dangerous goods", yes_or_no(vehicle.dangerous_goods)),
        ("Guards were original equipment", yes_or_no(vehicle.guards_originally_fitted)),
        ("Self-levelling suspension", yes_or_no(vehicle.self_levelling_suspension)),
    ]
    for name, label, unit in _POWERTRAIN:
        if (value := getattr(powertrain, name)) is not None:
            estimated = name == "tyre_circumference_mm" and powertrain.tyre_size
            note = f", estimated from {powertrain.tyre_size}" if estimated else ""
            inputs.append((label, entered(value, unit) + note))
    if powertrain.road_basis_reason:
        inputs.append(("Reason for using the road basis", powertrain.road_basis_reason))
    if layout.manufacturer_reference:
        inputs.append(("Source of the manufacturer’s limits", layout.manufacturer_reference))
    return inputs


def _run(checked: CheckedLayout, index: int) -> dict[str, Any]:
    layout, result, run = checked.layout, checked.result, checked.layout.runs[index]
    conditions = layout.conditions

    def each(value: float | dict[str, float], unit: str = "") -> str:
        texts = {name: entered(at(value, name), unit) for name in conditions}
        if len(set(texts.values())) == 1:
            return texts[conditions[0]]
        return "; ".join(f"{name} {text}" for name, text in texts.items())

    sideways = [run.input_yaw_deg, run.output_yaw_deg, *(joint.y_mm for joint in run.joints)]
    is_offset = any(at(value, name) for value in sideways for name in conditions)
    facts = [
        ("Input slope", each(run.input_slope_deg, "°")),
        ("Output slope", each(run.output_slope_deg, "°")),
        ("Speed against the transmission’s", "× " + entered(run.speed_ratio)),
        ("Torque against the transmission’s", "× " + entered(run.torque_ratio)),
    ]
    if is_offset:
        facts[2:2] = [
            ("Input yaw", each(run.input_yaw_deg, "°")),
            ("Output yaw", each(run.output_yaw_deg, "°")),
        ]
    facts += [
        (
            f"Centre bearing {n} to joint {joint_letter(n)}",
            entered(s.bearing_to_rear_joint_mm, "mm"),
        )
        for n, s in enumerate(run.shafts[:-1], 1)
    ]
    return {
        "name": layout.run_label(index),
        "facts": facts + _rating_sources(run),
        "joints": [
            (joint_letter(number), each(joint.x_mm), each(joint.y_mm), each(joint.z_mm))
            for number, joint in enumerate(run.joints)
        ],
        "side_view": side_view(layout, result, DRAWING_WIDTH, only_run=index),
        "plan_view": plan_view(layout, result, DRAWING_WIDTH, only_run=index) if is_offset else "",
        "turn_chart": turn_chart(layout, result, index, DRAWING_WIDTH),
    }


def _rating_sources(run: Run) -> list[tuple[str, str]]:
    sources = [(f"joint {joint_letter(n)}", j.rating_source) for n, j in enumerate(run.joints)]
    for number, shaft in enumerate(run.shafts, 1):
        sources.append((f"shaft {number}", shaft.rating_source))
        sources.append((f"centre bearing {number}", shaft.bearing_rating_source))
    parts_by_source: dict[str, list[str]] = {}
    for part, source in sources:
        if source:
            parts_by_source.setdefault(source, []).append(part)
    return [(f"Source of rating: {', '.join(p)}", source) for source, p in parts_by_source.items()]


def _by_check(findings: Iterable[Finding]) -> list[dict[str, Any]]:
    """A clause is printed once for its group, and in each finding that cites another."""
    groups: dict[str, dict[str, Any]] = {}
    for finding in findings:
        group = {"title": finding.title, "clause": finding.clause, "findings": []}
        groups.setdefault(finding.title, group)["findings"].append(finding)
    return list(groups.values())
