"""How one signing key hands over to the next, and which were lost. Needs no database."""

from typing import Any

from certification.records.chain import key_in
from certification.records.report import Report
from certification.records.signatures import PublicKey


def succession_statement(earlier: str, later: str) -> bytes:
    """What a key signs to name its successor. Both are fingerprints."""
    return f"tailshaft key succession 1\n{earlier}\n{later}\n".encode()


class KeyHistory:
    """Follows a ledger's key entries, in order, and tells the report what they prove."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.lost: set[str] = set()
        self._keys: dict[str, PublicKey] = {}
        self._vouchers: dict[str, set[str]] = {}  # a key → the earlier ones that lead to it

    def meet(self, entry: dict[str, Any]) -> PublicKey:
        """ValueError if the entry holds no key."""
        key, details, number = key_in(entry), entry["details"], entry["sequence"]
        endorsements, lost = details.get("endorsements", {}), details.get("lost", [])
        if not (isinstance(endorsements, dict) and isinstance(lost, list)):
            raise ValueError("not a key entry")
        vouchers = set()
        for earlier, signature in endorsements.items():
            if earlier not in self._keys:  # Its own entry was lost in a restore.
                continue
            statement = succession_statement(earlier, key.fingerprint)
            if self._keys[earlier].signed_as_text(statement, str(signature)):
                vouchers |= {earlier, *self._vouchers[earlier]}
            else:
                self.report.problem(
                    f"Ledger entry {number} claims that an earlier key signed the new one, "
                    "but the signature is not that key's."
                )
        for fingerprint in map(str, lost):
            self.lost.add(fingerprint)
            self.report.note(
                f"The signing key {fingerprint} was lost, and was replaced at ledger entry "
                f"{number} on {entry['at'][:10]}. What it signed still verifies, but it could not "
                "sign its successor."
            )
        self._keys[key.fingerprint], self._vouchers[key.fingerprint] = key, vouchers
        self.report.vouching_fingerprints = vouchers
        return key
