"""Takes in evidence, judged by its content, and sends stored files back as inert data."""

import logging
import re
import subprocess
import sys
import threading
import unicodedata
from collections.abc import Iterator
from io import BytesIO
from typing import IO, Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files import File
from django.http import FileResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header

from certification import locked_files, previews
from certification.upload_kinds import EMAIL, IMAGES, KINDS, PDF, Kind, kind_of
from certification.upload_kinds import Upload as Upload

logger = logging.getLogger(__name__)

MAX_UPLOAD_MB = 64
MAX_NAME_LENGTH = 100
PREVIEW_TIMEOUT_S = 120


_PHOTO = "a photo (JPEG, PNG, WebP, HEIC, AVIF or TIFF)"
_OTHERS = ", a PDF, a Word document (.docx), an email (.eml) or a video (MP4, MOV or WebM)"
_OFFICE_CONTAINER = b"\xd0\xcf\x11\xe0"
_one_decoder_at_a_time = threading.Lock()


def accept_upload(file: "File[Any]", *, images_only: bool = False) -> Upload:
    """Raises ValidationError, naming the file and what to do, if it cannot be kept."""
    name = safe_name(file.name or "")
    if file.size > MAX_UPLOAD_MB * 1024 * 1024:
        raise ValidationError(
            f"{name} is larger than the limit of {MAX_UPLOAD_MB} MB. "
            "Send a smaller copy, or a shorter video."
        )
    file.seek(0)
    content = file.read()
    kind = kind_of(content)
    if content.startswith(_OFFICE_CONTAINER) and "EncryptedPackage".encode("utf-16-le") in content:
        raise _locked(name)
    if kind is None or (images_only and kind not in IMAGES):
        wanted = _PHOTO + ("" if images_only else _OTHERS)
        raise ValidationError(f"{name} is not {wanted}. Save or export it as one and try again.")
    if not kind.is_whole(content):
        raise _damaged(name)
    if kind is EMAIL or (kind is PDF and locked_files.ENCRYPTION_ENTRY.search(content)):
        status = _run_apart(locked_files.__file__, content, kind, name).returncode
        if status:
            raise _locked(name) if status == locked_files.EXIT_LOCKED else _damaged(name)
    preview = _preview(content, kind, name) if kind in IMAGES else None
    return Upload(_with_extension(name, kind), content, kind.media_type, preview)


def _run_apart(
    program: str, content: bytes, kind: Kind, name: str
) -> subprocess.CompletedProcess[bytes]:
    command = [sys.executable, "-P", program, kind.format]
    try:
        with _one_decoder_at_a_time:
            return subprocess.run(
                command, input=content, capture_output=True, timeout=PREVIEW_TIMEOUT_S
            )
    except subprocess.TimeoutExpired:
        raise ValidationError(f"{name} took too long to open. Send a smaller copy.") from None


def _preview(content: bytes, kind: Kind, name: str) -> bytes:
    decoder = _run_apart(previews.__file__, content, kind, name)
    if decoder.returncode == previews.EXIT_TOO_MANY_PIXELS:
        limit = previews.MAX_MEGAPIXELS[kind.format]
        raise ValidationError(
            f"{name} is larger than the limit of {limit} megapixels. Send a smaller copy."
        )
    if decoder.returncode not in {0, previews.EXIT_DAMAGED}:
        report = decoder.stderr[-2000:].decode(errors="replace")
        logger.error("The picture decoder ended with status %s: %s", decoder.returncode, report)
    if decoder.returncode:
        raise _damaged(name)
    return decoder.stdout


def _damaged(name: str) -> ValidationError:
    return ValidationError(f"{name} is damaged or was cut short. Send the original again.")


def _locked(name: str) -> ValidationError:
    return ValidationError(
        f"{name} needs a password or key, so nobody could read it in the record years from now. "
        "Open it, print it to a new PDF without one, and send that."
    )


def safe_name(name: str) -> str:
    r"""A name that is harmless in a page, a header, an archive and any file system.

    >>> safe_name("C:\\photos\\rear  guard?.JPG")
    'rear guard_.JPG'
    """
    last_part = unicodedata.normalize("NFC", re.split(r"[/\\]", name)[-1])
    printable = "".join(filter(str.isprintable, " ".join(last_part.split())))
    cleaned = re.sub(r'[<>:"|?*]', "_", printable).strip(". ")
    if len(cleaned) > MAX_NAME_LENGTH:
        cleaned = f"{cleaned[: MAX_NAME_LENGTH - 21]}…{cleaned[-20:]}"
    return cleaned or "file"


def _with_extension(name: str, kind: Kind) -> str:
    stem, _, extension = name.rpartition(".")
    if stem and extension.lower() in kind.extensions:
        return name
    mislabelled = stem and any(extension.lower() in other.extensions for other in KINDS)
    return safe_name(f"{stem if mislabelled else name}.{kind.extensions[0]}")


class _ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class UploadField(forms.FileField):
    """Cleans to an `Upload` (None if left blank), or to a list of them if `multiple`."""

    def __init__(self, *, images_only: bool = False, multiple: bool = False, **options: Any):
        self.images_only = images_only
        self.multiple = multiple
        others = "" if images_only else ",application/pdf,.docx,.eml,video/*"
        accept = f"image/*,.heic,.heif{others}"
        widget = _ManyFilesInput if multiple else forms.FileInput
        options.setdefault("widget", widget(attrs={"accept": accept}))
        super().__init__(**options)

    def clean(self, data: Any, initial: Any = None) -> Upload | list[Upload] | None:
        uploads, errors = [], []
        for given in (data if isinstance(data, list) else [data]) or [None]:
            try:
                if file := super().clean(given):
                    uploads.append(accept_upload(file, images_only=self.images_only))
            except ValidationError as error:
                errors.append(error)
        if errors:
            raise ValidationError(errors)
        return uploads if self.multiple else next(iter(uploads), None)


_SHOWN_IN_PLACE = {"image/jpeg", "image/png", "image/webp", "application/pdf"}
_SAVED = {"image/heic", "application/zip", "application/json", "text/csv", "text/plain"}
# Browsers wrap a picture or a PDF in a page of their own, which they style inline.
_INERT = "default-src 'none'; img-src 'self'; style-src 'unsafe-inline'; frame-ancestors 'none'"


def download_response(
    content: bytes | IO[bytes], *, name: str, media_type: str, inline: bool = False
) -> FileResponse:
    """Send a file to someone whose permission has been checked. It can never run as a page."""
    inline = inline and media_type in _SHOWN_IN_PLACE
    known = media_type in _SHOWN_IN_PLACE | _SAVED
    response = FileResponse(
        BytesIO(content) if isinstance(content, bytes) else content,
        as_attachment=not inline,
        filename=safe_name(name),
        content_type=media_type if known else "application/octet-stream",
    )
    response.block_size = 256 * 1024
    # A browser's PDF viewer will not start inside a sandbox.
    in_viewer = inline and media_type == PDF.media_type
    last_directive = "object-src 'self'" if in_viewer else "sandbox"
    response["Content-Security-Policy"] = f"{_INERT}; {last_directive}"
    response["X-Content-Type-Options"] = "nosniff"
    response["Cross-Origin-Resource-Policy"] = "same-origin"
    response["Cache-Control"] = "private, no-store"
    return response


def streamed_download(
    chunks: Iterator[bytes], *, name: str, media_type: str
) -> StreamingHttpResponse:
    """Send a file of the server's own while it is still being made."""
    headers = {
        "Content-Disposition": str(content_disposition_header(True, name)),
        "Cache-Control": "private, no-store",
        "X-Accel-Buffering": "no",  # So that a proxy lets the download show its progress.
    }
    return StreamingHttpResponse(chunks, content_type=media_type, headers=headers)
