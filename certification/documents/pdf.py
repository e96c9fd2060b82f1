"""Has `typesetter.py` lay out each PDF, in a process that is kept warm between documents.

Layout is seconds of pure Python. In a web process it would hold up every other request there.
Drafts have a process of their own, at a lower priority, so that signing never waits for one.
"""

import atexit
import contextlib
import logging
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping
from contextvars import ContextVar
from datetime import datetime
from pathlib import Path

from django.conf import settings

logger = logging.getLogger(__name__)

IDLE_S = 600
_LACKING_LETTER = re.compile(r"\.notdef glyph .*\(U\+([0-9A-F]+)\)")
_PROGRAM = Path(__file__).with_name("typesetter.py")


class DocumentError(Exception):
    """A document could not be drawn up whole."""


class _Typesetter:
    def __init__(self, *, niceness: int = 0) -> None:
        self._niceness = niceness
        self.forget()

    def forget(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self._one_at_a_time = threading.Lock()

    def ask(self, order: bytes) -> tuple[bytes | None, str]:
        with self._one_at_a_time:
            # The last one may have ended since, by its own choice or not, so a new one gets a try.
            for _ in range(2 if self.process else 1):
                try:
                    return self._exchange(order)
                except (BrokenPipeError, EOFError, pickle.UnpicklingError):
                    status = self.stop()
                except BaseException:
                    self.process = None  # Or its late reply would answer the next order.
                    raise
                if status == -signal.SIGALRM:
                    raise DocumentError("The layout took too long.")
            raise DocumentError(f"The typesetter ended with status {status}.")

    def _exchange(self, order: bytes) -> tuple[bytes | None, str]:
        self.process = self.process or self._start()
        assert self.process.stdin and self.process.stdout
        self.process.stdin.write(order)
        self.process.stdin.flush()
        reply: tuple[bytes | None, str] = pickle.load(self.process.stdout)
        return reply

    def _start(self) -> "subprocess.Popen[bytes]":
        process = subprocess.Popen(
            [sys.executable, "-P", _PROGRAM, settings.STATICFILES_DIRS[0], str(IDLE_S)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            process_group=0,  # Ctrl+C lets requests finish, so it must not reach this.
        )
        if self._niceness:
            with contextlib.suppress(OSError):  # It has already ended, which `ask` reports.
                ours = os.getpriority(os.PRIO_PROCESS, 0)
                os.setpriority(os.PRIO_PROCESS, process.pid, ours + self._niceness)
        return process

    def stop(self) -> int | None:
        """Closes its pipes, which ends it, and returns its exit status."""
        process, self.process = self.process, None
        if process is None:
            return None
        with contextlib.suppress(BrokenPipeError), process:
            pass
        return process.wait()


_typesetter = _Typesetter()
_draft_typesetter = _Typesetter(niceness=10)
_in_use = ContextVar("typesetter", default=_typesetter)
for _each in (_typesetter, _draft_typesetter):
    os.register_at_fork(after_in_child=_each.forget)
    atexit.register(_each.stop)


@contextlib.contextmanager
def giving_way_to_signing() -> Iterator[None]:
    """PDFs written inside this block go to the drafts' process."""
    token = _in_use.set(_draft_typesetter)
    try:
        yield
    finally:
        _in_use.reset(token)


def write_pdf(
    html: str, *, snapshot_bytes: bytes, made_at: datetime, photos: Mapping[str, bytes]
) -> bytes:
    """An unsigned PDF/A-3b with the snapshot attached, byte for byte."""
    # An empty box for a letter is not PDF/A. The typesetter ends after drawing one, so the second
    # try sees any font installed since it started. The last spells out what is still lacking.
    for is_first_try in (True, False, False):
        order = pickle.dumps((html, snapshot_bytes, made_at, dict(photos)))
        pdf, messages = _in_use.get().ask(order)
        if not (lacking := _LACKING_LETTER.findall(messages)):
            break
        if not is_first_try:
            html = html.translate({int(code, 16): f"[U+{code}]" for code in lacking})
    if pdf is None:
        raise DocumentError(messages)
    if messages:
        logger.warning("While laying out a document: %s", messages.strip())
    return pdf
