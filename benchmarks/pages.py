"""Times whole pages of one checkout on one installation, through Django's test client."""

import os
import time
from contextlib import contextmanager


def _page_ms(session, path, query, expected):
    import django
    from django.apps import apps

    if not apps.ready:
        os.environ["DJANGO_SETTINGS_MODULE"] = "config.settings"
        django.setup()
    from django.test import Client

    if session not in _clients:
        _clients[session] = Client(headers={"host": "localhost"})
        _clients[session].cookies["sessionid"] = session
        _clients[session].get(path)  # What `tailshaft serve` loads and reads as it starts.
    clock = time.process_time if os.environ.get("BY_PROCESSOR_TIME") else time.perf_counter
    start = clock()
    page = _clients[session].get(path, query)
    elapsed_ms = 1000 * (clock() - start)
    assert expected in page.text, (path, query, page.status_code)
    return elapsed_ms


_clients = {}


@contextmanager
def opening_pages(checkout, environment, session):
    """Yields `page_ms(path, query, text that the page must show)`.

    On a busy machine, BY_PROCESSOR_TIME=1 gives steadier figures, but leaves out PostgreSQL's work.
    """
    from benchmarks.released import running_in

    with running_in(checkout, _page_ms, environment) as page_ms:
        yield lambda *arguments: page_ms(session, *arguments)
