"""A regulator with the last six characters of a VIN finds the record and proves it offline."""

import re

from tests.servers import run_tailshaft


def test_a_record_is_found_recalculated_exported_and_verified(world, at_browser, tmp_path):
    world.record(serial=424242)
    regulator = at_browser(world.regulator)
    regulator.type({"Search records": "424242"})
    regulator.submit("Search")
    regulator.sees("SAMPLE00000424242", "Intact")
    regulator.unfold("Proof")
    key = re.search(r"Sealed with the key\s+([0-9a-fA-F ]+)", regulator.main.inner_text())[1]
    regulator.follow("Recalculate")
    regulator.sees("No differences")
    pack = regulator.download("Audit pack")
    regulator.look()
    regulator.needed_at_most(pages=3, fields=1, clicks=4)

    no_installation = tmp_path / "another computer"
    verified = run_tailshaft(
        "verify",
        pack,
        "--fingerprint",
        key,
        environment={"TAILSHAFT_DATA_DIR": str(no_installation)},
    )
    assert verified.returncode == 0, verified.stdout + verified.stderr
    assert "Verified: 1 record" in verified.stdout
    assert not no_installation.exists()
