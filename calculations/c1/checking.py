"""Every check of code C1, in the order that a report lists them."""

from collections.abc import Iterator

from calculations.c1.advice.tolerance import tolerance_findings
from calculations.c1.advice.vibration import vibration_findings
from calculations.c1.context import RunContext
from calculations.c1.design_speed import design_speed, design_speed_finding
from calculations.c1.design_torque import design_torque, design_torque_findings
from calculations.c1.editions import EDITIONS
from calculations.c1.fittings import phasing_finding, slip_findings, suspension_travel_findings
from calculations.c1.guards import guard_finding, recommended_guard_findings
from calculations.c1.joint_angles import joint_angle_findings
from calculations.c1.kinematics import transmission
from calculations.c1.non_uniformity import (
    joint_relation_findings,
    non_uniformity,
    non_uniformity_findings,
)
from calculations.c1.safe_speed import safe_speed_finding, shaft_result
from calculations.c1.scope import scope_finding
from calculations.c1.shaft_length import shaft_length_finding
from calculations.c1.torque import torque_findings
from calculations.findings import ConditionResult, Finding, Result, RunResult, verdict_of
from calculations.geometry import Pose, pose_of
from calculations.layout import Layout


def check(layout: Layout, *, advice: bool = True) -> Result:
    """Check a layout under its own edition. Without `advice`, the notes are left out."""
    edition = EDITIONS[layout.edition]
    duty = edition.duty(layout.vehicle.kind, layout.vehicle.gvm_kg)
    speed, torque = design_speed(layout, edition, duty), design_torque(layout)
    findings = [
        scope_finding(layout.vehicle, edition, duty),
        design_speed_finding(layout, edition, speed),
        *design_torque_findings(layout, edition, torque),
    ]
    runs: list[RunResult] = []
    notes: list[Finding] = []
    for index, run in enumerate(layout.runs):
        poses = {condition: pose_of(run, condition) for condition in layout.conditions}
        context = RunContext(layout, edition, duty, speed, torque, index, run, poses)
        runs.append(_run_result(context))
        run_findings = list(_code_findings(context, runs[-1]))
        findings += run_findings
        if advice:
            notes += _notes(context, runs[-1], run_findings)
    return Result(
        edition=edition.key,
        verdict=verdict_of(findings),
        speed=speed.result,
        torque=torque.result,
        runs=tuple(runs),
        findings=(*findings, *notes),
    )


def _run_result(context: RunContext) -> RunResult:
    design_nm = context.torque.result.design_nm
    return RunResult(
        name=context.layout.run_label(context.index),
        design_rpm=context.rpm,
        design_torque_nm=None if design_nm is None else design_nm * context.run.torque_ratio,
        shafts=tuple(shaft_result(context, index) for index in range(len(context.run.shafts))),
        conditions={
            name: _condition_result(pose, context.phases_deg)
            for name, pose in context.poses.items()
        },
    )


def _condition_result(pose: Pose, phases_deg: list[float]) -> ConditionResult:
    motion = transmission(pose, phases_deg)
    return ConditionResult(
        shaft_lengths_mm=pose.lengths_mm,
        shaft_slopes_deg=pose.shaft_slopes_deg,
        side_angles_deg=pose.side_angles_deg,
        plan_angles_deg=pose.plan_angles_deg,
        true_angles_deg=pose.true_angles_deg,
        non_uniformity=non_uniformity(pose.side_angles_deg),
        equivalent_angle_deg=motion.equivalent_angle_deg,
        speed_ratios=motion.speed_ratios,
    )


def _code_findings(context: RunContext, result: RunResult) -> Iterator[Finding]:
    shafts = range(len(result.shafts))
    yield from (safe_speed_finding(context, index, result.shafts[index]) for index in shafts)
    yield from (shaft_length_finding(context, index) for index in shafts)
    yield from torque_findings(context)
    yield from joint_angle_findings(context)
    yield from non_uniformity_findings(context, result.conditions)
    yield from (phasing_finding(context, index) for index in shafts)
    for index in shafts:
        yield from slip_findings(context, index)
    yield from suspension_travel_findings(context)
    yield from (guard_finding(context, index) for index in shafts)


def _notes(context: RunContext, result: RunResult, findings: list[Finding]) -> Iterator[Finding]:
    yield from joint_relation_findings(context)
    yield from recommended_guard_findings(context)
    yield from vibration_findings(context, result)
    yield from tolerance_findings(context, findings)
