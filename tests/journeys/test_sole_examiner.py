"""A sole examiner on a phone certifies a wheelbase stretch, then the same on a second truck."""

from django.urls import reverse
from playwright.sync_api import expect

from certification.models import Modification
from tests.browser import PHONE
from tests.journeys import paperwork

FALLS = "Falls to the rear"


def test_a_stretched_truck_and_then_its_twin(world, at_browser, photo, certificate, live_server):
    examiner = at_browser(world.examiner, PHONE)
    paperwork.describe_vehicle(examiner)
    examiner.type({"Modifier": "Sample Body Builders", "Modifier’s address": "3 Sample Street"})
    examiner.answer({"Kind of work": "Redesign", "sleeving": "No", "specification": "No"})
    examiner.submit("Start the job")

    examiner.follow("Enter the old layout")
    measure_tandem(examiner.designer)
    examiner.submit("Save layout")
    examiner.designer.change_wheelbase(900, "With another shaft and bearing")
    for run in examiner.main.get_by_role("checkbox", name="Same parts and torque").all():
        run.check()
    examiner.designer.apply_proposal()
    examiner.designer.expect_verdict("Pass")
    examiner.submit("Save layout")

    examiner.sees("900 mm")
    examiner.tick("Wheelbase or cross-members")
    examiner.answer({"Under which codes?": "H1"})
    examiner.type({"H1 examiner": "Sample Chassis, AVE 77", "H1 certificate number": "H-501"})
    examiner.attach("Copies of the certificates", certificate)
    examiner.submit("Continue")
    examiner.type({"Balancing": "Sample Balancers, report 77"})
    examiner.attach("Photos of the work", photo)
    examiner.submit("The work is done")

    paperwork.inspect_calculated_layout(examiner)
    paperwork.road_test(examiner)
    examiner.submit("Pass the inspection")
    examiner.type({"Plate position": "Driver’s door pillar"})
    paperwork.sign(examiner)
    examiner.sees("SAMPLE-C-00001 is issued")
    examiner.needed_at_most(pages=10, fields=93, clicks=17)

    examiner.follow("Same job, another vehicle")
    examiner.type({"VIN": "6F5000000MA123457", "Registration": "XV13AB"})
    examiner.submit("Start the job")
    examiner.type({"H1 certificate number": "H-502"})
    examiner.submit("Continue")
    examiner.type({"Balancing": "Sample Balancers, report 78"})
    examiner.attach("Photos of the work", photo)
    examiner.submit("The work is done")
    paperwork.inspect_calculated_layout(examiner)
    examiner.answer({"Result": "prototype"})
    examiner.submit("Pass the inspection")
    paperwork.sign(examiner)
    examiner.sees("SAMPLE-C-00002 is issued")
    examiner.look()
    examiner.needed_at_most(pages=6, fields=14, clicks=7)

    report = paperwork.read_pdf(examiner, "report")
    for words in (
        "6F5000000MA123457",
        "H-502",
        "report 78",
        "4 shafts in place of 3",
        "SAMPLE-C-00001",
    ):
        assert words in report
    for words in ("6F5000000MA123456", "H-501", "report 77"):
        assert words not in report

    examiner.page.goto(
        live_server.url + reverse("job-codes", args=[Modification.objects.last().pk])
    )
    expect(examiner.field("H1 certificate number")).to_have_value("H-502")


def measure_tandem(designer):
    designer.press("Tandem")
    designer.press("Tape and inclinometer")
    designer.reading("Chassis", 0.5, FALLS)
    designer.reading("Run 1 Transmission", 3.5, FALLS)
    designer.type(
        {
            "Run 1 Joint A Distance": 1900,
            "Run 1 Joint A Drop": 280,
            "Run 1 Shaft 1 Length": 1100,
            "Run 1 Shaft 2 Length, unladen": 1307,
            "Run 1 Shaft 2 Length, laden": 1303,
        }
    )
    designer.reading("Run 1 Shaft 1", 2.6, FALLS)
    designer.reading("Run 1 Shaft 2", 6.2, FALLS, "unladen")
    designer.reading("Run 1 Shaft 2", 4.5, FALLS, "laden")
    designer.reading("Run 1 Pinion", 2.5, FALLS)
    paperwork.describe_shaft(designer, "Run 1 Shaft 1", guard="No", slips=False)
    paperwork.describe_shaft(designer, "Run 1 Shaft 2", guard="No")

    designer.press("Tape and inclinometer", "Run 2")
    designer.reading("Run 2 Driving unit", 2.5, FALLS)
    designer.type(
        {
            "Run 2 Joint A Distance": 5050,
            "Run 2 Joint A Drop z, unladen": 476,
            "Run 2 Joint A Drop z, laden": 426,
            "Run 2 Shaft 1 Length, unladen": 702,
            "Run 2 Shaft 1 Length, laden": 702,
        }
    )
    designer.reading("Run 2 Shaft 1", 4.9, FALLS)
    designer.reading("Run 2 Pinion", 2.5, FALLS)
    paperwork.describe_shaft(designer, "Run 2 Shaft 1", guard="No")
    designer.type(paperwork.SPEEDS)
