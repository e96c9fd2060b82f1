"""When the second place was last up to date. One that had fallen behind looks whole without it."""

import io
import json
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils import timezone

from certification.records.backups.place import Place
from certification.records.files import DamagedFileError
from certification.records.gaps import Gap, all_gaps
from certification.records.hashing import json_object
from certification.records.health import moment_text

# After a longer silence the machine may have been dead, or at work and unable to reach the place.
LONGEST_SILENCE = timedelta(hours=1)


@dataclass(frozen=True)
class UpToDate:
    at: datetime
    sequence: int


def note_up_to_date(place: Place, *, sequence: int) -> None:
    content = {"at": timezone.now().isoformat(timespec="seconds"), "sequence": sequence}
    place.put(_name(all_gaps()), io.BytesIO(json.dumps(content).encode()))


def last_up_to_date(place: Place, *, after: list[Gap]) -> UpToDate | None:
    """As told by the machine that ran after these restores."""
    faults = (FileNotFoundError, DamagedFileError, ValueError, KeyError, TypeError)
    with suppress(*faults), place.get(_name(after)) as file:
        content = json_object(file.read())
        return UpToDate(datetime.fromisoformat(content["at"]), int(content["sequence"]))
    return None


def silence_note(up_to_date_at: datetime) -> str:
    return (
        f"The second copy was last up to date on {moment_text(up_to_date_at)}. "
        "If the lost machine ran after that, its later work is not in the copy."
    )


def _name(restores: list[Gap]) -> str:
    """A restored machine must not write over what the lost one last said."""
    return f"up-to-date/{restores[-1].restore['salt'] if restores else 'first'}.json"
