"""Times whole pages of one checkout on one installation, through Django's test client."""

import os
import time
from contextlib import ExitStack, contextmanager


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


@contextmanager
def sites_beside_release(fill, sizes, kept=None):
    """Yields a `page_ms` for each size under the first release, then for each under today's code.

    `fill(size)` makes a store and returns a session. Stores under `kept` outlast the run.
    """
    from benchmarks.released import ROOT, released_checkout, running_in
    from benchmarks.sample_store import scratch_environment

    with ExitStack() as stack:
        release, stores = stack.enter_context(released_checkout()), []
        for size in sizes:
            environment = stack.enter_context(scratch_environment(kept and kept / str(size)))
            with running_in(ROOT, fill, environment) as filled:
                stores.append((environment, filled(size)))
        yield [
            stack.enter_context(opening_pages(checkout, *store))
            for checkout in (release, ROOT)
            for store in stores
        ]
