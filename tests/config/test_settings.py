"""The environment variables, as an operator meets them."""

import datetime

import pytest
from django.template import Context, Template

from calculations.errors import InputError
from config import environment
from tests.servers import run_tailshaft


def test_the_deployment_check_is_clean_behind_https(tmp_path):
    def check(url):
        variables = {"TAILSHAFT_DATA_DIR": str(tmp_path), "TAILSHAFT_URL": url}
        words = ["manage", "check", "--deploy", "--fail-level", "WARNING"]
        return run_tailshaft(*words, environment=variables)

    assert "no issues (0 silenced)" in check("https://tailshaft.example.org").stdout
    assert check("http://tailshaft.example.org").returncode == 1


def test_a_bad_setting_is_bad_input_without_a_traceback(tmp_path):
    variables = {"TAILSHAFT_DATA_DIR": str(tmp_path), "TAILSHAFT_PUBLIC_CALCULATOR": "maybe"}
    outcome = run_tailshaft("manage", "check", environment=variables)
    assert outcome.returncode == 2
    assert outcome.stderr == "TAILSHAFT_PUBLIC_CALCULATOR must be on or off, not 'maybe'.\n"


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("URL", "tailshaft.example.org", environment.site_url),
        ("URL", "https://example.org/tailshaft", environment.site_url),
        ("URL", "https://example.org:port", environment.site_url),
        ("TIME_ZONE", "Perth", environment.time_zone),
        ("SECRET_KEY", "hunter2", environment.secret_key),
        ("WORKERS", "0", lambda: environment.count("TAILSHAFT_WORKERS", default=2)),
        ("TRUSTED_PROXIES", "proxy", lambda: environment.trusted_proxies(https=True)),
        ("DATABASE_URL", "mysql://a:hunter2@db/a", lambda: environment.database(None)),
        ("DATABASE_URL", "postgresql://a:hunter2@db:x/a", lambda: environment.database(None)),
        ("DATABASE_URL", "postgresql://a:hunter2@db", lambda: environment.database(None)),
        ("EMAIL_URL", "mail.example.org", environment.mail_server),
        ("EMAIL_URL", "smtp://a:hunter2@mail:x", environment.mail_server),
    ],
)
def test_a_bad_value_is_named_and_no_password_is_repeated(monkeypatch, name, value, read):
    monkeypatch.setenv(f"TAILSHAFT_{name}", value)
    with pytest.raises(InputError, match=f"TAILSHAFT_{name}") as refusal:
        read()
    assert "hunter2" not in str(refusal.value)


def test_addresses_of_services_are_understood(monkeypatch):
    monkeypatch.setenv("TAILSHAFT_DATABASE_URL", "postgresql://me:p%40ss@db:6432/t?sslmode=require")
    database = environment.database(None)
    assert (database["PASSWORD"], database["PORT"], database["NAME"]) == ("p@ss", 6432, "t")
    assert database["OPTIONS"]["sslmode"] == "require"
    monkeypatch.setenv("TAILSHAFT_EMAIL_URL", "smtp+tls://me%40example.org:pass@mail.example.org")
    mail = environment.mail_server()
    assert (mail["EMAIL_HOST_USER"], mail["EMAIL_PORT"]) == ("me@example.org", 587)
    assert mail["EMAIL_USE_TLS"]


def test_a_value_is_taken_as_written(monkeypatch):
    monkeypatch.setenv("TAILSHAFT_SECRET_KEY", "$" + "k" * 50)
    assert environment.secret_key() == "$" + "k" * 50


def test_sqlite_is_durable(tmp_path):
    script = (
        "from django.db import connection as c; "
        "print([c.cursor().execute('PRAGMA ' + p).fetchone()[0] "
        "for p in ('journal_mode', 'synchronous')], c.transaction_mode)"
    )
    variables = {"TAILSHAFT_DATA_DIR": str(tmp_path)}
    outcome = run_tailshaft("manage", "shell", "-v0", "-c", script, environment=variables)
    assert outcome.stdout == "['wal', 2] IMMEDIATE\n"  # 2 is FULL.


def test_dates_are_written_the_australian_way():
    moment = datetime.datetime(2026, 12, 21, 5, 5, tzinfo=datetime.UTC)
    context = Context({"day": moment.date(), "moment": moment})
    assert (
        Template("{{ day }}; {{ moment }}").render(context) == "21 Dec 2026; 21 Dec 2026, 4:05 PM"
    )
