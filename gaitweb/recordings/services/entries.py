"""The figures and edges that a clinician enters for a test, in place of the sensor's."""

import math
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError

from gaitweb.jobs.models import Lane
from gaitweb.recordings.models import Recording
from gaitweb.recordings.services import measuring, uploads
from processing.problems import RefusedError
from processing.trial import ENTERED, entries_of


def withdrawn() -> dict[str, Any]:
    """The changes that leave every figure to the sensor."""
    return {**dict.fromkeys(ENTERED), "edges_s": {}}


def outdated_by(recording: Recording, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Entries do not hold for another test, nor edges for a part that is trimmed away."""
    if changes.get("test", recording.test) != recording.test:
        return withdrawn()
    start_s = changes.get("trim_start_s", recording.trim_start_s) or 0
    end_s = changes.get("trim_end_s", recording.trim_end_s) or math.inf
    kept_s = {name: at_s for name, at_s in recording.edges_s.items() if start_s <= at_s <= end_s}
    return {"edges_s": kept_s}


def any_entered(recording: Recording) -> bool:
    return any(getattr(recording, name) not in (None, {}) for name in entries_of(recording.test))


def require_possible_edges(recording: Recording) -> None:
    """Refuse now what the job would, so that a slip of the hand never costs a walk its result.

    A long file would hold the request up. Its job fails instead, until the edge is put right.
    """
    if not recording.edges_s or uploads.lane_for(recording.originals.all()) == Lane.LONG:
        return
    try:
        measuring.analyse(recording, measuring.read(recording), compare_methods=False)
    except RefusedError as refusal:
        if refusal.code == "bad_trial":
            raise ValidationError(refusal.message, refusal.code) from refusal
