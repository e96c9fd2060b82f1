"""Whole jobs that are measured, inspected and photographed with no signal, in Chromium."""

from hashlib import sha256

from playwright.sync_api import expect

from certification.models import LayoutRole, Modification, State
from certification.procedure.layouts import current_revision, load
from tests.guided import Guided
from tests.journeys import paperwork
from tests.journeys.person import PATIENCE_MS
from tests.phone.relay import never, to


def check_figures(examiner, verdict):
    examiner.press("Check these figures")
    expect(examiner.main.locator(".verdict")).to_contain_text(verdict, timeout=PATIENCE_MS)


def design_the_stretch(phone):
    """With no solver to ask, the examiner lowers the second bearing by hand."""
    guided = Guided(phone.page)
    guided.screen("Slip joint of shaft 3", {})
    guided.screen("Parts and torque", {}, then="Same parts and torque")
    guided.press("Propose a fix")
    phone.person.sees("needs a signal")
    for title, length, slope in (("Shaft 2, B to C", 900, 1.65), ("Shaft 3, C to D", 1307, 5.4)):
        phone.person.unfold("Go to another part")
        guided.press(title)
        guided.screen(title, {"Length": length, "Slope": slope}, then="Done")
    expect(guided.form.locator(".verdict")).to_contain_text("Pass")
    expect(guided.form.locator(".findings svg").first).to_be_visible()
    phone.submit("Save layout")


def send_over_a_bad_connection(phone):
    signal = phone.signal
    signal.loses_answer = to("/jobs/new/")
    phone.regain_signal()
    phone.until(lambda: "answer" in signal.drops)
    signal.loses_answer, signal.cuts_request = never, to("/files/")
    phone.regain_signal()
    phone.until(lambda: "request" in signal.drops)
    phone.restart()
    signal.cuts_request = never
    phone.open("/")
    phone.until_all_is_sent()


def test_a_stretched_truck_arrives_whole_and_once_and_is_issued(phone, photos):
    phone.make_ready()
    phone.signal.is_up = False
    phone.open("/")
    examiner = phone.person
    paperwork.describe_vehicle(examiner)
    examiner.type({"Modifier": "Sample Body Builders", "Modifier’s address": "3 Sample Street"})
    examiner.answer({"Kind of work": "Redesign", "sleeving": "No", "specification": "No"})
    phone.submit("Start the job")
    guided = Guided(phone.page)
    guided.measure_6x4()
    phone.submit("Save layout")
    guided.screen("Change the wheelbase", {"Move the rear axle by": 900}, then="With another shaft")

    phone.restart()
    examiner = phone.person
    phone.open("/")
    phone.says("Not sent yet: 2 forms.")
    examiner.follow("Sample 6x4 tipper")
    phone.started()
    design_the_stretch(phone)
    examiner.tick("Wheelbase or cross-members")
    examiner.answer({"Under which codes?": "H1", "H1 certificate": "Issued"})
    examiner.type({"H1 examiner": "Sample Chassis, AVE 77", "H1 certificate number": "H-501"})
    examiner.attach("Copies of the certificates", photos[0])
    phone.submit("Continue")
    paperwork.record_work(examiner, "Sample Balancers, report 77")
    phone.photograph("Welds", photos[1])
    phone.submit("The work is done")
    examiner.sees("Kept on this phone, not sent", "Open the as-built layout if any part")
    expect(examiner.main.locator(".walk .is-done")).to_have_count(0)

    paperwork.measure_as_designed(examiner)
    examiner.type({"Shaft 3 slope": 12})
    check_figures(examiner, "Fail")
    examiner.look()
    examiner.type({"Shaft 3 slope": 4.9, "Shaft 3 length": 1309})
    check_figures(examiner, "Pass")
    examiner.sees("2 mm from the design")
    paperwork.look_at_shafts(examiner, 3)
    examiner.answer({"brackets adequate": "Yes", "free of pre-load": "Yes"})
    paperwork.road_test(examiner)
    phone.photograph("Whole driveline", photos[2])
    phone.submit("Save the inspection")
    phone.says("No signal. Not sent yet: 6 forms and 3 files.")
    expect(examiner.field("Shaft 3 length")).to_have_value("1309")
    assert not Modification.objects.exists()

    send_over_a_bad_connection(phone)
    job, examiner = Modification.objects.get(), phone.person
    assert [(each.caption, each.sha256) for each in job.evidence.order_by("pk")] == [
        (caption, sha256(photo.read_bytes()).hexdigest())
        for caption, photo in zip(["", "Welds", "Whole driveline"], photos, strict=True)
    ]
    assert job.layouts.exclude(role=LayoutRole.AS_BUILT).count() == 2
    assert len(load(current_revision(job, LayoutRole.AS_BUILT)).runs[0].shafts) == 3
    inspection = job.inspections.get()
    assert (job.state, inspection.clearance_mm) == (State.INSPECT, 36)
    assert inspection.measured["r0-s2-length_mm"] == "1309"

    phone.open(job.get_absolute_url())
    examiner.press("Take the suggested answers")
    examiner.answer({"seamless tube": "Yes", "workmanship": "Yes", "still meet the ADRs": "Yes"})
    phone.submit("Pass the inspection")
    examiner.type({"Plate position": "Driver’s door pillar"})
    paperwork.sign(examiner)
    examiner.sees("SAMPLE-C-00001 is issued")


def test_a_job_that_was_opened_before_is_checked_against_its_design(world, phone):
    job = world.job(State.INSPECT, alone=True)
    phone.make_ready()
    phone.keep(job)
    phone.signal.is_up = False
    phone.context.set_offline(True)  # As in flight mode, where the browser knows it.
    phone.open(job.get_absolute_url())
    examiner = phone.person
    examiner.type({"Shaft 2 slope": 14})
    examiner.press("Check these figures")
    examiner.sees("The others need this one.")
    paperwork.measure_as_designed(examiner)
    examiner.type({"Shaft 2 slope": 14})
    check_figures(examiner, "Fail")
    phone.submit("Save the inspection")
    phone.says("No signal. Not sent yet: 1 form.")
    phone.context.set_offline(False)
    phone.regain_signal()
    phone.until_all_is_sent()
    phone.open(job.get_absolute_url())
    expect(examiner.main.locator("[data-server-findings] .verdict")).to_contain_text("Fail")
