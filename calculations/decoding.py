"""A text file's bytes as text, whichever program saved it."""

import codecs
import re

from calculations.errors import InputError

MAX_FILE_BYTES = 1024 * 1024

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_OTHER_FORMATS = (
    (b"%PDF", "a PDF"),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"PK\x03\x04", "a spreadsheet or an archive"),
    (b"\x1f\x8b", "a compressed file"),
    (b"{\\rtf", "a word processor's document"),
)
# A sign that nobody types, or a run of accented letters, shows another code page.
_NOT_WESTERN = re.compile("[^\\x00-\\x7f\\xa0À-ÿŒœŠšŽž°º±²³µ·¼½¾–—‘’“”•…€£©®™]|[À-ÿ]{4}")


def check_size(content: bytes | str, most_bytes: int = MAX_FILE_BYTES) -> None:
    if len(content) > most_bytes:
        raise InputError(f"The file is larger than the limit of {most_bytes // 1024**2} MB.")


def decode_text(content: bytes, *, guess: bool = False, most_bytes: int = MAX_FILE_BYTES) -> str:
    """Unicode or Western text. Other code pages are guessed only where the words do not matter.

    >>> decode_text("2.5°".encode("utf-16")), decode_text("2.5°".encode("cp1252"))
    ('2.5°', '2.5°')
    """
    check_size(content, most_bytes)
    for signature, kind in _OTHER_FORMATS:
        if content.startswith(signature):
            raise InputError(f"This is {kind}, not a text file.")
    encoding = _unicode_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError("The file is cut short or damaged. Save it again.") from None
        text = _decode_code_page(content, guess=guess)
    # Old programs end a file with Ctrl-Z or padding.
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError("This is not a text file: it holds NUL bytes.")
    return text


def _unicode_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKED:
        if content.startswith(mark):
            return encoding
    # Without a mark, mostly-ASCII text shows its width by where its zero bytes fall.
    start = content[:400].rstrip(b"\x00")
    zeros = tuple(start[place::4].count(0) > len(start) / 8 for place in range(4))
    return {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }.get((zeros[0], zeros[1], zeros[2], zeros[3]))


def _decode_code_page(content: bytes, *, guess: bool) -> str:
    """Windows' Western code page, unless the text plainly is not in it.

    A detector has too little to go on in a table of numbers, and would turn ½ or ° into letters.
    """
    western = content.decode("cp1252", errors="replace")
    foreign = _NOT_WESTERN.search(western)
    if foreign is None:
        return western
    if not guess:
        line = western.count("\n", 0, foreign.start()) + 1
        raise InputError(f"Line {line} is in an unknown encoding. Save the file as UTF-8.")
    from charset_normalizer import from_bytes

    detected = from_bytes(content).best()
    return str(detected) if detected else western
