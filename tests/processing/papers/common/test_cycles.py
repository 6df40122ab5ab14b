from dataclasses import replace

import numpy as np
import pytest

from processing.papers.common.cycles import LONGEST_S, divide, steady_passages, stretch
from processing.papers.sprager.cycle_detector import cycle_bounds
from tests.processing.matching.walks import waveform_walk

LENGTHS = [100, 104, 110, 107, 99, 95, 92, 96, 101, 100]


def uneven_phase():
    return np.concatenate([np.arange(n) * 2 * np.pi / n for n in LENGTHS])


def test_cycles_keep_one_phase_as_the_pace_drifts():
    x = uneven_phase()
    signal = np.column_stack([np.cos(2 * x) + 0.3 * np.cos(x), np.sin(3 * x)])
    cycles = stretch(divide([signal], 100), 50)
    assert len(cycles) >= len(LENGTHS) - 1
    assert cycles.std(axis=0).max() < 0.25


def test_the_dual_axis_detector_cuts_at_impacts_and_ignores_sideways_jolts():
    x = uneven_phase()
    impact, other_foot = (np.exp(-(((x - at) / 0.5) ** 2)) for at in (2, 2 + np.pi))
    signal = np.column_stack([-2 * impact, 50 * other_foot, 9.8 + 5 * impact + 3 * other_foot])
    true = np.cumsum([0, *LENGTHS[:-1]]) + np.array(LENGTHS) / np.pi
    np.testing.assert_allclose(cycle_bounds(signal, 100, 1.0), true, atol=1.5)


def test_passages_leave_out_a_turn():
    walk = waveform_walk(np.cos, stride_s=1.0, strides=15)
    (bout,) = walk.bouts
    steady = bout.steady & ~((bout.step_times_s > 4) & (bout.step_times_s <= 6))
    passages = steady_passages(replace(walk, bouts=(replace(bout, steady=steady),)))
    spans = [(m.time_s[0], m.time_s[-1]) for m in passages.motions]
    np.testing.assert_allclose(spans, [(5.75, 15), (0, 4.25)])
    assert passages.stride_s == pytest.approx(1)


def test_a_walk_with_no_steady_steps_is_used_whole():
    walk = waveform_walk(np.cos, strides=3)
    bout = replace(walk.bouts[0], steady=np.zeros(7, dtype=bool))
    (motion,) = steady_passages(replace(walk, bouts=(bout,))).motions
    assert len(motion.time_s) == len(bout.motion.time_s)


def test_a_long_walk_is_cut_short():
    (motion,) = steady_passages(waveform_walk(np.cos, strides=300)).motions
    assert motion.time_s[-1] == pytest.approx(LONGEST_S, abs=1)
