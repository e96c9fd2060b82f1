"""What the examiner found in one round of inspection."""

from django.db import models

from certification.models.modifications import LayoutRevision, Modification


class Answer(models.TextChoices):
    YES = "yes", "Yes"
    NO = "no", "No"
    NOT_APPLICABLE = "na", "N/A"


class RoadTest(models.TextChoices):
    PASSED = "passed", "Driven, with no unacceptable vibration"
    FAILED = "failed", "Driven, and it vibrates unacceptably"
    PROTOTYPE = "prototype", "One of a series whose prototype was tested"


ROAD_TEST_SCOPE = {
    "road_test_surfaces": "smooth and undulating surfaces",
    "road_test_masses": "a range of masses",
    "road_test_speeds": "the whole speed range",
}


class Outcome(models.TextChoices):
    OPEN = "open", "Under way"
    PASSED = "passed", "Passed"
    SENT_BACK = "sent_back", "Sent back for rework"


class Inspection(models.Model):
    modification = models.ForeignKey(Modification, models.CASCADE, related_name="inspections")
    round_number = models.PositiveIntegerField()
    inspected_on = models.DateField(null=True, blank=True)
    place = models.CharField(max_length=240, blank=True)
    examiner_name = models.CharField(max_length=120, blank=True)

    # The revision that the examiner confirmed against the vehicle.
    confirmed_layout = models.ForeignKey(
        LayoutRevision, models.RESTRICT, null=True, blank=True, related_name="+"
    )
    # "clearance_1_2" and "phasing_1_2" → what was found of shaft 2 of run 1.
    shafts = models.JSONField(default=dict)
    clearance_mm = models.FloatField(null=True, blank=True)  # the least of any shaft
    clearance_before_mm = models.FloatField(null=True, blank=True)
    brackets_adequate = models.CharField(max_length=3, choices=Answer, blank=True)
    bushes_unloaded = models.CharField(max_length=3, choices=Answer, blank=True)
    guards_fitted = models.CharField(max_length=3, choices=Answer, blank=True)

    road_test = models.CharField(max_length=10, choices=RoadTest, blank=True)
    road_test_surfaces = models.BooleanField(default=False)
    road_test_masses = models.BooleanField(default=False)
    road_test_speeds = models.BooleanField(default=False)
    prototype_reference = models.CharField(max_length=240, blank=True)
    # The basis of each that failed: no later answer takes one away.
    failed_road_tests = models.JSONField(default=list)

    # Stands for a layout on the manufacturer's route: a `documents.snapshot.ShaftTable`.
    shaft_table = models.JSONField(default=dict)
    # A figure's name → what was typed when it was measured again.
    measured = models.JSONField(default=dict)
    # An observation's name → its basis: the vehicle, the driveline and the examiner.
    observed = models.JSONField(default=dict)

    answers = models.JSONField(default=dict)  # question key → answer
    # Finding key → {"finding": its message, "reason": why, and what `Dossier.reason_for` compares}
    caution_reasons = models.JSONField(default=dict)

    outcome = models.CharField(max_length=10, choices=Outcome, default=Outcome.OPEN)
    rework = models.TextField(blank=True)
    # What each answer was given on and, once passed, the job as it then was.
    fingerprint = models.JSONField(default=dict)

    class Meta:
        ordering = ["round_number"]
        constraints = [
            models.UniqueConstraint(
                fields=["modification", "round_number"], name="one_inspection_per_round"
            )
        ]

    def __str__(self) -> str:
        return f"Inspection {self.round_number}"
