"""What the driveline designer keeps: an organisation's parts, and layouts as they were typed."""

from django.db import models

from certification.models.modifications import LayoutRevision
from certification.models.people import Organisation


class PartKind(models.TextChoices):
    JOINT = "joint", "Universal joint"
    SHAFT = "shaft", "Shaft"
    BEARING = "bearing", "Centre bearing"


class Part(models.Model):
    """A layout copies a part's figures, so changing the part never changes a job."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="parts")
    kind = models.CharField(max_length=10, choices=PartKind)
    name = models.CharField(max_length=100)
    torque_rating_nm = models.FloatField()
    rating_source = models.CharField(max_length=240)
    outside_diameter_mm = models.FloatField(null=True, blank=True)
    wall_mm = models.FloatField(null=True, blank=True)
    version = models.PositiveIntegerField(default=1)

    class Meta:
        ordering = ["kind", "name", "pk"]

    def __str__(self) -> str:
        return self.name


class TypedLayout(models.Model):
    """The form's text behind a revision, so that readings and inch sizes come back as typed."""

    FORMAT = 1

    revision = models.OneToOneField(LayoutRevision, models.CASCADE, related_name="typed")
    format = models.PositiveSmallIntegerField(default=FORMAT)
    fields = models.JSONField()

    def __str__(self) -> str:
        return f"{self.revision}, as typed"
