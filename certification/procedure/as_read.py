"""A mark of all that is printed, compared on signing so that the signer signs what they read.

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
    parts = [printed.pop(name, None) for name in _NAMES]
    parts.append({name: part for name, part in printed.items() if name not in _SET_ON_SIGNING})
    # Then one for each accreditation that they may choose to sign under.
    parts += [(each.scheme, each.ave_number) for each in permissions.current_accreditations(signer)]
    texts = (json.dumps(part, sort_keys=True) for part in parts)
    return ".".join(sha256(text.encode()).hexdigest()[:_DIGITS] for text in texts)


def require_as_read(job: Modification, signer: User, mark: str) -> None:
    names = (*_NAMES.values(), _THE_REST)
    read, now = mark.split("."), mark_of(job, signer).split(".")
    changed = [name for i, name in enumerate(names) if read[i : i + 1] != [now[i]]]
    # An accreditation gained since alters nothing that was read.
    if not set(read[len(names) :]) <= set(now) and _NAMES["examiner"] not in changed:
        changed.append(_NAMES["examiner"])
    if changed:
        raise Refused(
            f"Nothing was signed. Changed since you opened this page: {'; '.join(changed)}. "
            "Read the drafts again, then sign."
        )
