"""Finds a request's session and user as Django does, but with prepared queries."""

from typing import Any

from allauth.account.auth_backends import AuthenticationBackend
from django.contrib.auth import BACKEND_SESSION_KEY
from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone

from certification.models import User
from certification.prepared import Prepared, numbered

FIRST_RELEASES_BACKEND = "allauth.account.auth_backends.AuthenticationBackend"


class Backend(AuthenticationBackend):  # type: ignore[misc]
    def get_user(self, user_id: int) -> User | None:
        user = numbered(User, user_id)
        return user if user and self.user_can_authenticate(user) else None


@Prepared
def _unexpired(key: str, now: str) -> QuerySet[Session, Any]:
    return Session.objects.filter(session_key=key, expire_date__gt=now).values_list("session_data")


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        now = connection.ops.adapt_datetimefield_value(timezone.now())
        found = _unexpired.rows(self.session_key, now)
        data = self.decode(found[0][0]) if found else super().load()
        if data.get(BACKEND_SESSION_KEY) == FIRST_RELEASES_BACKEND:  # An upgrade signs nobody out.
            data[BACKEND_SESSION_KEY] = f"{__name__}.{Backend.__name__}"
        return data
