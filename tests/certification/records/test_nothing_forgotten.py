"""A new table reaches the backups by itself. These fail if it slips past one of the copies."""

from django.apps import apps
from django.db import connection

from certification.records.backups import tables
from certification.records.backups.rows import Rows

MADE_AFRESH = (
    "auth_",
    "certification_taskrun",
    "django_content_type",
    "django_migrations",
    "django_session",
    "certification_recordsearch",
    "tailshaft_cache",
)
REMADE_FROM_THE_LEDGER = {"ledgerentry", "ledgerhead", "record", "recordfile", "recordreview"}
# A record can be read, corrected and withdrawn without today's rows of these.
NIGHTLY_IS_ENOUGH = {
    "accesstoken",
    "accountevent",
    "emailconfirmation",
    "letterhead",
    "mailattachment",
    "mailedcopy",
    "outgoingmail",
    "part",
    "receipt",
    "recordaccess",
    "signinpolicy",
    "standardcopy",
    "taskrun",
}


def test_every_table_is_in_a_backup_or_is_made_afresh(db):
    backed_up = tables.models_at(tables.applied_migrations())
    left_out = set(connection.introspection.table_names()) - backed_up.keys()
    assert {name for name in left_out if not name.startswith(MADE_AFRESH)} == set()


def test_every_table_goes_with_a_ledger_entry_or_can_wait_for_the_night(world):
    """A table goes with an entry if its foreign keys lead to the job."""
    copied = Rows(world.job(), actor="").to_json()
    labels = [*(row["model"] for row in copied["rows"]), *(each[0] for each in copied["sets"])]
    left = {
        model._meta.model_name
        for model in apps.get_models()
        if model._meta.app_label not in tables.APPS_LEFT_OUT
        if model._meta.label_lower not in labels
    }
    assert left == REMADE_FROM_THE_LEDGER | NIGHTLY_IS_ENOUGH
