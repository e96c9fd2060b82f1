import struct
import subprocess
import zlib
from io import BytesIO
from pathlib import Path

import pytest
from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.datastructures import MultiValueDict
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from pypdf import PdfWriter

from certification import uploads
from certification.uploads import UploadField, accept_upload, download_response, safe_name

# 400 × 300, red on the left and blue on the right, marked to be shown turned clockwise.
PORTRAIT_HEIC = (Path(__file__).parent / "files" / "portrait.heic").read_bytes()
ORIENTATION, GPS = 0x0112, 0x8825


def saved(image, image_format, **options):
    file = BytesIO()
    image.save(file, image_format, **options)
    return file.getvalue()


def portrait(image_format, size=(400, 300)):
    """The same picture as PORTRAIT_HEIC, with a place in its metadata."""
    image = Image.new("RGB", size, "blue")
    image.paste("red", (0, 0, size[0] // 2, size[1]))
    exif = Image.Exif()
    exif[ORIENTATION] = 6
    exif[GPS] = {1: "S", 2: (37.0, 48.0, 0.0)}
    return saved(image, image_format, exif=exif)


def pdf():
    writer, file = PdfWriter(), BytesIO()
    writer.add_blank_page(595, 842)
    writer.write(file)
    return file.getvalue()


def accept(content, name="photo.jpg", **options):
    return accept_upload(SimpleUploadedFile(name, content, "image/jpeg"), **options)


def preview_of(content):
    return Image.open(BytesIO(accept(content).preview), formats=["JPEG"])


@pytest.mark.parametrize(
    ("content", "media_type", "name"),
    [
        (portrait("JPEG"), "image/jpeg", "photo.jpg"),
        (portrait("PNG"), "image/png", "photo.png"),
        (portrait("WEBP"), "image/webp", "photo.webp"),
        (PORTRAIT_HEIC, "image/heic", "photo.heic"),
    ],
    ids=["jpeg", "png", "webp", "heic"],
)
def test_a_photo_is_known_by_content_kept_whole_and_previewed_upright(content, media_type, name):
    upload = accept(content)
    assert (upload.media_type, upload.name, upload.content) == (media_type, name, content)
    preview = Image.open(BytesIO(upload.preview), formats=["JPEG"])
    assert preview.size == (300, 400)
    assert preview.getpixel((150, 50)) == pytest.approx((255, 0, 0), abs=12)
    assert preview.getpixel((150, 350)) == pytest.approx((0, 0, 255), abs=12)
    assert not preview.getexif()


def test_a_200_megapixel_photo_gets_a_small_preview():
    assert preview_of(saved(Image.new("L", (16320, 12240), 90), "JPEG")).size == (1600, 1200)


@pytest.mark.parametrize(
    ("image", "image_format", "colour"),
    [
        (Image.new("RGBA", (8, 8), (0, 0, 0, 0)), "PNG", (255, 255, 255)),
        (Image.new("LA", (8, 8), (0, 0)), "PNG", (255, 255, 255)),
        (Image.new("I;16", (8, 8), 32768), "PNG", (128, 128, 128)),
        (Image.new("1", (8, 8), 0), "PNG", (0, 0, 0)),
        (Image.new("RGB", (8, 8), "red").convert("P"), "PNG", (255, 0, 0)),
        (Image.new("CMYK", (8, 8), (0, 255, 255, 0)), "JPEG", (255, 0, 0)),
        (Image.new("RGB", (9000, 1), "red"), "JPEG", (255, 0, 0)),
    ],
    ids=["clear", "clear grey", "16 bit", "1 bit", "palette", "cmyk", "one row"],
)
def test_unusual_pictures_keep_their_look(image, image_format, colour):
    assert preview_of(saved(image, image_format)).getpixel((0, 0)) == pytest.approx(colour, abs=4)


def test_a_pdf_is_kept_without_a_preview_unless_only_pictures_are_wanted():
    upload = accept(pdf(), "Balance report")
    assert (upload.name, upload.media_type) == ("Balance report.pdf", "application/pdf")
    assert upload.preview is None and not upload.is_image
    with pytest.raises(ValidationError, match=r"not a photo \(JPEG, PNG, WebP or HEIC\)\."):
        accept(pdf(), images_only=True)


@pytest.mark.parametrize(
    "content",
    [b"", b"<svg/>", b"<html>" + pdf(), b"PK\x03\x04", saved(Image.new("P", (2, 2)), "GIF")],
    ids=["empty", "svg", "page holding a pdf", "zip", "gif"],
)
def test_other_content_is_refused_whatever_it_is_called(content):
    with pytest.raises(ValidationError, match=r"photo\.jpg is not a photo"):
        accept(content)


@pytest.mark.parametrize(
    "content",
    [portrait("JPEG"), portrait("PNG"), portrait("WEBP"), PORTRAIT_HEIC, pdf()],
    ids=["jpeg", "png", "webp", "heic", "pdf"],
)
def test_a_file_cut_short_is_refused(content, caplog):
    with pytest.raises(ValidationError, match="damaged or was cut short"):
        accept(content[: len(content) * 2 // 3])
    assert not caplog.records


def test_too_many_pixels_are_refused_from_the_header():
    png = bytearray(saved(Image.new("L", (1, 1)), "PNG"))
    png[16:24] = struct.pack(">II", 10_000, 7_001)
    png[29:33] = struct.pack(">I", zlib.crc32(png[12:29]))
    with pytest.raises(ValidationError, match="limit of 70 megapixels"):
        accept(bytes(png))


def test_the_byte_limit_is_exact():
    largest = b"%PDF-1.7 endobj".ljust(64 * 1024 * 1024 - 5) + b"%%EOF"
    assert accept(largest).media_type == "application/pdf"
    with pytest.raises(ValidationError, match="limit of 64 MB"):
        accept(largest + b"\n")


def test_a_decoder_that_hangs_or_crashes_is_an_error_at_the_field(monkeypatch, caplog):
    monkeypatch.setattr(uploads, "PREVIEW_TIMEOUT_S", 0.001)
    with pytest.raises(ValidationError, match="took too long"):
        accept(PORTRAIT_HEIC)
    crashed = subprocess.CompletedProcess([], -11, b"", b"")
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: crashed)
    with pytest.raises(ValidationError, match="damaged"):
        accept(PORTRAIT_HEIC)
    assert "status -11" in caplog.text


@given(st.text(st.characters(), max_size=300))
def test_any_name_becomes_a_safe_one(name):
    safe = safe_name(name)
    assert 0 < len(safe) <= 100 and safe.isprintable() and not safe.startswith(".")
    assert not set(safe) & set('/\\<>:"|?*')


class EvidenceForm(forms.Form):
    one = UploadField(required=False)
    many = UploadField(multiple=True)


def test_the_field_takes_several_files_and_names_each_bad_one():
    def form(*contents):
        files = [SimpleUploadedFile(f"{n}.pdf", content) for n, content in enumerate(contents)]
        return EvidenceForm({}, MultiValueDict({"many": files}))

    good = form(pdf(), pdf())
    assert good.is_valid() and good.cleaned_data["one"] is None
    assert [upload.name for upload in good.cleaned_data["many"]] == ["0.pdf", "1.pdf"]
    assert [error[:5] for error in form(b"x", pdf(), b"y").errors["many"]] == ["0.pdf", "2.pdf"]
    assert form().errors["many"] == ["This field is required."]


@pytest.mark.parametrize("media_type", ["text/html", "image/svg+xml", "application/xhtml+xml"])
def test_active_content_is_only_ever_a_download(media_type):
    response = download_response(b"<p>", name='a"\r\nb.html', media_type=media_type, inline=True)
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"] == 'attachment; filename="a_ b.html"'
    assert response["X-Content-Type-Options"] == "nosniff"
    assert "sandbox" in response["Content-Security-Policy"]


def test_a_picture_can_be_shown_in_place_but_is_never_cached():
    response = download_response(BytesIO(b"x"), name="é.jpg", media_type="image/jpeg", inline=True)
    assert response["Content-Disposition"] == "inline; filename*=utf-8''%C3%A9.jpg"
    assert response["Cache-Control"] == "private, no-store"
    assert response.getvalue() == b"x"
