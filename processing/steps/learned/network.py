"""A small convolutional network, run with NumPy. It sees about 5 s to either side of a sample.

Two layers at 25 Hz find the detail of a landing. Six at a quarter of that rate, with ever wider
gaps between their taps, take in the rhythm. One more at 25 Hz puts both together.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TypeAlias

import numpy as np

from processing.arrays import Floats
from processing.steps.learned.inputs import compressed

WEIGHTS = Path(__file__).with_name("weights.npz")
POOL = 4
# The gap between the three taps of each residual layer.
DETAIL, RHYTHM, JOINED = (2,), (1, 2, 4, 8, 12, 2), (2,)
# Columns of the output: two log odds, then three logarithms.
CONTACT, RIGHT_FOOT, STEP_LENGTH, STEP_TIME, LENGTH_ERROR = range(5)
OUTPUTS = 5

_PIECE, _OVERLAP = 4096, 192  # samples; both are multiples of POOL

Layers: TypeAlias = Mapping[str, Floats]


@dataclass(frozen=True, eq=False)
class Network:
    layers: Layers  # each is (taps × inputs + 1, outputs); the last row is the bias

    def __call__(self, signals: Floats) -> Floats:
        """(n, OUTPUTS), from `body_signals`. A long recording goes piece by piece."""
        inputs = np.zeros((signals.shape[1], len(signals) + -len(signals) % POOL), np.float32)
        inputs[:, : len(signals)] = compressed(signals).T
        pieces = []
        for first in range(0, inputs.shape[1], _PIECE):
            lead = min(first, _OVERLAP)
            piece = self._run(inputs[:, first - lead : first + _PIECE + _OVERLAP])
            pieces.append(piece[:, lead : lead + _PIECE])
        return np.concatenate(pieces, axis=1)[:, : len(signals)].T

    def _run(self, inputs: Floats) -> Floats:
        """From here on a row is a channel, so that a tap is a shift along contiguous memory."""
        fine = self._residual("detail", DETAIL, self._convolve("stem", inputs))
        phases = fine.reshape(len(fine), -1, POOL).transpose(2, 0, 1)  # a view of `fine`
        pooled = phases.reshape(POOL * len(fine), -1)
        coarse = self._residual("rhythm", RHYTHM, self._convolve("down", pooled, rectified=True))
        context = self._convolve("up", coarse, rectified=True).reshape(phases.shape)
        for phase, own in zip(phases, context, strict=True):
            phase += own
        return self._convolve("head", self._residual("joined", JOINED, fine))

    def _residual(self, name: str, gaps: tuple[int, ...], values: Floats) -> Floats:
        for index, gap in enumerate(gaps):
            values += self._convolve(f"{name}{index}", values, gap, rectified=True)
        return values

    def _convolve(self, name: str, values: Floats, gap: int = 1, rectified: bool = False) -> Floats:
        """One product, with the values stacked as each tap sees them, over ones for the bias."""
        layer = self.layers[name]
        stacked = np.zeros((len(layer), values.shape[1]), np.float32)
        stacked[-1] = 1
        taps = stacked[:-1].reshape(-1, *values.shape)
        middle = taps[len(taps) // 2]
        if rectified:
            np.maximum(values, middle, out=middle)
        else:
            middle[:] = values
        if len(taps) > 1:
            taps[0, :, gap:], taps[2, :, :-gap] = middle[:, :-gap], middle[:, gap:]
        return layer.T @ stacked


@cache
def shipped_networks() -> tuple[Network, ...]:
    """Each was trained without another fifth of the people. The product averages them."""
    with np.load(WEIGHTS) as stored:
        stacks = {name: stored[name].astype(np.float32) for name in stored.files}
    count = len(stacks["stem"])
    return tuple(Network({name: s[index] for name, s in stacks.items()}) for index in range(count))
