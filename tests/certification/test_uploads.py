import random
import struct
import subprocess
import zipfile
import zlib
from email.message import EmailMessage
from io import BytesIO
from pathlib import Path

import pillow_heif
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
from certification.upload_kinds import kind_of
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
    return saved(image, image_format, exif=exif.tobytes())


def speckled(**options):
    return saved(Image.frombytes("RGB", (96, 64), random.Random(0).randbytes(18_432)), **options)


def letter(attachment=None):
    message = EmailMessage()
    message["Subject"], message["From"] = "Sample approval", "maker@example.com"
    message.set_content("Sample text")
    if attachment:
        message.add_attachment(attachment, "application", "pdf")
    return message.as_bytes()


def word_document():
    file = BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name in ("[Content_Types].xml", "word/document.xml", "word/styles.xml"):
            archive.writestr(name, "<a/>")
    return file.getvalue()


def video(brand=b"isom"):
    boxes = {b"ftyp": brand + bytes(4), b"moov": bytes(20), b"mdat": bytes(900)}
    return b"".join(struct.pack(">I", 8 + len(data)) + name + data for name, data in boxes.items())


def pdf(password=None, algorithm="AES-256"):
    writer, file = PdfWriter(), BytesIO()
    writer.add_blank_page(595, 842)
    if password is not None:
        writer.encrypt(password, "owner", algorithm=algorithm)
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
        (portrait("AVIF"), "image/avif", "photo.avif"),
        (portrait("TIFF"), "image/tiff", "photo.tif"),
        (portrait("JPEG")[:-2], "image/jpeg", "photo.jpg"),
    ],
    ids=["jpeg", "png", "webp", "heic", "avif", "tiff", "jpeg without its end mark"],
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
    with pytest.raises(
        ValidationError, match=r"not a photo \(JPEG, PNG, WebP, HEIC, AVIF or TIFF\)\."
    ):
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
    [
        portrait("JPEG"),
        portrait("PNG"),
        portrait("WEBP"),
        PORTRAIT_HEIC,
        pdf(),
        portrait("AVIF"),
        speckled(image_format="JPEG", progressive=True),
        speckled(image_format="TIFF", save_all=True, append_images=[Image.new("RGB", (96, 64))]),
        word_document(),
        video(),
    ],
    ids=["jpeg", "png", "webp", "heic", "pdf", "avif", "progressive", "second page", "docx", "mp4"],
)
def test_a_file_cut_short_is_refused(content, caplog):
    with pytest.raises(ValidationError, match="damaged or was cut short"):
        accept(content[: len(content) * 2 // 3])
    assert not caplog.records


@pytest.mark.parametrize("options", [{}, {"progressive": True}, {"restart_marker_blocks": 1}])
def test_a_jpeg_may_lack_its_end_mark_but_none_of_its_picture(options):
    whole = speckled(image_format="JPEG", **options)
    assert accept(whole[:-2]).preview == accept(whole).preview
    with pytest.raises(ValidationError, match="cut short"):
        accept(whole[: whole.rindex(b"\xff\xd5") if "restart_marker_blocks" in options else -60])


@pytest.mark.parametrize("bits", [10, 12])
def test_a_deep_greyscale_heic_keeps_its_grey(bits, monkeypatch):
    monkeypatch.setattr(pillow_heif.options, "SAVE_HDR_TO_12_BIT", bits == 12)
    file = BytesIO()
    pillow_heif.from_pillow(Image.new("I;16", (64, 64), 0x4000)).save(file)
    assert pillow_heif.open_heif(file).info["bit_depth"] == bits
    assert preview_of(file.getvalue()).getpixel((9, 9)) == pytest.approx((64, 64, 64), abs=3)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (pdf() + bytes(9000), "file.pdf"),
        (b"Content-Type: application/pdf\r\n\r\n" + pdf(), "file.pdf"),
        (b"\r\n\r\n" + pdf(password="") + bytes(9000), "file.pdf"),
        (pdf(password="", algorithm="RC4-128"), "file.pdf"),
        (letter(pdf()), "file.eml"),
        (word_document(), "file.docx"),
        (video() + b"a phone's own notes", "file.mp4"),
        (video(b"qt  "), "file.mov"),
    ],
    ids=["padded", "leading bytes", "restricted", "older", "email", "word", "mp4", "mov"],
)
def test_documents_and_videos_are_kept_whole_and_all_but_pdfs_only_download(content, name):
    upload = accept(content, "file")
    assert (upload.name, upload.content, upload.preview) == (name, content, None)
    response = download_response(content, name=name, media_type=upload.media_type, inline=True)
    assert response["Content-Disposition"].startswith("attachment") == (name != "file.pdf")


@pytest.mark.parametrize(
    "content",
    [
        pdf(password="secret"),
        b"junk\n" + pdf(password="secret", algorithm="RC4-40"),
        letter(pdf(password="secret")),
        letter().replace(b"text/plain;", b"application/pkcs7-mime; smime-type=enveloped-data;"),
        b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"),
    ],
    ids=["pdf", "older pdf", "attachment", "email", "word"],
)
def test_a_file_that_needs_a_password_is_refused(content):
    with pytest.raises(ValidationError, match="needs a password"):
        accept(content)


def test_a_file_damaged_anywhere_is_no_other_kind_and_a_video_cut_anywhere_is_not_whole():
    chance = random.Random(1)
    for whole in (pdf(), letter(), word_document(), video()):
        for _ in range(200):
            content = bytearray(whole)
            content[chance.randrange(min(200, len(whole)))] = chance.randrange(256)
            kind = kind_of(bytes(content))
            assert kind in {None, kind_of(whole)} or not kind.is_whole(bytes(content))
    assert not any(kind_of(video()).is_whole(video()[:end]) for end in range(len(video())))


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
