"""A job: one tail shaft modification on one vehicle, and what gathers around it."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from certification.models.people import Organisation, User
from certification.models.vehicles import Vehicle


class State(models.TextChoices):
    ROUTE = "route", "Choosing the route"
    CONSULT = "consult", "Preparing the layout"
    ADVICE = "advice", "Awaiting advice"
    OTHER_CODES = "other_codes", "Listing other changes"
    WORK = "work", "Work under way"
    BOOK = "book", "Booking the inspection"
    INSPECT = "inspect", "Awaiting inspection"
    ISSUE = "issue", "Ready to issue"
    ISSUED = "issued", "Issued"
    REFUSED = "refused", "Outside the code"
    CANCELLED = "cancelled", "Cancelled"


CLOSED_STATES = (State.ISSUED, State.REFUSED, State.CANCELLED)
INSPECTING_STATES = (State.INSPECT, State.ISSUE)


class KindOfWork(models.TextChoices):
    SHORTEN = "shorten", "Shorten a shaft"
    LONGER_TUBE = "longer_tube", "Lengthen a shaft"
    REDESIGN = "redesign", "Redesign the driveline"
    UPGRADE = "upgrade", "Upgrade for more torque or speed"


class Balanced(models.TextChoices):
    DYNAMICALLY = "dynamically", "Dynamically balanced after the work"
    SUPPLIED = "supplied", "Fitted as their maker balanced them"
    NO = "no", "Not balanced"


def reference_of(job_number: int) -> str:
    return f"TS-{job_number:05d}"


class Modification(models.Model):
    vehicle = models.ForeignKey(Vehicle, models.PROTECT, related_name="modifications")
    # A modifier with no account has no organisation, only a name and address.
    modifier = models.ForeignKey(
        Organisation, models.PROTECT, null=True, blank=True, related_name="jobs_as_modifier"
    )
    modifier_name = models.CharField(max_length=160, blank=True)
    modifier_address = models.CharField(max_length=240, blank=True)
    practice = models.ForeignKey(
        Organisation, models.PROTECT, null=True, blank=True, related_name="jobs_as_practice"
    )
    examiner = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    state = models.CharField(max_length=12, choices=State, default=State.ROUTE, db_index=True)
    # Every form carries the version that it showed, so that no edit overwrites another unseen.
    version = models.PositiveIntegerField(default=1)
    round_number = models.PositiveIntegerField(default=1)
    created_at = models.DateTimeField(default=timezone.now)
    updated_at = models.DateTimeField(default=timezone.now)

    kind_of_work = models.CharField(max_length=12, choices=KindOfWork, blank=True)
    description = models.TextField(blank=True)
    within_manufacturer_specification = models.BooleanField(null=True)
    manufacturer_document = models.CharField(max_length=240, blank=True)
    sleeved_tube = models.BooleanField(null=True)

    # The job whose design this one took: its reference, and its vehicle's make, model and GVM.
    copied_from = models.JSONField(default=dict)

    advice = models.TextField(blank=True)

    worked_on = models.DateField(null=True, blank=True)
    workshop = models.CharField(max_length=240, blank=True)
    balanced = models.CharField(max_length=12, choices=Balanced, blank=True)
    balancing = models.CharField(max_length=240, blank=True)  # by whom, and their report
    # The vehicle and the shafts that `balanced` was said of.
    balancing_basis = models.JSONField(default=dict)

    booked_for = models.DateField(null=True, blank=True)
    booked_place = models.CharField(max_length=240, blank=True)

    certificate_number = models.CharField(max_length=40, blank=True)
    plate_number = models.CharField(max_length=40, blank=True)
    plate_position = models.CharField(max_length=120, blank=True)
    commissioned_on = models.DateField(null=True, blank=True)
    comments = models.TextField(blank=True)
    correction_reason = models.TextField(blank=True)  # set only while a correction is open

    class Meta:
        # Lists of jobs are ordered and counted from these alone.
        indexes = [
            models.Index(fields=[own, *by, "id", other], name=f"job_by_{own}_{by[0]}")
            for own, other in (("practice", "modifier"), ("modifier", "practice"))
            for by in (["updated_at"], ["state", "updated_at"])
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.pk])

    @property
    def reference(self) -> str:
        return reference_of(self.pk)

    @property
    def is_open(self) -> bool:
        return self.state not in CLOSED_STATES

    @property
    def is_being_corrected(self) -> bool:
        return bool(self.correction_reason)

    @property
    def modifier_title(self) -> str:
        return self.modifier.name if self.modifier else self.modifier_name


class LayoutRole(models.TextChoices):
    BEFORE = "before", "Layout before the work"
    PROPOSED = "proposed", "Proposed layout"
    AS_BUILT = "as_built", "As-built layout"


class LayoutRevision(models.Model):
    """Never edited: each save is the next number."""

    modification = models.ForeignKey(Modification, models.CASCADE, related_name="layouts")
    role = models.CharField(max_length=10, choices=LayoutRole)
    number = models.PositiveIntegerField()
    round_number = models.PositiveIntegerField()
    # Text, because PostgreSQL's JSON type reorders keys and rewrites numbers.
    layout_json = models.TextField()
    is_undone = models.BooleanField(default=False)  # made in a correction that was abandoned
    author_name = models.CharField(max_length=120)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["modification", "role", "number"], name="one_revision_per_number"
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_role_display()}, revision {self.number}"


class OtherCode(models.Model):
    """Another VSB6 code that the same work calls for."""

    modification = models.ForeignKey(Modification, models.CASCADE, related_name="other_codes")
    code = models.CharField(max_length=4)
    examiner_name = models.CharField(max_length=160, blank=True)
    certificate_number = models.CharField(max_length=40, blank=True)
    to_come = models.BooleanField(default=False)

    class Meta:
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(fields=["modification", "code"], name="each_code_once")
        ]

    def __str__(self) -> str:
        return self.code


class EvidenceKind(models.TextChoices):
    MANUFACTURER = "manufacturer", "Manufacturer’s specification"
    CERTIFICATE = "certificate", "Certificate under another code"
    WORK = "work", "The work and its balancing"
    INSPECTION = "inspection", "Inspection"
    TEST_REPORT = "test_report", "Prototype’s test report"
    PLATE = "plate", "Modification plate"


class Evidence(models.Model):
    """A photo or PDF. Its bytes are in the file store, under their hash."""

    modification = models.ForeignKey(Modification, models.CASCADE, related_name="evidence")
    kind = models.CharField(max_length=12, choices=EvidenceKind)
    file_name = models.CharField(max_length=200)
    caption = models.CharField(max_length=120, blank=True)  # what the photo shows
    content_type = models.CharField(max_length=40)
    size_bytes = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64, db_index=True)
    preview_sha256 = models.CharField(max_length=64, blank=True)  # a JPEG; photos only
    uploader_name = models.CharField(max_length=120)
    uploaded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.file_name


class Event(models.Model):
    """One line of a job's history, written in the transaction that it describes."""

    modification = models.ForeignKey(Modification, models.CASCADE, related_name="events")
    version = models.PositiveIntegerField()
    action = models.CharField(max_length=30)
    summary = models.TextField()
    note = models.TextField(blank=True)
    actor = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    actor_name = models.CharField(max_length=120)
    as_examiner = models.BooleanField(default=False)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.summary


class NumberKind(models.TextChoices):
    CERTIFICATE = "certificate"
    PLATE = "plate"


class ReservedNumber(models.Model):
    """Keeps a certificate or plate number to one job within a scheme."""

    modification = models.ForeignKey(
        Modification, models.SET_NULL, null=True, related_name="reserved_numbers"
    )
    scheme = models.CharField(max_length=10)
    kind = models.CharField(max_length=12, choices=NumberKind)
    number = models.CharField(max_length=40)
    normalised = models.CharField(max_length=120)
    is_issued = models.BooleanField(default=False)
    from_sequence = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["scheme", "kind", "normalised"], name="number_unique_in_scheme"
            )
        ]

    def __str__(self) -> str:
        return self.number
