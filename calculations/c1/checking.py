"""Every check of code C1, in the order that a report lists them."""

from collections.abc import Iterator

from calculations.c1.advice.joint_life import joint_life_findings
from calculations.c1.advice.tolerance import tolerance_findings
from calculations.c1.advice.vibration import (
    end_angle_findings,
    inertia_cautions,
    vibration_findings,
)
from calculations.c1.connections import connection_findings
from calculations.c1.context import RunContext
from calculations.c1.design_speed import (
    design_speed,
    design_speed_finding,
    final_drive_findings,
    tyre_findings,
)
from calculations.c1.design_torque import design_torque, design_torque_findings
from calculations.c1.editions import EDITIONS
from calculations.c1.fittings import (
    height_findings,
    phasing_finding,
    slip_findings,
    suspension_travel_findings,
)
from calculations.c1.guards import guard_finding, recommended_guard_findings
from calculations.c1.joint_angles import joint_angle_findings, joint_kind_findings
from calculations.c1.kinematics import transmission
from calculations.c1.non_uniformity import (
    joint_relation_findings,
    non_uniformity,
    non_uniformity_findings,
    total_non_uniformity_findings,
)
from calculations.c1.safe_speed import overhang_findings, safe_speed_finding, shaft_result
from calculations.c1.scope import scope_finding
from calculations.c1.shaft_length import shaft_length_finding
from calculations.c1.torque import run_torque, torque_findings
from calculations.c1.tube_stress import tube_stress_findings
from calculations.findings import ConditionResult, Finding, Result, RunResult, verdict_of
from calculations.geometry import Pose, pose_of
from calculations.layout import Layout


def check(layout: Layout, *, advice: bool = True, before: Layout | None = None) -> Result:
    """Check a layout under its own edition. Without `advice`, the notes are left out.

    `before` is the driveline as it was before the work, for a note on the joints' life.
    """
    contexts = run_contexts(layout)
    first = contexts[0]
    findings = [
        scope_finding(layout.vehicle, first.edition, first.duty),
        design_speed_finding(layout, first.edition, first.speed),
        *tyre_findings(layout, first.edition),
        *final_drive_findings(layout, first.edition),
        *design_torque_findings(layout, first.edition, first.torque),
    ]
    runs = [_run_result(context) for context in contexts]
    notes: list[Finding] = []
    for context, run in zip(contexts, runs, strict=True):
        run_findings = list(_code_findings(context, run))
        findings += run_findings
        if advice:
            notes += _notes(context, run, run_findings)
    findings += total_non_uniformity_findings(contexts, runs)
    if advice and before is not None:
        notes += joint_life_findings(run_contexts(before), contexts)
    return Result(
        edition=first.edition.key,
        verdict=verdict_of(findings),
        speed=first.speed.result,
        torque=first.torque.result,
        runs=tuple(runs),
        findings=(*findings, *notes),
        layout=layout,
    )


def run_contexts(layout: Layout) -> list[RunContext]:
    edition = EDITIONS[layout.edition]
    duty = edition.duty(layout.vehicle.kind, layout.vehicle.gvm_kg)
    speed, torque = design_speed(layout, edition, duty), design_torque(layout)
    contexts = []
    for index, run in enumerate(layout.runs):
        poses = {condition: pose_of(run, condition) for condition in layout.conditions}
        contexts.append(RunContext(layout, edition, duty, speed, torque, index, run, poses))
    return contexts


def _run_result(context: RunContext) -> RunResult:
    torque = run_torque(context)
    return RunResult(
        name=context.layout.run_label(context.index),
        design_rpm=context.rpm,
        design_torque_nm=torque.design_nm,
        shafts=tuple(shaft_result(context, index) for index in range(len(context.run.shafts))),
        conditions={name: _condition_result(context, pose) for name, pose in context.poses.items()},
        driven_by=context.driveline.driven_by[context.index],
        ends_at=context.driveline.ends_at[context.index],
        floor_torque_nm=torque.floor.known_nm,
    )


def _condition_result(context: RunContext, pose: Pose) -> ConditionResult:
    motion = transmission(pose, context.phases_deg, context.even)
    return ConditionResult(
        shaft_lengths_mm=pose.lengths_mm,
        shaft_slopes_deg=pose.shaft_slopes_deg,
        side_angles_deg=pose.side_angles_deg,
        plan_angles_deg=pose.plan_angles_deg,
        true_angles_deg=pose.true_angles_deg,
        non_uniformity=non_uniformity(context.cardan(pose.side_angles_deg)),
        equivalent_angle_deg=motion.equivalent_angle_deg,
        speed_ratios=motion.speed_ratios,
    )


def _code_findings(context: RunContext, result: RunResult) -> Iterator[Finding]:
    shafts = range(len(result.shafts))
    yield from connection_findings(context)
    yield from height_findings(context)
    yield from (safe_speed_finding(context, index, result.shafts[index]) for index in shafts)
    yield from overhang_findings(context)
    yield from (shaft_length_finding(context, index) for index in shafts)
    yield from torque_findings(context)
    yield from tube_stress_findings(context)
    yield from joint_kind_findings(context)
    yield from joint_angle_findings(context)
    yield from non_uniformity_findings(context, result.conditions)
    yield from inertia_cautions(context)
    yield from (phasing_finding(context, index) for index in shafts)
    for index in shafts:
        yield from slip_findings(context, index)
    yield from suspension_travel_findings(context)
    yield from (guard_finding(context, index) for index in shafts)


def _notes(context: RunContext, result: RunResult, findings: list[Finding]) -> Iterator[Finding]:
    yield from joint_relation_findings(context)
    yield from end_angle_findings(context)
    yield from recommended_guard_findings(context)
    yield from vibration_findings(context, result)
    yield from tolerance_findings(context, findings)
