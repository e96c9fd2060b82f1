"""The C1 checklist: its questions, the evidence beside each, and the answer that suggests."""

from collections.abc import Callable
from dataclasses import dataclass

from calculations.findings import Finding, Status
from certification.models import Answer, EvidenceKind, KindOfWork
from certification.procedure.dossier import GUIDELINES_FOLLOWED, Dossier

_WORST_FIRST = (Status.FAIL, Status.MISSING, Status.CAUTION)


@dataclass(frozen=True)
class Line:
    text: str
    status: str = ""


@dataclass(frozen=True)
class Support:
    """What the job can tell the examiner about one question."""

    evidence: tuple[Line, ...]
    suggestion: Answer | None = None
    may_not_apply: bool = False


@dataclass(frozen=True)
class Question:
    group: str
    number: int
    text: str
    support: Callable[[Dossier], Support]

    @property
    def key(self) -> str:
        return f"{self.group} {self.number}".lower().replace(" ", "-")


@dataclass(frozen=True)
class Item:
    question: Question
    support: Support
    answer: str

    @property
    def options(self) -> list[Answer]:
        return list(Answer) if self.support.may_not_apply else [Answer.YES, Answer.NO]

    @property
    def is_answered(self) -> bool:
        return self.answer in self.options

    @property
    def is_unacceptable(self) -> bool:
        # Departing from the manufacturer's guidelines is allowed: code C1 then applies.
        return self.answer == Answer.NO and self.question.key != GUIDELINES_FOLLOWED


def describe(finding: Finding) -> str:
    return f"{finding.where}: {finding.message}" if finding.where else finding.message


def _lines(findings: list[Finding]) -> list[Line]:
    """Every finding of one check that is not a pass, or else its narrowest pass."""
    shown = [each for status in _WORST_FIRST for each in findings if each.status == status]
    if shown or not findings:
        return [Line(describe(each), each.status) for each in shown]
    measured = [each for each in findings if each.margin is not None]
    narrowest = min(measured, key=lambda each: each.margin or 0.0, default=findings[0])
    others = f" (All {len(findings)} pass.)" if len(findings) > 1 else ""
    return [Line(describe(narrowest) + others, Status.PASS)]


def _calculated(dossier: Dossier, *checks: str) -> Support:
    if dossier.as_built is None:
        if dossier.needs_calculations:
            return Support((Line("There is no as-built layout to check.", Status.MISSING),))
        return Support((Line("Not calculated: see the manufacturer’s specification."),))
    findings = dossier.as_built.result.code_findings
    lines = [line for name in checks for line in _lines([f for f in findings if f.check == name])]
    statuses = {line.status for line in lines}
    if Status.FAIL in statuses:
        return Support(tuple(lines), Answer.NO)
    # A caution calls for the examiner's judgement, so nothing is suggested.
    return Support(tuple(lines), Answer.YES if statuses == {Status.PASS} else None)


def _advanced_braking(dossier: Dossier) -> Support:
    system = dossier.job.vehicle.advanced_braking
    if system:
        return Support((Line(f"Fitted: {system}."),))
    line = Line("The vehicle record lists no advanced braking system.")
    return Support((line,), Answer.NOT_APPLICABLE, may_not_apply=True)


def _guidelines(dossier: Dossier) -> Support:
    job = dossier.job
    if not job.within_manufacturer_specification:
        line = Line("Outside the manufacturer’s specification, so checked against code C1.")
        return Support((line,), Answer.NO)
    files = [item.file_name for item in dossier.evidence_of(EvidenceKind.MANUFACTURER)]
    document = job.manufacturer_document or ", ".join(files) or "no document given"
    return Support((Line(f"Within the manufacturer’s specification: {document}."),), Answer.YES)


def _slip(dossier: Dossier) -> Support:
    support = _calculated(dossier, "slip-engagement", "slip-clearance")
    if dossier.as_built is None:
        return Support(support.evidence, may_not_apply=True)
    shafts = [shaft for run in dossier.as_built.layout.runs for shaft in run.shafts]
    if support.suggestion == Answer.NO or any(shaft.slip != "none" for shaft in shafts):
        return support
    line = Line("No shaft has or needs a slip joint.")
    return Support((line,), Answer.NOT_APPLICABLE, may_not_apply=True)


def _tube(dossier: Dossier) -> Support:
    job = dossier.job
    lines = [Line(f"Kind of work: {job.get_kind_of_work_display().lower()}.")]
    if job.kind_of_work == KindOfWork.SHORTEN:
        return Support(tuple(lines), Answer.NOT_APPLICABLE, may_not_apply=True)
    if job.sleeved_tube is False:
        lines.append(Line("Declared at step 1: no tube is sleeved and rejoined."))
    return Support(tuple(lines), may_not_apply=job.kind_of_work != KindOfWork.LONGER_TUBE)


def _verdict(dossier: Dossier) -> Support:
    if dossier.as_built is None:
        return _calculated(dossier)
    verdict = dossier.as_built.result.verdict
    line = Line(f"Verdict on as-built revision {dossier.as_built.revision.number}.", verdict)
    return Support((line,), {"pass": Answer.YES, "fail": Answer.NO}.get(verdict))


def _workmanship(dossier: Dossier) -> Support:
    photos = sum(1 for item in dossier.evidence if item.preview_sha256)
    lines = [Line(f"Photos on file: {photos or 'none'}.")]
    if dossier.job.balancing:
        lines.append(Line(f"Balancing: {dossier.job.balancing}"))
    return Support(tuple(lines))


def _other_rules(dossier: Dossier) -> Support:
    if dossier.as_built:
        lines = list(_calculated(dossier, "guard").evidence)
    else:
        lines = [Line(f"Guards are {'' if dossier.needs_guards else 'not '}required.")]
    for other in dossier.other_codes:
        if other.certificate_number:
            lines.append(Line(f"Code {other.code}: certificate {other.certificate_number}."))
        else:
            lines.append(Line(f"Code {other.code}: no certificate yet.", Status.MISSING))
    if not dossier.other_codes:
        lines.append(Line("No other change is declared."))
    return Support(tuple(lines))


QUESTIONS = (
    Question(
        "Advanced braking",
        1,
        "Is the advanced braking system unaffected by the work, or certified again?",
        _advanced_braking,
    ),
    Question(
        "Modification criteria", 1, "Were the manufacturer’s guidelines followed?", _guidelines
    ),
    Question(
        "Installation",
        1,
        "Does the length of each shaft suit the vehicle’s top speed and torque?",
        lambda dossier: _calculated(dossier, "safe-speed", "shaft-length"),
    ),
    Question(
        "Installation",
        2,
        "Can the tubes, joints and flanges carry the torque?",
        lambda dossier: _calculated(dossier, "torque"),
    ),
    Question(
        "Installation",
        3,
        "Do the joint angles stay in range in every operating condition?",
        lambda dossier: _calculated(dossier, "joint-angle", "non-uniformity"),
    ),
    Question(
        "Installation",
        4,
        "Are the yokes correctly phased?",
        lambda dossier: _calculated(dossier, "phasing"),
    ),
    Question("Installation", 5, "Is each slip joint engaged enough in every condition?", _slip),
    Question(
        "Installation",
        6,
        "Does each lengthened shaft have a new, full-length seamless tube?",
        _tube,
    ),
    Question(
        "Compliance",
        1,
        "Does the work meet the manufacturer’s guidelines or code C1, whichever applies?",
        _verdict,
    ),
    Question("Compliance", 2, "Is the workmanship of accepted industry standard?", _workmanship),
    Question(
        "Compliance",
        3,
        "Does the vehicle still meet the ADRs and heavy vehicle standards that the work affects?",
        _other_rules,
    ),
)


def items(dossier: Dossier) -> list[Item]:
    answers = dossier.inspection.answers
    return [Item(each, each.support(dossier), answers.get(each.key, "")) for each in QUESTIONS]
