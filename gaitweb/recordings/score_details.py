"""What a test gives beside its score, in words."""

from collections.abc import Iterator, Mapping
from typing import Any

from processing.trial import ClinicalTest


def details(found: Mapping[str, Any]) -> list[tuple[str, str]]:
    """The name and figure of each, from a stored `test_result`. Entered ones say so."""
    entered = found.get("entered", ())
    return [
        (name, f"{figure} (entered)" if key in entered else figure)
        for key, name, figure in _details(found)
    ]


def _details(found: Mapping[str, Any]) -> Iterator[tuple[str, str, str]]:
    if found.get("test") == ClinicalTest.TEN_METRE and found["time_s"]:
        yield "time_s", f"Time for {found['distance_m']:g} m", f"{found['time_s']:.1f}\u00a0s"
    if found.get("test") in (ClinicalTest.TWO_MINUTE, ClinicalTest.SIX_MINUTE):
        yield "speed_m_s", "Mean speed", f"{found['speed_m_s']:.2f}\u00a0m/s"
    for key, name, shape in (
        ("lap_count", "Lengths", "{}"),
        ("part_lap_m", "Last part-lap", "{:.1f}\u00a0m"),
        ("time_to_last_stand_s", "To the last stand", "{:.1f}\u00a0s"),
        ("step_count", "Steps", "{}"),
        ("turn_speed_deg_s", "Turn speed", "{:.0f}\u00a0°/s"),
    ):
        if found.get(key) is not None:
            yield key, name, shape.format(found[key])
    if found.get("failed_rises"):
        yield "failed_rises", "Failed tries", str(found["failed_rises"])
    if (rests := found.get("rests")) is not None:
        rested_s = sum(rest["end_s"] - rest["start_s"] for rest in rests)
        yield "rests", "Rests", f"{len(rests)}, {rested_s:.0f}\u00a0s in all" if rests else "none"
    if found.get("slowing_pct") is not None:
        yield "slowing_pct", "Slowing", f"{round(found['slowing_pct'])}\u00a0%".replace("-", "−")
