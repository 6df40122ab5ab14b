"""The figures and edges that a clinician enters for a test, in place of the sensor's."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError

from gaitweb.jobs.models import Lane
from gaitweb.recordings.models import ENTERED, Recording
from gaitweb.recordings.services import measuring, uploads
from processing.problems import RefusedError
from processing.trial import entries_of


def withdrawn() -> dict[str, Any]:
    """The changes that leave every figure to the sensor."""
    return {**dict.fromkeys(ENTERED), "edges_s": {}}


def outdated_by(recording: Recording, changes: Mapping[str, Any]) -> dict[str, Any]:
    """What was entered for one test does not hold for another. Its history keeps it."""
    return withdrawn() if changes.get("test", recording.test) != recording.test else {}


def any_entered(recording: Recording) -> bool:
    return any(getattr(recording, name) not in (None, {}) for name in entries_of(recording.test))


def require_possible_edges(recording: Recording) -> None:
    """Refuse now what the job would, so that a slip of the hand never costs a walk its result."""
    if not recording.edges_s or uploads.lane_for(recording.originals.all()) == Lane.LONG:
        return
    try:
        measuring.analyse(recording, measuring.read(recording), compare_methods=False)
    except RefusedError as refusal:
        if refusal.code == "bad_trial":
            raise ValidationError(refusal.message, refusal.code) from refusal
