import numpy as np
import pytest

from processing.arrays import cross, magnitudes, median


@pytest.mark.parametrize("shape", [(1,), (2,), (7,), (8, 5), (3, 4, 6)])
def test_the_median_is_numpys_along_every_axis(shape):
    values = np.random.default_rng(0).normal(size=shape)
    for axis in range(-1, len(shape)):
        assert np.array_equal(median(values, axis), np.median(values, axis))


@pytest.mark.parametrize("shapes", [((3,), (3,)), ((3,), (3, 3)), ((5, 3), (3,)), ((3, 3), (3, 3))])
def test_the_cross_product_is_numpys_for_one_vector_or_many(shapes):
    first, second = map(np.random.default_rng(0).standard_normal, shapes)
    assert cross(first, second) == pytest.approx(np.cross(first, second))


def test_magnitudes_are_the_lengths_of_rows():
    assert magnitudes(np.array([[3.0, 4.0, 0.0], [1.0, -2.0, 2.0]])).tolist() == [5, 3]
