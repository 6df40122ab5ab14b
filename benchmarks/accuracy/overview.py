"""One table of what to expect on a new person, beside the best open tools."""

from collections.abc import Sequence

import numpy as np

from benchmarks.accuracy import legs
from benchmarks.accuracy.patients import SLOW_M_S, Outcome, error_cells, outcomes
from benchmarks.datasets.lengths import cases
from benchmarks.pages.writing import percent, table

COMMUNITY_M_S = 0.8
UNKNOWN, UNREAD = ("not measured",) * 2, ("cannot read it",) * 2
# Errors of step count and step length, by the same scoring: mobgap, then scikit-digital-health.
PEERS = {
    "felius": ("8.3 %, 17.0 %", "19.2 %, 58.4 %"),
    "felius, slow": ("24.2 %, 41.7 %", "39.8 %, 170 %"),
    "stroke": ("2.4 %, 12.1 %", "6.2 %, 28.8 %"),
    "voisard": ("3.5 %, 22.6 %", "13.6 %, 13.7 %"),
    "sle waist": ("–, 6.5 %", "–, 14.8 %"),
}


def _trunk(worn: str, who: str, found: Sequence[Outcome], peers: str = "") -> list[object]:
    count, _, length, speed = error_cells(found)
    people = len({each.case.person for each in found})
    return [worn, who, people, f"**{count}, {length}**", speed, *PEERS.get(peers, UNKNOWN)]


def _felius(low_m_s: float, high_m_s: float) -> list[Outcome]:
    return [e for e in outcomes("felius") if low_m_s <= e.case.truth("speed_m_s") < high_m_s]


def _limb(worn: str, who: str, group: str) -> list[object]:
    walks = cases(group)
    length = percent(np.mean([abs(legs.left_out(case)[0] - 1) for case in walks]))
    count = f"{legs.count_cells(group)[3]}†" if group in legs.COUNTED else "–"
    return [worn, who, len({case.person for case in walks}), f"**{count}, {length}**", "–", *UNREAD]


def section() -> str:
    back, slow, brisk = "Lower back", SLOW_M_S, COMMUNITY_M_S
    rows = [
        _trunk(back, "Stroke rehabilitation, all (felius)", outcomes("felius"), "felius"),
        _trunk("", f"under {slow} m/s", _felius(0, slow), "felius, slow"),
        _trunk("", f"{slow} to {brisk} m/s", _felius(slow, brisk)),
        _trunk("", f"over {brisk} m/s", _felius(brisk, np.inf)),
        _trunk(back, "After stroke, treadmill (stroke)", outcomes("stroke"), "stroke"),
        _trunk(back, "Healthy (voisard)", outcomes("voisard"), "voisard"),
        _trunk("Waist", "Healthy (sle)", outcomes("sle waist"), "sle waist"),
        _limb("Pocket", "Healthy, three paces (sle)", "sle pocket"),
        _limb("Thigh", "Older adults (marpino)", "marpino"),
        _limb("Hand", "Slow (wang)", "wang"),
    ]
    header = ["Worn at", "Walkers", "People", "gaitweb: count, length", "Speed (m/s)"]
    return f"""
## What to expect on a new person

These are the mean errors of step count, step length and speed, with each person left out and no
calibration. A dash means that the truth is not known. † marks an in-sample count.

{table([*header, "mobgap", "scikit-digital-health"], rows)}

- **For a slow or uneven walker, use the lower back.** Elsewhere their length is hardly tested.
- **Very short steps read long anywhere.** A [test on a measured course](#clinical-tests) is surer.
- **One walk of known distance** [roughly halves](#how-long-a-calibration-helps) the length error.

The two open tools' errors of count and length are quoted from one run on the same recordings:
mobgap 1.2.0, by the better of its two pipelines, and scikit-digital-health 0.17.18. Both were given
an upright, resampled signal. Neither was trained on these sets.
"""
