"""The other VSB6 codes that a driveline change commonly brings with it."""

import re
from dataclasses import dataclass
from unicodedata import normalize


@dataclass(frozen=True)
class Change:
    key: str
    title: str
    codes: tuple[str, ...]
    alters_torque: bool = False


CHASSIS = Change("chassis", "Wheelbase or cross-members", ("H1", "H2", "H3", "H4"))
CHANGES = (
    CHASSIS,
    Change("engine", "Engine", ("A1",), alters_torque=True),
    Change("transmission", "Transmission", ("B1",), alters_torque=True),
    Change("axle", "Rear axle or differential", ("D1", "D2")),
    Change("suspension", "Suspension", ("F1",)),
    Change("retarder", "Retarder", ("G5",), alters_torque=True),
)
CHANGE_OF_CODE = {code: change for change in CHANGES for code in change.codes}

_REMARK = re.compile(
    r"(?<![a-z])(pending|tb[acd]|t\.b\.[acd]|to\W*(come|follow|be)|await\w*|waiting|coming|later"
    r"|applied|requested|submitted|outstanding|not|none|nil|n/a|yet|soon|due|draft|unknown|expected"
    r"|progress|will|with|see|ask|next|week|weeks|days|x{3,})(?![a-z])|\?"
)
_MOST_WORDS = 2  # as in "VASS cert 4711"


def is_remark(text: str) -> bool:
    return bool(_REMARK.search(normalize("NFKC", text).casefold()))


def is_certificate_number(text: str) -> bool:
    """Whether it could be one, and is not plainly a remark.

    >>> [is_certificate_number(each) for each in ("H1-0042", "H1 pending", "H1", "due 3/2/27")]
    [True, False, False, False]
    """
    text = normalize("NFKC", text).casefold()
    besides_the_code = re.sub(rf"\b({'|'.join(CHANGE_OF_CODE).lower()})\b", "", text)
    return (
        bool(re.search("[1-9]", besides_the_code))
        and not is_remark(text)
        and not re.fullmatch(r"\s*\d{1,2}/\d{1,2}/\d{2,4}\s*", text)
        and len(re.findall(r"(?<!\S)[a-z]{3,}(?!\S)", text)) <= _MOST_WORDS
    )
