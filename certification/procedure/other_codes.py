"""The other VSB6 codes that a driveline change commonly brings with it."""

from dataclasses import dataclass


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
