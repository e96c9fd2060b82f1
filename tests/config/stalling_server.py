"""`tailshaft`, except that issuing hangs with its rows written and not yet committed."""

import sys
import threading

from config import cli
from config.commands import serve

STALLED = "Stalled inside the issuing transaction."


def prepare_then_stall(prepare=serve.prepare_installation):
    prepare()
    from certification.records import ledger

    append = ledger.append

    def append_then_stall(**entry):
        appended = append(**entry)
        if entry["kind"] == ledger.Kind.ISSUED:
            print(STALLED, flush=True)
            threading.Event().wait()
        return appended

    ledger.append = append_then_stall


if __name__ == "__main__":
    serve.prepare_installation = prepare_then_stall
    sys.exit(cli.main())
