from django.db import migrations

MOVED = ("test", "pace", "placement", "aid", "known_distance_m", "enrol", "recording")


class Migration(migrations.Migration):
    dependencies = [("recorder", "0004_plan_stored_links")]
    operations = [migrations.RemoveField("recorderlink", name) for name in MOVED]
