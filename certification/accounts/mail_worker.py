"""The thread in each web process that empties the outbox, so mail needs no second service."""

import logging
import threading
import time

from django.conf import settings
from django.db import connections

from certification.accounts import outbox
from certification.accounts.account_mail import remind_of_expiring_accreditations

logger = logging.getLogger(__name__)

THREAD_NAME = "tailshaft-mail"
POLL_S = 30
HOUSEKEEPING_S = 60 * 60


def start_mail_worker() -> None:
    running = any(thread.name == THREAD_NAME for thread in threading.enumerate())
    if settings.MAIL_CONFIGURED and not running:
        threading.Thread(target=_work, name=THREAD_NAME, daemon=True).start()


def _work() -> None:
    housekeeping_due_s = time.monotonic()
    while True:
        outbox.mail_queued.clear()
        try:
            outbox.send_due_mail()
            if time.monotonic() >= housekeeping_due_s:
                remind_of_expiring_accreditations()
                outbox.forget_old_mail()
                housekeeping_due_s = time.monotonic() + HOUSEKEEPING_S
        except Exception:  # a database restart must not end mail for the life of the process
            logger.exception("The outbox could not be worked through; trying again shortly.")
            time.sleep(POLL_S)
        finally:
            connections.close_all()
        outbox.mail_queued.wait(POLL_S)
