"""What has become of a record since it was issued, read from its ledger entries."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from certification.records.chain import Kind
from certification.records.retention import retain_until

HANDOVER_WAYS = {"mail": "by mail", "paper": "on paper", "files": "as files"}


@dataclass(frozen=True)
class Happening:
    """One ledger entry about a record."""

    sequence: int
    kind: str
    at: datetime
    actor: str
    details: dict[str, Any]

    @classmethod
    def from_body(cls, entry: dict[str, Any]) -> "Happening":
        # One that was lost and brought back keeps the time at which it really happened.
        at = datetime.fromisoformat(entry.get("recovered", entry)["at"])
        return cls(entry["sequence"], entry["kind"], at, entry["actor"], entry["details"])

    @property
    def on(self) -> date | None:
        """The date that a lodgement, commissioning or handover names."""
        return date.fromisoformat(self.details["on"]) if "on" in self.details else None

    @property
    def summary(self) -> str:
        details, on = self.details, self.on
        day = f"{on.day} {on:%b %Y}" if on else ""
        address = f" ({details['address']})" if details.get("address") else ""
        way = HANDOVER_WAYS.get(details.get("way", ""))
        wording = {
            Kind.ISSUED: "Issued and sealed",
            Kind.SUPERSEDED: f"Superseded by record {details.get('by')}",
            Kind.WITHDRAWN: "Withdrawn by a regulator" if "by" in details else "Withdrawn",
            Kind.LODGED: f"Lodged with the scheme on {day}, reference {details.get('reference')}",
            Kind.COMMISSIONED: f"Commissioning date given: {day}",
            Kind.HELD: "Placed under a hold",
            Kind.RELEASED: "Released from a hold",
            Kind.DISPOSED: "Disposed of",
            Kind.SUSPENDED: "Suspended by a regulator",
            Kind.REINSTATED: "Suspension lifted",
            Kind.HANDED_OVER: f"Handed over to {details.get('to')}{address} {way} on {day}",
        }
        return wording[Kind(self.kind)]


@dataclass(frozen=True)
class Standing:
    issued_on: date
    commissioned_at_issue: date | None
    happenings: tuple[Happening, ...]
    is_confirmed: bool = True  # False if a damaged ledger entry might concern this record

    @classmethod
    def from_bodies(
        cls, issued_on: date, commissioned_at_issue: date | None, bodies: Iterable[dict[str, Any]]
    ) -> "Standing":
        return cls(issued_on, commissioned_at_issue, tuple(map(Happening.from_body, bodies)))

    def _all(self, kind: Kind) -> list[Happening]:
        return [each for each in self.happenings if each.kind == kind]

    def _last(self, kind: Kind) -> Happening | None:
        return next(reversed(self._all(kind)), None)

    @property
    def withdrawal(self) -> Happening | None:
        return self._last(Kind.WITHDRAWN)

    @property
    def supersession(self) -> Happening | None:
        return self._last(Kind.SUPERSEDED)

    @property
    def lodgement(self) -> Happening | None:
        return self._last(Kind.LODGED)

    @property
    def handovers(self) -> list[Happening]:
        return self._all(Kind.HANDED_OVER)

    @property
    def suspensions(self) -> list[Happening]:
        """Those not yet lifted. Like holds, each is lifted by itself."""
        lifted = {each.details["suspension"] for each in self._all(Kind.REINSTATED)}
        return [each for each in self._all(Kind.SUSPENDED) if each.sequence not in lifted]

    @property
    def has_ended(self) -> bool:
        """Withdrawn or superseded, neither of which can be undone."""
        return bool(self.withdrawal or self.supersession)

    @property
    def status(self) -> str:
        if self.withdrawal:
            return "withdrawn"
        if self.supersession:
            return "superseded"
        if self.suspensions:
            return "suspended"
        return "current" if self.is_confirmed else "unconfirmed"

    @property
    def holds(self) -> list[Happening]:
        """Each hold is released by itself, as two regulators may each have their reason."""
        released = {each.details["hold"] for each in self._all(Kind.RELEASED)}
        return [hold for hold in self._all(Kind.HELD) if hold.sequence not in released]

    @property
    def commissioned_on(self) -> date | None:
        """The latest date ever given, so that a second thought never shortens retention."""
        given = [self.commissioned_at_issue, *(each.on for each in self._all(Kind.COMMISSIONED))]
        return max(filter(None, given), default=None)

    @property
    def retain_until(self) -> date | None:
        return retain_until(issued_on=self.issued_on, commissioned_on=self.commissioned_on)

    def has_expired(self, today: date) -> bool:
        return not self.holds and self.retain_until is not None and today > self.retain_until
