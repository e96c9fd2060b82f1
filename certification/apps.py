"""The Django app, which keeps the sealing triggers in place through every migration."""

from django.apps import AppConfig


class CertificationConfig(AppConfig):
    name = "certification"

    def ready(self) -> None:
        from certification.records import triggers

        triggers.keep_through_migrations(self)
