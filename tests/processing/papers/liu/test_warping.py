import math
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from processing.papers.liu import warping
from processing.papers.liu.warping import LANES, distances, warp


def plain_dtw(a, b, band):
    """(distance, path) straight from the definition."""
    best = {(-1, -1): (0.0, [])}
    for i in range(len(a)):
        for j in range(len(b)):
            if abs(i - j) <= band:
                before = [(i - 1, j - 1), (i - 1, j), (i, j - 1)]
                cost, path = min(best[cell] for cell in before if cell in best)
                best[i, j] = (cost + math.dist(a[i], b[j]) ** 2, [*path, (i, j)])
    cost, path = best[len(a) - 1, len(b) - 1]
    return math.sqrt(cost), path


@given(
    count=st.sampled_from([1, 3, LANES, LANES + 1]),
    size=st.integers(1, 9),
    channels=st.sampled_from([1, 2]),
    band=st.integers(0, 12),
)
def test_distances_agree_with_the_definition(count, size, channels, band):
    values = np.random.default_rng([count, size, band]).normal(size=(count + 2, size, channels))
    series, templates = values[:2], values[2:]
    expected = [[plain_dtw(one, other, band)[0] for other in templates] for one in series]
    np.testing.assert_allclose(distances(series, templates, band), expected, rtol=1e-4, atol=1e-6)


@given(size=st.integers(1, 14), band=st.integers(0, 15))
def test_warping_averages_the_samples_along_the_cheapest_path(size, band):
    reference, *cycles = np.random.default_rng([size, band]).normal(size=(3, size, 3))
    for cycle, warped in zip(cycles, warp(np.array(cycles), reference, band), strict=True):
        _, path = plain_dtw(reference, cycle, band)
        expected = [cycle[[j for i, j in path if i == row]].mean(axis=0) for row in range(size)]
        np.testing.assert_allclose(warped, expected, atol=1e-12)


def test_a_delay_within_the_band_costs_nothing():
    pulse = np.eye(20)[8][None, :, None]
    late = np.roll(pulse, 3, axis=1)
    assert distances(pulse, late, 3)[0, 0] == 0
    assert distances(pulse, late, 2)[0, 0] == pytest.approx(math.sqrt(2))


def test_shapes_that_would_read_outside_the_arrays_are_refused():
    with pytest.raises(ValueError, match="Cannot warp"):
        distances(np.zeros((1, 10, 2)), np.zeros((4, 9, 2)), 3)
    with pytest.raises(ValueError, match="differ in shape"):
        warp(np.zeros((1, 10, 2)), np.zeros((9, 2)), 3)


def test_it_works_where_no_cache_can_be_written(tmp_path):
    """A file stands where each folder would go, since root may write to a read-only one."""
    shutil.copy(warping.__file__, tmp_path)
    (blocked := tmp_path / "__pycache__").touch()
    script = "import numpy, warping; a = numpy.ones((1, 4, 1)); print(warping.distances(a, 2*a, 1))"
    environment = {"HOME": blocked, "PYTHONPATH": Path(warping.__file__).parents[3]}
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment)
    assert printed == b"[[2.]]\n"
