"""A dictionary for what is known of each file in a pack, however many there are."""

import pickle
import sqlite3
import weakref
from collections.abc import Iterator, MutableMapping
from typing import TypeVar

Value = TypeVar("Value")

MEMORY_KIB = 256


class ScratchDict(MutableMapping[str, Value]):
    """Moves to a temporary file when it grows. It keeps its keys in sorted order."""

    def __init__(self) -> None:
        self._store = sqlite3.connect("", check_same_thread=False)
        weakref.finalize(self, self._store.close)
        self._store.executescript(
            f"PRAGMA cache_size = -{MEMORY_KIB}; PRAGMA journal_mode = OFF;"
            "CREATE TABLE items (key BLOB PRIMARY KEY, value BLOB) WITHOUT ROWID"
        )

    def __getitem__(self, key: str) -> Value:
        row = self._store.execute("SELECT value FROM items WHERE key = ?", _bound(key)).fetchone()
        if row is None:
            raise KeyError(key)
        value: Value = pickle.loads(row[0])
        return value

    def __setitem__(self, key: str, value: Value) -> None:
        self._store.execute("REPLACE INTO items VALUES (?, ?)", (*_bound(key), pickle.dumps(value)))

    def __delitem__(self, key: str) -> None:
        if not self._store.execute("DELETE FROM items WHERE key = ?", _bound(key)).rowcount:
            raise KeyError(key)

    def __iter__(self) -> Iterator[str]:
        return (key.decode() for (key,) in self._store.execute("SELECT key FROM items"))

    def __len__(self) -> int:
        return int(self._store.execute("SELECT count(*) FROM items").fetchone()[0])


def _bound(key: str) -> tuple[bytes]:
    return (key.encode(errors="replace"),)
