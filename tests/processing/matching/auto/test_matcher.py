import json
import random
from dataclasses import replace
from datetime import date

import pytest

from processing.matching.auto import AutoMatcher, screening
from processing.matching.auto import matcher as module
from processing.matching.protocol import Entry, Outcome, Query
from processing.pipeline.detection import find_walk
from processing.placement import Placement
from processing.readers import read_path
from processing.walk import LEFT
from tests.processing.matching.auto.people import POCKET, entry, filled, gallery, query
from tests.shared import listed, needs_shared


def codes(answer):
    return [notice.code for notice in answer.warnings]


def test_an_empty_gallery_holds_nobody():
    for answer in (
        AutoMatcher().search(query(0)),
        gallery(1).search(replace(query(0), without=["0/0"])),
    ):
        assert (answer.ranking, answer.outcome) == ((), Outcome.NOBODY)


@pytest.mark.parametrize("size", [1, 2, 6])
def test_the_enrolled_are_named_and_strangers_are_not(size):
    matcher = gallery(size)
    assert matcher.search(query(0)).decision == "0"
    assert [matcher.search(query(who)).decision for who in (7, 8, 9)] == [None] * 3


def test_turning_the_phone_changes_no_score():
    upright, turned = (
        gallery().search(query(2, noise=0, orientation_deg=turn))
        for turn in ((0, 0, 0), (100, -40, 70))
    )
    scores = {each.subject: each.score for each in upright.ranking}
    assert {each.subject: each.score for each in turned.ranking} == pytest.approx(scores, abs=0.2)


@pytest.mark.parametrize(
    "change",
    [{"side": LEFT}, {"gyroscope": False}, {"rate_hz": 25}, {"duration_s": 6}],
    ids=lambda change: next(iter(change)),
)
def test_a_walk_recorded_otherwise_is_found_as_probe_and_as_enrolment(change):
    assert gallery().search(query(2, **change)).decision == "2"
    mixed = filled(entry(who, **(change if who % 2 else {})) for who in range(6))
    assert [mixed.search(query(who)).decision for who in (2, 3)] == ["2", "3"]


def test_a_walk_at_the_probes_pace_raises_its_subjects_score():
    matcher, probe = gallery(), query(2, pace="fast")
    before = matcher.search(probe).ranking[0]
    matcher.add(entry(2, 5, pace="fast"))
    after = matcher.search(probe).ranking[0]
    assert (after.subject, after.key) == ("2", "2/5")
    assert after.score > before.score


def test_order_of_enrolment_leaves_no_trace():
    entries = [entry(who, seed) for who in range(6) for seed in (0, 1)]
    shuffled = random.Random(0).sample(entries, len(entries))
    assert filled(shuffled).search(query(7)) == filled(entries).search(query(7))


def test_hiding_or_removing_a_walk_is_as_if_it_was_never_enrolled():
    never = gallery(5).search(query(5))
    matcher = filled([entry(5, placement=Placement.HAND), *map(entry, range(5))])
    assert matcher.search(replace(query(5), without={"5/0", "unknown"})) == never
    assert matcher.search(query(5)) != never
    matcher.remove("5/0")
    matcher.remove("5/0")
    assert matcher.search(query(5)) == never


def test_enrolling_a_key_again_replaces_its_walk():
    matcher = gallery()
    matcher.add(replace(entry(2), subject="moved"))
    answer = matcher.search(query(2))
    assert answer.decision == "moved"
    assert "2" not in [each.subject for each in answer.ranking]


def test_one_person_under_two_codes_is_uncertain():
    matcher = gallery()
    matcher.add(replace(entry(2), key="again", subject="twin"))
    answer = matcher.search(query(2))
    assert {each.subject for each in answer.ranking[:2]} == {"2", "twin"}
    assert answer.outcome is Outcome.UNCERTAIN


def test_subjects_off_the_shortlist_are_ranked_below_it(monkeypatch):
    monkeypatch.setattr(module, "SHORTLIST", 3)
    monkeypatch.setattr(screening, "BLOCK", 4)
    answer = gallery().search(query(4))
    scores = [each.score for each in answer.ranking]
    assert answer.decision == "4"
    assert sorted(each.subject for each in answer.ranking) == list("012345")
    assert scores == sorted(scores, reverse=True)
    assert [bool(each.details) for each in answer.ranking] == [True] * 3 + [False] * 3
    assert gallery().search(replace(query(4), top=4)).ranking == answer.ranking[:4]
    json.dumps([[each.score, each.details] for each in answer.ranking], allow_nan=False)


def test_a_gallery_of_many_blocks_ranks_as_one_block_does(monkeypatch):
    def ranked():
        return [each.subject for each in gallery().search(query(4)).ranking]

    whole = ranked()
    monkeypatch.setattr(screening, "BLOCK", 2)
    assert ranked() == whole


def test_a_recent_walk_counts_for_more_than_an_old_one():
    def score(alike_on, unlike_on, asked_on=None):
        matcher = filled(entry(who) for who in (0, 1, 3))
        matcher.add(replace(entry(2), walked_on=alike_on))
        matcher.add(replace(entry(2, 5, pace="fast"), walked_on=unlike_on))
        return matcher.search(replace(query(2), walked_on=asked_on)).ranking[0].score

    january, june = date(2026, 1, 5), date(2026, 6, 1)
    assert score(june, january) > score(january, june) + 1
    assert score(january, june, asked_on=january) == score(june, january)
    assert score(june, june, asked_on=january) == score(None, None)


@pytest.mark.parametrize(
    ("placement", "outcome", "warned"),
    [
        (Placement.THIGH, Outcome.MATCH, []),
        (Placement.OTHER, Outcome.MATCH, ["unlike_placement"]),
        (Placement.LOWER_BACK, Outcome.UNCERTAIN, ["unlike_placement"]),
    ],
)
def test_a_sensor_worn_elsewhere_is_warned_of_and_names_nobody(placement, outcome, warned):
    answer = gallery().search(replace(query(2), placement=placement))
    assert (answer.ranking[0].subject, answer.outcome, codes(answer)) == ("2", outcome, warned)


def test_walks_worn_elsewhere_do_not_move_the_scores_of_those_worn_alike():
    hands = [entry(who, placement=Placement.HAND) for who in (3, 4, 5)]
    mixed = filled([*map(entry, range(3)), *hands, entry(2, 1, Placement.HAND)])
    assert mixed.search(query(2)).ranking[0] == gallery(3).search(query(2)).ranking[0]


def test_a_walk_without_gravity_is_warned_of():
    probe = query(2)
    weightless = replace(probe, template={**probe.template, "has_gravity": 0})
    assert codes(gallery().search(weightless)) == ["unlike_gravity"]


@needs_shared
def test_real_people_are_known_on_another_day_from_two_short_walks():
    matcher, probes = AutoMatcher(), []
    rows = listed("santos")
    people = sorted({row["subject"] for row in rows})[:8]
    for kind in ((who, day, leg) for who in people for day in ("day1", "day2") for leg in "LR"):
        row = next(row for row in rows if row["file"].startswith("_".join(kind)))
        described = matcher.describe(find_walk(read_path(row["path"]), POCKET))
        if row["session"] == "day1":
            matcher.add(Entry(row["file"], row["subject"], POCKET, described))
        else:
            probes.append((row["subject"], Query(described, POCKET)))

    found = [matcher.search(probe).ranking[0].subject == who for who, probe in probes]
    assert sum(found) >= 14
