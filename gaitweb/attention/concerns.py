"""One line of the list."""

import hashlib
from dataclasses import dataclass
from datetime import date
from uuid import UUID

from django.db import models

from gaitweb.attention.models import Seen
from gaitweb.galleries.models import Gallery, Subject


class Reason(models.TextChoices):
    """The most serious first."""

    DECLINE = "decline", "Real decline"
    MIX_UP = "mix_up", "Whose walk?"
    STOPPED = "stopped", "Home walks stopped"
    UNRELIABLE = "unreliable", "Unreliable walk"
    DISTANCE = "distance", "Distance to confirm"
    PLACEMENT = "placement", "Placement in doubt"
    DATE = "date", "Date in doubt"


ACTIONS = {
    Reason.DECLINE: "See the trend",
    Reason.STOPPED: "See the link",
    Reason.DISTANCE: "Check the distance",
}


@dataclass
class Concern:
    reason: Reason
    gallery: Gallery
    subject: Subject | None
    day: date
    words: str
    url: str  # where it is settled
    walk_id: UUID | None = None
    more: int = 0  # earlier walks of the subject with the same doubt
    # Only one with a key can be marked as seen. A recurrence has another key.
    key: str = ""
    level: float = 0  # how bad it is
    leeway: float = 0  # how much worse it may get, once seen, before it is listed again
    seen: Seen | None = None

    @property
    def id(self) -> str:
        """Changes with what the line says, so that nothing is marked as seen unread."""
        return hashlib.sha256(f"{self.key} {self.url} {self.words}".encode()).hexdigest()[:32]

    @property
    def action(self) -> str:
        return ACTIONS.get(self.reason, "Open the walk")
