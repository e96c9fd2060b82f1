"""A modifier at a desk designs a bus's driveline from a spreadsheet, and is sent back once."""

import openpyxl

from tests.journeys import paperwork

BUS = paperwork.TRUCK | {"Model": "school bus", "GVM": "16 t"}


def spreadsheet(path, *joints):
    book = openpyxl.Workbook()
    for row in (["Joint", "X (mm)", "Z unladen (mm)", "Z laden (mm)"], *joints):
        book.active.append(row)
    book.save(path)
    return path


def test_a_bus_fails_is_fixed_sent_back_and_resubmitted(world, at_browser, tmp_path, photo):
    modifier = at_browser(world.modifier)
    paperwork.describe_vehicle(modifier, BUS, category="ME")
    modifier.answer({"Kind of work": "Redesign", "sleeving": "No", "specification": "No"})
    modifier.submit("Start the job")

    modifier.follow("Enter the proposed layout")
    designer = modifier.designer
    designer.press("Retarder")
    front = spreadsheet(tmp_path / "front.xlsx", ["A", 700, 240, 240], ["B", 1500, 260, 260])
    rear = spreadsheet(
        tmp_path / "rear.xlsx", ["A", 1900, 280, 280], ["B", 3000, 275, 275], ["C", 4300, 440, 400]
    )
    designer.upload("points file for run 1", front)
    designer.upload("points file for run 2", rear)
    designer.type({"Run 1 Transmission Slope": 3, "Run 1 Driven unit Slope": 3})
    designer.type({"Run 2 Driving unit Slope": 3, "Run 2 Pinion Slope": 2})
    paperwork.describe_shaft(designer, "Run 1 Shaft 1", guard="Yes")
    paperwork.describe_shaft(designer, "Run 2 Shaft 1", guard="Yes", slips=False)
    paperwork.describe_shaft(designer, "Run 2 Shaft 2", guard="Yes")
    rate_every_part(designer, "Run 1", "Joint A", "Shaft 1")
    rate_every_part(designer, "Run 2", "Joint C", "Shaft 1", "Centre bearing 1")
    designer.type(paperwork.SPEEDS)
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
    modifier.answer({"G5 certificate": "Issued"})
    modifier.type({"G5 examiner": "Sample Brakes, AVE 12", "G5 certificate number": "G-88"})
    modifier.submit("Continue")
    paperwork.record_work(modifier, "Sample Balancers, report 91", photo)
    modifier.type({"Inspection date": paperwork.today()})
    modifier.submit("The work is done")

    paperwork.open_from_home(examiner, "inspect the vehicle")
    examiner.unfold("Fittings and road test")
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
    modifier.needed_at_most(pages=14, fields=50, clicks=22, missed_with={"fields": 52})
    examiner.needed_at_most(pages=6, fields=2, clicks=6, missed_with={"clicks": 7})
    modifier.misses += examiner.misses
    modifier.report_misses("balancing and certificates are choices, and the inspection is in parts")


def rate_every_part(designer, run, *parts):
    designer.unfold("Rate each part", run)
    designer.type({f"{run} {part} Rating": 9000 for part in parts})
    designer.press("Fill the blanks from the first of each", run)
