from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("certification", "0007_letterheads_and_standards"),
    ]

    operations = [
        migrations.AddField(
            model_name="inspection",
            name="failed_road_tests",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="inspection",
            name="measured",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="inspection",
            name="observed",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="inspection",
            name="shaft_table",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="inspection",
            name="shafts",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="layoutrevision",
            name="is_undone",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="modification",
            name="balanced",
            field=models.CharField(
                blank=True,
                choices=[
                    ("dynamically", "Dynamically balanced after the work"),
                    ("supplied", "Fitted as their maker balanced them"),
                    ("no", "Not balanced"),
                ],
                max_length=12,
            ),
        ),
        migrations.AddField(
            model_name="modification",
            name="balancing_basis",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="othercode",
            name="to_come",
            field=models.BooleanField(default=False),
        ),
        migrations.AlterField(
            model_name="evidence",
            name="kind",
            field=models.CharField(
                choices=[
                    ("manufacturer", "Manufacturer’s specification"),
                    ("certificate", "Certificate under another code"),
                    ("work", "The work and its balancing"),
                    ("inspection", "Inspection"),
                    ("test_report", "Prototype’s test report"),
                    ("plate", "Modification plate"),
                ],
                max_length=12,
            ),
        ),
    ]
