"""`tailshaft serve`, as a process on loopback."""

import re
import signal
import socket
import sqlite3
import stat
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from tests.servers import free_port, run_tailshaft, running_server
from tests.visitors import Visitor

ADMINISTRATOR = {
    "name": "Sample Administrator",
    "email": "administrator@example.org",
    "password": "yoke flange spline",
    "role": "administrator",
}


def setup_path(server):
    return re.search(r"/setup/\w+/", server.output())[0]


def test_a_first_start_then_a_second(tmp_path):
    folder = tmp_path / "new" / "data"
    with running_server(folder) as server:
        path = setup_path(server)
        assert server.url + path in server.output()
        administrator = Visitor(server.url)
        assert administrator.submit(path, **ADMINISTRATOR).status_code == 302
        assert Visitor(server.url).get(path).status_code == 404
        assert server.output().count(path) == 1  # Printed once, and never logged.

        # The whole body is read, so that the sender sees our page and not a broken connection.
        too_much = administrator.session.post(server.url, data=bytes(101 * 1024 * 1024))
        assert too_much.status_code == 413 and "100 MB" in too_much.text

        server.process.send_signal(signal.SIGTERM)
        assert server.process.wait(timeout=60) == 0
        assert "Traceback" not in server.output()

    assert stat.S_IMODE(folder.stat().st_mode) == 0o700
    assert {stat.S_IMODE(key.stat().st_mode) for key in (folder / "keys").iterdir()} == {0o600}
    with running_server(folder, port=server.port) as restarted:
        assert "/setup/" not in restarted.output()
        assert ADMINISTRATOR["name"] in administrator.get("/").text

    with closing(sqlite3.connect(folder / "tailshaft.sqlite3")) as database, database:
        database.execute(
            "INSERT INTO django_migrations (app, name, applied) "
            "VALUES ('certification', '9999_from_a_later_version', '2030-01-01')"
        )
    variables = {"TAILSHAFT_DATA_DIR": str(folder)}
    outcome = run_tailshaft("serve", "--port", free_port(), environment=variables)
    assert outcome.returncode == 2 and "later version" in outcome.stderr


def test_a_port_in_use_is_refused_even_if_it_could_be_shared(tmp_path):
    with socket.create_server(("127.0.0.1", 0), reuse_port=True) as taken:
        variables = {"TAILSHAFT_DATA_DIR": str(tmp_path)}
        outcome = run_tailshaft("serve", "--port", taken.getsockname()[1], environment=variables)
    assert outcome.returncode == 2
    assert "already in use" in outcome.stderr and "Traceback" not in outcome.stderr


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"TAILSHAFT_DATA_DIR": "{folder}/file/data"}, "Cannot make the data folder"),
        ({"TAILSHAFT_DATABASE_URL": "postgresql://me:hunter22@127.0.0.1:{port}/db"}, "database"),
        ({"TAILSHAFT_S3_BUCKET": "no-such-bucket"}, "Cannot use the bucket"),
    ],
    ids=["folder", "database", "bucket"],
)
def test_a_store_that_cannot_be_used_is_named(tmp_path, s3_environment, variables, cause):
    (tmp_path / "file").touch()
    given = {
        name: text.format(folder=tmp_path, port=free_port()) for name, text in variables.items()
    }
    environment = {"TAILSHAFT_DATA_DIR": str(tmp_path), **s3_environment, **given}
    outcome = run_tailshaft("serve", "--port", free_port(), environment=environment)
    assert outcome.returncode == 2 and cause in outcome.stderr
    assert "Traceback" not in outcome.stderr and "hunter22" not in outcome.stderr


def test_servers_behind_a_proxy_share_keys_sessions_and_limits(
    installation_environment, s3_environment, tmp_path
):
    shared = {**installation_environment, **s3_environment}
    shared["TAILSHAFT_URL"] = "https://tailshaft.example.org"
    shared["TAILSHAFT_PUBLIC_CHECKS_PER_MINUTE"] = "1"
    # On PostgreSQL each has a data folder of its own, as separate machines would.
    apart = "TAILSHAFT_DATABASE_URL" in shared
    folders = [tmp_path / "first", tmp_path / "second"] if apart else [None, None]
    with ExitStack() as stack:
        with ThreadPoolExecutor() as pool:  # Both meet the empty database at once.
            starting = [running_server(folder, environment=shared) for folder in folders]
            first, second = pool.map(stack.enter_context, starting)
        path = setup_path(first)
        assert f"https://tailshaft.example.org{path}" in second.output()

        direct = Visitor(first.url).get("/", allow_redirects=False)
        assert direct.status_code == 301 and direct.headers["Location"].startswith("https://")

        user = Visitor(first.url, through_proxy_for="tailshaft.example.org")
        assert "max-age=31536000" in user.get(path).headers["Strict-Transport-Security"]
        user.url = second.url
        assert user.submit(path, **ADMINISTRATOR).status_code == 302
        assert all(cookie.secure for cookie in user.session.cookies if cookie.name != "messages")
        user.url = first.url
        assert ADMINISTRATOR["name"] in user.get("/").text

        def calculator_status(server, address):
            visitor = Visitor(server.url, through_proxy_for="tailshaft.example.org")
            return visitor.get("/calculator/", headers={"X-Forwarded-For": address}).status_code

        # Two visitors, as a new minute may begin between the requests of one.
        outcomes = [
            [calculator_status(first, address), calculator_status(second, address)]
            for address in ["192.0.2.1", "192.0.2.2"]
        ]
        assert [200, 429] in outcomes and outcomes[0][0] == outcomes[1][0] == 200

    assert not Path(shared["TAILSHAFT_DATA_DIR"], "keys").exists()
    if apart:
        assert [list(folder.iterdir()) for folder in folders] == [[], []]
