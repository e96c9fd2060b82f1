"""Issuing beside bare WeasyPrint: python -m benchmarks.issuing

Issuing is all of step 7 for a two-shaft job: the gates, the snapshot, three PDF/A files, their
signatures, durable writes and the ledger. The baseline gives the very same three pages of HTML
to WeasyPrint with no PDF/A, attachment or signature, but with the same warm fonts. They take
turns, after one unmeasured round, and the medians are compared. Target: at most 1.5 times.
"""

import gc
import statistics
from functools import partial

from benchmarks.sample_store import scratch_installation, timed, verdict

ROUNDS = 7


def main():
    with scratch_installation():
        from django.conf import settings
        from django.db import connection
        from weasyprint import HTML
        from weasyprint.text.fonts import FontConfiguration

        from certification.documents.rendering import KINDS, render_html
        from certification.documents.typesetter import BASE_URL, BundledAssets
        from certification.models import State
        from certification.records.reading import read_snapshot
        from certification.samples import layouts
        from certification.samples.people import add_people
        from certification.samples.walk import Walk

        cast, fonts = add_people(), FontConfiguration()
        sides = {"before": layouts.one_shaft(), "proposed": layouts.two_shafts()}

        assets = BundledAssets(settings.STATICFILES_DIRS[0], {})

        def render_bare(pages):
            for page in pages:
                html = HTML(string=page, base_url=BASE_URL, url_fetcher=assets)
                html.write_pdf(font_config=fonts)

        rounds = []
        for serial in range(ROUNDS + 1):
            walk = Walk.start(by=cast.modifier, examiner=cast.examiner, serial=serial, **sides)
            walk.to(State.ISSUE)
            issuing_s = timed(partial(walk.to, State.ISSUED))
            snapshot = read_snapshot(walk.job.records.get())
            pages = [render_html(kind, snapshot) for kind in KINDS]
            rounds.append((issuing_s, timed(partial(render_bare, pages))))
        connection.close()
        fonts = None
        gc.collect()  # Left until the interpreter shuts down, freeing the fonts can crash it.

    issuing_s, bare_s = map(statistics.median, zip(*rounds[1:], strict=True))
    ratio = issuing_s / bare_s
    print(f"issuing {issuing_s:.2f} s, bare WeasyPrint {bare_s:.2f} s")
    print(f"ratio: {ratio:.2f} (target at most 1.5: {verdict(ratio <= 1.5)})")


if __name__ == "__main__":
    main()
