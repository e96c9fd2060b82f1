"""The pictures in a document: the job's photos, the practice's logo and the roadside QR code."""

from base64 import b64decode
from collections.abc import Callable
from io import BytesIO
from typing import Any

import segno

from calculations.drawings.svg import Canvas, Markup
from certification.documents.snapshot import Snapshot, SnapshotSource

ReadImage = Callable[[str], bytes]

# Every photo is in the record; the report shows the latest, as they are of the finished work.
MOST_PHOTOS = 12
# Two to a row, at about 230 to the inch: a plate's stamping can be read.
_PHOTO_SIDE_PX = 800
_QUIET_ZONE_MODULES = 4


def photos_shown(snapshot: SnapshotSource) -> list[dict[str, Any]]:
    evidence = Snapshot.read(snapshot).evidence
    return [item.to_json() for item in evidence if item.preview_sha256][-MOST_PHOTOS:]


def read_photos(snapshot: SnapshotSource, read_image: ReadImage) -> dict[str, bytes]:
    """Small JPEGs of the photos shown, by the path that the report gives them."""
    from PIL import Image

    photos = {}
    for item in photos_shown(snapshot):
        small = BytesIO()
        with Image.open(BytesIO(read_image(item["preview_sha256"])), formats=["JPEG"]) as image:
            image.thumbnail((_PHOTO_SIDE_PX, _PHOTO_SIDE_PX), reducing_gap=1)
            image.convert("RGB").save(small, "JPEG", quality=80)
        photos[f"photos/{item['preview_sha256']}.jpg"] = small.getvalue()
    return photos


def read_logo(snapshot: Snapshot) -> dict[str, bytes]:
    """The practice's logo, if it has one, by the path that the documents give it."""
    logo = snapshot.letterhead.logo_jpeg
    return {"photos/logo.jpg": b64decode(logo)} if logo else {}


def qr_code(url: str) -> Markup:
    """Drawn as one filled outline, so that no viewer shows seams between the modules."""
    rows = [
        list(row) for row in segno.make_qr(url, error="q").matrix_iter(border=_QUIET_ZONE_MODULES)
    ]
    canvas = Canvas(len(rows), len(rows), title="QR code of this certificate’s roadside page")
    modules = [
        f"M{x} {y}h1v1h-1z" for y, row in enumerate(rows) for x, dark in enumerate(row) if dark
    ]
    canvas.path("".join(modules), fill="#000000")
    return canvas.render()
