"""VSB6's two-shaft example, from a modifier's first page to the examiner's signed PDFs."""

import math
import re

from tests.journeys import paperwork
from tests.journeys.paperwork import open_from_home, read_pdf

REWORK = "Joint B runs too straight. Raise the centre bearing by 10 mm."


def test_the_standards_example_is_sent_back_put_right_and_issued(world, at_browser, photo):
    modifier = at_browser(world.modifier)
    paperwork.describe_vehicle(modifier)
    modifier.answer({"Kind of work": "Redesign", "sleeving": "No", "specification": "No"})
    modifier.submit("Start the job")

    modifier.follow("Enter the proposed layout")
    modifier.designer.type_standard_example()
    modifier.designer.expect_verdict("Caution")
    modifier.sees("0.18°", "4.42°")
    modifier.submit("Save layout")
    modifier.submit("Send to the examiner")

    examiner = at_browser(world.examiner)
    examiner.follow("advise on the proposal")
    examiner.type({"Your advice": "Go ahead. I will look at joint B on the vehicle."})
    examiner.submit("Agree and continue")
    build_and_book(modifier, photo)

    open_from_home(examiner, "inspect the vehicle")
    examiner.submit("Pass the inspection")
    examiner.unfold(re.compile(r"\d+ more"))
    examiner.sees("Give your reason for accepting a caution")
    examiner.unfold("It does not comply")
    examiner.type({"Rework needed": REWORK})
    examiner.submit("Send back for rework")

    open_from_home(modifier, "rework")
    modifier.sees(REWORK)
    modifier.follow("Open the proposed layout")
    modifier.designer.type({"Joint B Drop": 324})
    modifier.designer.expect_verdict("Pass")
    modifier.submit("Save layout")
    modifier.submit("Send to the examiner")
    open_from_home(examiner, "advise on the proposal")
    examiner.submit("Agree and continue")
    build_and_book(modifier)

    open_from_home(examiner, "inspect the vehicle")
    examiner.unfold("Every figure of the layout")
    examiner.sees("324 mm", "89 × 1.65 mm")
    paperwork.inspect_calculated_layout(examiner, 2)
    examiner.submit("Pass the inspection")
    examiner.type({"Certificate number": "VIC-4711", "Plate number": "PL-0815"})
    examiner.type({"Plate position": "Driver’s door pillar"})
    paperwork.sign(examiner)
    examiner.unfold("Inspection rounds (2)")
    examiner.sees("Certificate VIC-4711 is issued", "Intact", REWORK)
    examiner.look()

    documents = {name: read_pdf(examiner, name) for name in ("checklist", "report", "Certificate")}
    for text in documents.values():
        for words in ("6F5000000MA123456", "VIC-4711", "PL-0815", "SAMPLE-001", "Driveline Shop"):
            assert words in text
        assert "DRAFT" not in text
    report = documents["report"]
    assert [figure for figure in expected_figures() if figure not in report] == []
    assert "0.18°" not in report  # joint B as first built


def expected_figures():
    """By hand from the example's coordinates and the standard's formulas."""
    front_deg = math.degrees(math.atan2(324 - 305, 3010 - 2080))
    for axle_mm in (385, 300):
        rear_deg = math.degrees(math.atan2(axle_mm - 324, 4425 - 3010))
        for angle_deg in (2.5 - front_deg, front_deg - rear_deg, rear_deg - 3):
            yield f"{abs(angle_deg):.2f}°"
    yield f"{1.2 * 2400 / 0.85:.0f}"
    yield f"{700 * 7.2:.0f}"
    # The checks run on what the examiner's tape reads, which is whole millimetres.
    rear_shaft_mm = round(math.hypot(4425 - 3010, 385 - 324))
    yield f"{rear_shaft_mm} mm"
    critical_rpm = 1.21e8 * math.hypot(89, 89 - 2 * 1.65) / rear_shaft_mm**2
    yield f"{critical_rpm * 0.75 * 0.80:.0f}"


def build_and_book(modifier, photo=None):
    """Steps 3 to 5. The second time round they hold the first round's answers."""
    open_from_home(modifier, "list other changes")
    modifier.tick("Nothing else")
    modifier.submit("Continue")
    if photo:
        paperwork.record_work(modifier, "Sample Balancers, report 77", photo)
    modifier.submit("The work is done")
    modifier.type({"Inspection date": paperwork.today()})
    modifier.submit("Book the inspection")
    modifier.sees("Waiting for Sample Examiner")
