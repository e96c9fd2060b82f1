"""The examiner's own record of advice and inspections, whether or not a certificate follows."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from certification.models.modifications import LayoutRevision, Modification
from certification.models.people import Organisation, User


class ExaminerNote(models.Model):
    """Never edited. It copies the particulars, which the modifier is free to change later."""

    class Kind(models.TextChoices):
        ADVICE = "advice", "Advice"
        INSPECTION = "inspection", "Inspection"

    modification = models.ForeignKey(Modification, models.CASCADE, related_name="examiner_notes")
    kind = models.CharField(max_length=10, choices=Kind)
    summary = models.TextField()
    text = models.TextField(blank=True)
    layout = models.ForeignKey(LayoutRevision, models.RESTRICT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    examiner = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    practice = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    examiner_name = models.TextField()
    ave_number = models.TextField("AVE number", blank=True)
    vehicle = models.TextField()
    identifier = models.TextField()
    registration = models.TextField(blank=True)
    modifier_name = models.TextField(blank=True)
    find_text = models.TextField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.summary

    def get_absolute_url(self) -> str:
        return reverse("examiner-notes-job", args=[self.modification_id])
