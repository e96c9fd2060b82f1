"""The database's tables, gathered from a module for each area."""

from certification.models.accounts import AccountEvent, Invitation, SignInPolicy
from certification.models.after_issue import MailedCopy, OperatorContact, RecordReview
from certification.models.analyses import Analysis
from certification.models.designs import Part, PartKind, TypedLayout
from certification.models.examining import ExaminerNote
from certification.models.inspections import Answer, Inspection, Outcome, RoadTest
from certification.models.mail import MailAttachment, OutgoingMail
from certification.models.modifications import (
    Balanced,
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
from certification.models.practices import Letterhead, Standard, StandardCopy
from certification.models.receipts import Receipt
from certification.models.records import (
    AccessKind,
    LedgerEntry,
    LedgerHead,
    Record,
    RecordAccess,
    RecordFile,
    RecordStatus,
)
from certification.models.tokens import AccessToken, Scope
from certification.models.upkeep import TaskRun
from certification.models.vehicles import AdrCategory, Vehicle

__all__ = [
    "AccessKind",
    "AccessToken",
    "AccountEvent",
    "Accreditation",
    "AdrCategory",
    "Analysis",
    "Answer",
    "Balanced",
    "Event",
    "Evidence",
    "EvidenceKind",
    "ExaminerNote",
    "Inspection",
    "Invitation",
    "KindOfWork",
    "LayoutRevision",
    "LayoutRole",
    "LedgerEntry",
    "LedgerHead",
    "Letterhead",
    "MailAttachment",
    "MailedCopy",
    "Membership",
    "Modification",
    "NumberKind",
    "OperatorContact",
    "Organisation",
    "OtherCode",
    "Outcome",
    "OutgoingMail",
    "Part",
    "PartKind",
    "Receipt",
    "Record",
    "RecordAccess",
    "RecordFile",
    "RecordReview",
    "RecordStatus",
    "ReservedNumber",
    "RoadTest",
    "Scheme",
    "Scope",
    "SignInPolicy",
    "Standard",
    "StandardCopy",
    "State",
    "TaskRun",
    "TypedLayout",
    "User",
    "Vehicle",
]
