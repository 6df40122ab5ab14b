import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from processing.motion.filters import (
    bandpass,
    fast_length,
    highpass,
    local_maxima,
    lowpass,
    moving_mean,
    runs,
)

TIME_S = np.arange(3000) / 100
MIDDLE = slice(800, -800)


def tone(frequency_hz):
    return np.sin(2 * np.pi * frequency_hz * TIME_S)


@pytest.mark.parametrize(("frequency_hz", "gain"), [(0.5, 1), (3, 0.5), (12, 0)])
def test_gain_without_delay(frequency_hz, gain):
    wave = tone(frequency_hz)
    assert lowpass(wave, 3, 100)[MIDDLE] == pytest.approx(gain * wave[MIDDLE], abs=0.002)
    assert highpass(wave, 3, 100)[MIDDLE] == pytest.approx((1 - gain) * wave[MIDDLE], abs=0.002)


def test_bandpass_treats_each_column_alone():
    kept = bandpass(np.column_stack([9.8 + tone(2), tone(20)]), 0.5, 6, 100)[MIDDLE]
    assert kept[:, 0] == pytest.approx(tone(2)[MIDDLE], abs=0.002)
    assert kept[:, 1] == pytest.approx(0, abs=0.002)


@pytest.mark.parametrize("count", [0, 1, 2, 7, 500])
def test_a_constant_passes_at_any_length(count):
    assert lowpass(np.full((count, 3), 9.8), 2, 100) == pytest.approx(np.full((count, 3), 9.8))


@given(count=st.integers(0, 30), width=st.integers(0, 70))
def test_moving_mean_equals_the_plain_one(count, width):
    values, half = np.random.default_rng(count).normal(size=count), width // 2
    plain = [values[max(0, at - half) : at + half + 1].mean() for at in range(count)]
    assert moving_mean(values, width) == pytest.approx(plain)


@given(st.integers(8, 10**7))
def test_fast_length_wastes_little(count):
    assert count <= fast_length(count) <= 1.25 * count


def test_maxima_and_runs():
    assert local_maxima(np.array([3, 1, 2, 2, 0, 5, 4, 9])).tolist() == [2, 5]
    assert runs(np.array([True, False, True, True])) == [slice(0, 1), slice(2, 4)]
