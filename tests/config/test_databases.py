"""A database that is lost, full, in the wrong encoding, or on a faulty SQLite."""

import os
import shutil
import sqlite3
import uuid
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from django.core.management import call_command
from django.db import OperationalError, connection
from django.urls import reverse

from certification.records import disk
from config import environment
from tests.factories import PASSWORD, World
from tests.servers import free_port, run_tailshaft

RELEASED = Path(__file__).parents[1] / "certification/records/format-1"


def test_a_lost_database_never_becomes_a_new_installation(tmp_path):
    data = shutil.copytree(RELEASED / "data", tmp_path / "data")
    backup = Path(shutil.copy(RELEASED / "backup.tar", tmp_path))
    database = data / "tailshaft.sqlite3"

    def refused(*words):
        done = run_tailshaft(*words, environment={"TAILSHAFT_DATA_DIR": str(data)})
        return (
            done.returncode == 2 and "missing or empty" in done.stderr and "restore" in done.stderr
        )

    with closing(sqlite3.connect(database)) as opened, opened:
        for (name,) in opened.execute(
            "SELECT name FROM sqlite_master WHERE type='trigger'"
        ).fetchall():
            opened.execute(f"DROP TRIGGER {name}")
        opened.executescript(
            "DELETE FROM certification_ledgerentry; DELETE FROM certification_user"
        )
    assert refused("verify")
    database.write_bytes(b"")
    assert refused("backup", backup) and refused("manage", "migrate")
    database.unlink()
    assert refused("serve", "--port", free_port()) and not database.exists()
    assert backup.read_bytes() == (RELEASED / "backup.tar").read_bytes()


if CLUSTER := os.environ.get("TEST_DATABASE_URL"):

    def test_postgresql_in_another_encoding_is_refused_before_it_is_migrated(tmp_path):
        import psycopg

        name = f"scratch_{uuid.uuid4().hex}"
        url = urlsplit(CLUSTER)._replace(path=f"/{name}").geturl()
        with psycopg.connect(CLUSTER, autocommit=True) as cluster:
            cluster.execute(
                f"CREATE DATABASE {name} ENCODING SQL_ASCII LOCALE 'C' TEMPLATE template0"
            )
            variables = {"TAILSHAFT_DATA_DIR": str(tmp_path), "TAILSHAFT_DATABASE_URL": url}
            for words in (("serve", "--port", free_port()), ("restore", RELEASED / "backup.tar")):
                done = run_tailshaft(*words, environment=variables)
                assert done.returncode == 2 and "is SQL_ASCII" in done.stderr, done.stderr
            with psycopg.connect(url) as database:
                assert database.execute("SELECT to_regclass('django_migrations')").fetchone() == (
                    None,
                )
            cluster.execute(f"DROP DATABASE {name} WITH (FORCE)")

else:

    @pytest.mark.django_db(transaction=True)
    def test_sqlites_log_is_folded_only_while_no_one_can_write():
        def try_to_write(execute, sql, *rest):
            with closing(sqlite3.connect(connection.settings_dict["NAME"], timeout=0)) as other:
                with pytest.raises(sqlite3.OperationalError, match="locked"):
                    other.execute("BEGIN IMMEDIATE")
                folded.extend(execute(sql, *rest).fetchone())

        folded = []
        disk.try_a_write()
        with connection.execute_wrapper(try_to_write):
            disk.fold_sqlite_log()
        was_busy, in_log, copied = folded
        assert not was_busy and in_log == copied > 0
        [by_itself] = connection.cursor().execute("PRAGMA wal_autocheckpoint").fetchone()
        assert bool(by_itself) != environment.has_wal_reset_fault()


def test_the_versions_of_sqlite_with_the_wal_reset_fault():
    faulty = [(3, 40, 1), (3, 44, 5), (3, 45, 1), (3, 50, 6), (3, 51, 2)]
    mended = [(3, 44, 6), (3, 50, 7), (3, 51, 3), (3, 53, 0)]
    assert list(filter(environment.has_wal_reset_fault, faulty + mended)) == faulty


def full_disk(execute, sql, *rest):
    if sql.startswith(("INSERT", "UPDATE")):
        cause = sqlite3.OperationalError("database or disk is full")
        cause.sqlite_errorname = "SQLITE_FULL"
        raise OperationalError(*cause.args) from cause
    return execute(sql, *rest)


@pytest.mark.django_db(transaction=True)
def test_a_full_disk_is_called_that_and_roadside_checks_go_on(client, settings):
    settings.CACHES = {"default": {"BACKEND": "config.cache.CountingCache", "LOCATION": "counts"}}
    call_command("createcachetable", verbosity=0)
    credentials = {"login": World().examiner.email, "password": PASSWORD}
    with connection.execute_wrapper(full_disk):
        page, health = client.post(reverse("account_login"), credentials), client.get("/healthz")
        assert "No certificate has this address" in client.get("/c/unknown/").text
    connection.cursor().execute("DROP TABLE counts")
    assert page.status_code == 503 and "disk is full" in page.text
    assert (health.status_code, health.text) == (503, "the disk is full\n")


def test_health_fails_before_the_last_byte_is_gone(db, client, monkeypatch):
    assert client.get("/healthz").status_code == 200
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=10**6))
    assert client.get("/healthz").status_code == 503
