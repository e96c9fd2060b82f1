"""How the work changes the life of each run's hardest-worked joint."""

from collections.abc import Iterator, Sequence

from calculations.c1.comparing import DEGREES, NM, RPM, Unit
from calculations.c1.context import RunContext
from calculations.c1.reporting import Topic
from calculations.c1.rules.joints import LEAST_ANGLE_FOR_LIFE_DEG, relative_life
from calculations.c1.torque import run_torque
from calculations.findings import Finding, Status, Step
from calculations.layout import REQUIRED_CONDITIONS

JOINT_LIFE = Topic("joint-life", "Joint life", source="Beyond VSB6: Spicer's B10 life")
_TIMES = Unit("×", 2)


def joint_life_findings(
    before: Sequence[RunContext], after: Sequence[RunContext]
) -> Iterator[Finding]:
    """A run is set beside the one that ended alike, in the same order. A new run has no note."""
    for ends_at in ("unit", "axle", "pto"):
        old, new = (
            [context for context in each if context.driveline.ends_at[context.index] == ends_at]
            for each in (before, after)
        )
        for was, now in zip(old, new, strict=False):
            yield from _note(was, now)


def _angle_deg(context: RunContext) -> float:
    """The greatest bend of any joint in the conditions that a vehicle is driven in."""
    return max(
        LEAST_ANGLE_FOR_LIFE_DEG,
        *(
            angle_deg / (2 if even else 1)
            for name in REQUIRED_CONDITIONS
            for angle_deg, even in zip(
                context.poses[name].true_angles_deg, context.even, strict=True
            )
        ),
    )


def _note(was: RunContext, now: RunContext) -> Iterator[Finding]:
    was_nm, now_nm = run_torque(was).design_nm, run_torque(now).design_nm
    if was_nm is not None and now_nm is not None:
        torques = f"{NM.number(was_nm)} ÷ {NM.number(now_nm)}"
    elif now.run.same_parts_and_torque_as_original:
        was_nm, now_nm, torques = 1.0, 1.0, "1"
    else:
        return
    if was.rpm is None or now.rpm is None or was.speed.absent or now.speed.absent:
        return
    was_deg, now_deg = _angle_deg(was), _angle_deg(now)
    times = relative_life(now.rpm, now_deg, now_nm) / relative_life(was.rpm, was_deg, was_nm)
    yield JOINT_LIFE.finding(
        now.edition,
        now.whole(),
        Status.NOTE,
        "For joints of one size, the hardest-worked should last about "
        f"{_TIMES.number(times)} times "
        "as long as before the work.",
        figure=(times, _TIMES),
        working=[
            Step(
                "Life after ÷ life before",
                "(rpm × angle) before ÷ after × (torque before ÷ after)^(10/3), angles at least 3°",
                f"({RPM.number(was.rpm)} × {DEGREES.number(was_deg)}) ÷ "
                f"({RPM.number(now.rpm)} × {DEGREES.number(now_deg)}) × ({torques})^(10/3)",
                _TIMES.number(times),
            )
        ],
        remedy="Lessen the greatest joint angle, or fit a larger series."
        if _TIMES.compared(times) < 0.995
        else "",
    )
