"""The PDFs, read back with Poppler and pypdf. No test here may reach the database."""

import json
import re
import subprocess
from functools import cache
from io import BytesIO

import pytest
import segno
from PIL import Image
from pypdf import PdfReader

from calculations.vibration.model import parse_model
from calculations.vibration.report import modes_report
from certification.documents.rendering import KINDS, render_document, render_documents, render_html
from tests.calculations.drawings.samples import CASES, HOSTILE, case, run, shafts, with_runs
from tests.certification.documents.snapshots import (
    ROADSIDE_URL,
    VIN,
    as_bytes,
    evidence,
    filled_with,
    pages_of,
    photo,
    prose,
    snapshot,
    words,
)


@cache
def issued():
    return render_documents(as_bytes(snapshot()))


def rows_of(page):
    return page.splitlines()


def sheets_of(data):
    pages = pages_of(render_document("report", as_bytes(data)))
    return [page for page in pages if "Wall thickness" in page]


def without_calculations():
    data = snapshot()
    data["job"] |= {"within_manufacturer_specification": True, "manufacturer_document": "Guide 7.2"}
    data["layouts"] = dict.fromkeys(data["layouts"])
    data["accepted_cautions"] = []
    return data


def test_a_certificate_that_shortens_the_description_says_which_report_has_the_rest():
    data = snapshot()
    data["job"]["description"] = "New tubes and yokes. " * 15 + "The last words."
    certificate, report = (render_html(kind, data) for kind in ("certificate", "report"))

    assert f"report {data['job']['report_number']} gives the description in full" in certificate
    assert "The last words." in report and "The last words." not in certificate
    assert "Shortened" not in render_html("certificate", snapshot())


@pytest.mark.parametrize(
    ("description", "printed"),
    [
        ("Driveline redesigned: 2 shafts.", "Driveline redesigned: 2 shafts."),
        ("The driveline redesigned.", "The driveline redesigned."),
        ("See job card 7.", "Driveline redesigned. See job card 7."),
        ("", "Driveline redesigned."),
    ],
)
def test_the_kind_of_work_is_always_said_and_only_once(description, printed):
    data = snapshot()
    data["job"]["description"] = description
    text = re.sub("</?strong>", "", render_html("certificate", data))
    assert f"Work {printed} Basis" in words(text)


@pytest.mark.parametrize("kind", KINDS)
def test_every_page_is_a4_and_names_the_vehicle_the_edition_and_its_place(kind):
    pages = pages_of(issued()[kind])
    for number, page in enumerate(pages, 1):
        assert f"VIN {VIN}" in page
        assert "VSB6 version 3.2" in page
        assert f"Page {number} of {len(pages)}" in page
        assert "DRAFT" not in page
    sizes = {tuple(map(round, page.mediabox)) for page in PdfReader(BytesIO(issued()[kind])).pages}
    assert sizes == {(0, 0, 595, 842)}


@pytest.mark.parametrize("kind", KINDS)
def test_each_is_pdf_a3_with_the_snapshots_exact_bytes_and_only_the_bundled_fonts(kind):
    reader = PdfReader(BytesIO(issued()[kind]))
    assert dict(reader.attachments) == {"snapshot.json": [as_bytes(snapshot())]}
    assert reader.root_object["/AF"][0].get_object()["/AFRelationship"] == "/Source"
    assert re.search(rb'pdfaid:part(="|>)3', reader.root_object["/Metadata"].get_data())
    fonts = subprocess.run(["pdffonts", "-"], input=issued()[kind], capture_output=True, check=True)
    for line in fonts.stdout.decode().splitlines()[2:]:
        assert re.match(r"\w+\+(Text|DejaVu-Sans)(-\w*-?Bold)? .* yes yes yes", line)


@pytest.mark.parametrize("kind", KINDS)
def test_each_names_its_signer_numbers_and_local_time(kind):
    text = prose(issued()[kind])
    for expected in ("CERT-0042", "PLATE-7731", "SAMPLE-4021", "Sample Engineering", "Mar 2019"):
        assert expected in text
    assert "Signed electronically by Sample Examiner on 21 Dec 2026, 9:30 am AEDT" in text
    for absent in ("Self-certified", "Entered by the examiner", "Correction"):
        assert absent not in text


def test_the_checklist_has_the_standards_groups_and_ticks_each_answer():
    text = prose(issued()["checklist"])
    groups = ["Advanced braking", "Modification criteria", "Installation", "Compliance"]
    assert re.findall("|".join(groups), text) == groups
    assert re.findall(r"☒ (\S+)", text) == ["N/A", "No", *["Yes"] * 9]
    assert text.count("N/A") == 1
    assert "Pass Evidence for installation-3." in text


def test_the_report_gives_the_standards_example_before_and_after():
    (sheet,) = (page for page in pages_of(issued()["report"]) if "Wall thickness" in page)
    assert {
        "Shaft 1 Shaft 2 (was 1)",
        "Added Before After",
        "Diameter (mm) 89 89 89",
        "Wall thickness (mm) 1.65 2.1 1.65",
        "Length, between supports (mm) 810 1447 1416",
        "Maximum speed (rpm) 3388 3388 3388",
        "Safe working speed, by the code (rpm) 15704 4261 4474",
        "Maximum torque transmitted (N·m) 5040 5040 5040",
        "Angle, unladen 0.65° 1.21° 0.18°",
        "Angle, laden — 1.47° 4.42°",
        "Guard fitted No Yes No",
        "Clearance, contracted (mm) — 53 50",
        "Engagement, extended (mm) — 82 80",
        "Least clearance to the chassis (mm) ≥ 37.5 Not recorded ≥ 37.5",
    } <= set(rows_of(sheet))


def test_page_1_has_the_drawing_the_verdict_each_checks_worst_case_and_the_cautions():
    page = pages_of(issued()["report"])[0]
    text = " ".join(page.split())
    assert "Old, unladen New, unladen New, laden" in text
    assert "passes the checks of code C1, with 2 cautions accepted" in text
    # The figures of VSB6's worked example.
    assert {
        "Safe speed Shaft 2 3388 rpm ≤ 4474 rpm 1086 rpm ✓ Pass",
        "Joint angle Joint C, laden 4.42° ≤ 4.00° −0.42° ▲ Caution",
        "Joint angle Joint B, unladen 0.18° ≥ 0.50° −0.32° ▲ Caution",
        "Non-uniformity Whole driveline, laden 0.00283 ≤ 0.00800 0.00517 ✓ Pass",
    } <= set(rows_of(page))
    assert re.search(r"Joint B, unladen\. [^▲]*0\.18°[^▲]*reason: Sample reason 1\.", text)
    assert re.search(r"Joint C, laden\. [^▲]*4\.42°[^▲]*reason: Sample reason 2\.", text)


def test_the_annex_has_every_formula_but_only_the_advice_that_needs_attention():
    text = prose(issued()["report"])
    squeezed = text.replace(" ", "")
    for finding in snapshot()["layouts"]["as_built"]["result"]["findings"]:
        for step in finding["working"]:
            if finding["status"] != "note" and step["numbers"]:
                assert step["formula"].replace(" ", "") in squeezed
    assert text.count("Critical speed =") == text.count("Side-view angle =") == 1
    assert "Coast inertia" in text and "Drive inertia" not in text
    assert "Measure again" not in text
    assert re.search(r"Joint A, all loads 0\.65° ≥ 0\.50° 0\.15° 0\.20° to 1\.19° ✓ Pass", text)


def test_the_report_prints_the_stored_result_and_does_not_check_again():
    data = snapshot(shafts(1), before=None)
    data["layouts"]["as_built"]["result"]["runs"][0]["shafts"][0]["code_safe_rpm"] = 4321
    (sheet,) = sheets_of(data)
    assert "Safe working speed, by the code (rpm) 4321" in rows_of(sheet)


def test_a_run_is_not_divided_between_sheets_and_no_joint_is_left_out():
    runs = [run("To the drop box", 3, sprung=False), run("To the axle", 3, start=(6000, 400))]
    first, second = sheets_of(snapshot(with_runs(*runs), before=None))
    assert "Run 1: To the drop box" in first and "Run 2" not in first.partition("sheet 1")[2]
    assert "Run 2: To the axle" in second
    joints = [joint["type"] for each in runs for joint in each["joints"]]
    assert [(first + second).count(name) for name in joints] == [1] * 8


def test_a_manufacturers_safe_speed_is_shown_beside_the_codes():
    layout = case("two-piece") | {"manufacturer_reference": "Sample data sheet 4"}
    layout["runs"][0]["shafts"][1]["manufacturer_safe_speed_rpm"] = 4100
    (sheet,) = sheets_of(snapshot(layout, before=None))
    assert "Safe working speed, by the code (rpm) 15704 4474" in rows_of(sheet)
    assert "Safe working speed, by its maker (rpm) — 4100" in rows_of(sheet)


def test_the_certificate_is_one_page_with_the_retention_date_and_signing_key():
    assert len(pages_of(issued()["certificate"])) == 1
    text = prose(issued()["certificate"])
    for expected in (
        "Driver’s door pillar",
        "certificate H-5150",
        "I have accepted 2 cautions",
        "until at least 23 Dec 2033",
        "not a regulator’s or a scheme’s form",
        "Signing key: 01234567 89abcdef",
        ROADSIDE_URL,
    ):
        assert expected in text


def test_the_printed_qr_code_is_that_of_the_roadside_address():
    raster = subprocess.run(
        ["pdftoppm", "-r", "200", "-png"],
        input=issued()["certificate"],
        capture_output=True,
        check=True,
    )
    page = Image.open(BytesIO(raster.stdout)).convert("RGB")
    black = page.getchannel("B").point(lambda level: 255 * (level < 8))  # Text is never pure black.
    code = black.crop(black.getbbox())
    expected = segno.make_qr(ROADSIDE_URL, error="q").matrix
    modules = code.resize((len(expected), len(expected)), Image.Resampling.NEAREST)
    assert modules.tobytes() == bytes(255 * dark for row in expected for dark in row)


@pytest.mark.parametrize("kind", KINDS)
def test_a_snapshot_that_is_not_issued_is_marked_draft_on_every_page_and_unsigned(kind):
    data = snapshot(shafts(1))
    data |= {"draft": True, "inspection": None, "inspections": [], "accepted_cautions": []}
    data["certificate"] |= {"issued_at": None, "issued_on": None}
    data["layouts"]["proposed"] = data["layouts"]["as_built"]
    data["layout_revisions"].append({"role": "proposed"})  # As after being sent back for rework.
    pdf = render_document(kind, as_bytes(data))
    assert all("DRAFT" in page for page in pages_of(pdf))
    assert "Not signed" in prose(pdf)
    assert ROADSIDE_URL not in prose(pdf)
    assert ("Before and after (proposed)" in prose(pdf)) == (kind == "report")


def test_the_manufacturers_route_needs_no_calculations():
    data = without_calculations()
    data["layouts"]["proposed"] = snapshot()["layouts"]["as_built"]  # It was never inspected.
    text = prose(render_document("report", as_bytes(data)))
    assert "Within the manufacturer’s specification: Guide 7.2" in text
    assert "stands in place of the code’s calculations" in text
    assert "Least clearance to the chassis 37.5 mm" in text
    assert "Pass" not in text


@pytest.mark.parametrize("kind", KINDS)
def test_a_correction_self_certification_and_entry_by_the_examiner_are_declared(kind):
    data = without_calculations()
    data["job"] |= {"self_certified": True, "entered_by_examiner": True}
    data["certificate"]["supersedes"] = {
        "certificate_number": "CERT-0041",
        "report_number": "TS-00011",
        "reason": "Wrong plate number.",
    }
    text = prose(render_document(kind, as_bytes(data)))
    assert "replaces certificate CERT-0041 and report TS-00011. Reason: Wrong plate number." in text
    assert "Self-certified." in text
    assert "Entered by the examiner." in text


@pytest.mark.parametrize("kind", KINDS)
def test_typed_text_stays_text_and_within_the_margins(kind):
    text = f"{HOSTILE} {'W' * 120} a\x00b\u202ec\ud800\U0010fffd"
    layout = shafts(1)
    layout["runs"][0]["name"] = layout["runs"][0]["joints"][0]["type"] = HOSTILE + "W" * 45
    data = filled_with(snapshot(layout), text)
    data["job"]["description"] = f"{text}\n" * 40 + "The last line."
    pdf = render_document(kind, as_bytes(data))
    assert HOSTILE in prose(pdf)
    assert "abc[U+D800][U+10FFFD]" in prose(pdf)
    assert ("The last line." in prose(pdf)) == (kind == "report")
    words = subprocess.run(
        ["pdftotext", "-bbox", "-", "-"], input=pdf, capture_output=True, check=True
    )
    assert max(map(float, re.findall(rb'xMax="([\d.]+)"', words.stdout))) < 195.5 / 25.4 * 72


def test_the_report_shows_the_latest_photos_and_lists_every_file():
    data = without_calculations()
    photos = [photo((number * 19, 0, 0), (900, 600)) for number in range(13)]
    data["evidence"] = [evidence(f"IMG_{n}.jpg", content) for n, content in enumerate(photos)]
    stored = {
        item["sha256"]: content for item, content in zip(data["evidence"], photos, strict=True)
    }
    data["evidence"].append(evidence("balance.pdf", b"%PDF", is_photo=False))
    del stored[data["evidence"][0]["sha256"]]
    pdf = render_document("report", as_bytes(data), read_image=stored.__getitem__)
    listed = subprocess.run(["pdfimages", "-list", "-"], input=pdf, capture_output=True, check=True)
    assert len(re.findall(rb"image +800 +533", listed.stdout)) == 12
    assert all(item["sha256"] in prose(pdf) for item in data["evidence"])


def test_an_attached_analysis_is_in_the_annex_with_its_frequencies():
    model = parse_model(json.loads((CASES / "modes-propshaft.json").read_text()))
    data = without_calculations()
    data["analyses"] = [
        modes_report(model, 2).to_json()
        | {"title": "Sample shaft", "attached_by": "Sample Modifier"}
    ]
    annex = prose(render_document("report", as_bytes(data))).partition("supporting analyses")[2]
    for expected in ("Sample shaft", "172.1", "561.2", "Inputs and working"):
        assert expected in annex
