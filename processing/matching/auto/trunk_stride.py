"""The mean stride of a sensor on the lower back, cut at the foot contacts.

Each step fills half of the cycle, however long it took. A patient's steps even out as they
recover, and a stride cut by the clock alone would change its whole shape with that.
"""

from typing import NamedTuple

import numpy as np

from processing.arrays import Floats
from processing.matching.auto import alignment
from processing.matching.auto.alignment import ACC, GYR, HARMONICS, UP, YAW, Harmonics
from processing.motion.filters import highpass
from processing.placement import Placement
from processing.walk import Bout, Walk

POINTS = 48  # per step
POSTURE_HZ = 0.12
MOST_STRIDES = 120  # spread over a long recording
FEWEST_STEADY = 8  # strides; a walk with fewer lends its starts and stops too
SAME_PACE = 0.25  # the log ratio of a stride's time to the median
_HALF_CYCLE = ((-1.0) ** HARMONICS)[:, None]


class TrunkStride(NamedTuple):
    harmonics: Harmonics  # (harmonic, 6) in the body's axes, starting at a contact
    stride_s: float
    first_step_share: float  # of the stride's time
    sizes: Floats  # of vertical and level acceleration, then of turning about such axes

    def other_foot(self) -> "TrunkStride":
        """The same stride, started at the next contact."""
        return self._replace(
            harmonics=self.harmonics * _HALF_CYCLE, first_step_share=1 - self.first_step_share
        )


def mean_trunk_stride(walk: Walk) -> TrunkStride | None:
    """None for a sensor elsewhere, or without gravity to say which way is up."""
    if walk.worn_at is not Placement.LOWER_BACK or not walk.has_gravity:
        return None
    if not (chosen := _choose(walk)):
        return None
    contacts_s = np.vstack([times for _, times in chosen])
    waves = np.vstack([_waves(bout, times) for bout, times in chosen])
    as_worn = np.fft.rfft(waves[..., :6], axis=1, norm="forward")[:, HARMONICS]
    each = alignment.in_body_axes(as_worn, waves[..., 6:].mean(axis=(0, 1)))
    strides_s = contacts_s[:, 2] - contacts_s[:, 0]
    shares = (contacts_s[:, 1] - contacts_s[:, 0]) / strides_s

    other = _starts_on_other_foot(each)
    each[other] *= _HALF_CYCLE
    power = (np.abs(each) ** 2).sum(axis=1).mean(axis=0)
    parts = (power[UP], power[ACC].sum() - power[UP], power[YAW], power[GYR].sum() - power[YAW])
    return TrunkStride(
        harmonics=each.mean(axis=0).astype(np.complex64),
        stride_s=float(np.median(strides_s)),
        first_step_share=float(np.median(np.where(other, 1 - shares, shares))),
        sizes=np.sqrt(np.maximum(parts, 0)),
    )


def _choose(walk: Walk) -> list[tuple[Bout, Floats]]:
    """Each bout with the three contacts of its typical strides. Every contact starts a stride."""
    bouts = [bout for bout in walk.bouts if len(bout.step_times_s) > 2]
    if not bouts:
        return []
    threes = [np.lib.stride_tricks.sliding_window_view(bout.step_times_s, 3) for bout in bouts]
    owners = np.repeat(np.arange(len(bouts)), [len(each) for each in threes])
    contacts_s = np.vstack(threes)
    kept = np.concatenate([bout.steady[1:-1] & bout.steady[2:] for bout in bouts])
    if kept.sum() < FEWEST_STEADY:
        kept[:] = True
    strides_s = contacts_s[:, 2] - contacts_s[:, 0]
    usual_s = np.percentile(strides_s[kept], 50, method="nearest")
    rows = np.flatnonzero(kept & (np.abs(np.log(strides_s / usual_s)) < SAME_PACE))
    rows = rows[np.unique(np.linspace(0, len(rows) - 1, MOST_STRIDES).round().astype(int))]
    return [(bouts[i], contacts_s[rows[owners[rows] == i]]) for i in np.unique(owners[rows])]


def _waves(bout: Bout, contacts_s: Floats) -> Floats:
    """(stride, instant, 9): acceleration, turning and the way up, in device axes."""
    motion = bout.motion
    acc = highpass(motion.acc_m_s2, POSTURE_HZ, motion.rate_hz, order=2)
    gyr = np.zeros_like(acc) if motion.gyr_rad_s is None else motion.gyr_rad_s
    steps_s = np.diff(contacts_s)[..., None] * np.arange(POINTS) / POINTS
    at_s = (contacts_s[:, :2, None] + steps_s).reshape(len(contacts_s), -1)
    time_s, columns = motion.time_s, np.hstack([acc, gyr, motion.acc_m_s2]).T
    return np.stack([np.interp(at_s, time_s, column) for column in columns], axis=-1)


def _starts_on_other_foot(each: Harmonics) -> np.ndarray:
    """Odd harmonics change sign with the foot, so no side need be known, nor every step found."""
    odd = np.concatenate([alignment.unit(each[:, :6:2, part]) for part in (ACC, GYR)], axis=-1)
    numbers = alignment.as_numbers(odd).reshape(len(each), -1)
    return numbers @ np.linalg.eigh(numbers.T @ numbers)[1][:, -1] < 0
