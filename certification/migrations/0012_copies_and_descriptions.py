import json
from hashlib import sha256
from typing import Any

from django.db import migrations, models


def mark_descriptions(apps: Any, schema_editor: Any) -> None:
    """A passed inspection gains a mark of the description, so that it stays passed."""
    inspections = apps.get_model("certification", "Inspection").objects
    for inspection in inspections.select_related("modification").iterator(100):
        if "parts" in inspection.fingerprint:
            text = json.dumps(inspection.modification.description).encode()
            inspection.fingerprint["parts"]["description of the work"] = sha256(text).hexdigest()
            inspection.save(update_fields=["fingerprint"])


class Migration(migrations.Migration):
    dependencies = [("certification", "0011_indexes_for_job_lists")]

    operations = [
        migrations.AddField(
            model_name="modification",
            name="copied_from",
            field=models.JSONField(default=dict),
        ),
        migrations.RunPython(mark_descriptions, migrations.RunPython.noop),
    ]
