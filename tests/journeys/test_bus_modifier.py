"""A modifier at a desk designs a bus's driveline from a spreadsheet, and is sent back once."""

import openpyxl
import pytest

from tests.journeys import paperwork

BUS = paperwork.TRUCK | {"Model": "school bus", "GVM": "16 t"}


@pytest.fixture
def spreadsheet(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Joint", "X (mm)", "Z unladen (mm)", "Z laden (mm)"],
        ["A", 1900, 280, 280],
        ["B", 3000, 275, 275],
        ["C", 4300, 440, 400],
    ):
        book.active.append(row)
    book.save(tmp_path / "bus points.xlsx")
    return tmp_path / "bus points.xlsx"


def test_a_bus_fails_is_fixed_sent_back_and_resubmitted(world, at_browser, spreadsheet, photo):
    modifier = at_browser(world.modifier)
    paperwork.describe_vehicle(modifier, BUS, category="ME")
    modifier.answer({"Kind of work": "Redesign", "sleeving": "No", "specification": "No"})
    modifier.submit("Start the job")

    modifier.follow("Enter the proposed layout")
    designer = modifier.designer
    designer.upload("Read a points file", spreadsheet)
    designer.type({"Transmission Slope": 3, "Pinion Slope": 2})
    paperwork.describe_shafts(designer, guards="Yes")
    designer.unfold("Rate each part")
    designer.type({f"{part} Rating": 9000 for part in ("Joint A", "Shaft 1", "Centre bearing 1")})
    designer.press("Fill the blanks from the first of each")
    designer.type({"Engine torque": 900, "Lowest gear ratio": 6.4, "Retarder torque": 2000})
    designer.expect_verdict("Fail")
    designer.apply_proposal()
    designer.expect_verdict("Pass")
    modifier.submit("Save layout")
    modifier.submit("Send to the examiner")

    examiner = at_browser(world.examiner)
    examiner.follow("advise on the proposal")
    examiner.submit("Agree and continue")

    paperwork.open_from_home(modifier, "list other changes")
    modifier.tick("Retarder")
    modifier.type({"G5 examiner": "Sample Brakes, AVE 12", "G5 certificate number": "G-88"})
    modifier.submit("Continue")
    modifier.type({"Balancing": "Sample Balancers, report 91"})
    modifier.attach("Photos of the work", photo)
    modifier.type({"Inspection date": paperwork.today()})
    modifier.submit("The work is done")

    paperwork.open_from_home(examiner, "inspect the vehicle")
    examiner.answer({"guard at the front of every shaft": "No"})
    examiner.unfold("It does not comply")
    examiner.tick("The layout stands")
    examiner.submit("Send back for rework")

    paperwork.open_from_home(modifier, "rework")
    modifier.sees("Fit a guard at the front of every shaft.")
    modifier.submit("Continue")
    modifier.type({"Inspection date": paperwork.today()})
    modifier.submit("The work is done")
    modifier.sees("Waiting for Sample Examiner to inspect the vehicle")
    modifier.look()
    examiner.look()
    modifier.needed_at_most(pages=14, fields=40, clicks=18)
    examiner.needed_at_most(pages=6, fields=2, clicks=6)
