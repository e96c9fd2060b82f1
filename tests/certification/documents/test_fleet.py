"""The documents of five whole jobs, issued through the real procedure and read back."""

import json
import re
import subprocess
from datetime import UTC, datetime
from functools import cache
from io import BytesIO
from pathlib import Path

import pytest
from PIL import Image

from calculations.layout import parse_layout
from calculations.vibration.model import parse_model
from calculations.vibration.report import modes_report
from certification.accounts.practices import save_letterhead
from certification.documents.build_sheet import render_build_sheet
from certification.documents.rendering import KINDS, render_document
from certification.documents.snapshot import Snapshot
from certification.models import State
from certification.records.files import read_stored
from certification.samples.layouts import SHAFT_TABLE
from certification.samples.people import add_people
from certification.uploads import Upload
from tests.calculations.drawings.samples import CASES
from tests.certification.documents import fleet
from tests.certification.documents.snapshots import (
    as_bytes,
    filled_with,
    pages_of,
    prose,
    snapshot,
)

pytestmark = pytest.mark.django_db

CHECK_PDFA = Path(__file__).parents[3] / ".ci/check-pdfa"
CALCULATED = [name for name in fleet.JOBS if name != "to_specification"]
FIGURE = r"−?\d+(?:\.\d+)?(?:°| (?:mm|rpm|N·m|kg|MPa))?"
RESULT = r"(?:✓ Pass|▲ Caution)"


@cache
def issued():
    """Job → its three documents and its snapshot, by name."""
    cast, logo = add_people(), BytesIO()
    Image.new("RGB", (400, 150), "teal").save(logo, "JPEG")
    save_letterhead(
        actor=cast.administrator,
        organisation=cast.examiner.organisation,
        phone="03 5550 0100",
        logo=Upload("logo.jpg", logo.getvalue(), "image/jpeg", logo.getvalue()),
    )
    jobs = {}
    for serial, name in enumerate(fleet.JOBS):
        photos = [fleet.photo(number) for number in range(4 * (name == "six_by_four"))]
        walk = fleet.start(
            name, by=cast.modifier, examiner=cast.examiner, serial=serial, photos=photos
        )
        files = walk.to(State.ISSUED).records.get().files.filter(role__in=["document", "snapshot"])
        jobs[name] = {each.name: read_stored(each.sha256) for each in files}
    return jobs


@cache
def report_pages(name):
    return pages_of(issued()[name]["report"])


def table_row(name, label):
    """Every row of the before-and-after table with this label, as one list of cells."""
    rows = re.findall(rf"^{re.escape(label)} (.*)$", "\n".join(report_pages(name)[1:]), re.M)
    return " ".join(rows).split()


def test_the_6x4_with_four_photos_takes_at_most_8_pages():
    assert len(report_pages("six_by_four")) <= 8
    command = ["pdfimages", "-list", "-"]
    listed = subprocess.check_output(command, input=issued()["six_by_four"]["report"])
    assert len(re.findall(rb"image +800 +600", listed)) == 4


@pytest.mark.parametrize("name", CALCULATED)
def test_each_figure_on_page_1_is_the_same_wherever_else_it_appears(name):
    first, *others = report_pages(name)
    stored = Snapshot.read(issued()[name]["snapshot"]).layouts.as_built.result["findings"]
    titles = {each["title"] for each in stored if each["status"] != "note"}
    any_title = "|".join(sorted(map(re.escape, titles), key=len, reverse=True))
    lines = re.findall(rf"^({any_title}) (.*) {RESULT}$", first, re.M)
    assert {title for title, _ in lines} == titles

    annex = "\n".join(others).partition("Annex: calculations")[2].partition("Annex:")[0]
    parts = re.split(rf"^({any_title}) (?=VSB6|Tailshaft|Beyond).*$", annex, flags=re.M)
    sections = {t: " ".join(text.split()) for t, text in zip(parts[1::2], parts[2::2], strict=True)}
    in_table = {
        "Design speed": [("Maximum speed (rpm)", 0)],
        "Design torque": [("Maximum torque transmitted (N·m)", 0)],
        "Safe speed": [("Maximum speed (rpm)", 0), ("Safe working speed, by the code (rpm)", 1)],
        "Shaft length": [("Length, joint to joint (mm)", 0)],
        "Torque rating": [("Maximum torque transmitted (N·m)", 0), ("Rated capacity (N·m)", 1)],
        "Slip joint engagement": [("Engagement, extended (mm)", 0)],
        "Slip joint end clearance": [("Clearance, contracted (mm)", 0)],
    }
    compared = 0
    for title, rest in lines:
        figures = re.search(rf"({FIGURE})(?: (?:[≤≥] |over )?({FIGURE})(?: ({FIGURE}))?)?$", rest)
        if figures is None:
            assert rest.partition(" (All ")[0] in sections[title]
            continue
        place = rest[: figures.start()]
        if figures[1].isdigit():  # The number of a shaft, before the real figures.
            figures = re.search(rf"\d ({FIGURE}) [≤≥] ({FIGURE}) ({FIGURE})$", rest)
        value, limit, margin = figures.groups()
        assert re.search(rf"(?<![\d.]){re.escape(value)}", sections[title]), (title, value)
        if margin:
            numbers = [float(re.sub(r"[^\d.]", "", each)) for each in (value, limit, margin)]
            last_place = 10 ** -len(re.sub(r"^[^.]*\.?|\D", "", margin))
            if "−" not in value + limit:
                assert abs(abs(numbers[0] - numbers[1]) - numbers[2]) < 1.01 * last_place
            if "Case Value" in sections[title]:
                assert rest[rest.rindex(f" {value} ") :] in sections[title]
        for label, which in in_table.get(title, []):
            assert (value, limit)[which].split()[0] in table_row(name, label), (title, label)
            compared += 1
        if title == "Joint angle":
            assert value in table_row(name, f"Angle, {place.split()[-1]}")
        if title == "Shaft length":
            assert value.split()[0] in first.partition("Worst case")[0].split()  # The drawing.
        if title == "Safe speed":
            assert f"up to {value}, within its safe speed of {limit}" in prose(
                issued()[name]["checklist"]
            )
    assert compared == 9


def test_the_unaltered_inter_axle_shaft_is_beside_its_old_self_with_one_engines_torque():
    sheet = report_pages("six_by_four")[1]
    assert "Run 1: Transmission to first axle Run 2: Inter-axle" in sheet
    assert "Shaft 1 Shaft 2 Shaft 3 (was 2) Shaft 1" in sheet
    assert "Before After Added Before After Before After" in sheet
    # √(740² + 66²), and the manufacturer's figure, which was entered after the work only.
    assert table_row("six_by_four", "Length, joint to joint (mm)")[-2:] == ["743", "743"]
    assert table_row("six_by_four", "Maximum torque transmitted (N·m)") == ["22000"] * 7


def test_page_1_lists_the_reliance_on_a_manufacturer():
    first = " ".join(report_pages("six_by_four")[0].split())
    assert re.search(r"maximum torque of 22000 N·m.*guide\.pdf", first)
    assert "relies on" not in report_pages("light_truck")[0].lower()


def test_the_manufacturers_route_has_the_table_of_shafts():
    text = "\n".join(report_pages("to_specification"))
    rows = SHAFT_TABLE["shafts"]
    lengths = " ".join(f"{row['length_mm']:g}" for row in rows)
    assert f"Length, joint to joint (mm) {lengths}\n" in text
    assert f"Least clearance to the chassis (mm){' 35' * len(rows)}\n" in text


def test_the_standards_include_those_that_call_for_guards():
    cited = {
        name: re.findall("ADR 58, Req|Australian Dangerous Goods Code", report_pages(name)[-1])
        for name in ("light_truck", "tanker", "bus")
    }
    assert cited == {
        "light_truck": [],
        "tanker": ["Australian Dangerous Goods Code"],
        "bus": ["ADR 58, Req"],
    }


@pytest.mark.parametrize("name", fleet.JOBS)
def test_no_signature_is_alone_on_a_page_and_each_document_has_the_letterhead(name):
    for kind in KINDS:
        pages = pages_of(issued()[name][kind])
        (signed,) = (page for page in pages if "Signed electronically" in page)
        assert len(signed.partition("Authorisation")[0].splitlines()) >= 3
        assert "03 5550 0100" in pages[0]
        assert len(pages) == 1 or kind == "report"


def test_a_shaft_has_one_name_in_the_checklist_and_the_report():
    checklist, report = (prose(issued()["tanker"][kind]) for kind in ("checklist", "report"))
    assert "Found correctly phased: run 1, shafts 1 to 4; run 2, shaft 1." in checklist
    assert "Run 1, shafts 1 to 4; Run 2, shaft 1. The yokes are in phase" in report
    for text in (checklist, report):
        assert re.search("Run 1, joint D, unladen[.:] The joint works at 4.10°", text)
        assert "Run 1: Transmission to first axle. Run 2: Inter-axle." in text
        assert not re.search(r"[Ss]haft 5|axle: Shaft|Run \d [Ss]haft", text)


def test_the_kind_of_work_is_said_once():
    for kind in ("report", "certificate"):
        assert "Work Tail shaft shortened by 150 mm" in prose(issued()["light_truck"][kind])
        assert "Work Driveline redesigned. Wheelbase stretched" in prose(issued()["tanker"][kind])


def test_every_kind_of_document_passes_verapdf_and_a_spoilt_one_does_not(tmp_path):
    pdfs = {f"{name}-{kind}": issued()[name][kind] for name in fleet.JOBS for kind in KINDS}
    pasted = "李明 Nguyễn محمد a\u2028b\u2029c\xadd\ufeffe\u200bf ❤\ufe0f 🚚 \U0010fffd \x01"
    draft = filled_with(snapshot(), pasted)
    model = parse_model(json.loads((CASES / "modes-propshaft.json").read_text()))
    draft["analyses"] = [modes_report(model, 1).to_json() | {"title": pasted}]
    pdfs["draft"] = render_document("report", as_bytes(draft), draft=True)
    assert "李明 Nguyễn" in prose(pdfs["draft"]) and "[U+06" not in prose(pdfs["draft"])
    layout = parse_layout(fleet.six_by_four()["proposed"])
    pdfs["build-sheet"] = render_build_sheet(layout, made_at=datetime(2026, 12, 21, tzinfo=UTC))
    smoothed = b"/Interpolate true "
    pdfs["spoilt"] = pdfs["six_by_four-report"].replace(b"/Interpolate false", smoothed)
    for name, pdf in pdfs.items():
        (tmp_path / name).write_bytes(pdf)

    done = subprocess.run(["sh", CHECK_PDFA, *pdfs], cwd=tmp_path, capture_output=True, text=True)

    rulings = dict(re.findall(r"^(\S+): (.*)$", done.stdout, re.M))
    expected = dict.fromkeys(pdfs, "conforms") | {"spoilt": "DOES NOT CONFORM"}
    assert rulings == expected, done.stdout + done.stderr
    assert "6.2.8-3" in done.stdout and done.returncode == 1
