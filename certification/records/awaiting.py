"""Which records still await lodging or handing over, without looking at years of finished ones."""

from collections import OrderedDict
from dataclasses import dataclass, field

from certification.models.records import Record, RecordQuerySet

MOST_REMEMBERED = 500


@dataclass
class Awaiting:
    """The newest records that lack one kind of entry. Any up to `forgotten_to` may lack it too."""

    numbers: OrderedDict[int, None] = field(default_factory=OrderedDict)
    forgotten_to: int = 0

    def add(self, number: int) -> None:
        self.numbers[number] = None
        if len(self.numbers) > MOST_REMEMBERED:
            self.forgotten_to = max(self.forgotten_to, self.numbers.popitem(last=False)[0])

    def discard(self, number: int) -> None:
        self.numbers.pop(number, None)

    def copy(self) -> "Awaiting":
        return Awaiting(self.numbers.copy(), self.forgotten_to)

    def newest(self, records: RecordQuerySet, most: int) -> list[Record]:
        """`records` still decides which await it. This only says where to look."""
        remembered = [number for number in self.numbers if number > self.forgotten_to]
        found = list(records.filter(pk__in=remembered)[:most])
        if len(found) < most and self.forgotten_to:
            found += records.filter(pk__lte=self.forgotten_to)[: most - len(found)]
        return found
