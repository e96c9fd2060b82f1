"""When an examiner's observation lapses: it is of one vehicle, with the parts that it then had.

Each is kept with its basis, which names both. It lapses when what it depends on has changed.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from certification import permissions
from certification.models import Inspection, User
from certification.procedure.dossier import Dossier
from certification.procedure.features import Aspect, Features, differences, table_features

Basis = Mapping[str, Any]

DECISION = "decision"  # the name under which passing the inspection keeps its basis

_ROOM = Aspect.COUNT | Aspect.TUBE | Aspect.JOINT | Aspect.BEARING | Aspect.GUARD | Aspect.POSITION
_MOUNTING = Aspect.COUNT | Aspect.TUBE | Aspect.BEARING | Aspect.FRONT_POSITION
_GUARDING = Aspect.COUNT | Aspect.TUBE | Aspect.GUARD | Aspect.FRONT_POSITION
_RUNNING = Aspect.DESIGN | Aspect.POSITION | Aspect.SLOPE


@dataclass(frozen=True)
class Observation:
    name: str  # of its field on the page, and in `record_inspection`
    label: str
    depends_on: Aspect
    shaft: str = ""

    def kept_in(self, inspection: Inspection) -> Any:
        """Whether or not it has lapsed. None if there is none."""
        value = inspection.shafts.get(self.name) if self.shaft else getattr(inspection, self.name)
        return None if value == "" else value


BRACKETS = Observation("brackets_adequate", "Bearing brackets adequate", _MOUNTING)
BUSHES = Observation("bushes_unloaded", "Bearing bushes free of pre-load", _MOUNTING)
GUARDS = Observation("guards_fitted", "Guards fitted", _GUARDING)
FITTINGS = (BRACKETS, BUSHES, GUARDS)
ROAD_TEST = Observation("road_test", "Road test", _RUNNING)
LAYOUT = Observation("confirmed_layout", "Checked against the vehicle", Aspect.NONE)


def clearance(key: str, label: str) -> Observation:
    return Observation(f"clearance_{key}", f"{label} clearance (mm)", _ROOM, key)


def phasing(key: str, label: str) -> Observation:
    return Observation(f"phasing_{key}", f"{label} correctly phased", Aspect.SHAFT, key)


def asked(dossier: Dossier) -> Iterator[Observation]:
    yield LAYOUT
    for shaft in dossier.shafts:
        yield clearance(shaft.key, shaft.label)
        yield phasing(shaft.key, shaft.label)
    yield from (*FITTINGS, ROAD_TEST)


def basis(dossier: Dossier, actor: User | None = None) -> dict[str, Any]:
    """The vehicle and its driveline as they are now, and who is looking at them."""
    design = dossier.design
    found: dict[str, Any] = {
        "vehicle": dossier.job.vehicle.identifier,
        "revision": design.revision.pk if design else None,
        "table": {} if design else dossier.inspection.shaft_table,
    }
    if actor:
        held = permissions.current_accreditation(actor)
        found |= {"by": str(actor), "ave_number": held.ave_number if held else ""}
    return found


def features_of(dossier: Dossier, given: Basis) -> Features:
    checked = dossier.revision(given.get("revision"))
    return checked.features if checked else table_features(given.get("table", {}))


def change_since(dossier: Dossier, given: Basis, aspects: Aspect, shaft: str = "") -> str:
    """What has changed since that basis, as a clause. Blank if nothing has."""
    if not given:
        return ""
    now = basis(dossier)
    if given["vehicle"] != now["vehicle"]:
        return f"the vehicle changed from {given['vehicle']} to {now['vehicle']}"
    if now["revision"] and given.get("revision") == now["revision"]:
        return ""
    found = differences(features_of(dossier, given), features_of(dossier, now), aspects, shaft)
    return found[0] + (", among other things" if found[1:] else "") if found else ""


def lapse(dossier: Dossier, observation: Observation) -> str:
    """Why it no longer counts. Blank if it stands, or was never made."""
    if observation.kept_in(dossier.inspection) is None:
        return ""
    given = dossier.inspection.observed.get(observation.name, {})
    return change_since(dossier, given, observation.depends_on, observation.shaft)


def standing(dossier: Dossier, observation: Observation) -> Any:
    """None if it has lapsed."""
    return None if lapse(dossier, observation) else observation.kept_in(dossier.inspection)


def balancing_lapse(dossier: Dossier) -> str:
    return change_since(dossier, dossier.job.balancing_basis, Aspect.SHAFT)


def inspectors(dossier: Dossier) -> list[tuple[str, str]]:
    """The name and AVE number of each examiner whose observation or decision stands."""
    names = [each.name for each in asked(dossier) if standing(dossier, each) is not None]
    given = (dossier.inspection.observed.get(name, {}) for name in (*names, DECISION))
    people = {(each["by"], each.get("ave_number", "")) for each in given if each.get("by")}
    numbered = {name for name, number in people if number}
    return sorted(each for each in people if each[1] or each[0] not in numbered)
