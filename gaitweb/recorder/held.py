"""What the recorder holds on one subject, for their export. Secrets and digests stay out."""

from typing import Any

from django.db.models import F

from gaitweb.galleries.models import Subject
from gaitweb.recorder.models import HOME_DETAILS, WALK_DETAILS, PlannedTrial


def held_on(subject: Subject) -> dict[str, list[Any]]:
    trials = PlannedTrial.objects.filter(link__subject=subject).order_by("link", "number")
    times = {name: F(f"link__{name}") for name in ("created_at", "opened_at", "used_at")}
    dates = ("created_at", "expires_at", "revoked_at")
    return {
        "recorder_links": list(trials.values("number", "skipped", *WALK_DETAILS, **times)),
        "home_links": [
            {name: getattr(link, name) for name in (*dates, *HOME_DETAILS)}
            | {"walks": list(link.walks.values("walked_on", "arrived_at", "recording"))}
            for link in subject.home_links.all()
        ],
    }
