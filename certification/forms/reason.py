"""Why a job is being cancelled or corrected."""

from django import forms

from certification.forms.job_fields import LongText


class ReasonForm(forms.Form):
    use_required_attribute = False

    reason = LongText("Reason", "Kept in the job’s history.", required=True)
