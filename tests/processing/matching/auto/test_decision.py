import numpy as np
import pytest

from processing.matching.auto import decision
from processing.matching.protocol import Outcome, Strictness


@pytest.mark.parametrize("subjects", [1, 2, 30, 3000])
def test_true_likelihood_ratios_keep_strangers_rare_at_any_gallery_size(subjects):
    # Two unit normals `gap` apart: a stranger's log ratios are normal about -gap²/2.
    gap = 4.0
    strangers = np.random.default_rng(0).normal(-(gap**2) / 2, gap, (1000, subjects))
    outcomes = [
        decision.outcome(decision.chances(ratios, subjects), Strictness.STANDARD)
        for ratios in strangers
    ]
    assert outcomes.count(Outcome.MATCH) <= 25


@pytest.mark.parametrize(
    ("chance", "loose", "standard", "strict"),
    [
        ([0.99, 0.0], "match", "match", "match"),
        ([0.9, 0.0], "match", "match", "uncertain"),
        ([0.9], "match", "uncertain", "uncertain"),
        ([0.97], "match", "match", "uncertain"),
        ([0.7, 0.1], "match", "uncertain", "uncertain"),
        ([0.5, 0.5], "uncertain", "uncertain", "uncertain"),
        ([0.15, 0.15], "uncertain", "uncertain", "uncertain"),
        ([0.05, 0.05], "nobody", "nobody", "nobody"),
    ],
)
def test_strictness_moves_only_the_line_of_a_match(chance, loose, standard, strict):
    found = [decision.outcome(np.array(chance), level) for level in Strictness]
    assert found == [loose, standard, strict]


def test_rivals_are_the_best_three_others():
    likeness = np.array([1.0, 16.0, 4.0, 8.0, 2.0])
    np.testing.assert_allclose(4 * decision.rival_shares(likeness) @ likeness, [28, 14, 26, 22, 28])
