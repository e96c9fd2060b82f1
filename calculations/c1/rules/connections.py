"""Rules for how runs connect. VSB6 C1 part 5 includes every unit of the driveline in its sums.

The bounds are Tailshaft's.
"""

from calculations.c1.rules.ruling import CAUTION, MISSING, PASS, Ruling, under

# Speed ratio × torque ratio is the share of the transmission's power that a run carries. Gears lose
# up to a tenth. A tandem passes on half of the rest, and a tridem's last shaft a third.
LEAST_POWER_SHARES = (0.9, 0.45, 0.3)
LEAST_BELIEVABLE_POWER_SHARE = 0.2


def power_share(speed_ratio: float, torque_ratio: float, axles_before: int) -> Ruling:
    """Except on a PTO, a low speed ratio × torque ratio claims that torque is shared or lost.

    `axles_before` is 1 for an inter-axle run, 2 where another such run drives it, and otherwise 0.
    """
    share = speed_ratio * torque_ratio
    if under(share, LEAST_BELIEVABLE_POWER_SHARE):
        return Ruling(MISSING, "too little", share, LEAST_BELIEVABLE_POWER_SHARE)
    least = LEAST_POWER_SHARES[axles_before]
    return Ruling(CAUTION if under(share, least) else PASS, "share", share, least)


def run_from_transmission_to_unit(speed_ratio: float) -> Ruling:
    """A unit's reduction comes after it: the run into it turns with the transmission output."""
    return Ruling(MISSING if speed_ratio < 1 else PASS, "slowed early", speed_ratio, 1.0)


def run_to_unit(drives_a_run: bool, to_axle: bool) -> Ruling:
    """A run to an axle cannot leave the road basis by being called a run to an idle unit."""
    return Ruling(MISSING if to_axle and not drives_a_run else PASS, "unit at axle")


def pto(drives_a_run: bool, to_sprung_axle: bool) -> Ruling:
    """A power take-off turns no wheels, which is why the rules for the road leave it out."""
    if drives_a_run:
        return Ruling(MISSING, "pto drives")
    return Ruling(MISSING if to_sprung_axle else PASS, "pto at axle")


def pto_torque(torque_ratio: float) -> Ruling:
    """A PTO never carries the transmission's whole output: a ratio of 1 is only the default."""
    return Ruling(MISSING if torque_ratio == 1 else PASS, "pto torque")


def run_to_axle(is_sprung: bool, is_assumed: bool) -> Ruling:
    """An axle that does not move is right only for a final drive that is fixed to the chassis."""
    if is_assumed:
        return Ruling(CAUTION, "no axle")
    return Ruling(PASS if is_sprung else CAUTION, "fixed axle")
