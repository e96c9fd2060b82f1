"""A sole examiner on a phone certifies a wheelbase stretch, then the same on a second truck."""

from django.urls import reverse
from playwright.sync_api import expect

from certification.models import Modification
from tests.guided import Guided
from tests.journeys import paperwork


def test_a_stretched_truck_and_then_its_twin(world, at_browser, photo, certificate, live_server):
    examiner = at_browser(world.examiner, {"width": 390, "height": 844})
    paperwork.describe_vehicle(examiner)
    examiner.type({"Modifier": "Sample Body Builders", "Modifier’s address": "3 Sample Street"})
    examiner.answer({"Kind of work": "Redesign", "sleeving": "No", "specification": "No"})
    examiner.submit("Start the job")

    examiner.follow("Enter the old layout")
    guided = Guided(examiner.page, examiner.look)
    guided.measure_6x4()
    examiner.submit("Save layout")
    guided.screen("Change the wheelbase", {"Move the rear axle by": 900}, then="With another shaft")
    guided.screen("Slip joint of shaft 3", {})
    guided.screen("Parts and torque", {}, then="Same parts and torque")
    guided.press("Propose a fix")
    guided.press("Apply")
    expect(guided.form.locator(".verdict")).to_contain_text("Pass")
    expect(guided.form.get_by_role("button", name="Open the build sheet")).to_be_visible()
    examiner.submit("Save layout")

    examiner.sees("900 mm", "Open its build sheet")
    expect(examiner.main.get_by_role("checkbox", name="Wheelbase or cross")).to_be_checked()
    examiner.answer({"Under which codes?": "H1"})
    examiner.answer({"H1 certificate": "Issued"})
    examiner.type({"H1 examiner": "Sample Chassis, AVE 77", "H1 certificate number": "H-501"})
    examiner.attach("Copies of the certificates", certificate)
    examiner.submit("Continue")
    paperwork.record_work(examiner, "Sample Balancers, report 77", photo)
    examiner.submit("The work is done")

    expect(examiner.main.get_by_label("I measured this layout myself")).to_have_count(0)
    paperwork.inspect_calculated_layout(examiner, 3)
    examiner.submit("Pass the inspection")
    examiner.type({"Plate position": "Driver’s door pillar"})
    paperwork.sign(examiner)
    examiner.sees("SAMPLE-C-00001 is issued")
    examiner.look()
    effort = examiner.effort()
    assert 0 < effort.typed <= 50
    assert 0 < effort.taps <= 60
    assert effort.screens <= 4

    examiner.follow("Same job, another vehicle")
    examiner.sees("The design is its proposed layout")
    examiner.type({"VIN": "6F5000000MA123457", "Registration": "XV13AB"})
    examiner.submit("Start the job")
    examiner.answer({"H1 certificate": "Issued"})
    examiner.type({"H1 certificate number": "H-502"})
    examiner.submit("Continue")
    paperwork.record_work(examiner, "Sample Balancers, report 78", photo)
    examiner.submit("The work is done")
    paperwork.inspect_calculated_layout(
        examiner, 3, lambda _: examiner.answer({"result": "prototype"}), one_clearance=True
    )
    examiner.submit("Pass the inspection")
    paperwork.sign(examiner)
    examiner.sees("SAMPLE-C-00002 is issued")
    examiner.look()
    effort = examiner.effort()
    assert 0 < effort.typed <= 15
    assert effort.screens <= 4

    report = paperwork.read_pdf(examiner, "report")
    for words in (
        "6F5000000MA123457",
        "H-502",
        "report 78",
        "3 shafts in place of 2",
        "SAMPLE-C-00001",
    ):
        assert words in report
    for words in ("6F5000000MA123456", "H-501", "report 77"):
        assert words not in report

    examiner.page.goto(
        live_server.url + reverse("job-codes", args=[Modification.objects.last().pk])
    )
    expect(examiner.field("H1 certificate number")).to_have_value("H-502")
