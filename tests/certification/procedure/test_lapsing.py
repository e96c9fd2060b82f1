"""What the examiner answered, accepted or confirmed holds only for what they were shown."""

import pytest
from django.urls import reverse

from certification.models import State
from certification.procedure import checklist
from certification.procedure.dossier import Dossier
from certification.procedure.evidence import add_evidence, remove_evidence
from certification.procedure.gates import reason_field
from certification.procedure.layouts import save_layout
from certification.procedure.transitions import Blocked, blockers
from certification.procedure.vehicles import update_vehicle
from certification.records.reading import load_snapshot
from certification.samples import layouts
from certification.uploads import Upload
from tests.jobs import BY_MANUFACTURER, ROUTE, VEHICLE, altered, post

INSTALLATION = [f"installation-{number}" for number in range(1, 6)]


def build(walk, layout):
    actor = walk.examiner.user
    save_layout(job=walk.job, actor=actor, role="as_built", layout=layout, seen_version=None)


def register(walk, **details):
    update_vehicle(
        vehicle=walk.job.vehicle, actor=walk.modifier, seen_version=None, details=details
    )
    walk.job.refresh_from_db()


def upload(walk, kind, content=b"sample"):
    file = Upload(name="sample.jpg", media_type="image/jpeg", content=content, preview=content)
    add_evidence(job=walk.job, actor=walk.modifier, kind=kind, uploads=[file])


def lapsed(job):
    return [item.question.key for item in checklist.items(Dossier(job)) if item.lapsed_answer]


def blocking(walk):
    return [each.message for each in blockers(Dossier(walk.job), walk.examiner.user, "issue")]


def weaker_joint(data):
    data["runs"][0]["joints"][0]["torque_rating_nm"] = 6000


# name: (the job's options, the change, the answers that lapse)
CHANGES = {
    "a part": (
        {},
        lambda walk: build(walk, altered(layouts.two_shafts(), weaker_joint)),
        ["installation-2", "compliance-1"],
    ),
    "the route": (
        {"manufacturer_document": "Sample guide"},
        lambda walk: walk.record("Route", within_manufacturer_specification=True),
        ["modification-criteria-1"],
    ),
    "the kind of work": (
        {},
        lambda walk: walk.record("Route", kind_of_work="longer_tube"),
        ["installation-6"],
    ),
    "the manufacturer's document": (
        BY_MANUFACTURER,
        lambda walk: upload(walk, "manufacturer"),
        ["modification-criteria-1", *INSTALLATION, "compliance-1"],
    ),
    "another code": (
        {"vehicle": {"advanced_braking": "EBS"}},
        lambda walk: walk.declare({"H1": ("", "")}),
        ["advanced-braking-1", "compliance-3"],
    ),
    "photos of the work": ({}, lambda walk: upload(walk, "work"), ["compliance-2"]),
    "the balancing": ({}, lambda walk: walk.record("Work", balancing="Other"), ["compliance-2"]),
    "the VIN": (
        {},
        lambda walk: register(walk, vin="SAMPLE99999999999"),
        [question.key for question in checklist.QUESTIONS],
    ),
    "the registration": ({}, lambda walk: register(walk, registration="NEW1"), []),
    "a photo of the plate": ({}, lambda walk: upload(walk, "plate"), []),
}


@pytest.mark.parametrize("name", CHANGES)
def test_an_answer_lapses_with_its_evidence(world, name):
    options, change, expected = CHANGES[name]
    walk = world.walk(**options)
    job = walk.to(State.ISSUE)
    change(walk)
    assert lapsed(job) == expected
    if expected:
        with pytest.raises(Blocked, match="again: its evidence has changed"):
            walk.move(world.examiner, "pass_inspection")
        walk.inspect()
    walk.move(world.examiner, "pass_inspection")


def test_the_inspection_page_says_what_changed_and_asks_again(client, world):
    walk = world.walk()
    job = walk.to(State.ISSUE)
    walk.record("Work", balancing="Another report")
    client.force_login(world.examiner)
    page = client.get(reverse("job-inspect", args=[job.pk]))
    assert "was passed: the record of the work." in page.text
    assert page.text.count("changed since this was answered Yes") == 1
    form = page.context["form"]
    assert (form["compliance-2"].value(), form["compliance-3"].value()) == ("", "yes")


def test_a_tick_beside_one_revision_does_not_confirm_the_next(client, world):
    walk = world.walk()
    job = walk.to(State.INSPECT)
    build(walk, layouts.one_shaft())
    for shown_beside, confirmed in ((1, None), (2, Dossier(job).as_built.revision)):
        post(client, world.examiner, "job-inspect", job, layout_matches=shown_beside)
        assert Dossier(job).inspection.confirmed_layout == confirmed


def test_a_reason_typed_on_the_page_accepts_its_own_caution_only(client, world):
    job = world.job(State.INSPECT, proposed=layouts.two_shafts(joint_b_mm=335))
    first, second = Dossier(job).cautions
    post(client, world.examiner, "job-inspect", job, **{reason_field(second): "Sample"})
    assert [Dossier(job).reason_for(each) for each in (first, second)] == ["", "Sample"]


def test_a_certificate_seen_at_the_inspection_cannot_be_swapped_or_taken_away(world):
    walk = world.walk()
    walk.declare({"H1": ("Sample", "H-1"), "F1": ("Sample", "TBA")})
    upload(walk, "certificate")
    job = walk.to(State.ISSUE)
    walk.declare({"H1": ("Sample", "H-1"), "F1": ("Sample", "F-1")})
    assert blocking(walk) == []
    walk.declare({"H1": ("Sample", "H-2"), "F1": ("Sample", "F-1")})
    remove_evidence(job=job, actor=world.modifier, seen_version=None, files=[job.evidence.get()])
    (message,) = blocking(walk)
    assert "the certificate under code H1, the file sample.jpg." in message


def test_the_signer_is_shown_the_certificates_that_they_rely_on(client, world):
    walk = world.walk()
    walk.declare({"H1": ("Sample", "H-77")})
    job = walk.to(State.ISSUE)
    client.force_login(world.examiner)
    assert "certificate H-77" in client.get(reverse("job-issue", args=[job.pk])).text


def test_any_edit_of_a_passed_inspection_reopens_it(world):
    walk = world.walk()
    walk.to(State.ISSUE)
    walk.inspect()
    assert blocking(walk) == []
    walk.inspect(clearance_mm=30.0)
    assert blocking(walk) == ["The inspection has not been passed."]


def test_findings_that_no_longer_apply_are_not_sealed(client, world):
    walk = world.walk(vehicle={"dangerous_goods": True})
    job = walk.to(State.INSPECT)
    walk.inspect(brackets_adequate="no", bushes_unloaded="no", guards_fitted="no")
    build(walk, layouts.one_shaft())
    register(walk, dangerous_goods=False)
    hidden = {"road_test_speeds": "on", "prototype_reference": "Sample 1"}
    for result, kept in (("prototype", (False, "Sample 1")), ("passed", (True, ""))):
        post(client, world.examiner, "job-inspect", job, road_test=result, **hidden)
        found = Dossier(job).inspection
        assert (found.road_test_speeds, found.prototype_reference) == kept
    assert (found.brackets_adequate, found.bushes_unloaded, found.guards_fitted) == ("", "", "")


def test_the_history_keeps_an_answer_or_a_reason_that_was_changed(world):
    walk = world.walk(proposed=layouts.two_shafts(joint_b_mm=335))
    job = walk.to(State.INSPECT)
    walk.inspect(answers={"compliance-2": "no"})
    walk.inspect(answers={"compliance-2": "yes"}, caution_reasons={})
    first, second = [event.note for event in job.events.all()][-2:]
    assert "Compliance 2: No" in first
    assert "Reason: Sample reason" in first
    assert "Least clearance to the chassis (mm): 35" in first
    assert "Compliance 2: Yes" in second
    assert second.count("No longer accepted") == 2


@pytest.mark.parametrize(("by_manufacturer", "relied_on"), [(True, "Sample guide"), (False, "")])
def test_the_manufacturers_document_is_relied_on_only_on_its_route(
    world, by_manufacturer, relied_on
):
    snapshot = load_snapshot(
        world.record(
            within_manufacturer_specification=by_manufacturer, manufacturer_document="Sample guide"
        )
    )
    assert snapshot["job"]["manufacturer_document"] == relied_on
    assert "".join(each["detail"] for each in snapshot["standards"][1:]) == relied_on


def test_an_untouched_description_follows_what_was_built(client, world):
    walk = world.walk(description="")
    job = walk.to(State.WORK)
    post(client, world.modifier, "job-work", job, description="Driveline redesigned: 2 shafts.")
    walk.to(State.INSPECT)
    build(walk, layouts.one_shaft())
    snapshot = load_snapshot(walk.to(State.ISSUED).records.get())
    assert snapshot["job"]["description"] == "Driveline redesigned: 1 shaft."


def test_only_photos_of_the_work_count_towards_workmanship(world):
    walk = world.walk()
    for kind in ("manufacturer", "certificate", "work", "inspection", "plate"):
        upload(walk, kind)
    (item,) = [i for i in checklist.items(Dossier(walk.job)) if i.question.key == "compliance-2"]
    assert item.support.evidence[0].text == "Photos on file: 2."


def test_a_new_job_that_rewrites_a_registered_vehicle_says_so(client, world):
    vehicle = {"vin": VEHICLE["vin"], "guards_originally_fitted": True}
    earlier = world.job(State.WORK, vehicle=vehicle)
    client.force_login(world.modifier)
    page = client.post(reverse("job-new"), ROUTE | VEHICLE, follow=True)
    assert "Guards originally fitted: no" in page.text
    assert page.context["job"].state == State.CONSULT
    assert earlier.events.filter(note__contains="Guards originally fitted: no").exists()


def test_every_kind_of_edit_is_a_new_version_with_a_line_of_history(world):
    walk = world.walk()
    job = walk.to(State.INSPECT)
    for edit, words in (
        (lambda: build(walk, layouts.one_shaft()), "as-built layout, revision 2"),
        (lambda: walk.declare({"H1": ("", "")}), "H1: examiner to come, certificate to come"),
        (walk.inspect, "Recorded inspection 1"),
    ):
        version = job.version
        edit()
        event = job.events.last()
        assert job.version == event.version == version + 1
        assert words in event.summary + event.note
    assert job.inspections.get().examiner_name == str(world.examiner)
    assert Dossier(job).has_centre_bearing is False


def test_the_checklist_shows_what_was_declared(world):
    def shown(job):
        return [
            line.text for item in checklist.items(Dossier(job)) for line in item.support.evidence
        ]

    walk = world.walk()
    assert {
        "Declared at step 1: no tube is sleeved and rejoined.",
        "Photos on file: none.",
        "Balancing: Sample balancing report 1",
        "No other change is declared.",
    } <= set(shown(walk.to(State.INSPECT)))
    walk.declare({"F1": ("Sample", "F-1"), "H1": ("Sample", "TBA")})
    assert shown(walk.job)[-2:] == ["Code F1: certificate F-1.", "Code H1: no certificate yet."]
