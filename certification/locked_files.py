"""Says whether a PDF or an email needs a password or key. Run as a program, as `previews` is."""

import contextlib
import email
import re
import resource
import sys
from io import BytesIO

EXIT_LOCKED = 5
MAX_MEMORY_BYTES = 1024**3

ENCRYPTION_ENTRY = re.compile(rb"/Encrypt\s*(\d+\s+\d+\s+R|<<)")


def pdf_is_locked(content: bytes) -> bool:
    """One that only restricts printing or editing opens with the empty password."""
    if not ENCRYPTION_ENTRY.search(content):
        return False
    from pyhanko.pdf_utils.crypt import AuthStatus
    from pyhanko.pdf_utils.reader import PdfFileReader

    header, end = content.find(b"%PDF-"), content.rfind(b"%%EOF") + len(b"%%EOF")
    # After leading bytes, a PDF's offsets count from its header or from the start of the file.
    for version in (
        content[header:end],
        b"%PDF-1.7\n".ljust(header) + content[max(header, 9) : end],
    ):
        with contextlib.suppress(Exception):  # The reader has no one error for a faulty file.
            reader = PdfFileReader(BytesIO(version), strict=False)
            return reader.encrypted and reader.decrypt("").status is AuthStatus.FAILED
    return True


def email_is_locked(content: bytes) -> bool:
    """It is encrypted itself, or its attachment is."""
    for part in email.message_from_bytes(content.removeprefix(b"\xef\xbb\xbf")).walk():
        if part.get_content_type() == "multipart/encrypted":
            return True
        if "enveloped-data" in str(part.get_param("smime-type", "")).lower():
            return True
        body = part.get_payload(decode=True)
        if isinstance(body, bytes) and b"%PDF-" in body[:1024] and pdf_is_locked(body):
            return True
    return False


def main(file_format: str) -> int:
    with contextlib.suppress(ValueError):  # A lower limit is in force, or there can be none.
        resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    is_locked = pdf_is_locked if file_format == "PDF" else email_is_locked
    return EXIT_LOCKED if is_locked(sys.stdin.buffer.read()) else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
