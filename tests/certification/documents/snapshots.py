"""Snapshots written out by hand, so that documents are tested with no database."""

import hashlib
import json
import subprocess
from html import unescape
from io import BytesIO

from django.utils.html import strip_tags
from PIL import Image

from calculations.c1 import check
from calculations.layout import parse_layout
from certification.procedure.checklist import QUESTIONS
from tests.calculations.drawings.samples import case, run, with_runs

VIN = "6SAMPLE0000012345"
ROADSIDE_URL = "https://tailshaft.example/r/c2FtcGxlLXRva2VuLTAwMDAx/"
OLD = with_runs(run("Transmission to rear axle", 1, start=(2080, 305), step=(1445, 40)))


def photo(colour, size=(1600, 1200)):
    content = BytesIO()
    Image.new("RGB", size, colour).save(content, "JPEG")
    return content.getvalue()


def evidence(name, content, *, is_photo=True):
    digest = hashlib.sha256(content).hexdigest()
    return {
        "kind": "inspection",
        "kind_label": "Inspection",
        "file_name": name,
        "sha256": digest,
        "preview_sha256": digest if is_photo else "",
    }


def stored(data, revision=1):
    if data is None:
        return None
    layout = parse_layout(data)
    return {"revision": revision, "layout": layout.to_json(), "result": check(layout).to_json()}


def snapshot(after=None, before=OLD):
    as_built = stored(after or case("two-piece"), revision=2)
    cautions = [each for each in as_built["result"]["findings"] if each["status"] == "caution"]
    inspection = {
        "round": 1,
        "date": "2026-12-18",
        "place": "Sample Body Works, bay 2",
        "outcome": "passed",
        "rework": "",
        "clearance_mm": 37.5,
        "clearance_before_mm": None,
        "brackets_adequate": "yes",
        "bushes_unloaded": "yes",
        "guards_fitted": "na",
        "road_test": {
            "result": "passed",
            "label": "Driven, with no unacceptable vibration",
            **dict.fromkeys(["surfaces", "masses", "speeds"], True),
            "prototype_reference": "",
        },
    }
    return {
        "format": 1,
        "software_version": "1.0.0",
        "draft": False,
        "code": "C1",
        "edition": "vsb6-3.2",
        "time_zone": "Australia/Melbourne",
        "job": {
            "report_number": "TS-00012",
            "kind_of_work": "redesign",
            "kind_of_work_label": "Redesign the driveline",
            "description": "Wheelbase lengthened by 900 mm; one shaft replaced by two.",
            "within_manufacturer_specification": False,
            "manufacturer_document": "",
            "self_certified": False,
            "entered_by_examiner": False,
        },
        "vehicle": {
            "make": "Sample Trucks",
            "model": "ST 2250",
            "manufactured": "2019-03",
            "vin": VIN,
            "chassis_number": "",
            "registration": "SAMPLE1",
            "body_type": "Tray",
            "gvm_kg": 22500.0,
            "adr_category": "NC",
            "operator": "Sample Haulage",
        },
        "modifier": {"name": "Sample Body Works", "abn": "", "address": "1 Sample Street"},
        "examiner": {
            "name": "Sample Examiner",
            "ave_number": "SAMPLE-4021",
            "scheme_label": "Victoria",
            "practice": {"name": "Sample Engineering", "abn": "", "address": ""},
        },
        "certificate": {
            "number": "CERT-0042",
            "plate_number": "PLATE-7731",
            "plate_position": "Driver’s door pillar",
            "commissioned_on": "2026-12-23",
            "issued_at": "2026-12-20T22:30:00+00:00",
            "issued_on": "2026-12-21",
            "retain_until": "2033-12-23",
            "comments": "",
            "supersedes": None,
        },
        "seal": {"roadside_url": ROADSIDE_URL, "key_fingerprint": "0123456789abcdef" * 4},
        "layouts": {"before": stored(before), "proposed": None, "as_built": as_built},
        "layout_revisions": [{"role": "proposed"}, {"role": "as_built"}, {"role": "before"}],
        "other_codes": [
            {
                "code": "H1",
                "title": "Wheelbase",
                "examiner": "Sample Chassis Examiner",
                "certificate_number": "H-5150",
            }
        ],
        "work": {"date": "2026-12-15", "workshop": "Sample Body Works", "balancing": "Sheet 88"},
        "inspection": inspection,
        "inspections": [inspection],
        "guards_required": False,
        "checklist": [
            {
                "group": question.group,
                "number": question.number,
                "question": question.text,
                "answer": ["na", "no"][index] if index < 2 else "yes",
                "options": ["yes", "no"] if index else ["yes", "no", "na"],
                "evidence": [{"status": "pass", "text": f"Evidence for {question.key}."}],
            }
            for index, question in enumerate(QUESTIONS)
        ],
        "accepted_cautions": [
            {"key": each["key"], "reason": f"Sample reason {number}."}
            for number, each in enumerate(cautions, 1)
        ],
        "evidence": [],
        "analyses": [],
        "standards": [{"title": "VSB6 version 3.2", "detail": "Section C"}],
    }


def as_bytes(data):
    return json.dumps(data, sort_keys=True).encode()


def pages_of(pdf):
    """Each page's text as Poppler reads it, with a table's row on one line and single spaces."""
    text = subprocess.run(
        ["pdftotext", "-layout", "-nodiag", "-", "-"], input=pdf, capture_output=True, check=True
    ).stdout.decode()
    return [
        "\n".join(" ".join(line.split()) for line in page.splitlines() if line.strip())
        for page in text.split("\f")[:-1]
    ]


def words(html):
    return " ".join(unescape(strip_tags(html.replace("<", " <"))).split())


def prose(pdf):
    return " ".join(" ".join(pages_of(pdf)).split())


def filled_with(data, text):
    """The snapshot with `text` in every field that a person types."""
    fields = {
        "job": ["description", "manufacturer_document"],
        "vehicle": ["make", "model", "registration", "body_type", "operator"],
        "modifier": ["name", "address"],
        "examiner": ["name"],
        "certificate": ["plate_position", "comments"],
        "work": ["workshop", "balancing"],
        "inspection": ["place"],
    }
    for part, names in fields.items():
        data[part] |= dict.fromkeys(names, text)
    data["examiner"]["practice"]["name"] = data["other_codes"][0]["examiner"] = text
    data["checklist"][0]["evidence"][0]["text"] = text
    data["evidence"].append(evidence(text, b"A file", is_photo=False))
    for caution in data["accepted_cautions"]:
        caution["reason"] = text
    return data
