"""A result's findings, in the groups and order that a page shows them."""

from calculations.findings import Result, Status, Verdict

_MEANINGS = {
    Verdict.PASS: "Within code C1.",
    Verdict.CAUTION: "An examiner may accept each caution, with a written reason.",
    Verdict.INCOMPLETE: "It cannot be certified until the missing inputs are given.",
    Verdict.FAIL: "Outside a requirement of code C1. It cannot be certified.",
}


class FindingGroups:
    def __init__(self, result: Result) -> None:
        self.meaning = _MEANINGS[result.verdict]
        self.problems = result.with_status(Status.FAIL) + result.with_status(Status.CAUTION)
        self.missing = result.with_status(Status.MISSING)
        self.passed = result.with_status(Status.PASS)
        self.advice = sorted(result.advice, key=lambda note: not note.needs_attention)
        self.advice_to_read = sum(note.needs_attention for note in self.advice)
        fails = len(result.with_status(Status.FAIL))
        cautions = len(self.problems) - fails
        counts = [
            (fails, "fail" if fails == 1 else "fails"),
            (cautions, "caution" if cautions == 1 else "cautions"),
            (len(self.missing), "missing"),
        ]
        self.tally = ", ".join(f"{count} {word}" for count, word in counts if count)
