import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("certification", "0003_task_runs"),
    ]

    operations = [
        migrations.AddField(
            model_name="evidence",
            name="caption",
            field=models.CharField(blank=True, max_length=120),
        ),
        migrations.CreateModel(
            name="Receipt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("submission_id", models.CharField(max_length=32)),
                ("job_id", models.PositiveBigIntegerField(null=True)),
                ("versions", models.JSONField(default=list)),
                ("next_address", models.CharField(blank=True, max_length=200)),
                ("received_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "sender",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("sender", "submission_id"), name="submission_once"
                    )
                ],
            },
        ),
    ]
