"""The designer's live update against an empty page: python -m benchmarks.live_update

Both requests go through Django's test client as a signed-in modifier, with every middleware
and the CSRF check. The empty page is the site's frame with no content. A live update posts the
fields that the browser would, one figure different each time, and gets back each value as
understood, the side view and the findings. The two alternate, and their medians are compared.
Target: at most 5 times the empty page, for the standard's two-shaft example and for three shafts.
"""

import re
import statistics
import time
from urllib.parse import urlencode

from benchmarks.sample_store import scratch_installation, verdict

ROUNDS, WARM_UP, TARGET = 300, 30, 5
LAYOUTS = {"two-shafts": True, "three-shafts": True, "tandem": False}  # Whether the target applies.
HOST = {"host": "localhost"}

urlpatterns = []


def add_empty_page():
    from django.conf import settings
    from django.contrib.auth.decorators import login_required
    from django.shortcuts import render
    from django.urls import clear_url_caches, include, path

    empty = login_required(lambda request: render(request, "base.html"))
    urlpatterns.extend([path("empty/", empty), path("", include(settings.ROOT_URLCONF))])
    settings.ROOT_URLCONF = __name__
    clear_url_caches()


def typed_fields(key):
    """A starting point with every part rated, as static/designer/live.js sends it."""
    from calculations.design.form.filling import entry_from
    from calculations.design.starting_points import STARTING_POINTS
    from calculations.layout import parse_layout

    data = STARTING_POINTS[key].layout.to_json()
    for run in data["runs"]:
        run["same_parts_and_torque_as_original"] = False
        for part in run["joints"] + run["shafts"]:
            part["torque_rating_nm"] = 9000
        for shaft in run["shafts"][:-1]:
            shaft["bearing_torque_rating_nm"] = 9000
    return entry_from(parse_layout(data)).to_fields() | {"view": "side", "width": "680"}


def measure(client, fields):
    """Median milliseconds of the empty page and of the live update."""
    empty_ms, live_ms = [], []
    height_mm = float(fields["r0-j1-z_mm"])
    for number in range(WARM_UP + ROUNDS):
        body = urlencode(fields | {"r0-j1-z_mm": f"{height_mm + number / 1000:.3f}"})
        start = time.perf_counter()
        page = client.get("/empty/", headers=HOST)
        middle = time.perf_counter()
        reply = client.post(
            "/calculator/live/", body, "application/x-www-form-urlencoded", headers=HOST
        )
        live_ms.append(1000 * (time.perf_counter() - middle))
        empty_ms.append(1000 * (middle - start))
        assert "Sign out" in page.text
        assert "checks passed" in reply.json()["regions"]["findings"]
    return statistics.median(empty_ms[WARM_UP:]), statistics.median(live_ms[WARM_UP:])


def main():
    with scratch_installation():
        from django.db import connection
        from django.test import Client

        from certification.samples.people import add_people

        add_empty_page()
        client = Client(enforce_csrf_checks=True)
        client.force_login(add_people().modifier.user)
        page = client.get("/calculator/", headers=HOST).text
        token = {"csrfmiddlewaretoken": re.search(r'csrfmiddlewaretoken" value="(\w+)', page)[1]}
        for key, has_target in LAYOUTS.items():
            empty_ms, live_ms = measure(client, typed_fields(key) | token)
            ratio = live_ms / empty_ms
            target = f" (target {TARGET}: {verdict(ratio <= TARGET)})" if has_target else ""
            print(
                f"{key:<13} empty page {empty_ms:5.2f} ms, live update {live_ms:5.2f} ms: "
                f"{ratio:.1f} times{target}"
            )
        connection.close()


if __name__ == "__main__":
    main()
