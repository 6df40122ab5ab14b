import numpy as np
import pytest

from processing.evaluation.steps import match_steps, score_steps


def contacts(times_s, sides=None):
    return np.array(times_s, float), np.array(sides or [0] * len(times_s), int)


def test_a_true_contact_is_matched_once():
    assert match_steps(np.array([0.9, 1.1, 2.0]), np.array([1.0, 2.1])).tolist() == [[0, 0], [2, 1]]


def test_worked_example():
    found = contacts([1.1, 2.0, 2.5, 3.0, 4.4], [1, 1, -1, 0, -1])
    score = score_steps(found, contacts([1, 2, 3, 4], [1, -1, 1, -1]))
    assert score.count_error_pct == 25
    assert score.f1 == pytest.approx(6 / 9)
    assert score.side_accuracy == 0.5
    assert score.offsets_s == pytest.approx([0.1, 0, 0])


def test_contacts_outside_the_truths_window_are_not_counted():
    score = score_steps(contacts([0.2, 0.8, 2.2, 3]), contacts([1, 2]), window_s=(1, 2))
    assert (score.found, score.f1) == (2, 1)


def test_without_steps():
    nothing = score_steps(contacts([]), contacts([]))
    assert (nothing.count_error_pct, nothing.f1, nothing.side_accuracy) == (None, 1, None)
    missed = score_steps(contacts([]), contacts([1, 2]))
    assert (missed.count_error_pct, missed.f1) == (100, 0)
