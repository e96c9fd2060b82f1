"""The sample jobs: one at each point where somebody has a move, and three issued."""

from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image, ImageDraw

from certification.models import EvidenceKind, State
from certification.procedure.evidence import add_evidence
from certification.samples import layouts
from certification.samples.people import Cast
from certification.samples.walk import Walk
from certification.uploads import Upload, accept_upload

AS_PRINTED_MM = 335


def sample_photo() -> Upload:
    picture = Image.new("RGB", (800, 600), "#d9dfe5")
    ImageDraw.Draw(picture).text((400, 300), "Sample photo", "#1b2733", anchor="mm", font_size=64)
    content = BytesIO()
    picture.save(content, "JPEG")
    return accept_upload(SimpleUploadedFile("sample-photo.jpg", content.getvalue()))


def add_jobs(cast: Cast) -> None:
    shop, examiner = cast.modifier, cast.examiner
    old, printed = layouts.one_shaft(), layouts.two_shafts(joint_b_mm=AS_PRINTED_MM)

    stretch = Walk.start(
        by=shop, examiner=examiner, serial=1, before=old, proposed=layouts.two_shafts()
    )
    stretch.declare({"H1": ("Sample Chassis Examiner", "SAMPLE-H1-001")})
    add_evidence(job=stretch.job, actor=shop.user, kind=EvidenceKind.WORK, uploads=[sample_photo()])
    stretch.to(State.ISSUED)

    Walk.start(
        by=examiner,
        examiner=examiner,
        serial=2,
        before=layouts.two_shafts(guard=True),
        proposed=layouts.five_shafts(guard=True),
        vehicle={
            "model": "6x4 tanker",
            "body_type": "Tanker",
            "dangerous_goods": True,
            "advanced_braking": "ABS",
        },
    ).to(State.ISSUED)

    Walk.start(
        by=shop,
        examiner=examiner,
        serial=3,
        proposed=None,
        kind_of_work="shorten",
        description="Sample job: the shaft shortened to a length that the manufacturer lists.",
        within_manufacturer_specification=True,
        manufacturer_document="Sample body builder’s guide, table 4",
        vehicle={"model": "4x2 tray", "body_type": "Tray"},
    ).to(State.ISSUED)

    Walk.start(by=shop, examiner=examiner, serial=4, before=old, proposed=printed).to(State.ADVICE)
    Walk.start(by=shop, examiner=examiner, serial=5, before=old, proposed=printed).to(State.INSPECT)
    Walk.start(
        by=examiner,
        examiner=examiner,
        serial=6,
        before=layouts.two_shafts(),
        proposed=old,
        vehicle={"model": "prime mover", "body_type": "Prime mover"},
    ).to(State.ISSUE)

    returned = Walk.start(by=shop, examiner=examiner, serial=7, before=old, proposed=printed)
    returned.to(State.INSPECT)
    returned.inspect(caution_reasons={})
    returned.move(examiner.user, "send_back", "Sample rework: raise the centre bearing by 10 mm.")
