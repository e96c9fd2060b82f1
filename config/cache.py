"""The cache behind rate limits, shared by every process through the database."""

from typing import Any

from django.core.cache.backends.db import DatabaseCache
from django.db import connection, transaction

from certification.records.disk import try_a_write


class CountingCache(DatabaseCache):
    """Django's own `incr` reads and then writes, so requests arriving together go uncounted."""

    _table: str

    def add(self, key: str, *args: Any, **kwargs: Any) -> bool:
        """Django reports a failed write as a key in use, which reads as too many attempts."""
        is_added = super().add(key, *args, **kwargs)
        if not (is_added or self.has_key(key)):
            try_a_write()
        return is_added

    def incr(self, key: str, delta: int = 1, version: int | None = None) -> int:
        table = connection.ops.quote_name(self._table)
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(  # Changes nothing, but holds the row until the new count is written.
                f"UPDATE {table} SET expires = expires WHERE cache_key = %s",
                [self.make_and_validate_key(key, version)],
            )
            return int(super().incr(key, delta, version))
