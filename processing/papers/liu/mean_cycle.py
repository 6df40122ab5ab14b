"""The gait template of Liu, Zhou, Liu and Hou, section V: one mean cycle for each of three axes.

The signal is denoised and divided into cycles, dynamic time warping brings the cycles to one time
axis, and they are averaged. Departures from the paper, and choices where it is silent:

- The axes are found from the signal (`processing.papers.common.upright`); the paper's sensor was
  strapped on square to the body.
- A cycle is a stride, cut by `processing.papers.common.cycles.divide`, at `POINTS` even phases.
- Cycles are warped to their plain mean, all three axes together, within `BAND` points.
- Each axis is scaled into [-1, 1] after averaging, not before, so that one jolt cannot set the
  scale. Its mean stays at 0.
"""

import numpy as np

from processing.arrays import Floats
from processing.papers.common.cycles import divide, steady_passages, stretch
from processing.papers.common.remembering import once_for_each_walk
from processing.papers.common.upright import VERTICAL, upright
from processing.papers.liu.denoising import denoise
from processing.walk import Walk

POINTS = 100
BAND = 5


@once_for_each_walk
def mean_cycle(walk: Walk) -> Floats:
    """(POINTS, 3): forward, sideways and vertical, from the highest vertical peak."""
    from processing.papers.liu.warping import warp

    passages = steady_passages(walk)
    signals = upright(passages.motions, passages.stride_s)
    signals = [denoise(signal - signal.mean(axis=0), passages.rate_hz) for signal in signals]
    divided = divide(signals, passages.stride_s * passages.rate_hz)
    cycles = stretch(divided, POINTS)
    cycle = warp(cycles, cycles.mean(axis=0), BAND).mean(axis=0)
    cycle -= cycle.mean(axis=0)
    cycle /= np.maximum(np.abs(cycle).max(axis=0), 1e-12)
    return np.roll(cycle, -cycle[:, VERTICAL].argmax(), axis=0).astype(np.float32)
