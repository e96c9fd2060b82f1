"""An examiner certifies work to the manufacturer's specification, then corrects its plate."""

from certification.models import Record
from tests.journeys import paperwork


def test_a_wrong_plate_number_is_corrected(world, at_browser):
    examiner = at_browser(world.examiner)
    paperwork.describe_vehicle(examiner)
    examiner.type({"Modifier": "Sample Body Builders", "Modifier’s address": "3 Sample Street"})
    examiner.answer({"Kind of work": "Shorten", "specification": "Yes"})
    examiner.type({"Manufacturer’s document": "Sample body builder’s guide, table 4"})
    examiner.submit("Start the job")
    examiner.tick("Nothing else")
    examiner.submit("Continue")
    paperwork.record_work(examiner, "Sample Balancers, report 12")
    examiner.submit("The work is done")

    examiner.answer({"How many shafts?": "1"})
    examiner.type({"Highest shaft speed": 3400, "Highest torque": 5000})
    figures = {"tube": "89 x 1.65", "length": 1300, "joint type": "Sample", "joint rating": 9000}
    figures |= {"greatest joint angle": 3, "slip engagement": 80, "slip end clearance": 50}
    examiner.type({f"Shaft 1 {name}": figure for name, figure in figures.items()})
    examiner.look()
    paperwork.look_at_shafts(examiner, 1)
    examiner.answer({"brackets adequate": "N/A"})
    paperwork.road_test(examiner)
    examiner.unfold("C1 checklist")
    examiner.press("Take the suggested answers")
    for question in (
        *("length of each shaft", "carry the torque", "joint angles", "slip joint"),
        *("guidelines or code C1", "workmanship", "still meet the ADRs"),
    ):
        examiner.answer({question: "Yes"})
    examiner.submit("Pass the inspection")
    examiner.type({"Plate number": "PL-1243", "Plate position": "Driver’s door pillar"})
    paperwork.sign(examiner)
    examiner.sees("SAMPLE-C-00001 is issued")
    examiner.needed_at_most(pages=7, fields=33, clicks=7, missed_with={"fields": 44, "clicks": 9})

    examiner.follow("Correct this record")
    examiner.type({"Reason": "Two digits of the plate number were swapped."})
    examiner.submit("Correct this record")
    examiner.type({"Plate number": "PL-1234"})
    paperwork.sign(examiner)
    examiner.sees("Current", "This corrects")
    examiner.look()
    examiner.needed_at_most(pages=3, fields=3, clicks=3)

    certificate = paperwork.read_pdf(examiner, "Certificate")
    assert "PL-1234" in certificate
    assert "Two digits of the plate number were swapped." in certificate
    assert Record.objects.superseded().get().plate_number == "PL-1243"
    examiner.report_misses("the shaft table, phasing and balancing must each be recorded")


def test_one_wrong_letter_is_corrected_without_inspecting_again(world, at_browser):
    world.record(alone=True, vehicle={"model": "6x4 tiper"})
    examiner = at_browser(world.examiner, {"width": 390, "height": 844})
    examiner.follow("Records")
    examiner.follow("SAMPLE-C-00001")
    examiner.follow("Correct this record")
    examiner.type({"Reason": "The model was misspelt."})
    examiner.submit("Correct this record")
    examiner.follow("Edit the printed details")
    examiner.type({"Model": "6x4 tipper"})
    examiner.submit("Save")
    paperwork.sign(examiner)
    examiner.sees("Current", "This corrects")
    assert "6x4 tipper" in paperwork.read_pdf(examiner, "Certificate")
