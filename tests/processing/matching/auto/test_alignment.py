import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from processing.matching.auto import alignment
from processing.matching.auto.alignment import HARMONICS

STRIDE = (np.random.default_rng(0).normal(size=(16, 6, 2)) @ [1, 1j]).astype(np.complex64)


@given(st.floats(0, 2 * np.pi), st.integers(0, 127), st.sampled_from([1, -1]))
def test_a_turned_delayed_or_mirrored_stride_is_laid_back_on_the_original(heading, delay, hand):
    cos, sin = np.cos(heading), np.sin(heading)
    turn = np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]]) @ np.diag([1, 1, hand])
    other = np.hstack([STRIDE[:, :3] @ turn, hand * STRIDE[:, 3:] @ turn])  # rates are axial
    other = (other * np.exp(2j * np.pi * HARMONICS * delay / 128)[:, None])[None]

    fitted = alignment.fit(alignment.outline(STRIDE), alignment.outline(other))

    assert fitted.likeness[0] == pytest.approx(1, abs=1e-4)
    np.testing.assert_allclose(alignment.move(other, fitted)[0], STRIDE, atol=1e-3)


def test_a_missing_gyroscope_does_not_lower_the_likeness():
    without = STRIDE * [1, 1, 1, 0, 0, 0]
    fitted = alignment.fit(alignment.outline(STRIDE), alignment.outline(without[None]))
    assert fitted.likeness[0] == pytest.approx(1, abs=1e-4)


def test_waves_and_harmonics_are_inverses():
    np.testing.assert_allclose(alignment.from_wave(alignment.to_wave(STRIDE)), STRIDE, atol=1e-4)


def test_the_quick_likeness_is_that_of_the_fit():
    real, imaginary = np.random.default_rng(0).normal(size=(2, 30, 16, 6))
    strides = real + 1j * imaginary
    strides[::3, :, alignment.GYR] = 0
    outlines = alignment.outline(strides)
    for probe in outlines[:2]:
        quick = alignment.best_likeness(probe, outlines, 48)
        assert quick == pytest.approx(alignment.fit(probe, outlines, 48).likeness, abs=1e-6)
        assert quick.max() == pytest.approx(1, abs=1e-5)
