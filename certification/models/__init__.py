from certification.models.inspections import Answer, Inspection, Outcome, RoadTest
from certification.models.modifications import (
    Event,
    Evidence,
    EvidenceKind,
    KindOfWork,
    LayoutRevision,
    LayoutRole,
    Modification,
    NumberKind,
    OtherCode,
    ReservedNumber,
    State,
)
from certification.models.people import Accreditation, Membership, Organisation, Scheme, User
from certification.models.vehicles import AdrCategory, Vehicle

__all__ = [
    "Accreditation",
    "AdrCategory",
    "Answer",
    "Event",
    "Evidence",
    "EvidenceKind",
    "Inspection",
    "KindOfWork",
    "LayoutRevision",
    "LayoutRole",
    "Membership",
    "Modification",
    "NumberKind",
    "Organisation",
    "OtherCode",
    "Outcome",
    "ReservedNumber",
    "RoadTest",
    "Scheme",
    "State",
    "User",
    "Vehicle",
]
