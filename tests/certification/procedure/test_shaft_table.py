"""The shaft table meets the bounds of physics that a layout does, on both sides of each.

The job is a 22.5 t truck with one shaft of 89 × 1.65 mm, 1325 mm long, at 3388 rpm and 5040 N·m.
That tube's polar section modulus, π(89⁴ − 85.7⁴) ÷ (16 × 89), is 19,416 mm³. With a slip joint
its adjusted critical speed is 0.8 × 1.21e8 × √(89² + 85.7²) ÷ L² = 1.19600e10 ÷ L².
"""

import pytest

from certification.models import State
from certification.procedure.blocking import reason_field
from certification.records.reading import read_snapshot
from certification.samples import layouts
from tests.certification.procedure import pages
from tests.certification.procedure.pages import obstacles, powertrain
from tests.jobs import BY_MANUFACTURER, altered

FIELDS = {
    "rpm": "table_max_rpm",
    "nm": "table_max_torque_nm",
    "tube": "table_1_tube",
    "mm": "table_1_length_mm",
    "joint": "table_1_joint_type",
    "rating": "table_1_joint_rating_nm",
    "deg": "table_1_max_angle_deg",
    "engaged": "table_1_engagement_mm",
    "clear": "table_1_end_clearance_mm",
}
SOUND = {"rpm": 3388, "nm": 5040, "tube": "89 x 1.65", "mm": 1325, "joint": "Sample joint"}
SOUND |= {"rating": 30000, "deg": 2.8, "engaged": 120, "clear": 80}
LOW_SPEED, LOW_TORQUE = {"highest-speed": "caution"}, {"highest-torque": "caution"}
LONG = {"1:length": "caution"}


def inspected(world, codes=(), **options):
    walk = world.walk(**BY_MANUFACTURER, **options)
    walk.declare(dict.fromkeys(codes, ("Sample", "X-1")))
    walk.to(State.INSPECT)
    walk.inspect(caution_reasons={})
    return walk.job


def typed(figures):
    return {FIELDS[name]: str(value) for name, value in (SOUND | figures).items()}


def objections(client, job, figures):
    assert pages.inspect(client, job, **typed(figures)).status_code == 302
    shown = pages.page(client, job.examiner, "job-inspect", job)
    rows = [row.finding for row in shown.context["form"].cross_checks()]
    found = [each for each in rows if each.key.startswith("job:table:")]
    assert all(each.message in shown.text for each in found)
    return found


def statuses(client, job, figures):
    found = objections(client, job, figures)
    return {each.key.removeprefix("job:table:"): each.status for each in found}


BOUNDS = {
    # 350 and 700 MPa are 6795.6 and 13,591.2 N·m.
    "tube stress": [
        ({"nm": 6795}, {}),
        ({"nm": 6796}, {"1:tube-stress": "caution"}),
        ({"nm": 13591}, {"1:tube-stress": "caution"}),
        ({"nm": 13592}, {"1:tube-stress": "fail"}),
    ],
    # Spicer's table gives 5.8° at 3000 rpm, and 27,000 ÷ 3000 is 9°.
    "angle": [
        ({"deg": 0.49}, {"1:angle": "caution"}),
        ({"deg": 0.5}, {}),
        ({"rpm": 3000, "deg": 5.8}, {}),
        ({"rpm": 3000, "deg": 5.81}, {"1:angle": "caution"}),
        ({"rpm": 2000, "deg": 6}, {}),
        ({"rpm": 2000, "deg": 6.01}, {"1:angle": "caution"}),
        ({"rpm": 3000, "deg": 9}, {"1:angle": "caution"}),
        ({"rpm": 3000, "deg": 9.01}, {"1:angle": "fail"}),
    ],
    # A double Cardan bends twice. No low speed clears more than 27,000 ÷ 1700 = 15.88°.
    "angle, eased": [
        ({"rpm": 3000, "deg": 18, "joint": "Double Cardan"}, {"1:angle": "caution"}),
        ({"rpm": 3000, "deg": 18.01, "joint": "Double Cardan"}, {"1:angle": "fail"}),
        ({"rpm": 1400, "deg": 15.88}, {"1:angle": "caution"}),
        ({"rpm": 1400, "deg": 15.89}, {"1:angle": "fail"}),
    ],
    "length": [({"mm": 1500}, {}), ({"mm": 1501}, LONG)],
    # ∛(16 × 5,040,000 ÷ 700π) = 33.22 mm, and 1.5 × that is 49.83 mm.
    "slip": [
        ({"engaged": 49.9, "clear": 33.3}, {}),
        ({"engaged": 49.8, "clear": 33.3}, {"1:engagement_mm": "fail"}),
        ({"engaged": 49.9, "clear": 33.2}, {"1:end_clearance_mm": "fail"}),
        ({"engaged": 1000, "clear": 325}, {}),
        ({"engaged": 1000, "clear": 326}, {"1:spline-fits": "fail"}),
        ({"engaged": "", "clear": ""}, {"slip": "fail"}),
    ],
    # 2,250,000 mm a minute ÷ 3500 × 2.15 = 1382.1 rpm. The safe speed is 1.2 × 1700 rpm at
    # 2096.9 mm, and the adjusted critical speed is 1700 rpm at 2652.4 mm.
    "least speed": [
        ({"rpm": 1383}, {}),
        ({"rpm": 1382}, LOW_SPEED),
        ({"rpm": 1400, "mm": 2096}, LONG),
        ({"rpm": 1400, "mm": 2097}, LONG | {"1:speed": "caution"}),
        ({"rpm": 500, "mm": 2652}, LOW_SPEED | LONG | {"1:speed": "caution"}),
        ({"rpm": 500, "mm": 2653}, LOW_SPEED | LONG | {"1:speed": "fail"}),
    ],
    # 0.71 × 11,250 × 9.81 × (2 ÷ 2π) ÷ (0.95 × 7.2) = 3646.5 N·m. That needs a 29.82 mm spline,
    # and stresses a 50 mm tube to 683 MPa with a 1.49 mm wall, or 717 MPa with 1.41 mm.
    "least torque": [
        ({"nm": 3647}, {}),
        ({"nm": 3646}, LOW_TORQUE),
        ({"nm": 500, "rating": 3647, "clear": 29.9}, LOW_TORQUE),
        ({"nm": 500, "rating": 3646}, LOW_TORQUE | {"1:joint_rating_nm": "caution"}),
        ({"nm": 500, "clear": 29.8}, LOW_TORQUE | {"1:end_clearance_mm": "fail"}),
        ({"nm": 500, "mm": 900, "tube": "50 x 1.49"}, LOW_TORQUE | {"1:tube-stress": "caution"}),
        ({"nm": 500, "mm": 900, "tube": "50 x 1.41"}, LOW_TORQUE | {"1:tube-stress": "fail"}),
    ],
}


@pytest.mark.parametrize("bound", BOUNDS)
def test_each_bound_holds_from_both_sides(client, world, bound):
    job = inspected(world)
    for figures, expected in BOUNDS[bound]:
        assert statuses(client, job, figures) == expected, figures


def test_a_light_truck_is_expected_to_turn_faster_with_less_torque(client, world):
    # 160 km/h gives 1638.1 rpm, and 7500 kg a third of 3646.5 N·m.
    job = inspected(world, vehicle={"gvm_kg": 7500.0, "adr_category": "NB2"})
    assert statuses(client, job, {"rpm": 1639, "nm": 1216}) == {}
    assert statuses(client, job, {"rpm": 1638, "nm": 1215}) == LOW_SPEED | LOW_TORQUE


def test_the_old_layout_says_what_the_vehicle_reaches(client, world):
    # Its road basis is 2601.6 rpm, its design speed 3388.2 rpm and its floor 700 × 7.2 N·m.
    job = inspected(world, before=layouts.two_shafts())
    for figures, expected in (
        ({"rpm": 2472, "nm": 4788}, {}),
        ({"rpm": 2471, "nm": 4787}, LOW_SPEED | LOW_TORQUE),
        ({"rpm": 2600, "mm": 1878}, LONG | {"1:speed": "caution"}),
        ({"rpm": 2600, "mm": 1879}, LONG | {"1:speed": "fail"}),
        ({"nm": 701}, LOW_TORQUE),
        ({"nm": 700}, {"highest-torque": "fail"}),
    ):
        assert statuses(client, job, figures) == expected, figures


def test_a_tandems_table_may_be_of_its_inter_axle_shaft_alone(client, world):
    tandem = altered(layouts.five_shafts(), lambda data: data["runs"][1].update(torque_ratio=0.5))
    # A retarder of 14,000 N·m would shear this tube, but half of it gives 361 MPa.
    job = inspected(world, before=powertrain(tandem, retarder_torque_nm=14000))
    assert statuses(client, job, {"rating": 7000}) == LOW_TORQUE | {"1:tube-stress": "caution"}
    assert statuses(client, job, {"rating": 6999})["1:joint_rating_nm"] == "fail"


def test_an_old_layout_without_a_powertrain_leaves_the_least_figures(client, world):
    bare = altered(layouts.two_shafts(), lambda data: data.update(powertrain={}))
    job = inspected(world, before=bare)
    assert statuses(client, job, {"rpm": 1383, "nm": 3647}) == {}
    assert statuses(client, job, {"rpm": 1382, "nm": 3646}) == LOW_SPEED | LOW_TORQUE


@pytest.mark.parametrize(("codes", "blocks"), [((), True), (("G5",), False)])
def test_an_old_retarder_counts_unless_it_has_changed(client, world, codes, blocks):
    job = inspected(world, codes, before=powertrain(retarder_torque_nm=14000))
    blocked = {"1:joint_rating_nm": "fail", "1:tube-stress": "fail"} if blocks else {}
    assert statuses(client, job, {"rating": 13999}) == LOW_TORQUE | blocked


@pytest.mark.parametrize(
    ("figures", "field"),
    [
        ({"tube": "76 x 1.65", "mm": 1400, "rpm": 3000, "nm": 20000}, "tube"),
        ({"engaged": 10, "clear": 1}, "engaged"),
        ({"engaged": "", "clear": ""}, "engaged"),
        ({"mm": 2700, "rpm": 1200}, "mm"),
        ({"mm": 1900, "rpm": 3000, "deg": 20}, "deg"),
    ],
)
def test_no_reason_or_answer_passes_an_unsafe_table(client, world, figures, field):
    job = inspected(world)
    cautions = [each for each in objections(client, job, figures) if each.status == "caution"]
    excuses = {reason_field(each): "Acceptable in my judgement." for each in cautions}
    assert FIELDS[field] in obstacles(client, job, **excuses, **{"installation-5": "na"})
    assert job.state == State.INSPECT


def test_a_low_figure_needs_a_reason_which_is_sealed(client, world):
    job = inspected(world)
    assert obstacles(client, job, table_max_rpm="1300")
    (low,) = pages.page(client, job.examiner, "job-inspect", job).context["form"].cautions
    assert "under 1382 rpm (Tailshaft’s least for 135 km/h)" in low.message
    assert not obstacles(client, job, **{reason_field(low): "Limited to 40 km/h."})
    pages.sign(client, job)
    (accepted,) = read_snapshot(job.records.get()).accepted_cautions
    assert (accepted.key, accepted.reason) == (low.key, "Limited to 40 km/h.")
