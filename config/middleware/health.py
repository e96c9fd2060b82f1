"""`/healthz`, answered ahead of host checks and redirects, as a load balancer calls by address."""

import logging
from http import HTTPStatus

from django.db import Error
from django.db.migrations.recorder import MigrationRecorder
from django.http import HttpRequest, HttpResponse, HttpResponseBase

from config.middleware import Handler

logger = logging.getLogger(__name__)


def answer_health_check(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.path_info != "/healthz":
            return get_response(request)
        ready = _database_is_ready()
        return HttpResponse(
            "ready\n" if ready else "the database is not ready\n",
            status=HTTPStatus.OK if ready else HTTPStatus.SERVICE_UNAVAILABLE,
            content_type="text/plain",
            headers={"Cache-Control": "no-store"},
        )

    return middleware


def _database_is_ready() -> bool:
    try:
        return bool(MigrationRecorder.Migration.objects.exists())
    except Error as error:
        logger.warning("The database is not ready: %s", error)
        return False
