"""Walks as plain rows. Hundreds of model instances would take half of a subject's page."""

from collections import namedtuple
from typing import Any

from django.db.models import QuerySet

from gaitweb.recordings.models import Recording
from gaitweb.reports.kinds import Kind

COLUMNS = (
    *("id", "subject_id", "status", "sha256", "walked_on", "file_date", "date_source"),
    *Kind._fields,
    *("walker_confirmed", "walker_in_doubt"),
    *("accepted", "excluded_because", "distance_confirmed", "checked__filing"),
    *(f"analysis__{name}" for name in ("version", "step_count", "warning_codes", "outline")),
)


class Row(namedtuple("Row", [column.rpartition("__")[2] for column in COLUMNS])):  # type: ignore[misc]
    """Reads as a Recording with its analysis and check, and follows the model's own rules.

    Whatever those rules come to read must be added here.
    """

    __slots__ = ()
    analysis = checked = property(lambda self: self)
    pending, warned, unreliable = Recording.pending, Recording.warned, Recording.unreliable
    distance_in_doubt, date_in_doubt = Recording.distance_in_doubt, Recording.date_in_doubt
    from_a_chair, left_out_because = Recording.from_a_chair, Recording.left_out_because


def rows_of(walks: QuerySet[Recording]) -> list[Any]:
    """In the order of upload, in one query. `version` is None for a walk with no analysis."""
    return [Row._make(row) for row in walks.order_by("created_at", "id").values_list(*COLUMNS)]
