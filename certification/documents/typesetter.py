"""HTML to PDF/A-3. Run as a program by `pdf.py`, with which it trades pickles on its pipes.

It imports nothing of Django, and hands its memory back by ending when it is idle or has grown.
"""

import gc
import logging
import os
import pickle
import re
import select
import signal
import sys
from collections.abc import Mapping
from datetime import datetime
from io import BytesIO, StringIO
from pathlib import Path
from weakref import WeakKeyDictionary

from weasyprint import CSS, HTML, Attachment
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import FatalURLFetchingError, URLFetcher, URLFetcherResponse

# A reserved name that resolves nowhere. It exists only so that relative paths can be joined.
BASE_URL = "https://documents.invalid/"

_BUNDLED = {
    "documents/documents.css": "text/css",
    "documents/build-sheet.css": "text/css",
    "vendor/inter/Inter-Regular.otf": "font/otf",
    "vendor/inter/Inter-SemiBold.otf": "font/otf",
    "vendor/dejavu/DejaVuSans.ttf": "font/ttf",
    "vendor/dejavu/DejaVuSans-Bold.ttf": "font/ttf",
}

# Layout takes about 2 MB a page, and Python keeps much of it afterwards. This is some 25 pages.
LONG_HTML = 200_000
MOST_DOCUMENTS = 100
TIMEOUT_S = 600

_STYLESHEET_LINK = re.compile(r'<link rel="stylesheet" href="(documents/[\w-]+\.css)">')
_stylesheets: WeakKeyDictionary[FontConfiguration, dict[str, CSS]] = WeakKeyDictionary()


class BundledAssets(URLFetcher):  # type: ignore[misc]
    """Serves the stylesheet, the fonts and the photos that it is handed, and opens no address."""

    def __init__(self, static_folder: Path, photos: Mapping[str, bytes]) -> None:
        # The base class would set up handlers for files and the network; this has none to reach.
        self._fail_on_errors = True
        self._static_folder = static_folder
        self._photos = photos

    def fetch(self, url: str, headers: object = None) -> URLFetcherResponse:
        path = url[len(BASE_URL) :] if url.startswith(BASE_URL) else ""
        if path in _BUNDLED:
            content = (self._static_folder / path).read_bytes()
            return URLFetcherResponse(url, content, {"Content-Type": _BUNDLED[path]})
        if path in self._photos:
            return URLFetcherResponse(url, self._photos[path], {"Content-Type": "image/jpeg"})
        raise ValueError(f"A document may not load {url}")


def _stylesheet(path: str, assets: BundledAssets, fonts: FontConfiguration) -> CSS:
    """Parsed once, and kept with the fonts that it loads."""
    parsed = _stylesheets.setdefault(fonts, {})
    if path not in parsed:
        parsed[path] = CSS(url=BASE_URL + path, url_fetcher=assets, font_config=fonts)
    return parsed[path]


def lay_out(
    html: str,
    snapshot_bytes: bytes,
    made_at: datetime,
    assets: BundledAssets,
    fonts: FontConfiguration,
) -> bytes:
    snapshot = Attachment(
        file_obj=BytesIO(snapshot_bytes),
        url_fetcher=assets,
        name="snapshot.json",
        description="The data from which this document was drawn up",
        created=made_at,
        modified=made_at,
        relationship="Source",
    )
    stylesheets = [_stylesheet(path, assets, fonts) for path in _STYLESHEET_LINK.findall(html)]
    page = HTML(string=_STYLESHEET_LINK.sub("", html), base_url=BASE_URL, url_fetcher=assets)
    pdf: bytes = page.write_pdf(
        font_config=fonts, stylesheets=stylesheets, pdf_variant="pdf/a-3b", attachments=[snapshot]
    )
    return pdf


def main(static_folder: Path, idle_s: float) -> None:
    """Replies to each order with the PDF (None if it failed) and what there is to log."""
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # With nobody to reply to, end quietly.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must not land in a reply.
    log = logging.StreamHandler(StringIO())
    logging.basicConfig(handlers=[log], level=logging.WARNING, format="%(message)s")
    # Layout keeps nearly all that it makes, so looking for garbage as it goes is wasted time.
    gc.freeze()
    gc.set_threshold(50_000)
    fonts = FontConfiguration()  # Shared, as each new one leaks native memory.
    for _ in range(MOST_DOCUMENTS):
        if not select.select([sys.stdin], [], [], idle_s)[0]:
            break
        try:
            html, snapshot_bytes, made_at, photos = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError):  # The server has stopped.
            break
        log.setStream(messages := StringIO())
        signal.alarm(TIMEOUT_S)
        pdf = None
        try:
            assets = BundledAssets(static_folder, photos)
            pdf = lay_out(html, snapshot_bytes, made_at, assets, fonts)
        except FileNotFoundError:  # The system has cleared the fonts' temporary folder.
            break
        except (Exception, FatalURLFetchingError):  # The second is a BaseException.
            logging.exception("The layout failed.")
        signal.alarm(0)
        replies.write(pickle.dumps((pdf, messages.getvalue())))
        replies.flush()
        if len(html) > LONG_HTML or ".notdef" in messages.getvalue():
            break
        gc.collect()
    # Its temporary folder goes with the object, which cannot remove it later in shutdown.
    del fonts
    gc.collect()


if __name__ == "__main__":
    main(Path(sys.argv[1]), float(sys.argv[2]))
