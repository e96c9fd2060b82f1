"""The C1 checklist: its questions, the evidence beside each, and the answer that suggests."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from calculations.findings import Finding, Status
from certification.models import Answer, EvidenceKind, KindOfWork
from certification.procedure.dossier import GUIDELINES_FOLLOWED, Dossier, has_certificate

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
    rests_on: tuple[str, ...] | None = None  # where that is not just what the evidence says


@dataclass(frozen=True)
class Question:
    group: str
    number: int
    text: str
    support: Callable[[Dossier], Support]

    @property
    def name(self) -> str:
        return f"{self.group} {self.number}"

    @property
    def key(self) -> str:
        return self.name.lower().replace(" ", "-")


@dataclass(frozen=True)
class Item:
    question: Question
    support: Support
    answer: str
    lapsed_answer: str = ""  # one that was given on other grounds, and no longer counts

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


def _hashes(dossier: Dossier, kind: EvidenceKind) -> list[str]:
    return [item.sha256 for item in dossier.evidence_of(kind)]


def _specification(dossier: Dossier) -> tuple[str, ...]:
    return (dossier.specification, *_hashes(dossier, EvidenceKind.MANUFACTURER))


def _codes(dossier: Dossier) -> list[str]:
    return [other.code for other in dossier.other_codes]


def _calculated(dossier: Dossier, *checks: str) -> Support:
    if dossier.as_built is None:
        if dossier.needs_calculations:
            return Support((Line("There is no as-built layout to check.", Status.MISSING),))
        line = Line("Not calculated: see the manufacturer’s specification.")
        return Support((line,), rests_on=_specification(dossier))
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
        return Support((Line(f"Fitted: {system}."),), rests_on=(system, *_codes(dossier)))
    line = Line("The vehicle record lists no advanced braking system.")
    return Support((line,), Answer.NOT_APPLICABLE, may_not_apply=True)


def _guidelines(dossier: Dossier) -> Support:
    if not dossier.job.within_manufacturer_specification:
        line = Line("Outside the manufacturer’s specification, so checked against code C1.")
        return Support((line,), Answer.NO)
    document = dossier.specification or "no document given"
    line = Line(f"Within the manufacturer’s specification: {document}.")
    return Support((line,), Answer.YES, rests_on=_specification(dossier))


def _slip(dossier: Dossier) -> Support:
    support = _calculated(dossier, "slip-engagement", "slip-clearance")
    if dossier.as_built is None:
        return replace(support, may_not_apply=True)
    shafts = [shaft for run in dossier.as_built.layout.runs for shaft in run.shafts]
    if support.suggestion == Answer.NO or any(shaft.slip != "none" for shaft in shafts):
        return support
    line = Line("No shaft has or needs a slip joint.")
    return Support((line,), Answer.NOT_APPLICABLE, may_not_apply=True)


def _tube(dossier: Dossier) -> Support:
    job = dossier.job
    lines = [Line(f"Kind of work: {job.get_kind_of_work_display().lower()}.")]
    if dossier.has_longer_shaft:
        lines.append(Line("The layouts show a shaft that is longer than it was."))
        return Support(tuple(lines))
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
    of_the_work = (EvidenceKind.WORK, EvidenceKind.INSPECTION)
    photos = sum(1 for item in dossier.evidence if item.kind in of_the_work and item.preview_sha256)
    lines = [Line(f"Photos on file: {photos or 'none'}.")]
    if dossier.job.balancing:
        lines.append(Line(f"Balancing: {dossier.job.balancing}"))
    rests_on = (dossier.job.balancing, *_hashes(dossier, EvidenceKind.WORK))
    return Support(tuple(lines), rests_on=rests_on)


def _other_rules(dossier: Dossier) -> Support:
    if dossier.as_built:
        lines = list(_calculated(dossier, "guard").evidence)
    else:
        lines = [Line(f"Guards are {'' if dossier.needs_guards else 'not '}required.")]
    # The certificates may follow the inspection.
    rests_on = (dossier.job.vehicle.adr_category, *(line.text for line in lines), *_codes(dossier))
    for other in dossier.other_codes:
        if has_certificate(other):
            lines.append(Line(f"Code {other.code}: certificate {other.certificate_number}."))
        else:
            lines.append(Line(f"Code {other.code}: no certificate yet.", Status.MISSING))
    if not dossier.other_codes:
        lines.append(Line("No other change is declared."))
    return Support(tuple(lines), rests_on=rests_on)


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


def _grounds(dossier: Dossier, support: Support) -> list[str]:
    evidence = support.rests_on or [line.text for line in support.evidence]
    return [dossier.job.vehicle.identifier, *evidence]


def grounds(dossier: Dossier) -> dict[str, list[str]]:
    """What each answer rests on at present, by question key."""
    answered = [each for each in QUESTIONS if each.key in dossier.inspection.answers]
    return {each.key: _grounds(dossier, each.support(dossier)) for each in answered}


def items(dossier: Dossier) -> list[Item]:
    """An answer holds only for the vehicle and the evidence that it was given on."""
    given_on = dossier.inspection.fingerprint.get("grounds", {})
    found = []
    for question in QUESTIONS:
        support = question.support(dossier)
        answer = dossier.inspection.answers.get(question.key, "")
        if given_on.get(question.key) == _grounds(dossier, support):
            found.append(Item(question, support, answer))
        else:
            found.append(Item(question, support, "", lapsed_answer=answer))
    return found
