"""pytest can read this before Django is loaded, so each fixture does its own importing."""

import pytest


@pytest.fixture
def cast(db):
    from tests.certification.accounts.helpers import Cast

    return Cast()


@pytest.fixture
def deliver(settings, mailoutbox):
    """Turns mail on. Calling it sends what is due and returns those messages."""
    from certification.accounts.outbox import send_due_mail

    settings.MAIL_CONFIGURED = True
    settings.PUBLIC_URL = "https://tailshaft.example.com"

    def send():
        mailoutbox.clear()
        send_due_mail()
        return list(mailoutbox)

    return send


@pytest.fixture
def smtp(settings):
    from tests.certification.accounts.helpers import smtp_server

    with smtp_server() as server:
        settings.MAIL_CONFIGURED = True
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        yield server
