"""What the documents print of a job measured by hand, with two examiners and doubts to accept."""

import re

import pytest

from calculations.layout import parse_layout
from certification.documents.rendering import KINDS, render_html
from certification.models import EvidenceKind, State
from certification.procedure import checklist
from certification.procedure.dossier import Dossier
from certification.procedure.evidence import add_evidence
from certification.procedure.fingerprint import changed_since_inspection
from certification.procedure.snapshot import take_snapshot
from certification.samples.people import add_people
from certification.uploads import Upload
from tests.calculations.design import truck
from tests.certification.documents import fleet
from tests.certification.documents.snapshots import words
from tests.certification.procedure.test_cross_checks import attach
from tests.factories import World, member

pytestmark = pytest.mark.django_db


def measured_truck(changes):
    data = truck.layout(changes).to_json()
    data["powertrain"] |= {"engine_torque_nm": 1400, "low_gear_ratio": 9}
    data["powertrain"]["manufacturer_max_torque_nm"] = 10500
    data["manufacturer_reference"] = fleet.GUIDE
    (run,) = data["runs"]
    for part in (*run["joints"], *run["shafts"]):
        part |= {"torque_rating_nm": 11000, "rating_source": "Parts catalogue, page 31"}
    run["shafts"][0]["bearing_matches_shaft_series"] = True
    return parse_layout(data)


@pytest.fixture
def snapshot(client):
    """A stretch of 192 mm with no H code. One examiner inspects it, and another signs."""
    world = World()
    phone = {"r0-s1-length_mm": "1500", "r0-s1-reading-phone": "6.90;-5.50;6.2;falls"}
    walk = world.walk(before=measured_truck({}), proposed=measured_truck(phone))
    guide = Upload("guide.pdf", b"%PDF-1.7", "application/pdf", None)
    add_evidence(
        job=walk.job, actor=world.modifier, kind=EvidenceKind.MANUFACTURER, uploads=[guide]
    )
    job = walk.to(State.INSPECT)
    walk.inspect(measured={"r0-s1-length_mm": "1496"})
    attach(client, job, "driveline", "", yoke_mass_kg="6", bearing_stiffness_n_per_mm="900")
    walk.inspect(clearance_1_2=12.7)
    job.examiner = member("colleague", organisation=world.practice, examiner=True).user
    type(job).objects.update(examiner=job.examiner)
    return take_snapshot(job=job)


def test_the_report_prints_how_the_job_was_measured_and_what_was_accepted(snapshot):
    first, rest = words(render_html("report", snapshot)).split("Before and after")
    for expected in (
        "with 2 cautions accepted",
        "The laden figures are worked out from the unladen readings",
        "The inter-axle shaft was not measured or checked",
        # 1496 mm less 51½ in, along a slope of 5.7°
        "The axle moved 187 mm, but no H code is declared. Examiner’s reason: Sample reason",
        f"maximum torque of 10500 N·m. Source: {fleet.GUIDE}; guide.pdf.",
    ):
        assert expected in first
    assert re.search("natural frequency[^:]* Examiner’s reason: Sample reason", first)
    assert first.count("natural frequency") == 1
    assert re.search(r"\d,\d{3}", str(snapshot.analyses[0]["tables"]))
    assert not re.search(r"\d,\d{3}", first + rest)
    shapes = re.compile(r' (?:d|points)="[^"]*"')
    drawn = shapes.findall(snapshot.analyses[0]["figures"][0]["svg"])
    assert drawn and set(drawn) <= set(shapes.findall(render_html("report", snapshot)))
    for expected in (
        "Least clearance to the chassis (mm) Not recorded 35 Not recorded 12.7",
        "Yokes phased as designed — Yes — Yes",
        "Shaft 2 length 1500 mm 1496 mm: 4 mm from the design",
    ):
        assert expected in rest
    assert re.search(r"Angle, unladen( [\d.]+°){4} Angle, laden( [\d.]+°\*){4}", rest)
    _, before, after, unread = re.split("(?:Readings|Not measured) (?:before|after) the work", rest)
    assert "Length 51 1/2 in Tape Slope 6.2°, falls to the rear Inclinometer" in before
    assert "Shaft 2 Length 1496 mm Tape" in after
    assert "Slope" not in after
    assert "Shaft 2 Slope 6.2°, falls to the rear From the design" in unread
    assert "Pinion Slope 2.5°, falls to the rear Carried from before the work" in unread

    for kind in KINDS:
        text = words(render_html(kind, snapshot))
        assert "Certified by Sample colleague" in text
        assert "Inspected by Sample Examiner (AVE SAMPLE-001)" in text


def test_renaming_the_shafts_lapses_nothing_that_was_answered(monkeypatch):
    cast = add_people()
    with monkeypatch.context() as earlier:
        for module in ("dossier", "features", "doubtful_figures"):
            name = f"certification.procedure.{module}.shaft_label"
            earlier.setattr(name, lambda _, run, shaft: f"Shaft {4 * run + shaft + 1}")
        earlier.setattr(checklist, "places", lambda _, findings: findings[0].where)
        job = fleet.start("tanker", by=cast.modifier, examiner=cast.examiner).to(State.ISSUE)
    dossier = Dossier(job)
    assert dossier.shafts[-1].label == "Run 2, shaft 1 (F–G)"
    assert all(item.is_answered for item in checklist.items(dossier))
    assert [bool(dossier.reason_for(each)) for each in dossier.cautions] == [True, True]
    assert changed_since_inspection(dossier) == []


def test_two_examiners_of_one_name_are_told_apart_by_their_numbers():
    job = World().job()
    own = take_snapshot(job=job)
    assert "Inspected by" not in render_html("certificate", own)
    namesake = own.examiner.model_copy(update={"ave_number": "SAMPLE-002"})
    text = words(render_html("certificate", own.model_copy(update={"examiner": namesake})))
    assert "Inspected by Sample Examiner (AVE SAMPLE-001)" in text
