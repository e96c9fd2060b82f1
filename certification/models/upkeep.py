"""How the server's own periodic work last went."""

from django.db import models


class TaskRun(models.Model):
    name = models.CharField(max_length=40, primary_key=True)
    tried_at = models.DateTimeField()
    succeeded_at = models.DateTimeField(null=True)
    failure = models.TextField(blank=True)  # blank if the last try succeeded

    def __str__(self) -> str:
        return self.name
