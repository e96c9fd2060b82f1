"""Vibration and axle analyses that are attached to a job."""

from django.db import models
from django.utils import timezone

from certification.models.modifications import Modification


class Analysis(models.Model):
    """`report_json` is the report as its author saw it, inputs included."""

    modification = models.ForeignKey(Modification, models.CASCADE, related_name="analyses")
    kind = models.CharField(max_length=20)
    title = models.CharField(max_length=100)
    report_json = models.TextField()
    author_name = models.CharField(max_length=120)
    saved_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]
        verbose_name_plural = "analyses"

    def __str__(self) -> str:
        return self.title
