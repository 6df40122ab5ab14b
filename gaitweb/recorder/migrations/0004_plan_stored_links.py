from typing import Any

from django.db import migrations
from django.utils import timezone

DETAILS = ("test", "pace", "placement", "aid", "known_distance_m", "enrol")


def plan_one_trial_each(apps: Any, editor: Any) -> None:
    for link in apps.get_model("recorder", "RecorderLink").objects.select_related("recording"):
        trial = link.trials.create(number=1, **{name: getattr(link, name) for name in DETAILS})
        if link.used_at:
            trial.takes.create(
                sha256=link.recording.sha256 if link.recording else "",
                arrived_at=link.used_at,
                walked_on=timezone.localdate(link.created_at),
                stored=True,
                recording=link.recording,
            )


class Migration(migrations.Migration):
    dependencies = [("recorder", "0003_visit_codes")]
    operations = [migrations.RunPython(plan_one_trial_each, migrations.RunPython.noop)]
