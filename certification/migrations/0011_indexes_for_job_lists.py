from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("certification", "0010_tokens_for_programs"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="modification",
            index=models.Index(
                fields=["practice", "updated_at", "id", "modifier"],
                name="job_by_practice_updated_at",
            ),
        ),
        migrations.AddIndex(
            model_name="modification",
            index=models.Index(
                fields=["practice", "state", "updated_at", "id", "modifier"],
                name="job_by_practice_state",
            ),
        ),
        migrations.AddIndex(
            model_name="modification",
            index=models.Index(
                fields=["modifier", "updated_at", "id", "practice"],
                name="job_by_modifier_updated_at",
            ),
        ),
        migrations.AddIndex(
            model_name="modification",
            index=models.Index(
                fields=["modifier", "state", "updated_at", "id", "practice"],
                name="job_by_modifier_state",
            ),
        ),
    ]
