"""The parts of a job that every journey goes through alike."""

import os
import re
import subprocess
from pathlib import Path
from urllib.parse import urljoin

from django.utils import timezone

from tests.factories import PASSWORD

TRUCK = {
    "VIN": "6f5 000000 ma123456",
    "Registration": "XV12AB",
    "Make": "Sample",
    "Model": "6x4 tipper",
    "Built": "3/2019",
    "GVM": "22.5 t",
}

SPEEDS = {"Engine speed": 2100, "Top gear ratio": 0.85, "Final drive ratio": 4.1, "Tyre": "11R22.5"}


def today():
    return f"{timezone.localdate():%d/%m/%Y}"


def describe_vehicle(person, facts=TRUCK, category="NC"):
    person.follow("New job")
    person.type(facts)
    person.choose("ADR category", category)
    person.answer({"dangerous goods": "No", "built with tail shaft guards": "No"})


def describe_shaft(designer, shaft, *, guard, slips=True):
    """All that a shaft needs besides its position and rating."""
    fittings = {"Spline diameter": 45, "Engagement": 80, "End clearance": 50}
    sizes = {"Tube": '4" x .134"'} | (fittings if slips else {"Bearing to joint": 120})
    designer.type({f"{shaft} {label}": size for label, size in sizes.items()})
    designer.choose(f"{shaft} Guard fitted", guard)


def record_work(person, balancing, photo=None):
    person.answer({"Are the shafts balanced?": "Dynamically"})
    person.type({"Balancing": balancing})
    if photo:
        person.attach("Photos of the work", photo)


def road_test(examiner):
    examiner.answer({"Road test result": "no unacceptable vibration"})
    examiner.tick("undulating surfaces", "range of masses", "whole speed range")


def measure_as_designed(examiner):
    """With the inclinometer zeroed on the rail, every figure is found as the page gives it."""
    for box in examiner.main.locator(".part[open] .pairs input[type=text]").all():
        design = re.search(r"Design: ([\d,.]+)(.*)", box.locator("..").inner_text())
        box.fill(design[1].rstrip(".,") if design else "0")
        if design and "ing to the rear" in design[2]:
            way = "falls to" if "falling" in design[2] else "rises to"
            box.locator("../..").get_by_label(way).check()


def look_at_shafts(examiner, count, clearance_mm=35, *, one_clearance=False):
    examiner.unfold("Fittings and road test")
    if one_clearance:
        examiner.unfold("One clearance for all")
        examiner.type({"Least clearance of all the shafts": clearance_mm})
    for number in range(1, count + 1):
        if not one_clearance:
            examiner.type({f"Shaft {number} clearance": clearance_mm + number})
        examiner.answer({re.compile(f"Shaft {number} .*phase"): "Yes"})


def inspect_calculated_layout(examiner, shafts, test=road_test, *, one_clearance=False):
    """Of a driveline with centre bearings and new tubes, in which all is well."""
    measure_as_designed(examiner)
    examiner.look()
    look_at_shafts(examiner, shafts, one_clearance=one_clearance)
    examiner.answer({"brackets adequate": "Yes", "free of pre-load": "Yes"})
    test(examiner)
    examiner.look()
    examiner.unfold("C1 checklist")
    examiner.press("Take the suggested answers")
    examiner.answer({"seamless tube": "Yes", "workmanship": "Yes", "still meet the ADRs": "Yes"})


def sign(examiner):
    examiner.main.get_by_label("password").fill(PASSWORD)
    examiner.submit("Sign and issue")


def read_pdf(person, title):
    """The text of a document on the record's page, as poppler reads it, single-spaced."""
    address = person.main.get_by_role("link", name=title).get_attribute("href")
    pdf = person.page.request.get(urljoin(person.page.url, address)).body()
    if folder := os.environ.get("JOURNEY_SCREENSHOTS"):
        Path(folder, f"{person.name}-{title}.pdf").write_bytes(pdf)
    command = ["pdftotext", "-layout", "-", "-"]
    text = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout
    return " ".join(text.decode().split())


def open_from_home(person, job):
    person.follow("Tailshaft")
    person.follow(job)
