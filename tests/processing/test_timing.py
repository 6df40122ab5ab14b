import numpy as np
import pytest

from processing.recording import Recording, Sensor
from processing.timing import stretches, summarise

TIME = np.concatenate([np.arange(100), np.arange(300, 400)]) / 50


def test_holes_and_pauses_both_end_a_stretch():
    assert stretches(TIME, [1.0, 99.0]) == [slice(0, 50), slice(50, 100), slice(100, 200)]


def test_a_slow_clock_is_not_all_holes():
    assert stretches(np.arange(10.0)) == [slice(0, 10)]


def test_the_summary_leaves_gaps_out():
    sensor = Sensor(TIME, np.tile([3.0, 0, 4], (200, 1)))
    summary = summarise(Recording({"main": sensor}, pauses_s=(1.0,)))
    assert (summary.sample_rate_hz, summary.duration_s) == pytest.approx((50, 3.96))
    assert summary.gaps_s == [(1.0, 1.0), (1.98, 6.0)]
    assert (summary.median_acceleration_m_s2, summary.has_gyroscope) == (5, False)


def test_the_rate_is_the_mean_and_not_the_median():
    time_s = np.cumsum(np.tile([0.001, 0.001, 0.028], 100))
    summary = summarise(Recording({"left": Sensor(time_s, None, np.zeros((300, 3)))}))
    assert summary.sample_rate_hz == pytest.approx(100, rel=0.01)
    assert summary.median_acceleration_m_s2 is None
