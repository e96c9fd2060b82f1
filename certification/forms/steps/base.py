"""What every step's form does: read from the job, hand its values to `procedure`, then move."""

from typing import Any, ClassVar, Self

from django import forms
from django.utils import timezone

from certification import permissions
from certification.models import EvidenceKind, User
from certification.procedure import advancing, recording, transitions
from certification.procedure.dossier import Dossier
from certification.uploads import UploadField


class StepForm(forms.Form):
    use_required_attribute = False

    summary: ClassVar[str] = ""
    details: ClassVar[tuple[str, ...]] = ()  # the fields that are the job's own
    moves: ClassVar[dict[str, str | None]] = {}  # move → the field that holds its note
    evidence_kind: ClassVar[EvidenceKind | None] = None
    files_label: ClassVar[str] = ""
    other_uploads: ClassVar[dict[str, EvidenceKind]] = {}  # a file field → what it holds

    def __init__(self, *arguments: Any, dossier: Dossier, actor: User) -> None:
        super().__init__(*arguments)
        self.dossier, self.job, self.actor = dossier, dossier.job, actor
        self.action = self.data.get("action", "")
        self.initial = {name: getattr(self.job, name) for name in self.details}
        self.evidence = dossier.evidence_of(self.evidence_kind) if self.evidence_kind else []
        if self.evidence_kind:
            self.fields["uploads"] = UploadField(
                label=self.files_label,
                help_text="Photos, PDFs, emails, Word files or a short video.",
                multiple=True,
                required=False,
            )
        self.prepare()

    def prepare(self) -> None:
        """Add the fields and starting values that depend on the job."""

    def suggest(self, **values: object) -> None:
        for name, value in values.items():
            if not self.initial.get(name):
                self.initial[name] = value
                if value == timezone.localdate() and name in self.fields:
                    # A page that is kept for use without a signal may be opened another day.
                    self.fields[name].widget.attrs["data-today"] = True

    def is_editable(self) -> bool:
        return permissions.may_edit_job(self.actor, self.job)

    def clean(self) -> None:
        note_field = self.moves.get(self.action)
        wanted = note_field and transitions.MOVES[self.action].needs_note
        if wanted and self.cleaned_data.get(str(note_field)) == "":
            self.add_error(note_field, "Say what has to be done.")

    def afresh(self) -> Self:
        """The form to show after it was saved but its move was blocked."""
        return self

    def record(self, seen_version: int) -> None:
        recording.record_details(
            job=self.job,
            actor=self.actor,
            seen_version=seen_version,
            summary=self.summary,
            values={name: self.cleaned_data[name] for name in self.details},
        )

    def move_on(self) -> None:
        if self.action in self.moves:
            advancing.advance(
                job=self.job,
                actor=self.actor,
                name=self.action,
                seen_version=self.job.version,
                note=self.cleaned_data.get(self.moves[self.action] or "", ""),
                layout_stands=self.cleaned_data.get("layout_stands", False),
            )
