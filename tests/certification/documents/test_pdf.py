import shutil
from datetime import UTC, datetime
from io import BytesIO

import pytest
from pypdf import PdfReader

from certification.documents import pdf
from tests.certification.documents.snapshots import photo, prose

STYLED = '<link rel="stylesheet" href="documents/documents.css">'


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


def typesetter_after_a_document():
    write("<p>Warming up")
    return pdf._typesetter.process


def test_one_process_of_its_own_lays_out_document_after_document():
    typesetter = typesetter_after_a_document()
    html = f'{STYLED}<img src="photos/a.jpg"><p>The end'
    written = write(html, {"photos/a.jpg": photo("red", (8, 8))})
    assert prose(written) == "The end Page 1 of 1"
    assert dict(PdfReader(BytesIO(written)).attachments) == {"snapshot.json": [b"{}"]}
    with pytest.raises(pdf.DocumentError, match="may not load"):
        write(html)  # The last document's photos are not this one's.
    assert pdf._typesetter.process is typesetter and typesetter.poll() is None


def test_it_hands_its_memory_back_after_a_long_document_and_when_idle(monkeypatch):
    assert prose(write(f"{STYLED}<p>Long<!--{'x' * 200_000}-->")) == "Long Page 1 of 1"
    assert pdf._typesetter.process.wait(timeout=60) == 0
    monkeypatch.setattr(pdf, "IDLE_S", 0.2)
    assert typesetter_after_a_document().wait(timeout=60) == 0


def test_documents_survive_it_being_killed_or_its_temporary_folder_cleared(monkeypatch, tmp_path):
    killed = typesetter_after_a_document()
    killed.kill()
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    assert prose(write(f"{STYLED}<p>Still here")) == "Still here Page 1 of 1"
    [fonts] = tmp_path.iterdir()
    shutil.rmtree(fonts)
    assert prose(write(f"{STYLED}<p>And again")) == "And again Page 1 of 1"
    assert pdf._typesetter.stop() == 0 and not list(tmp_path.iterdir())


def test_one_that_cannot_start_is_reported(monkeypatch, tmp_path):
    pdf._typesetter.stop()
    monkeypatch.setattr(pdf, "_PROGRAM", tmp_path / "absent.py")
    with pytest.raises(pdf.DocumentError, match="ended with status 2"):
        write("<p>Never")


def test_its_warnings_reach_our_log(caplog):
    write('<p style="colour: red">Text')
    assert "colour" in caplog.text


def test_a_letter_that_no_font_draws_is_spelled_out_after_a_fresh_start():
    stale = typesetter_after_a_document()
    assert prose(write(f"{STYLED}<p>a\U0010fffdb")) == "a[U+10FFFD]b Page 1 of 1"
    assert stale.wait(timeout=60) == 0
