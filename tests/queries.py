"""Shows that a list page makes no query per row."""

from django.db import connection
from django.test.utils import CaptureQueriesContext


def assert_queries_do_not_grow(client, url, add_rows):
    """`add_rows()` adds at least one row that the page lists."""

    def visit():
        with CaptureQueriesContext(connection) as queries:
            response = client.get(url)
        assert response.status_code == 200
        return len(response.content), [query["sql"] for query in queries]

    add_rows()
    visit()  # Fills caches that last for the process.
    short_page, few = visit()
    for _ in range(3):
        add_rows()
    long_page, many = visit()
    assert long_page > short_page, "The added rows are not on the page."
    assert len(many) <= len(few), "\n".join(many)
