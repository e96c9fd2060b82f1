"""HTML to PDF/A-3. Importing this loads WeasyPrint, so import it only where a PDF is made."""

import atexit
import gc
import pickle
import subprocess
import sys
import threading
from collections.abc import Mapping
from datetime import datetime
from functools import cache
from io import BytesIO
from pathlib import Path

from django.conf import settings
from weasyprint import HTML, Attachment
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import FatalURLFetchingError, URLFetcher, URLFetcherResponse

# A reserved name that resolves nowhere. It exists only so that relative paths can be joined.
BASE_URL = "https://documents.invalid/"

_BUNDLED = {
    "documents/documents.css": "text/css",
    "vendor/dejavu/DejaVuSans.ttf": "font/ttf",
    "vendor/dejavu/DejaVuSans-Bold.ttf": "font/ttf",
}

# Pango's font map is not thread-safe, and one layout at a time bounds a process's memory.
_one_at_a_time = threading.Lock()

# Layout takes about 2 MB a page, and Python keeps much of it afterwards. A report longer than
# this (some 30 pages) is laid out in a process of its own, which hands it all back.
MOST_HTML_IN_PROCESS = 200_000
_OWN_PROCESS_TIMEOUT_S = 600


class DocumentError(Exception):
    """A document could not be drawn up whole."""


class BundledAssets(URLFetcher):  # type: ignore[misc]
    """Serves the stylesheet, the fonts and the photos that it is handed, and opens no address."""

    def __init__(self, photos: Mapping[str, bytes]) -> None:
        # The base class would set up handlers for files and the network; this has none to reach.
        self._fail_on_errors = True
        self._photos = photos

    def fetch(self, url: str, headers: object = None) -> URLFetcherResponse:
        path = url[len(BASE_URL) :] if url.startswith(BASE_URL) else ""
        if path in _BUNDLED:
            content = (Path(settings.STATICFILES_DIRS[0]) / path).read_bytes()
            return URLFetcherResponse(url, content, {"Content-Type": _BUNDLED[path]})
        if path in self._photos:
            return URLFetcherResponse(url, self._photos[path], {"Content-Type": "image/jpeg"})
        raise ValueError(f"A document may not load {url}")


@cache
def _fonts() -> FontConfiguration:
    """Shared, as each new one leaks native memory. It copies the fonts to a temporary folder."""
    return FontConfiguration()


@atexit.register
def _release_fonts() -> None:
    _fonts.cache_clear()
    gc.collect()  # The folder goes with the object, which cannot remove it later in shutdown.


def write_pdf(
    html: str, *, snapshot_bytes: bytes, made_at: datetime, photos: Mapping[str, bytes]
) -> bytes:
    """An unsigned PDF/A-3b with the snapshot attached, byte for byte."""
    with _one_at_a_time:
        lay_out = _lay_out if len(html) <= MOST_HTML_IN_PROCESS else _lay_out_in_own_process
        try:
            return lay_out(html, snapshot_bytes, made_at, dict(photos))
        except FileNotFoundError:  # The system cleared the fonts' folder while the server ran.
            _release_fonts()
            return lay_out(html, snapshot_bytes, made_at, dict(photos))


def _lay_out(
    html: str, snapshot_bytes: bytes, made_at: datetime, photos: dict[str, bytes]
) -> bytes:
    assets = BundledAssets(photos)
    snapshot = Attachment(
        file_obj=BytesIO(snapshot_bytes),
        url_fetcher=assets,
        name="snapshot.json",
        description="The data from which this document was drawn up",
        created=made_at,
        modified=made_at,
        relationship="Source",
    )
    try:
        pdf: bytes = HTML(string=html, base_url=BASE_URL, url_fetcher=assets).write_pdf(
            font_config=_fonts(), pdf_variant="pdf/a-3b", attachments=[snapshot]
        )
    except FatalURLFetchingError as error:  # A BaseException, which no caller would catch.
        raise DocumentError(f"{error}: {error.__cause__}") from error
    return pdf


def _lay_out_in_own_process(*arguments: object) -> bytes:
    try:
        return subprocess.run(
            [sys.executable, "-P", __file__, str(settings.STATICFILES_DIRS[0])],
            input=pickle.dumps(arguments),
            capture_output=True,
            check=True,
            timeout=_OWN_PROCESS_TIMEOUT_S,
        ).stdout
    except (subprocess.CalledProcessError, subprocess.TimeoutExpired) as error:
        last_words = (error.stderr or b"").decode(errors="replace")[-500:]
        raise DocumentError(f"{error} {last_words}") from error


if __name__ == "__main__":
    settings.configure(STATICFILES_DIRS=[sys.argv[1]])
    sys.stdout.buffer.write(_lay_out(*pickle.load(sys.stdin.buffer)))
