"""What the recorder holds on one subject, for their export. Secrets and digests stay out."""

from typing import Any

from gaitweb.galleries.models import Subject
from gaitweb.recorder.models import HOME_DETAILS, WALK_DETAILS


def held_on(subject: Subject) -> dict[str, list[Any]]:
    codes = subject.recorder_links.values("created_at", "opened_at", "used_at", *WALK_DETAILS)
    dates = ("created_at", "expires_at", "revoked_at")
    return {
        "recorder_links": list(codes),
        "home_links": [
            {name: getattr(link, name) for name in (*dates, *HOME_DETAILS)}
            | {"walks": list(link.walks.values("walked_on", "arrived_at", "recording"))}
            for link in subject.home_links.all()
        ],
    }
