"""What the job says in one place is held against what it says in another."""

import json
from datetime import timedelta

import pytest
from django.utils import timezone

from calculations.design.form.filling import entry_from
from calculations.layout import parse_layout
from calculations.web.designer.page import layout_download
from certification.models import State, User
from certification.procedure.blocking import reason_field
from certification.records.reading import read_snapshot
from certification.samples import layouts
from tests.certification.procedure import pages
from tests.certification.procedure.pages import joint, obstacles, powertrain, shaft
from tests.designer import press
from tests.factories import member
from tests.jobs import BY_MANUFACTURER, altered

OLD = layouts.two_shafts()
SAME = altered(OLD, lambda data: data["runs"][0].update(same_parts_and_torque_as_original=True))
MOVED = joint(2, x_mm=4375)  # 50 mm ahead of the sample's axle
LONG = altered(
    shaft(1, manufacturer_max_length_mm=1600, base=joint(2, x_mm=4525)),
    lambda data: data.update(manufacturer_reference="Guide 4"),
)


def inspected(world, codes=None, **options):
    """A job whose inspection found all well, and gave no reason for anything."""
    walk = world.walk(**options)
    walk.declare(dict.fromkeys(codes or (), ("Sample", "X-1")))
    walk.to(State.INSPECT)
    walk.inspect(caution_reasons={})
    return walk.job


def table(client, job, status):
    shown = pages.page(client, job.examiner, "job-inspect", job)
    rows = [row.finding for row in shown.context["form"].cross_checks()]
    assert all(each.title in shown.text for each in rows)
    return [each for each in rows if each.status == status]


BLOCKED = {
    "tube": ({"proposed": SAME, "before": shaft(1, wall_mm=2.1)}, "a tube of 89 × 2.1 mm"),
    "joint": ({"proposed": SAME, "before": joint(0, type="1710")}, "joint A is of another type"),
    "torque": (
        {"proposed": SAME, "before": powertrain(engine_torque_nm=600)},
        "the engine torque was 600 and is now 700",
    ),
    "upgrade": ({"proposed": SAME, "kind_of_work": "upgrade"}, "the work is an upgrade"),
    "retarder": ({"codes": ["G5"]}, "no retarder torque"),
    "guards": (
        {"before": layouts.one_shaft(guard=True), "proposed": shaft(0, guard=True)},
        "none on: Shaft 2",
        ["H1"],
    ),
    "manufacturer's figure": ({"proposed": LONG}, "Upload the document"),
}


@pytest.mark.parametrize("name", BLOCKED)
def test_a_contradiction_is_shown_and_blocks(client, world, name):
    options, words, *codes = BLOCKED[name]
    job = inspected(world, *codes, **options)
    (row,) = table(client, job, "fail")
    assert words in row.message
    assert list(obstacles(client, job).values()) == [row.message]


@pytest.mark.parametrize(
    "options",
    [
        {"proposed": SAME, "before": shaft(1, outside_diameter_mm=88.9, wall_mm=1.651)},
        {"proposed": SAME, "before": layouts.one_shaft(), "codes": ["H1"]},
        {"proposed": powertrain(retarder_torque_nm=2000), "codes": ["G5"]},
        {"before": joint(2, x_mm=4376)},
        {"vehicle": {"gvm_kg": 4501.0, "adr_category": "NB2"}, **BY_MANUFACTURER},
    ],
)
def test_a_job_that_agrees_with_itself_passes(client, world, options):
    assert not obstacles(client, inspected(world, **options))


LIGHT = {"vehicle": {"gvm_kg": 4500.0, "adr_category": "NB1"}}
NEEDING_A_REASON = {
    "axle": ({"before": MOVED}, "moved 50 mm, but no H code"),
    "light, calculated": (LIGHT, "not a heavy vehicle"),
    "light, by the manufacturer": (LIGHT | BY_MANUFACTURER, "not a heavy vehicle"),
    "category": ({"vehicle": {"adr_category": "NB2"}}, "NB2 does not fit a GVM of 22,500 kg"),
}


def accept_and_seal(client, job, words):
    (row,) = table(client, job, "caution")
    assert words in row.message
    field = reason_field(row)
    assert list(obstacles(client, job, **{field: "n/a"})) == [field]
    assert not obstacles(client, job, **{field: "A sample reason"})
    pages.sign(client, job)
    (accepted,) = read_snapshot(job.records.get()).accepted_cautions
    assert (accepted.message, accepted.reason) == (row.message, "A sample reason")


@pytest.mark.parametrize("name", NEEDING_A_REASON)
def test_a_doubt_needs_one_written_reason_which_is_sealed(client, world, name):
    options, words = NEEDING_A_REASON[name]
    accept_and_seal(client, inspected(world, **options), words)


def test_an_inspection_lasts_ninety_days(client, world):
    job = inspected(world)
    days_ago = [f"{timezone.localdate() - timedelta(days=days):%d/%m/%Y}" for days in (90, 91)]
    pages.send(client, world.examiner, "job-work", job, worked_on=days_ago[1])
    assert not obstacles(client, job, inspected_on=days_ago[0])
    pages.inspect(client, job, inspected_on=days_ago[1])
    accept_and_seal(client, job, "more than 90 days before issue")


def attach(client, job, kind, example, **typed):
    client.force_login(job.examiner)
    shown = client.get(f"/jobs/{job.pk}/analyses/new/{kind}/", {"example": example})
    assert press(client, shown, "attach", typed).status_code == 302


def test_an_adverse_analysis_needs_a_reason_and_an_outdated_one_blocks(client, world):
    adverse, outdated = inspected(world), inspected(world)
    for job in (adverse, outdated):
        attach(client, job, "driveline", "", yoke_mass_kg="6", bearing_stiffness_n_per_mm="900")
    accept_and_seal(client, adverse, "natural frequency")
    pages.rebuild(outdated, layouts.one_shaft())
    assert "is out of date" in obstacles(client, outdated)["elsewhere"]


def test_a_manufacturers_figure_is_listed_with_its_document(client, world):
    job = inspected(world, proposed=LONG)
    assert not obstacles(client, job, manufacturer_uploads=pages.photo("guide-4.jpg"))
    pages.sign(client, job)
    (reliance,) = read_snapshot(job.records.get()).reliances
    assert (reliance.where, reliance.documents) == ("Shaft 2", ["guide-4.jpg"])


def test_sample_figures_are_certified_only_in_the_demo(client, world):
    def without_sources(data):
        for part in (*data["runs"][0]["shafts"], *data["runs"][0]["joints"]):
            del part["rating_source"]

    own = altered(OLD, without_sources)
    entry = entry_from(own)
    entry.values["powertrain.engine_speed_rpm-sample"] = entry.values["powertrain.engine_speed_rpm"]
    downloaded = parse_layout(json.loads(layout_download(own, entry, name="layout").content))
    jobs = [inspected(world, proposed=each) for each in (own, OLD, downloaded)]
    assert not any(table(client, job, "fail") for job in jobs)
    User.objects.create_user("someone@example.org", name="Someone")
    assert not obstacles(client, jobs[0])
    assert all("has sample figures" in obstacles(client, job)["elsewhere"] for job in jobs[1:])


@pytest.mark.parametrize(
    "remark", ["H1 pending", "H1", "TBA 2027", "awaiting H1-22", "due 3/2", "0000", "12/01/2027"]
)
def test_a_certificate_still_to_come_blocks_however_it_is_said(client, world, remark):
    job = inspected(world, ["H1"])
    typed = {"changed": "chassis", "codes_chassis": "H1", "certificate_H1": remark}
    refused = pages.send(client, world.modifier, "job-codes", job, **typed, issued_H1="yes")
    assert list(refused.context["form"].errors) == ["certificate_H1"]
    for more in ({"issued_H1": ""}, {"issued_H1": "no", "certificate_H1": "H-7"}):
        pages.send(client, world.modifier, "job-codes", job, **typed | more)
        assert not obstacles(client, job)
        assert "H1 needs its certificate" in pages.sign(client, job).text
    typed |= {"certificate_H1": "VASS H1/0042", "issued_H1": "yes"}
    pages.send(client, world.modifier, "job-codes", job, **typed)
    assert (
        "the certificate number itself"
        in pages.sign(client, job, certificate_number="C1 pending").text
    )
    assert pages.sign(client, job).status_code == 302


def test_an_examiner_names_themselves_only_for_a_code_that_they_hold(client, world):
    job = world.job(State.OTHER_CODES, alone=True)
    typed = {"changed": "chassis", "codes_chassis": "H1", "mine_H1": "on"}
    refused = pages.send(client, world.examiner, "job-codes", job, **typed)
    assert list(refused.context["form"].errors) == ["mine_H1"]
    world.examiner.accreditations.update(codes=["C1", "H1"])
    pages.send(client, world.examiner, "job-codes", job, **typed)
    assert job.other_codes.get().examiner_name == "Sample Examiner, AVE SAMPLE-001"
    shop = member("shop", modifier=True)
    theirs = world.job(State.CONSULT, by=shop)
    assert "I certified" not in pages.page(client, shop.user, "job-codes", theirs).text


@pytest.mark.parametrize(
    ("balanced", "balancing", "state"),
    [
        ("no", "Report 7", State.WORK),
        ("", "Not balanced", State.WORK),
        ("dynamically", "shafts weren’t balanced", State.WORK),
        ("supplied", "Not required", State.WORK),
        ("dynamically", "Balancers, report no. 7: residual unbalance 4 g", State.BOOK),
    ],
)
def test_shafts_must_be_balanced(client, world, balanced, balancing, state):
    job = world.job(State.WORK)
    typed = {"balanced": balanced, "balancing": balancing}
    pages.send(client, world.modifier, "job-work", job, "confirm_work", **typed)
    assert job.state == state


def test_the_manufacturers_route_completes_the_shaft_table_and_is_held_to_it(client, world):
    job = world.job(State.INSPECT, **BY_MANUFACTURER)
    assert "shaft_count" in obstacles(client, job)
    wanted = {name for name in obstacles(client, job, shaft_count="2") if name.startswith("table_")}
    assert {"table_max_rpm", "table_1_tube", "table_2_length_mm", "table_2_joint_type"} <= wanted

    job = inspected(world, **BY_MANUFACTURER)
    # 1.21e8 × √(89² + 85.7²) ÷ 1325² × 0.8 = 6812 rpm, of which 75 % is 5109 rpm.
    for typed, status, words in (
        ({"table_max_rpm": "6813"}, "fail", "adjusted critical speed of 6812 rpm"),
        ({"table_max_rpm": "5110"}, "caution", "safe speed of 5109 rpm"),
        ({"table_max_rpm": "5109", "table_max_torque_nm": "9001"}, "fail", "rating of 9000 N·m"),
        ({"table_max_torque_nm": "9000", "table_1_bearing_rating_nm": "8999"}, "fail", "8999 N·m"),
    ):
        assert obstacles(client, job, **typed)
        assert words in table(client, job, status)[0].message
    assert not obstacles(client, job, table_max_torque_nm="5040", table_1_bearing_rating_nm="9 kNm")
    pages.sign(client, job)
    (row,) = read_snapshot(job.records.get()).shaft_table.shafts
    assert (row.length_mm, round(row.safe_rpm)) == (1325, 5109)


@pytest.mark.parametrize(
    ("before", "is_asked"),
    [
        (joint(2, x_mm=4422), True),
        (joint(2, x_mm=4423), False),
        (layouts.one_shaft(), True),
        (shaft(1, outside_diameter_mm=76), True),
        (joint(2, x_mm=4460), False),
    ],
)
def test_a_new_or_longer_shaft_is_asked_about_whatever_was_declared(
    client, world, before, is_asked
):
    job = world.job(State.INSPECT, kind_of_work="shorten", before=before)
    shown = pages.page(client, world.examiner, "job-inspect", job)
    assert ('name="installation-6" value="na"' not in shown.text) == is_asked
    assert shown.text.count("Conditions checked: unladen and laden. Not entered: bump and") == 2


@pytest.mark.parametrize("before", [layouts.two_shafts(), None])
def test_joint_life_is_compared_with_the_old_layout_if_there_is_one(client, world, before):
    job = world.job(State.INSPECT, before=before, proposed=layouts.two_shafts(joint_b_mm=335))
    shown = pages.page(client, world.examiner, "job-inspect", job)
    assert ("Joint life" in shown.text) == bool(before)
