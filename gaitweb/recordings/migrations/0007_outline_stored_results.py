from django.db import migrations

from gaitweb.recordings.outline import outline_stored


class Migration(migrations.Migration):
    dependencies = [("recordings", "0006_clinical_tests")]

    operations = [migrations.RunPython(outline_stored, migrations.RunPython.noop)]
