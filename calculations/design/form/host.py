"""What the page that holds the designer, a job's or the calculator, tells it to offer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from calculations.design.form import specs
from calculations.design.form.entry import Entry, Values
from calculations.design.form.filling import values_from
from calculations.layout import Layout

FIXED_IN_A_JOB = (*specs.VEHICLE, specs.EDITION)


class Source(NamedTuple):
    """A layout that may be copied. One that is `close_at_hand` gets a button of its own."""

    key: str
    title: str
    load: Callable[[], Entry]
    close_at_hand: bool = False


@dataclass(frozen=True)
class Host:
    """With `vehicle`, the facts come from a record, and no sample figure is ever offered.

    A layout that `records_vehicle` holds measurements, which no proposal may replace.
    """

    vehicle: dict[str, object] | None = None
    before: Layout | None = None
    sources: Sequence[Source] = ()
    finish_label: str = ""
    records_vehicle: bool = False
    is_old_layout: bool = False

    @property
    def is_job(self) -> bool:
        return self.vehicle is not None

    def other_jobs(self) -> list[Source]:
        return [source for source in self.sources if not source.close_at_hand]

    def fixed_values(self) -> Values:
        if self.vehicle is None:
            return Values()
        return values_from({"vehicle": self.vehicle}, specs.VEHICLE)

    def impose(self, entry: Entry) -> None:
        if self.is_job:
            for spec in FIXED_IN_A_JOB:
                entry.values.put(spec, {})
            entry.values |= self.fixed_values()
