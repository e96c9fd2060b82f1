"""Makes a small, upright JPEG of a picture. Run as a program: picture in, JPEG out.

A process of its own hands back the memory that decoding a large photo takes, and confines a
crash in a decoder. It imports nothing of Django, so it starts quickly.
"""

import contextlib
import hashlib
import resource
import sys
from io import BytesIO

from PIL import Image, ImageCms, ImageOps

PREVIEW_SIDE_PX = 1600
# The largest phone cameras give 200 million pixels, as JPEG or HEIC.
MAX_MEGAPIXELS = {"JPEG": 220, "HEIC": 220, "PNG": 70, "WEBP": 70, "AVIF": 70, "TIFF": 70}
MAX_MEMORY_BYTES = 3 * 1024**3

EXIT_DAMAGED = 3
EXIT_TOO_MANY_PIXELS = 4

_JPEG_END = b"\xff\xd9"
# Picture data, with each of the marks after which a decoder starts afresh.
_JPEG_FILLER = b"".join(b"\xa5\x5a" * 32 + bytes([0xFF, 0xD0 + n]) for n in range(8))


class TooManyPixelsError(Exception):
    pass


def make_preview(content: bytes, image_format: str) -> bytes:
    try:
        image = _read_heic(content) if image_format == "HEIC" else _read(content, image_format)
    except OSError:
        if not (image_format == "JPEG" and _lacks_only_its_end_mark(content)):
            raise
        image = _read(content + _JPEG_END, image_format)
    preview = BytesIO()
    _on_white(_in_srgb(image)).save(preview, "JPEG", quality=85)
    return preview.getvalue()


def _check_size(size: tuple[int, int], image_format: str) -> None:
    if size[0] * size[1] > MAX_MEGAPIXELS[image_format] * 1_000_000:
        raise TooManyPixelsError


def _lacks_only_its_end_mark(content: bytes) -> bool:
    """A decoder that had all of the picture takes no notice of what follows it."""

    def digest(ending: bytes) -> bytes:
        with Image.open(BytesIO(content + ending), formats=["JPEG"]) as image:
            image.draft(None, (image.width // 2 or 1, image.height // 2 or 1))
            return hashlib.sha256(image.tobytes()).digest()

    return digest(_JPEG_END) == digest(_JPEG_FILLER + _JPEG_END)


def _load_later_pages(image: Image.Image) -> None:
    """A scan that was cut short still has a whole first page."""
    for page in reversed(range(getattr(image, "n_frames", 1))):
        image.seek(page)
        _check_size(image.size, "TIFF")
        image.load()


def _in_8_bits(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):
        return image.convert("I").point(lambda value: value / 257).convert("L")
    if image.mode not in {"RGB", "RGBA", "L", "CMYK"} or "transparency" in image.info:
        return image.convert("RGBA")
    return image


def _read(content: bytes, image_format: str) -> Image.Image:
    image: Image.Image = Image.open(BytesIO(content), formats=[image_format])
    _check_size(image.size, image_format)
    if image_format == "TIFF":
        _load_later_pages(image)
    # JPEG can be decoded at down to an eighth of its size, which saves most of the memory.
    scale = min(1, PREVIEW_SIDE_PX / max(image.size))
    image.draft(None, (max(1, int(image.width * scale)), max(1, int(image.height * scale))))
    image.load()
    image = _in_8_bits(image)
    image.thumbnail((PREVIEW_SIDE_PX, PREVIEW_SIDE_PX))
    with contextlib.suppress(Exception):  # Damaged metadata is no reason to refuse a photo.
        image = ImageOps.exif_transpose(image)
    return image


def _read_heic(content: bytes) -> Image.Image:
    import pillow_heif

    photo = pillow_heif.open_heif(content, remove_stride=False)
    _check_size(photo.size, "HEIC")
    pixels = memoryview(photo.data)  # The decoder has already turned these upright.
    (width, height), stride = photo.size, photo.stride
    # Shrinking a band at a time avoids a second copy of the whole photo.
    factor = max(1, max(width, height) // PREVIEW_SIDE_PX)
    image = Image.new(
        "RGBA" if photo.has_alpha else "RGB", (-(-width // factor), -(-height // factor))
    )
    for top in range(0, height, 64 * factor):
        rows = min(64 * factor, height - top)
        data = bytes(pixels[top * stride : (top + rows) * stride])
        band = Image.frombytes(photo.mode, (width, rows), data, "raw", photo.mode, stride)
        image.paste(_in_8_bits(band).reduce(factor), (0, top // factor))
    image.thumbnail((PREVIEW_SIDE_PX, PREVIEW_SIDE_PX))
    image.info["icc_profile"] = photo.info.get("icc_profile")
    return image


def _in_srgb(image: Image.Image) -> Image.Image:
    """Phones shoot in wider colour spaces; the preview carries no profile to say so."""
    if (profile := image.info.get("icc_profile")) and image.mode in {"RGB", "CMYK"}:
        with contextlib.suppress(ImageCms.PyCMSError):
            srgb = ImageCms.createProfile("sRGB")
            return (
                ImageCms.profileToProfile(image, BytesIO(profile), srgb, outputMode="RGB") or image
            )
    return image


def _on_white(image: Image.Image) -> Image.Image:
    """A new image, so that no metadata (such as where a photo was taken) is carried over."""
    page = Image.new("RGB", image.size, "white")
    page.paste(image, mask=image.getchannel("A") if image.mode == "RGBA" else None)
    return page


def main(image_format: str) -> int:
    Image.MAX_IMAGE_PIXELS = None  # `_check_size` does this job, by format.
    with contextlib.suppress(ValueError):  # A lower limit is in force, or there can be none.
        resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    try:
        sys.stdout.buffer.write(make_preview(sys.stdin.buffer.read(), image_format))
    except (TooManyPixelsError, MemoryError):
        return EXIT_TOO_MANY_PIXELS
    except (OSError, ValueError, SyntaxError, RuntimeError, EOFError, TypeError):
        return EXIT_DAMAGED
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
