"""Builds a job's snapshot: all that its documents print and its sealed record keeps."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version

from django.utils import timezone

from calculations.c1 import check
from calculations.c1.editions import CURRENT_EDITION
from calculations.design.before_and_after import on_same_basis
from certification import permissions
from certification.documents import snapshot as kept
from certification.documents.snapshot import SNAPSHOT_FORMAT, Json, Snapshot
from certification.models import (
    Accreditation,
    Evidence,
    Inspection,
    KindOfWork,
    LayoutRevision,
    LayoutRole,
    Letterhead,
    Modification,
    Organisation,
    StandardCopy,
    User,
    Vehicle,
)
from certification.procedure import checklist, cross_checks, inspected, shaft_table, standards
from certification.procedure.attaching import analyses_snapshot
from certification.procedure.description import description
from certification.procedure.dossier import CheckedLayout, Dossier
from certification.procedure.other_codes import CHANGE_OF_CODE

# The moves that are the modifier's to make.
_MODIFIERS_MOVES = ("confirm_route", "confirm_codes", "confirm_work", "book")


@dataclass(frozen=True)
class Signature:
    signer: User
    accreditation: Accreditation
    at: datetime
    confirmed_by: str  # "password" or "code"


def build_snapshot(
    *, job: Modification, signature: Signature | None = None, signer: User | None = None
) -> Json:
    """`take_snapshot` as plain JSON."""
    return take_snapshot(job=job, signature=signature, signer=signer).to_json()


def take_snapshot(
    *, job: Modification, signature: Signature | None = None, signer: User | None = None
) -> Snapshot:
    """Without a signature it is a draft, for `signer` or else the job's examiner."""
    dossier = Dossier(job)
    signer = signature.signer if signature else signer or job.examiner
    return Snapshot(
        format=SNAPSHOT_FORMAT,
        software_version=version("tailshaft"),
        draft=signature is None,
        code=permissions.CODE,
        edition=CURRENT_EDITION.key,
        time_zone=timezone.get_current_timezone_name(),
        job=_job(dossier, signer),
        vehicle=_vehicle(job.vehicle),
        modifier=_modifier(job),
        examiner=_examiner(job, signer, signature),
        letterhead=_letterhead(job.practice),
        certificate=_certificate(job, signature),
        layouts=kept.Layouts(
            before=_layout(dossier.before),
            proposed=_layout(dossier.proposed),
            as_built=_layout(dossier.as_built),
        ),
        duty_before=_duty_before(dossier),
        layout_revisions=[_revision(each) for each in job.layouts.all()],
        other_codes=[
            kept.OtherCode(
                code=other.code,
                title=CHANGE_OF_CODE[other.code].title,
                examiner=other.examiner_name,
                certificate_number=other.certificate_number,
            )
            for other in dossier.other_codes
        ],
        work=kept.Work(
            date=job.worked_on,
            workshop=job.workshop,
            balancing=job.balancing,
            balanced=job.balanced,
            balanced_label=job.get_balanced_display(),
        ),
        inspection=inspected.as_it_stands(dossier, _inspection(dossier.inspection))
        if dossier.inspection.pk
        else None,
        inspections=[_inspection(each) for each in job.inspections.all()],
        inspectors=inspected.inspectors(dossier),
        shafts=inspected.shafts(dossier),
        measured=inspected.measured(dossier),
        shaft_table=shaft_table.table_of(dossier),
        cross_checks=inspected.agreement(dossier),
        reliances=inspected.reliances(dossier),
        guards_required=dossier.needs_guards,
        checklist=[_checklist_item(item) for item in checklist.items(dossier)],
        accepted_cautions=[
            kept.AcceptedCaution(
                key=each.key, check=each.check, message=each.message, reason=reason
            )
            for each in cross_checks.cautions(dossier)
            if (reason := dossier.reason_for(each))
        ],
        evidence=[*map(_evidence, dossier.evidence), *map(_copy, standards.copies(dossier))],
        analyses=analyses_snapshot(job),
        standards=standards.relied_on(dossier),
        history=_history(job, signature),
    )


def _moment(moment: datetime) -> datetime:
    return moment.astimezone(UTC).replace(microsecond=0)


def _report_number(job: Modification, earlier_records: int) -> str:
    return f"{job.reference}/{earlier_records + 1}" if earlier_records else job.reference


def _job(dossier: Dossier, signer: User | None) -> kept.Job:
    job, by_manufacturer = dossier.job, bool(dossier.job.within_manufacturer_specification)
    own_shop = job.modifier is not None and (
        job.modifier_id == job.practice_id or job.modifier.memberships.filter(user=signer).exists()
    )
    by_examiner = job.events.filter(action__in=_MODIFIERS_MOVES, as_examiner=True).exists()
    return kept.Job(
        id=job.pk,
        reference=job.reference,
        report_number=_report_number(job, job.records.count()),
        kind_of_work=job.kind_of_work,
        kind_of_work_label=job.get_kind_of_work_display(),
        description=description(dossier),
        within_manufacturer_specification=by_manufacturer,
        manufacturer_document=dossier.specification if by_manufacturer else "",
        self_certified=own_shop,
        entered_by_examiner=job.modifier is None or by_examiner,
        advice=job.advice,
    )


def _vehicle(vehicle: Vehicle) -> kept.Vehicle:
    names = (
        *("make", "model", "vin", "chassis_number", "registration", "body_type", "gvm_kg"),
        *("adr_category", "kind", "operator", "advanced_braking", "dangerous_goods"),
        *("guards_originally_fitted", "self_levelling_suspension"),
    )
    return kept.Vehicle(
        **{name: getattr(vehicle, name) for name in names},
        manufactured=f"{vehicle.manufactured:%Y-%m}",
    )


def _particulars(organisation: Organisation | None) -> Json:
    return {name: getattr(organisation, name, "") for name in ("name", "abn", "address")}


def _modifier(job: Modification) -> kept.Modifier:
    if job.modifier:
        return kept.Modifier(**_particulars(job.modifier), has_account=True)
    return kept.Modifier(
        name=job.modifier_name, abn="", address=job.modifier_address, has_account=False
    )


def _examiner(job: Modification, signer: User | None, signature: Signature | None) -> kept.Examiner:
    if signature:
        held: Accreditation | None = signature.accreditation
    else:
        held = permissions.current_accreditation(signer) if signer else None
    return kept.Examiner(
        name=str(signer or ""),
        ave_number=held.ave_number if held else "",
        scheme=held.scheme if held else "",
        scheme_label=held.get_scheme_display() if held else "",
        codes=held.codes if held else [],
        accreditation_expires_on=held.expires_on if held else None,
        practice=kept.Organisation(**_particulars(job.practice)),
    )


def _letterhead(practice: Organisation | None) -> kept.Letterhead:
    found = Letterhead.objects.filter(organisation=practice).first() or Letterhead()
    return kept.Letterhead(contacts=found.contacts, logo_jpeg=found.logo_jpeg)


def _certificate(job: Modification, signature: Signature | None) -> kept.Certificate:
    earlier = list(job.records.order_by("pk"))
    supersedes = None
    if earlier:
        supersedes = kept.Correction(
            record_id=earlier[-1].pk,
            certificate_number=earlier[-1].certificate_number,
            report_number=_report_number(job, len(earlier) - 1),
            reason=job.correction_reason,
        )
    return kept.Certificate(
        number=job.certificate_number,
        plate_number=job.plate_number,
        plate_position=job.plate_position,
        commissioned_on=job.commissioned_on,
        issued_at=_moment(signature.at) if signature else None,
        issued_on=timezone.localdate(signature.at) if signature else None,
        confirmed_by=signature.confirmed_by if signature else None,
        comments=job.comments,
        supersedes=supersedes,
    )


def _layout(checked: CheckedLayout | None) -> kept.StoredLayout | None:
    if checked is None:
        return None
    return kept.StoredLayout(
        revision=checked.revision.number,
        layout=checked.layout.to_json(),
        result=checked.result.to_json(),
    )


def _duty_before(dossier: Dossier) -> list[kept.Duty]:
    if not (dossier.before and dossier.design):
        return []
    changes = dossier.declared_changes
    layout = on_same_basis(
        dossier.before.layout,
        dossier.design.layout,
        powertrain_work=bool(changes & {"engine", "transmission", "axle"})
        or dossier.job.kind_of_work == KindOfWork.UPGRADE,
    )
    result = dossier.before.result if layout == dossier.before.layout else check(layout)
    return [
        kept.Duty(design_rpm=run.design_rpm, design_torque_nm=run.design_torque_nm)
        for run in result.runs
    ]


def _revision(revision: LayoutRevision) -> kept.Revision:
    return kept.Revision(
        role=revision.role,
        number=revision.number,
        round=revision.round_number,
        author=revision.author_name,
        at=_moment(revision.created_at),
        layout=json.loads(revision.layout_json),
    )


def _inspection(inspection: Inspection) -> kept.Inspection:
    as_built = inspection.modification.layouts.filter(
        role=LayoutRole.AS_BUILT, round_number=inspection.round_number, is_undone=False
    ).last()
    names = (
        *("place", "outcome", "rework", "clearance_mm", "clearance_before_mm"),
        *("brackets_adequate", "bushes_unloaded", "guards_fitted", "answers", "caution_reasons"),
    )
    return kept.Inspection(
        **{name: getattr(inspection, name) for name in names},
        measured=inspection.measured,
        round=inspection.round_number,
        date=inspection.inspected_on,
        examiner=inspection.examiner_name,
        layout_revision=as_built.number if as_built else None,
        road_test=kept.RoadTest(
            result=inspection.road_test,
            label=inspection.get_road_test_display(),
            surfaces=inspection.road_test_surfaces,
            masses=inspection.road_test_masses,
            speeds=inspection.road_test_speeds,
            prototype_reference=inspection.prototype_reference,
        ),
    )


def _checklist_item(item: checklist.Item) -> kept.ChecklistItem:
    return kept.ChecklistItem(
        key=item.question.key,
        group=item.question.group,
        number=item.question.number,
        question=item.question.text,
        answer=item.answer if item.is_answered else "",
        options=[option.value for option in item.options],
        evidence=[
            kept.SupportLine(status=str(line.status), text=line.text)
            for line in item.support.evidence
        ],
    )


def _evidence(item: Evidence) -> kept.Evidence:
    names = ("kind", "file_name", "content_type", "size_bytes", "sha256", "preview_sha256")
    return kept.Evidence(
        **{name: getattr(item, name) for name in names},
        kind_label=item.get_kind_display(),
        caption=item.caption,
        uploaded_by=item.uploader_name,
        uploaded_at=_moment(item.uploaded_at),
    )


def _copy(copy: StandardCopy) -> kept.Evidence:
    """The practice's copy of a standard is sealed, and packed, as any other file is."""
    return kept.Evidence(
        **{name: getattr(copy, name) for name in ("file_name", "content_type", "size_bytes")},
        kind="standard",
        kind_label="Copy of a standard",
        caption=str(copy),
        sha256=copy.sha256,
        preview_sha256="",
        uploaded_by=copy.uploader_name,
        uploaded_at=_moment(copy.uploaded_at),
    )


def _history(job: Modification, signature: Signature | None) -> list[kept.HistoryLine]:
    lines = [(e.at, e.actor_name, e.action, e.summary, e.note) for e in job.events.all()]
    if signature:
        lines.append((signature.at, str(signature.signer), "issue", "Issued the certificate", ""))
    return [
        kept.HistoryLine(at=_moment(at), actor=actor, action=action, summary=summary, note=note)
        for at, actor, action, summary, note in lines
    ]
