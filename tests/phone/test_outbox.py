"""Photos and forms on a phone whose signal comes and goes, in Chromium."""

from playwright.sync_api import expect

from certification.models import Modification, State
from certification.procedure.recording import record_details
from tests.browser import sign_in
from tests.journeys import paperwork
from tests.journeys.person import PATIENCE_MS, Person
from tests.phone.relay import Relay, never, to


def test_photos_go_at_once_and_survive_a_dropped_connection(world, phone, photos):
    job = world.job(State.INSPECT, alone=True)
    phone.keep(job)
    phone.person.unfold("Fittings and road test")
    phone.signal.cuts_request = to("/files/")
    phone.photograph("Slip joint", photos[0])
    phone.says("No signal. Not sent yet: 1 file")
    phone.person.look()
    phone.signal.loses_answer, phone.signal.cuts_request = to("/files/"), never
    phone.person.press("Try again")
    phone.until(lambda: "answer" in phone.signal.drops)
    phone.signal.loses_answer = never
    phone.person.attach("Inspection photos", photos[1])
    phone.person.attach("Inspection photos", photos[2])
    expect(
        phone.page.locator(".sending", has_text="Sent").filter(has_not_text="Not")
    ).to_have_count(3, timeout=PATIENCE_MS)
    assert set(phone.signal.drops) == {"request", "answer"}
    kept = job.evidence.filter(kind="inspection")
    assert [(each.caption, each.size_bytes) for each in kept] == [
        (caption, photo.stat().st_size)
        for caption, photo in zip(["Slip joint", "", ""], photos, strict=True)
    ]

    phone.person.press("Remove photo 1.jpg")
    phone.page.get_by_role("dialog").get_by_role("button", name="Remove").click()
    phone.person.type({"Shaft 1 clearance": "35"})
    phone.save("Save for later")
    phone.person.sees("Saved.")
    phone.person.unfold("Fittings and road test")
    expect(phone.page.locator(".photos .file-name")).to_have_text(["Slip joint", "photo 2.jpg"])
    phone.person.look()
    assert [each.file_name for each in kept.all()] == ["photo 0.jpg", "photo 2.jpg"]


def test_a_clash_shows_both_and_loses_neither(world, phone):
    job = world.job(State.WORK)
    phone.keep(job)
    phone.signal.is_up = False
    phone.open(job.get_absolute_url())
    paperwork.record_work(phone.person, "Sample Balancers, report 77")
    phone.save("The work is done")
    phone.person.unfold("Fittings and road test")
    phone.person.type({"Shaft 1 clearance": "35"})
    phone.save("Save the inspection")
    phone.says("No signal. Not sent yet: 2 forms.")
    expect(phone.page.get_by_label("Shaft 1 clearance")).to_have_value("35")
    theirs = {"balancing": "Report 78", "workshop": "Bay 2"}
    record_details(job=job, actor=world.modifier, seen_version=None, summary="Did", values=theirs)

    phone.regain_signal()
    phone.says("1 needs you")
    phone.person.follow("See why")
    phone.person.follow("Compare")
    row = phone.page.get_by_role("row", name="Balancing")
    expect(row.get_by_role("cell")).to_have_text(["Report 78", "Sample Balancers, report 77"])
    phone.person.look()
    job.refresh_from_db()
    assert (job.balancing, job.state) == ("Report 78", State.WORK)

    phone.person.press("Use my changes")
    phone.person.submit("The work is done")
    phone.until_all_is_sent()
    job.refresh_from_db()
    assert (job.balancing, job.workshop) == ("Sample Balancers, report 77", "Bay 2")
    assert job.inspections.get().clearance_mm == 35
    assert job.events.filter(note__contains="Report 78").exists()


def test_a_new_job_that_is_refused_waits_with_all_behind_it(world, phone, photos):
    phone.signal.is_up = False
    phone.open("/")
    paperwork.describe_vehicle(phone.person, paperwork.TRUCK | {"VIN": "6F5"})
    phone.person.type({"Modifier": "Sample Body Builders"})
    phone.person.answer({"Kind of work": "Shorten", "specification": "Yes"})
    phone.person.attach("Copy of the document", photos[0])
    phone.person.attach("Copy of the document", photos[1])
    phone.save("Start the job")
    phone.person.tick("Nothing else")
    phone.save("Continue")
    phone.photograph("Welds", photos[2])
    phone.says("2 forms and 1 file")

    phone.regain_signal()
    phone.person.follow("See why")
    phone.person.sees("VIN: A VIN has 17 characters and this has 3.")
    assert not Modification.objects.exists()
    phone.person.follow("Open")
    expect(phone.person.field("Make")).to_have_value("Sample")
    phone.started()
    phone.person.type({"VIN": paperwork.TRUCK["VIN"]})
    phone.person.submit("Start the job")
    phone.until_all_is_sent()
    job = Modification.objects.get()
    assert job.state == State.WORK
    assert [each.kind for each in job.evidence.all()] == ["manufacturer", "manufacturer", "work"]


def test_unsent_work_is_its_owners_and_signing_out_clears_it(world, phone):
    job = world.job(State.WORK)
    phone.keep(job)
    phone.signal.is_up = False
    phone.open(job.get_absolute_url())
    phone.person.type({"Balancing": "Sample Balancers, report 77"})
    phone.save("Save for later")
    phone.page.goto("about:blank")

    phone.signal.is_up = True
    phone.sign_in(world.modifier)
    assert {each["user"] for each in phone.held("jobs")} == {str(world.modifier.pk)}
    phone.open(job.get_absolute_url())
    expect(phone.person.field("Balancing")).to_have_value("")
    expect(phone.page.locator(".unsent")).to_be_hidden()

    phone.signal.refuses = to("/work/")
    phone.sign_in(world.examiner)
    phone.says("Not sent yet: 1 form.")
    phone.page.locator(".account-menu summary").click()
    phone.page.get_by_role("button", name="Sign out").click()
    expect(phone.page.get_by_role("dialog")).to_contain_text("1 form not yet sent")
    phone.person.look()
    with phone.page.expect_navigation():
        phone.page.get_by_role("button", name="Sign out and lose it").click()
    assert phone.held("outbox") == phone.held("jobs") == phone.held("state") == []
    job.refresh_from_db()
    assert job.balancing == ""


def test_a_new_jobs_text_outlasts_a_reload_a_refusal_and_the_browsers_error_page(
    world, page, live_server
):
    """As over plain HTTP, where there is no service worker to take the form."""
    signal = Relay(live_server.thread.port)
    sign_in(page, signal, world.examiner)
    examiner, facts = Person(page, "new-job"), paperwork.TRUCK | {"Modifier": "Sample Builders"}

    def submit():
        with page.expect_event("load"):
            examiner.press("Start the job")

    page.goto(f"{signal.url}/jobs/new/")
    examiner.type({"Make": "Sample", "Model": "6x4 tipper"})
    page.reload()
    submit()
    examiner.type(facts)
    examiner.answer({"Kind of work": "Redesign"})
    page.wait_for_load_state("networkidle")  # An icon that is cut off would count as an error.
    signal.is_up = False
    submit()
    assert page.url.startswith("chrome-error:")
    signal.is_up = True
    page.go_back()
    for label, text in facts.items():
        expect(examiner.field(label)).to_have_value(text, timeout=PATIENCE_MS)
    expect(examiner.group("Kind of work").get_by_label("Redesign")).to_be_checked()
    signal.shutdown()
    signal.server_close()
