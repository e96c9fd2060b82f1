"""The signer signs what they read: a mark of all that is printed, to compare on signing.

A job's version covers its own edits. This covers the rest, such as an organisation's name.
"""

import json
from hashlib import sha256

from certification import permissions
from certification.models import Modification, User
from certification.procedure.editing import Refused
from certification.procedure.snapshot import take_snapshot

_NAMES = {
    "modifier": "the modifier’s name or details",
    "examiner": "your name, accreditation or practice",
    "letterhead": "your practice’s letterhead",
    "vehicle": "the vehicle’s details",
    "layouts": "the results of the checks",
    "job": "the description of the job",
}
_THE_REST = "other details of the report"
# These are given, or added to, on the page that signs.
_SET_ON_SIGNING = ("certificate", "evidence", "history", "time_zone", "software_version")
_DIGITS = 12


def mark_of(job: Modification, signer: User) -> str:
    printed = take_snapshot(job=job, signer=signer).to_json()
    held = [(each.scheme, each.ave_number) for each in permissions.current_accreditations(signer)]
    printed["examiner"] = [printed["examiner"], held]
    parts = [printed.pop(name, None) for name in _NAMES]
    parts.append({name: part for name, part in printed.items() if name not in _SET_ON_SIGNING})
    texts = (json.dumps(part, sort_keys=True) for part in parts)
    return ".".join(sha256(text.encode()).hexdigest()[:_DIGITS] for text in texts)


def require_as_read(job: Modification, signer: User, mark: str) -> None:
    read = dict(enumerate(mark.split(".")))
    now = zip((*_NAMES.values(), _THE_REST), mark_of(job, signer).split("."), strict=True)
    if changed := [name for index, (name, digest) in enumerate(now) if read.get(index) != digest]:
        raise Refused(
            f"Nothing was signed. Changed since you opened this page: {'; '.join(changed)}. "
            "Read the drafts again, then sign."
        )
