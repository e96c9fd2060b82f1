import shutil
from datetime import UTC, datetime
from io import BytesIO

import pytest
from pypdf import PdfReader

from certification.documents import pdf
from tests.certification.documents.snapshots import photo, prose

STYLED = '<link rel="stylesheet" href="documents/documents.css">'
PADDING = f"<!--{'x' * pdf.MOST_HTML_IN_PROCESS}-->"


def write(html, photos=None):
    made_at = datetime(2026, 12, 21, tzinfo=UTC)
    return pdf.write_pdf(html, snapshot_bytes=b"{}", made_at=made_at, photos=photos or {})


def test_a_file_that_exists_is_not_loaded(tmp_path):
    picture = tmp_path / "picture.jpg"
    picture.write_bytes(photo("red", (8, 8)))
    with pytest.raises(pdf.DocumentError, match="may not load"):
        write(f'<img src="{picture.as_uri()}">')


@pytest.mark.parametrize(
    "address",
    [
        "photos/another-job.jpg",
        "css/app.css",
        "documents/%2e%2e/css/app.css",
        "data:text/css,p{color:red}",
        "file:documents/documents.css",
    ],
)
def test_nothing_but_the_bundled_assets_and_given_photos_is_served(address):
    with pytest.raises(pdf.DocumentError, match="may not load"):
        write(
            f'<link rel="stylesheet" href="{address}">', {"photos/ours.jpg": photo("red", (8, 8))}
        )


def test_a_long_document_is_laid_out_whole_in_a_process_of_its_own(monkeypatch):
    monkeypatch.setattr(pdf, "HTML", None)  # This process could not do it.
    html = f'{STYLED}<img src="photos/a.jpg"><p>The end' + PADDING
    written = write(html, {"photos/a.jpg": photo("red", (8, 8))})
    assert prose(written) == "The end Page 1 of 1"
    assert dict(PdfReader(BytesIO(written)).attachments) == {"snapshot.json": [b"{}"]}


def test_a_failure_in_that_process_is_reported():
    with pytest.raises(pdf.DocumentError, match="may not load"):
        write('<img src="photos/absent.jpg">' + PADDING)


def test_documents_survive_the_temporary_folder_being_cleared():
    write(STYLED)
    shutil.rmtree(pdf._fonts()._folder)
    assert prose(write(f"{STYLED}<p>Still here")) == "Still here Page 1 of 1"
