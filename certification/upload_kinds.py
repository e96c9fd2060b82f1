"""The kinds of file that are kept as evidence: how each is known, and whether it is whole."""

import re
from collections.abc import Callable
from dataclasses import dataclass

_MOST_VIDEO_BOXES = 100_000


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes  # As received: evidence is never altered.
    media_type: str
    preview: bytes | None  # An upright JPEG without metadata; None unless it is a picture.

    @property
    def is_image(self) -> bool:
        return self.media_type.startswith("image/")


@dataclass(frozen=True)
class Kind:
    format: str
    media_type: str
    extensions: tuple[str, ...]
    opening: bytes  # A regular expression that the first bytes match.
    # A picture is whole if it decodes.
    is_whole: Callable[[bytes], bool] = lambda _: True


def _pdf_is_whole(content: bytes) -> bool:
    unpadded = content.rstrip(b"\x00\x1a\xff \t\r\n\f")
    return b"endobj" in content and b"%%EOF" in unpadded[-4096:]


def _zip_is_whole(content: bytes) -> bool:
    return b"PK\x05\x06" in content[-66_000:]


def _video_is_whole(content: bytes) -> bool:
    """An MP4 is a row of boxes, each starting with its length. It needs its index and its data."""
    at, found = 0, set[bytes]()
    for _ in range(_MOST_VIDEO_BOXES):
        size, name = int.from_bytes(content[at : at + 4]), content[at + 4 : at + 8]
        size = {0: len(content) - at, 1: int.from_bytes(content[at + 8 : at + 16])}.get(size, size)
        if size < 8 or at + size > len(content):
            # Some phones add notes of their own after the last box.
            return name not in {b"moov", b"moof", b"mdat"} and {b"moov", b"mdat"} <= found
        found.add(name)
        at += size
    return False


def _branded(brands: bytes) -> bytes:
    return rb".{4}ftyp(.{4}){0,12}(%s)" % brands


# An email is a block of headers that has a sender, and a subject or date.
_HEADER = rb"(?:[!-9;-~]++:|[ \t])[^\n]*+\n"
_EMAIL_OPENING = (
    rb"(?i)(?:\xef\xbb\xbf)?(?:From [^\n]*\n)?(?=(?:%s)*?From:)(?=(?:%s)*?(?:Subject|Date):)"
    % (_HEADER, _HEADER)
)
_VIDEO_BRANDS = rb".{4}ftyp(iso[m2-9]|mp4[12]|avc1|3g[p2]|M4V|dash|MSNV|XAVC)"

IMAGES = (
    Kind("JPEG", "image/jpeg", ("jpg", "jpeg"), rb"\xff\xd8\xff"),
    Kind("PNG", "image/png", ("png",), rb"\x89PNG\r\n\x1a\n"),
    Kind("WEBP", "image/webp", ("webp",), rb"RIFF.{4}WEBP"),
    Kind("AVIF", "image/avif", ("avif",), _branded(rb"avi[fs]")),
    Kind("HEIC", "image/heic", ("heic", "heif"), _branded(rb"hei[cxms]|hev[cx]")),
    Kind("TIFF", "image/tiff", ("tif", "tiff"), rb"II[*+]\x00|MM\x00[*+]"),
)
EMAIL = Kind("EML", "message/rfc822", ("eml",), _EMAIL_OPENING)
# The header may lie within the first 1,024 bytes. A web page or archive that holds one is no PDF.
PDF = Kind("PDF", "application/pdf", ("pdf",), rb"(?!PK)[^<]{0,1024}?%PDF-\d", _pdf_is_whole)
WORD = Kind(
    "DOCX",
    "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    ("docx",),
    rb"PK\x03\x04.*word/document\d*\.xml",
    _zip_is_whole,
)
VIDEOS = (
    Kind("MP4", "video/mp4", ("mp4", "m4v", "3gp"), _VIDEO_BRANDS, _video_is_whole),
    Kind("MOV", "video/quicktime", ("mov",), rb".{4}ftypqt  ", _video_is_whole),
    Kind("WEBM", "video/webm", ("webm",), rb"\x1a\x45\xdf\xa3.{0,64}?webm"),
)
KINDS = (*IMAGES, *VIDEOS, WORD, EMAIL, PDF)


def kind_of(content: bytes) -> Kind | None:
    # Only a Word document's mark can lie far into the file.
    start = content[: 256 * 1024]
    return next(
        (k for k in KINDS if re.match(k.opening, content if k is WORD else start, re.DOTALL)), None
    )
