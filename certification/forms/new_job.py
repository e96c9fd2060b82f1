"""Starting a job: who it is for, and step 1."""

from typing import Any

from certification import permissions
from certification.forms.job_fields import choice
from certification.forms.steps.route import RouteFields, modifier_fields
from certification.models import Membership, User
from certification.uploads import UploadField


class NewJobForm(RouteFields):
    use_required_attribute = False

    uploads = UploadField(
        label="Copy of the document",
        help_text="Photos, PDFs, emails or Word files.",
        multiple=True,
        required=False,
    )

    def __init__(self, *arguments: Any, actor: User, **options: Any) -> None:
        super().__init__(*arguments, **options)
        memberships = list(permissions.working_memberships(actor))
        self.capacities: dict[str, tuple[Membership, bool]] = {}
        labels = {}
        for membership in memberships:
            name = membership.organisation.name
            if membership.is_examiner:
                key = f"client-{membership.organisation_id}"
                self.capacities[key] = membership, False
                examined_by = f", examined by {name}" if len(memberships) > 1 else ""
                labels[key] = f"Another business{examined_by}"
            if membership.is_modifier:
                key = f"own-{membership.organisation_id}"
                self.capacities[key] = membership, True
                labels[key] = name
        if len(labels) > 1:
            self.fields["capacity"] = choice(
                "Who does the work?", "", labels.items(), required=True
            )
            self.initial.setdefault("capacity", next(iter(labels)))
        self.for_clients = [key for key, (_, own) in self.capacities.items() if not own]
        if self.for_clients:
            self.fields.update(modifier_fields(required=False))
            self.fields["modifier_name"].widget.attrs["list"] = "clients"

    def chosen_capacity(self) -> tuple[Membership, bool]:
        """The membership under which the job starts, and whether it is their own work."""
        return self.capacities[self.cleaned_data.get("capacity") or next(iter(self.capacities))]

    def clean(self) -> None:
        super().clean()
        if not self.chosen_capacity()[1] and self.cleaned_data.get("modifier_name") == "":
            self.add_error("modifier_name", "Name the business that does the work.")

    def details(self) -> dict[str, Any]:
        names = list(RouteFields.base_fields)
        if not self.chosen_capacity()[1]:
            names += ["modifier_name", "modifier_address"]
        return {name: self.cleaned_data[name] for name in names}
