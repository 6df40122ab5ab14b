"""The few figures of a result that trends follow, kept beside it so that they need not load it."""

from collections.abc import Mapping
from typing import Any

from django.db import models

MEASURES = (
    *("speed_m_s", "step_length_m", "cadence_spm", "step_time_asymmetry_pct"),
    *("distance_m", "turn_count"),
)


def outline_of(result: Mapping[str, Any]) -> dict[str, Any]:
    """A change here needs a migration that calls `outline_stored`."""
    measures, test = result.get("measures") or {}, result.get("test_result") or {}
    return {
        "measures": {key: _known(measures[key]) for key in MEASURES if key in measures},
        "course": result.get("course"),
        "symmetry": (result.get("characteristics") or {}).get("symmetry"),
        "test_result": _known(test, but=("phases", "laps", "rests", "basis")),
    }


def _known(fields: Mapping[str, Any], but: tuple[str, ...] = ()) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None and key not in but}


class OutlineField(models.JSONField):
    """The outline of its row's `result`. It is written whenever it is saved."""

    def pre_save(self, model_instance: Any, add: bool) -> dict[str, Any]:
        outline = outline_of(model_instance.result)
        setattr(model_instance, self.attname, outline)
        return outline


def outline_stored(apps: Any, editor: Any) -> None:
    """For a migration. One row at a time, since results are large."""
    analyses = apps.get_model("recordings", "Analysis").objects
    for pk in list(analyses.values_list("pk", flat=True)):
        row = analyses.filter(pk=pk)
        row.update(outline=outline_of(row.values_list("result", flat=True).get()))
