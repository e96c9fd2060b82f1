import random
from itertools import pairwise
from math import cos, radians, sin

import numpy as np
import pytest
from pytest import approx

from calculations.c1.kinematics import bends, equivalent_angle_deg, transmission, yoke_signs
from calculations.geometry import Pose

LEVEL_SHAFT = [(0, 0, 0), (1000, 0, 0)]


@pytest.mark.parametrize("angle", [0, 0.01, 0.5, 4, 20, 55])
@pytest.mark.parametrize("sideways", [False, True])
def test_one_joint_matches_the_closed_form(angle, sideways):
    """cos β ÷ (1 − sin²β cos²φ), with φ from where the driving pins lie in the plane of bend."""
    motion = transmission(Pose.of(LEVEL_SHAFT, (0, 0), (0, angle) if sideways else (angle, 0)), [0])
    beta = radians(angle)
    # The straight first joint turns the pins a quarter of a turn.
    start = 90 if sideways else 0
    expected = [
        cos(beta) / (1 - sin(beta) ** 2 * cos(radians(start + turned)) ** 2)
        for turned in range(0, 361, 5)
    ]
    assert motion.speed_ratios == approx(expected, rel=1e-12)
    assert motion.equivalent_angle_deg == approx(angle, abs=1e-6)


@pytest.mark.parametrize("output", [(7, 3), (-7, -3)])
def test_equal_angles_in_one_plane_cancel_exactly(output):
    assert transmission(Pose.of(LEVEL_SHAFT, (7, 3), output), [0]).speed_ratios == approx([1] * 73)


def test_a_crossed_shaft_doubles_the_swing():
    ratios = transmission(Pose.of(LEVEL_SHAFT, (10, 0), (10, 0)), [90]).speed_ratios
    assert min(ratios) / max(ratios) == approx(cos(radians(10)) ** 4)


def test_a_positive_phase_turns_the_rear_yoke_by_the_right_hand_rule():
    """The second joint bends in a plane turned 30° from the first's, from +y toward +z."""
    lean = np.tan(radians(5))
    slope, yaw = np.degrees(np.arctan([lean * sin(radians(30)), lean * cos(radians(30))]))
    for points, cancelling_phase in ((LEVEL_SHAFT, 30), (LEVEL_SHAFT[::-1], -30)):
        pose = Pose.of(points, (0, 5), (slope, yaw))
        assert equivalent_angle_deg(pose, [cancelling_phase]) == approx(0, abs=1e-5)
        assert equivalent_angle_deg(pose, [-cancelling_phase]) > 6


def random_run(seed, greatest_deg):
    pick = random.Random(seed)
    shafts, direction = pick.randint(1, 6), pick.choice([1, -1])

    def angles():
        return pick.uniform(-greatest_deg, greatest_deg), pick.uniform(-greatest_deg, greatest_deg)

    points = [np.zeros(3)]
    for _ in range(shafts):
        points.append(points[-1] + direction * 1000 * np.array([1, *np.tan(np.radians(angles()))]))
    pose = Pose.of([tuple(point) for point in points], angles(), angles())
    return pose, [pick.uniform(-180, 180) for _ in range(shafts)]


def stepped_speed_ratios(pose, phases_deg, turned):
    """Joint by joint with the textbook's tan ψ = tan φ ÷ cos β, in each joint's own plane."""
    axes = np.array(pose.axes)
    normals = [np.cross(a, b) / np.linalg.norm(np.cross(a, b)) for a, b in pairwise(axes)]
    ratio, pins = 1, turned
    for index, normal in enumerate(normals):
        cosine = axes[index] @ axes[index + 1]
        # The driving pins are at `pins` from the normal of the joint's plane.
        ratio = ratio * cosine / (1 - (1 - cosine**2) * np.sin(pins) ** 2)
        driven = np.arctan2(np.sin(pins) * cosine, np.cos(pins)) + np.pi / 2
        if index < len(phases_deg):
            following = normals[index + 1]
            between = np.arctan2(np.cross(normal, following) @ axes[index + 1], normal @ following)
            pins = driven + radians(phases_deg[index]) - between
    return ratio


@pytest.mark.parametrize("seed", range(25))
def test_any_chain_matches_a_joint_by_joint_simulation(seed):
    pose, phases_deg = random_run(seed, greatest_deg=12)
    ratios = stepped_speed_ratios(pose, phases_deg, np.linspace(0, np.pi, 20_000))
    swing = cos(radians(equivalent_angle_deg(pose, phases_deg))) ** 2
    assert swing == approx(ratios.min() / ratios.max(), rel=1e-7)
    assert np.mean(transmission(pose, phases_deg).speed_ratios[:-1]) == approx(1)


@pytest.mark.parametrize("seed", range(25))
def test_the_small_angle_sum_agrees_with_the_exact_chain(seed):
    pose, phases_deg = random_run(seed, greatest_deg=1)
    terms = zip(yoke_signs(pose, phases_deg), bends(pose), strict=True)
    total = abs(sum(sign * bend**2 for sign, bend in terms))
    assert total == approx(equivalent_angle_deg(pose, phases_deg) ** 2, abs=0.01)
