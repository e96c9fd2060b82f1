"""Analyses on a job, from their forms to the sealed record."""

import json
import math

import pytest
from django.urls import reverse
from pytest import approx

from calculations.c1 import check
from calculations.vibration.driveline.mountings import parse_mountings
from calculations.vibration.driveline.report import driveline_report
from calculations.vibration.model import STEEL
from calculations.web.analyses.views import TOOLS
from certification.models import LayoutRole, State
from certification.procedure.analyses import half_shaft_torque_nm, standings
from certification.procedure.attaching import MAX_ANALYSES, analyses_snapshot, attach_analysis
from certification.procedure.dossier import CheckedLayout, Dossier
from certification.procedure.editing import Refused
from certification.procedure.layouts import save_layout
from certification.procedure.transitions import Blocked
from certification.records.files import read_stored
from certification.samples import layouts
from tests.calculations.vibration import finite_elements
from tests.certification.documents.snapshots import prose
from tests.designer import fields_in, press
from tests.factories import World
from tests.jobs import altered

pytestmark = pytest.mark.django_db

MOUNTINGS = {"yoke_mass_kg": "6", "bearing_stiffness_n_per_mm": "900"}


@pytest.fixture
def world(client):
    world = World()
    client.force_login(world.modifier)
    return world


def opened(client, job, kind, example=""):
    return client.get(reverse("job-analysis-new", args=[job.pk, kind]), {"example": example})


def attach(client, job, kind, example="", typed=None):
    response = press(client, opened(client, job, kind, example), "attach", typed)
    assert response.status_code == 302, response.context["form"].errors
    return response.url


def propose(world, job, layout):
    role = LayoutRole.PROPOSED
    save_layout(job=job, actor=world.modifier, role=role, layout=layout, seen_version=None)


def text_of(client, route, job):
    return client.get(reverse(route, args=[job.pk])).content.decode()


def with_more_torque(layout):
    return altered(layout, lambda data: data["powertrain"].update(engine_torque_nm=1000))


def pinned_hz(run_mm, shear=True):
    """The sample's one shaft, by finite elements."""
    segment = {
        "length_mm": math.hypot(run_mm, 135),
        "outside_diameter_mm": 89,
        "inside_diameter_mm": 85.7,
    }
    model = {"material": STEEL.model_dump(), "ends": ["pinned", "pinned"], "segments": [segment]}
    return finite_elements.solve(model | {"shear": shear}, 1, 16)[0][0]


def test_every_kind_reaches_the_sealed_record_and_its_annex(client, world):
    walk = world.walk()
    attach(client, walk.job, "driveline", typed=MOUNTINGS)
    attach(client, walk.job, "modes", "propshaft", {"title": "<b>Free</b> & hung"})
    attach(client, walk.job, "resonance", "propshaft")
    address = attach(client, walk.job, "axle", "tractor")
    record = walk.to(State.ISSUED).records.get()

    driveline, modes, resonance, axle = json.loads(read_stored(record.snapshot_sha256))["analyses"]
    assert (driveline["basis"], driveline["outdated"]) == ("as-built layout, revision 1", "")
    assert modes["results"]["frequencies_hz"][0] == approx(172.116, rel=1e-5)
    assert len(resonance["inputs"]["frequency_hz"]) == 641
    assert axle["results"]["life_hours"] == approx(587.802, rel=1e-5)
    assert axle["attached_by"] == str(world.modifier)

    report = read_stored(record.files.get(name="report").sha256)
    annex = prose(report).partition("supporting analyses")[2]
    for expected in (
        "Campbell diagram",
        "<b>Free</b> & hung",
        "172.116",
        "Measured beside predicted",
        "Axle shaft strength (from a sample)",
        "Life (Miner)",
        "588 h",
    ):
        assert expected in annex
    closed = client.get(address).content.decode()
    assert ("588 h" in closed, "Save changes" in closed) == (True, False)


def test_an_analysis_of_another_torque_cannot_be_sealed(client, world):
    walk = world.walk()
    attach(client, walk.job, "axle", "tractor")
    propose(world, walk.job, with_more_torque(layouts.two_shafts()))
    with pytest.raises(Blocked, match=r"out of date.*now comes to 13,320 N·m"):
        walk.to(State.ISSUED)


def test_a_power_take_off_does_not_set_the_half_shafts_torque():
    def add_pto(data):
        pto = {"name": "Pump", "driven_by": 0, "ends_at": "pto", "to_sprung_axle": False}
        data["runs"].append(data["runs"][0] | pto | {"torque_ratio": 0.1})

    layout = altered(layouts.two_shafts(), add_pto)
    # 700 N·m × 7.2 × 3.7, shared by two
    assert half_shaft_torque_nm(CheckedLayout(None, layout, check(layout))) == 9324


def test_a_routine_job_is_not_troubled_by_them(client, world):
    job = world.job(State.ISSUE)
    client.force_login(world.examiner)
    for route in ("job-inspect", "job-issue"):
        assert "Supporting analyses" not in text_of(client, route, job)


def test_the_examiner_is_told_where_to_listen_and_what_will_be_signed(client, world):
    walk = world.walk()
    attach(client, walk.job, "driveline", typed=MOUNTINGS)
    job = walk.to(State.ISSUE)
    client.force_login(world.examiner)
    for route in ("job-inspect", "job-issue"):
        assert "On the road test, listen at" in text_of(client, route, job)


def test_the_driveline_follows_the_layout(client, world):
    job = world.walk(proposed=layouts.one_shaft()).job
    attach(client, job, "driveline", typed={"yoke_mass_kg": "6"})
    [before] = analyses_snapshot(job)
    propose(
        world,
        job,
        altered(layouts.one_shaft(), lambda data: data["runs"][0]["joints"][1].update(x_mm=3700)),
    )
    [after] = analyses_snapshot(job)
    old_hz, new_hz = (each["results"]["runs"][0]["frequencies_hz"][0] for each in (before, after))
    assert (old_hz, new_hz) == approx((pinned_hz(1320), pinned_hz(1620)))
    assert (after["basis"], after["outdated"]) == ("proposed layout, revision 2", "")


@pytest.mark.parametrize("material", ["steel", "aluminium"])
def test_a_driveline_saved_without_shear_gains_it_says_so_and_is_not_out_of_date(
    client, world, material
):
    layout = altered(
        layouts.one_shaft(), lambda data: data["runs"][0]["shafts"][0].update(material=material)
    )
    job = world.walk(proposed=layout).job
    alloy = {"youngs_modulus_gpa": 70, "density_kg_m3": 2700}
    mountings = parse_mountings({"yoke_mass_kg": 6, "other_material": alloy})
    report = driveline_report(layout, check(layout), mountings)
    del report.inputs["shear"]
    saved = attach_analysis(
        job=job, actor=world.modifier, seen_version=None, title="Old", report=report
    )
    [now] = analyses_snapshot(job)
    assert (now["outdated"], "saved without it" in now["warnings"][-1]) == ("", True)
    if material == "steel":
        assert now["results"]["runs"][0]["frequencies_hz"][0] == approx(pinned_hz(1320))
        assert f"was then {pinned_hz(1320, shear=False):.1f} Hz" in now["warnings"][-1]
    else:
        assert "No shear modulus was given" in now["warnings"][0]
    press(client, client.get(reverse("job-analysis", args=[job.pk, saved.pk])), "attach")
    assert "saved without it" not in " ".join(analyses_snapshot(job)[0]["warnings"])


def test_another_number_of_shafts_outdates_the_driveline_until_it_is_saved_again(client, world):
    job = world.walk().job
    address = attach(client, job, "driveline", typed=MOUNTINGS)
    propose(world, job, layouts.five_shafts())
    assert "Out of date" in text_of(client, "job-analyses", job)
    page = client.get(address)
    assert b"The number of shafts changed" in page.content
    assert press(client, page, "attach").status_code == 302
    assert [each["outdated"] for each in analyses_snapshot(job)] == [""]


@pytest.mark.parametrize(
    ("first", "second", "typed", "cause"),
    [
        (layouts.one_shaft, layouts.two_shafts, {"yoke_mass_kg": "6"}, "its stiffness is needed"),
        (
            layouts.two_shafts,
            layouts.one_shaft,
            MOUNTINGS | {"joints-rows": 1, "joints-0-joint": "1:C", "joints-0-mass_kg": "9"},
            "has no joint C",
        ),
    ],
)
def test_a_driveline_that_no_longer_fits_gives_no_figures(
    client, world, first, second, typed, cause
):
    job = world.walk(proposed=first()).job
    address = attach(client, job, "driveline", typed=typed)
    propose(world, job, second())
    [stale] = analyses_snapshot(job)
    assert (stale["results"], stale["tables"], cause in stale["outdated"]) == ({}, [], True)
    assert cause in client.get(address).content.decode()


def test_an_axle_starts_from_the_jobs_torque_and_is_outdated_when_that_changes(client, world):
    job = world.walk().job
    # 700 N·m × 7.2 × 3.7, shared by two half shafts.
    assert fields_in(opened(client, job, "axle"))["duties-0-torque_nm"] == "9324"
    address = attach(client, job, "axle", "truck")
    propose(world, job, layouts.two_shafts(joint_b_mm=323.5))
    assert analyses_snapshot(job)[0]["outdated"] == ""
    propose(world, job, with_more_torque(layouts.two_shafts()))
    assert (
        "13,320 N·m in each half shaft. It was 9,324 N·m" in analyses_snapshot(job)[0]["outdated"]
    )
    press(client, client.get(address), "attach", {"duties-0-torque_nm": "13320"})
    [again] = analyses_snapshot(job)
    assert (again["outdated"], again["results"]["duties"][0]["torque_nm"]) == ("", 13_320)


def test_an_axle_checked_before_there_was_a_layout_is_outdated_by_one(client, world):
    job = world.walk(proposed=None).job
    attach(client, job, "axle", "truck")
    assert b"the job has none yet" in opened(client, job, "driveline").content
    propose(world, job, layouts.two_shafts())
    assert "It was not known" in analyses_snapshot(job)[0]["outdated"]


def test_an_analysis_that_fails_or_meets_the_running_speed_is_adverse(client, world):
    job = world.walk().job
    attach(client, job, "driveline", typed=MOUNTINGS | {"bearing_stiffness_n_per_mm": "1e6"})
    attach(client, job, "driveline", typed=MOUNTINGS | {"bearing_stiffness_n_per_mm": "100"})
    attach(client, job, "axle", "truck")
    attach(client, job, "axle", "truck", {"sections-0-diameter_mm": "25"})
    attach(client, job, "modes", "propshaft")
    attach(client, job, "modes", "propshaft", {"segments-0-length_mm": "4000"})
    attach(client, job, "resonance", "propshaft")
    found = [each.adverse for each in standings(Dossier(job))]
    assert list(map(bool, found)) == [False, True, False, True, False, True, False]
    assert "within its design speed" in found[1]


def test_a_resonance_test_is_compared_with_the_newest_prediction(client, world):
    job = world.walk(proposed=layouts.one_shaft()).job
    attach(client, job, "modes", "propshaft")
    assert fields_in(opened(client, job, "resonance"))["predicted_hz"].startswith("172.12 561.21")
    attach(client, job, "driveline", typed={"yoke_mass_kg": "6"})
    first_hz = float(fields_in(opened(client, job, "resonance"))["predicted_hz"].split()[0])
    assert first_hz == approx(pinned_hz(1320), rel=1e-4)


def test_an_attached_response_opens_again_without_its_file(client, world):
    job = world.walk().job
    address = attach(client, job, "resonance", "propshaft")
    press(client, client.get(address), "attach", {"predicted_hz": "180"})
    [saved] = analyses_snapshot(job)
    assert saved["results"]["comparison"][0] == approx(
        {"measured_hz": 181, "predicted_hz": 180}, rel=1e-3
    )


def test_faulty_input_attaches_nothing(client, world):
    job = world.walk().job
    page = press(
        client, opened(client, job, "axle", "truck"), "attach", {"duties-0-time_share": "1"}
    )
    assert b"they sum to 1.98" in page.content
    assert not job.analyses.exists()


def test_a_second_click_or_an_old_page_saves_nothing_and_keeps_what_was_typed(client, world):
    job = world.walk().job
    page = opened(client, job, "driveline")
    assert press(client, page, "attach", MOUNTINGS).status_code == 302
    refused = press(client, page, "attach", MOUNTINGS | {"yoke_mass_kg": "7"})
    assert (job.analyses.count(), fields_in(refused)["yoke_mass_kg"]) == (1, "7")
    assert refused.context["conflict"]


def test_removing_one_is_in_the_history(client, world):
    job = world.walk().job
    attach(client, job, "modes", "propshaft", {"title": "Trial"})
    job.refresh_from_db()
    address = reverse("job-analysis-remove", args=[job.pk, job.analyses.get().pk])
    client.post(address, {"version": job.version - 1})
    assert job.analyses.exists()
    client.post(address, {"version": job.version})
    assert not job.analyses.exists()
    assert job.events.last().summary == "Removed the analysis “Trial”"


def test_a_closed_job_keeps_its_analyses_as_they_are(client, world):
    walk = world.walk()
    page = client.get(attach(client, walk.job, "modes", "propshaft"))
    walk.job.refresh_from_db()
    walk.move(world.modifier, "cancel", "Sample reason")
    job, analysis = walk.job, walk.job.analyses.get()
    job.refresh_from_db()
    refused = press(client, page, "attach", {"version": job.version, "title": "Changed"})
    assert b"This job is closed" in refused.content
    client.post(
        reverse("job-analysis-remove", args=[job.pk, analysis.pk]), {"version": job.version}
    )
    assert job.analyses.get().title == analysis.title


def test_an_analysis_is_reached_only_through_its_own_job(client, world):
    job, other = world.walk().job, world.walk().job
    attach(client, job, "modes", "propshaft")
    address = reverse("job-analysis", args=[other.pk, job.analyses.get().pk])
    assert client.get(address).status_code == 404


def test_a_job_holds_a_limited_number(world):
    job, tool = world.walk().job, TOOLS["modes"]
    report = tool.calculate(tool.examples["propshaft"].data() | {"count": 1})
    saving = {
        "job": job,
        "actor": world.modifier,
        "seen_version": None,
        "title": "One",
        "report": report,
    }
    attached = [attach_analysis(**saving) for _ in range(MAX_ANALYSES)]
    with pytest.raises(Refused, match="can hold 12 analyses"):
        attach_analysis(**saving)
    attach_analysis(**saving, replacing=attached[0])
    assert job.analyses.count() == MAX_ANALYSES
