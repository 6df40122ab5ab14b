from dataclasses import replace

import numpy as np
import pytest

from processing.matching.auto import AutoMatcher
from processing.matching.auto import matcher as matcher_module
from processing.matching.checks import Filing, check_enrolment, check_filing
from processing.matching.placements import comparable
from processing.matching.protocol import Query
from processing.placement import Placement
from tests.processing.matching.auto.people import POCKET, entry, gallery, query
from tests.processing.matching.walks import simulated_walk


def filing_of(matcher, query, subject):
    return check_filing(matcher, query, matcher.screen(query), subject)


def enrolment_of(matcher, query, subject):
    return check_enrolment(matcher, query, matcher.screen(query), subject)


@pytest.mark.parametrize("shortlist", [2, 40])
@pytest.mark.parametrize(
    ("walker", "claimed", "expected"),
    [
        (2, "2", Filing("consistent")),
        (2, "4", Filing("fits_another", "2")),
        (8, "5", Filing("doubtful")),
        (2, "new", Filing("not_enrolled")),
    ],
)
def test_filing(walker, claimed, expected, shortlist, monkeypatch):
    monkeypatch.setattr(matcher_module, "SHORTLIST", shortlist)
    assert filing_of(gallery(), query(walker), claimed) == expected


def test_a_subject_with_no_walk_to_compare_cannot_be_verified():
    matcher = gallery()
    matcher.add(entry(7, placement=Placement.HAND))
    assert filing_of(matcher, query(7), "7") == Filing("not_enrolled")
    hidden = replace(query(2), without=["2/0"])
    assert filing_of(matcher, hidden, "2") == Filing("not_enrolled")


@pytest.mark.parametrize(("walker", "matcher"), [(2, gallery), (8, gallery), (8, AutoMatcher)])
def test_a_good_walk_under_its_own_code_passes(walker, matcher):
    check = enrolment_of(matcher(), query(walker), str(walker))
    assert (check.weak, check.warnings, check.same_as) == (False, (), None)
    assert 0.5 < check.quality <= 1


def test_a_second_code_is_noticed_even_when_it_has_walks_already():
    matcher = gallery()
    matcher.add(replace(entry(2, 1), subject="again"))
    check = enrolment_of(matcher, query(2), "again")
    assert check.same_as == "2"
    assert [notice.code for notice in check.warnings] == ["enrolled_already"]


@pytest.mark.parametrize(
    ("change", "code"), [({"duration_s": 3.5}, "short_walk"), ({"rate_hz": 15}, "coarse_walk")]
)
def test_a_short_or_coarse_walk_is_weak(change, code):
    check = enrolment_of(AutoMatcher(), query(2, **change), "2")
    assert (check.weak, [notice.code for notice in check.warnings]) == (True, [code])


def test_a_rattling_sensor_makes_a_walk_weak():
    walk = simulated_walk(2)
    (bout,) = walk.bouts
    rattle = np.random.default_rng(0).normal(0, 6, bout.motion.acc_m_s2.shape)
    motion = replace(bout.motion, acc_m_s2=bout.motion.acc_m_s2 + rattle, gyr_rad_s=None)
    described = AutoMatcher().describe(replace(walk, bouts=(replace(bout, motion=motion),)))
    check = enrolment_of(AutoMatcher(), Query(described, POCKET), "2")
    assert (check.weak, [notice.code for notice in check.warnings]) == (True, ["irregular_walk"])


def test_placements_are_comparable_within_a_part_of_the_body():
    assert all(comparable(a, b) == comparable(b, a) for a in Placement for b in Placement)
    assert all(comparable(a, a) for a in Placement)
    assert comparable(POCKET, Placement.THIGH)
    assert not comparable(POCKET, Placement.WAIST)
    assert not comparable(POCKET, Placement.OTHER)
