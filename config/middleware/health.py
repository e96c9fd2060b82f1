"""`/healthz`, answered ahead of host checks and redirects, as a load balancer calls by address."""

import logging
import time
from http import HTTPStatus

from django.db import Error
from django.db.migrations.recorder import MigrationRecorder
from django.http import HttpRequest, HttpResponse, HttpResponseBase

from certification.records import disk
from config.middleware import Handler

logger = logging.getLogger(__name__)

WRITE_EVERY_S = 2  # Anyone can ask, so not every request may cost a write.


def answer_health_check(get_response: Handler) -> Handler:
    wrote_at_s = float("-inf")

    def middleware(request: HttpRequest) -> HttpResponseBase:
        nonlocal wrote_at_s
        if request.path_info != "/healthz":
            return get_response(request)
        with_write = time.monotonic() - wrote_at_s > WRITE_EVERY_S
        fault = _fault(with_write=with_write)
        if with_write and not fault:
            wrote_at_s = time.monotonic()
        return HttpResponse(
            f"{fault or 'ready'}\n",
            status=HTTPStatus.SERVICE_UNAVAILABLE if fault else HTTPStatus.OK,
            content_type="text/plain",
            headers={"Cache-Control": "no-store"},
        )

    return middleware


def _fault(*, with_write: bool) -> str:
    try:
        if disk.is_full() if with_write else disk.is_nearly_full():
            return "the disk is full"
        if MigrationRecorder.Migration.objects.exists():
            return ""
    except Error as error:
        logger.warning("The database is not ready: %s", error)
    return "the database is not ready"
