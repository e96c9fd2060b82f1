"""A bucket that hangs, refuses or is mistyped. Every address here is the test's own."""

import io
import os
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from django.core.files.storage import storages

from calculations.errors import InputError
from certification import background
from certification.records import belonging, files
from certification.records.files import StoreUnavailableError
from certification.records.keys import ensure_signing_key
from config import buckets, environment
from config.cli import main
from config.commands.serve import THREADS_PER_WORKER
from config.error_pages import cannot_store
from tests.certification.records.helpers import photo, seal, small_documents
from tests.factories import World

SHA256 = "ab" * 32


@pytest.fixture
def point_at(s3_storage, settings, monkeypatch):
    def point(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(f"TAILSHAFT_S3_{name}", value)
        settings.STORAGES = environment.storages(settings.DATA_DIR)

    return point


def test_a_hung_bucket_times_out_once_and_then_holds_up_nobody(point_at, monkeypatch):
    monkeypatch.setattr(buckets, "READ_TIMEOUT_S", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        point_at(ENDPOINT_URL=f"http://127.0.0.1:{silent.getsockname()[1]}")
        with pytest.raises(OSError, match="not answering") as raised:
            files.read_stored(SHA256)
        for _ in range(2):  # the attempt and its one retry
            silent.accept()[0].close()
        with pytest.raises(StoreUnavailableError):
            files.write_whole(files.KEYS, "key", io.BytesIO(b"key"))
        silent.setblocking(False)
        with pytest.raises(BlockingIOError):
            silent.accept()
    page = cannot_store(raised.value)
    assert page.status_code == 503 and "file store is not answering" in page.text


def test_a_hung_bucket_holds_at_most_half_of_a_workers_threads(point_at, monkeypatch):
    monkeypatch.setattr(buckets, "READ_TIMEOUT_S", 60)
    monkeypatch.setattr(buckets, "PATIENCE_S", 0)
    monkeypatch.setattr("time.sleep", lambda _: None)  # between an attempt and its retry
    with ThreadPoolExecutor(4) as pool, ExitStack() as hanging:
        silent = socket.create_server(("127.0.0.1", 0))
        point_at(ENDPOINT_URL=f"http://127.0.0.1:{silent.getsockname()[1]}")
        held = [pool.submit(files.read_stored, SHA256) for _ in range(THREADS_PER_WORKER // 2)]
        with silent:
            for _ in held:
                hanging.enter_context(silent.accept()[0])
            for _ in range(8):
                with pytest.raises(StoreUnavailableError, match="not answering"):
                    files.read_stored(SHA256)
            assert not any(each.done() for each in held)
            silent.setblocking(False)
            with pytest.raises(BlockingIOError):
                silent.accept()
    assert all(isinstance(each.exception(), StoreUnavailableError) for each in held)


def test_a_slow_bucket_refuses_nobody_while_bytes_move(monkeypatch):
    """Four transfers take a minute by a made-up clock, and a fifth waits for its turn."""
    clock, turns = SimpleNamespace(now_s=0), buckets._Turns()
    monkeypatch.setattr(buckets, "time", SimpleNamespace(monotonic=lambda: clock.now_s))
    upload = buckets._Upload(io.BytesIO(bytes(60)), turns)
    with ExitStack() as transfers:
        for _ in range(buckets.MOST_AT_ONCE):
            transfers.enter_context(turns.take(""))

        def a_second_passes(_):
            clock.now_s += 1
            if not upload.read(1):
                transfers.close()

        monkeypatch.setattr(turns._freed, "wait", a_second_passes)
        with turns.take(""):
            assert clock.now_s == 61


def test_twelve_downloads_at_once_from_a_sound_bucket_all_arrive(s3_storage, monkeypatch):
    monkeypatch.setattr(buckets, "PATIENCE_S", 600)  # However busy this machine is.
    content, together = os.urandom(200_000), threading.Barrier(12)
    sha256 = files.store_bytes(content)

    def download(_):
        together.wait()
        return files.read_stored(sha256)

    with ThreadPoolExecutor(12) as pool:
        assert list(pool.map(download, range(12))) == [content] * 12


def test_an_absent_bucket_is_not_taken_for_an_absent_file(point_at):
    assert files.file_fault(SHA256) == "is missing"
    point_at(BUCKET="mistyped")
    with pytest.raises(StoreUnavailableError, match="Cannot use the bucket mistyped"):
        files.file_fault(SHA256)


def test_a_bucket_that_is_down_is_not_taken_for_damage(db, point_at, client, monkeypatch, capsys):
    monkeypatch.setattr("certification.documents.rendering.render_documents", small_documents)
    world = World()
    record = seal(world, photos=[photo()])
    page, evidence = record.get_absolute_url(), record.modification.evidence.get()
    point_at(BUCKET="down")
    client.raise_request_exception = False
    client.force_login(world.examiner)
    for address in (f"{page}documents/report/", f"{page}pack.zip", f"/evidence/{evidence.pk}/"):
        assert client.get(address).status_code == 503, address
    assert client.get("/records/pack.zip").status_code == 503
    shown = client.get(page).text
    assert "Partly checked" in shown and "Damaged" not in shown
    assert client.post(page, {"action": "withdraw", "reason": "Cracked yoke"}).status_code == 302
    assert main(["verify"]) == 2 and "Cannot use the bucket down" in capsys.readouterr().err

    [watch] = [task for task in background.TASKS if task.name == "rollback"]
    background.run_if_due(watch)
    client.force_login(world.administrator)
    assert "Cannot use the bucket down" in client.get("/administration/status/").text


def test_a_write_carries_only_the_checksum_that_every_store_takes(s3_storage):
    sent = []
    events = storages[files.FILES].bucket.meta.client.meta.events
    events.register("before-send.s3.PutObject", lambda request, **_: sent.append(request.headers))
    assert files.read_stored(files.store_bytes(b"abc")) == b"abc"
    [headers] = sent
    assert headers["Content-MD5"] == b"kAFQmDzST7DWlj99KOF/cg=="  # RFC 1321's figure for "abc"
    assert not [name for name in headers if "checksum" in name.lower() or "trailer" in name.lower()]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_worker_has_none_of_its_parents_connections(s3_storage):
    store = storages[files.KEYS]
    store.listdir("")
    assert store._connections.connection
    if (child := os.fork()) == 0:
        os._exit(int(bool(store._bucket or vars(store._connections))))
    assert os.waitpid(child, 0)[1] == 0


def test_a_mistyped_prefix_is_named(db, point_at):
    point_at(PREFIX="records")
    ensure_signing_key()
    belonging.require_store_of_database()
    point_at(PREFIX="recrods")
    with pytest.raises(InputError, match=r"prefix recrods\) holds none of its keys or files"):
        belonging.require_store_of_database()
    files.write_whole(files.KEYS, f"signing-{SHA256}.pem", io.BytesIO(b"key"))
    with pytest.raises(InputError, match="another installation’s keys"):
        belonging.require_store_of_database()
