"""The C1 checklist: its questions, the evidence beside each, and the answer that suggests."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from calculations.c1.reporting import listed
from calculations.findings import Finding, Result, Status
from certification.documents.results import places
from certification.documents.wording import parts_listed
from certification.models import Answer, EvidenceKind, KindOfWork
from certification.procedure import observations
from certification.procedure.dossier import (
    GUIDELINES_FOLLOWED,
    CheckedLayout,
    Dossier,
    NamedShaft,
    figures_of,
    has_certificate,
)
from certification.procedure.features import Aspect

_WORST_FIRST = (Status.FAIL, Status.MISSING, Status.CAUTION)
_EVERY_CHECK = "*"
_ANGLE_CHECKS = ("joint-angle", "joint-kind", "non-uniformity", "total-non-uniformity", "inertia")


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
    # An answer rests on these facts, on the findings of these checks and on these aspects of the
    # driveline. Never on the wording of the evidence.
    rests_on: tuple[str, ...] | None = None
    checks: tuple[str, ...] = ()
    aspects: Aspect = Aspect.NONE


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
    change: str = ""  # what made it lapse, as a clause, where that can be said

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


def _lines(result: Result, check: str) -> list[Line]:
    """Every finding of one check that is not a pass, or else its narrowest pass."""

    def said(finding: Finding) -> str:
        return describe(finding._replace(where=places(result, [finding])))

    findings = [each for each in result.code_findings if each.check == check]
    shown = [each for status in _WORST_FIRST for each in findings if each.status == status]
    if shown or not findings:
        return [Line(said(each), each.status) for each in shown]
    measured = [each for each in findings if each.margin is not None]
    narrowest = min(measured, key=lambda each: each.margin or 0.0, default=findings[0])
    others = f" (All {len(findings)} pass.)" if len(findings) > 1 else ""
    return [Line(said(narrowest) + others, Status.PASS)]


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
        return Support((line,), rests_on=_specification(dossier), aspects=Aspect.DESIGN)
    lines = [line for name in checks for line in _lines(dossier.as_built.result, name)]
    statuses = {line.status for line in lines}
    if Status.FAIL in statuses:
        return Support(tuple(lines), Answer.NO, checks=checks)
    # A caution calls for the examiner's judgement, so nothing is suggested.
    return Support(tuple(lines), Answer.YES if statuses == {Status.PASS} else None, checks=checks)


def _in_each_condition(dossier: Dossier, *checks: str) -> Support:
    support = _calculated(dossier, *checks)
    if dossier.as_built is None:
        return support
    conditions = dossier.as_built.layout.conditions
    text = f"Conditions checked: {listed(conditions)}."
    if unchecked := [name for name in ("bump", "rebound") if name not in str(conditions).lower()]:
        text += f" Not entered: {listed(unchecked)}."
    return replace(support, evidence=(*support.evidence, Line(text)))


def _phasing(dossier: Dossier) -> Support:
    """A layout's phase is the design's, or only a default. What counts is what was seen."""
    support = replace(_calculated(dossier, "phasing"), aspects=Aspect.SHAFT)
    lines = [line for line in support.evidence if line.status not in (Status.PASS, "")]
    seen = {
        shaft: observations.standing(dossier, observations.phasing(shaft.key, shaft.label))
        for shaft in dossier.shafts
    }
    for answer, words, status in (
        (Answer.NO, "Found wrongly phased", Status.FAIL),
        (None, "Phasing not recorded", Status.MISSING),
        (Answer.YES, "Found correctly phased", Status.PASS),
    ):
        if shafts := [shaft for shaft, each in seen.items() if each == answer]:
            lines.append(Line(f"{words}: {_shafts_listed(dossier, shafts)}.", status))
    statuses = {line.status for line in lines}
    suggestion = Answer.YES if statuses == {Status.PASS} else None
    suggestion = Answer.NO if Status.FAIL in statuses else suggestion
    return replace(support, evidence=tuple(lines), suggestion=suggestion)


def _shafts_listed(dossier: Dossier, shafts: list[NamedShaft]) -> str:
    has_runs = any(each.run for each in dossier.shafts)
    return "; ".join(
        f"run {run + 1}, " * has_runs + parts_listed(f"shaft {each.number + 1}" for each in own)
        for run, own in groupby(shafts, lambda each: each.run)
    )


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
    support = _in_each_condition(dossier, "slip-engagement", "slip-clearance")
    if dossier.as_built is None:
        return replace(support, may_not_apply=True)
    shafts = [shaft for run in dossier.as_built.layout.runs for shaft in run.shafts]
    if support.suggestion == Answer.NO or any(shaft.slip != "none" for shaft in shafts):
        return support
    line = Line("No shaft has or needs a slip joint.")
    return Support((line,), Answer.NOT_APPLICABLE, may_not_apply=True, checks=support.checks)


def _tube(dossier: Dossier) -> Support:
    job = dossier.job
    lines = [Line(f"Kind of work: {job.get_kind_of_work_display().lower()}.")]
    may_not_apply = job.kind_of_work != KindOfWork.LONGER_TUBE and not dossier.has_longer_shaft
    shortened = may_not_apply and job.kind_of_work == KindOfWork.SHORTEN
    if dossier.has_longer_shaft:
        lines.append(Line("The layouts show a shaft that is new, or longer than it was."))
    elif job.sleeved_tube is False and not shortened:
        lines.append(Line("Declared at step 1: no tube is sleeved and rejoined."))
    return Support(
        tuple(lines),
        Answer.NOT_APPLICABLE if shortened else None,
        may_not_apply,
        rests_on=(job.kind_of_work,),
        aspects=Aspect.COUNT | Aspect.TUBE | Aspect.LENGTH,
    )


def _verdict(dossier: Dossier) -> Support:
    if dossier.as_built is None:
        return _calculated(dossier)
    verdict = dossier.as_built.result.verdict
    line = Line(f"Verdict on as-built revision {dossier.as_built.revision.number}.", verdict)
    return Support(
        (line,), {"pass": Answer.YES, "fail": Answer.NO}.get(verdict), checks=(_EVERY_CHECK,)
    )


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
    guarded = ["guards"] if dossier.needs_guards and not dossier.as_built else []
    rests_on = (dossier.job.vehicle.adr_category, *guarded, *_codes(dossier))
    for other in dossier.other_codes:
        if has_certificate(other):
            lines.append(Line(f"Code {other.code}: certificate {other.certificate_number}."))
        else:
            lines.append(Line(f"Code {other.code}: no certificate yet.", Status.MISSING))
    if not dossier.other_codes:
        lines.append(Line("No other change is declared."))
    return Support(tuple(lines), rests_on=rests_on, checks=("guard",), aspects=Aspect.GUARD)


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
        lambda dossier: _calculated(dossier, "safe-speed", "overhang", "shaft-length"),
    ),
    Question(
        "Installation",
        2,
        "Can the tubes, joints and flanges carry the torque?",
        lambda dossier: _calculated(dossier, "torque", "tube-stress"),
    ),
    Question(
        "Installation",
        3,
        "Do the joint angles stay in range in every operating condition?",
        lambda dossier: _in_each_condition(dossier, *_ANGLE_CHECKS),
    ),
    Question(
        "Installation",
        4,
        "Are the yokes correctly phased?",
        _phasing,
    ),
    Question("Installation", 5, "Is each slip joint engaged enough in every condition?", _slip),
    Question(
        "Installation",
        6,
        "Does each new or lengthened shaft have a new, full-length seamless tube?",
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


def grounds(dossier: Dossier) -> dict[str, dict[str, Any]]:
    """What each answer rests on at present, by question key."""
    return {
        each.key: observations.basis(dossier)
        | {"facts": list(each.support(dossier).rests_on or ())}
        for each in QUESTIONS
        if each.key in dossier.inspection.answers
    }


def _findings(checked: CheckedLayout | None, checks: tuple[str, ...]) -> dict[str, str]:
    findings = checked.result.code_findings if checked else ()
    return {f.key: figures_of(f) for f in findings if f.check in checks or _EVERY_CHECK in checks}


def _has_the_same_evidence(dossier: Dossier, support: Support, given: dict[str, Any]) -> bool:
    # Both revisions are checked by today's rules, so new rules or words alone lapse nothing.
    then = dossier.revision(given.get("revision")) if dossier.as_built else None
    same = _findings(then, support.checks) == _findings(dossier.as_built, support.checks)
    return same and given.get("facts") == list(support.rests_on or ())


def items(dossier: Dossier) -> list[Item]:
    """An answer holds only for the vehicle and the evidence that it was given on."""
    given_on = dossier.inspection.fingerprint.get("grounds", {})
    found = []
    for question in QUESTIONS:
        support = question.support(dossier)
        answer = dossier.inspection.answers.get(question.key, "")
        given = given_on.get(question.key, {})
        change = answer and observations.change_since(dossier, given, support.aspects)
        if answer and (change or not _has_the_same_evidence(dossier, support, given)):
            found.append(Item(question, support, "", lapsed_answer=answer, change=change))
        else:
            found.append(Item(question, support, answer))
    return found
