import math
from statistics import NormalDist

import numpy as np
import pytest

from processing.evaluation.scores import cumulative_match, equal_error_rate, error_rates, thin_curve


def test_cumulative_match_counts_a_missing_subject_as_wrong():
    assert cumulative_match([1, 3, 1, math.inf], 3).tolist() == [0.5, 0.5, 0.75]


@pytest.mark.parametrize(
    ("mated", "others", "rate"),
    [
        ([3, 4], [1, 2], 0),
        ([1, 2], [3, 4], 1),
        ([1, 1], [1, 1, 1], 0.5),
        ([1, 5, 6, 7], [0, 2, 3, 5.5], 0.25),
        ([-math.inf, 5], [-math.inf, -math.inf], 1 / 3),
    ],
)
def test_equal_error_rate(mated, others, rate):
    assert equal_error_rate(mated, others) == pytest.approx(rate)


def test_two_normal_distributions_cross_where_theory_says():
    others, mated = np.random.default_rng(0).normal([[0], [2]], size=(2, 20_000))
    assert equal_error_rate(mated, others) == pytest.approx(NormalDist().cdf(-1), abs=0.005)
    accepts, rejects = thin_curve(*error_rates(mated, others), 51)
    assert (len(accepts), accepts[0], rejects[0], accepts[-1], rejects[-1]) == (51, 1, 0, 0, 1)
    assert (np.diff(accepts) <= 0).all() and (np.diff(rejects) >= 0).all()
