import pytest

from gaitweb.accounts.models import AuditEvent
from gaitweb.recordings.models import Recording
from gaitweb.reports.services import comparison


@pytest.fixture
def compare(member, api_as):
    api = api_as(member)
    return lambda a, b: api.get(f"/api/v1/recordings/{a.pk}/compare/{b.pk}/").json()


def test_the_earlier_walk_comes_first_and_both_are_audited(add_walk, compare, retest_error):
    later, earlier = add_walk(9, 0.7), add_walk(0, 1.0)
    answer = compare(later, earlier)
    speed = answer["measures"][0]
    assert (answer["earlier"], answer["unlike"]) == (str(earlier.pk), None)
    assert (speed["change"]["difference"], speed["change"]["verdict"]) == (-0.3, "substantial")
    viewed = AuditEvent.objects.filter(action="viewed").values_list("object_id", flat=True)
    assert set(viewed) == {earlier.pk, later.pk}


def test_unlike_walks_are_shown_but_not_judged(add_walk, add_subject, compare):
    walk = add_walk(0, 0.5)
    others = {
        "differ in pace and walking aid": add_walk(1, pace="fast", aid="cane"),
        "not filed under the same subject": add_walk(1, subject=add_subject("P2")),
        "same file": add_walk(1, sha256=walk.sha256),
    }
    for words, other in others.items():
        answer = compare(walk, other)
        assert words in answer["unlike"]
        assert {m["change"]["verdict"] for m in answer["measures"] if m["change"]} == {"not_judged"}


def test_timed_speeds_are_compared_only_with_each_other(add_walk, compare):
    course = {"course": {"distance_m": 10, "speed_m_s": 0.7, "step_length_m": 0.5}}
    timed = add_walk(0, result=course)
    for other, speed in ((add_walk(1, result=course), 0.7), (add_walk(1), 1.0)):
        assert compare(timed, other)["measures"][0]["earlier"]["value"] == speed


def test_what_cannot_be_compared_is_explained(add_walk, compare, member, pages_as):
    walk = add_walk()
    alone = pages_as(member).get(f"/walks/{walk.pk}/compare/", follow=True)
    assert "needs another measured walk" in alone.text
    others = {
        "same_walk": walk,
        "not_ready": add_walk(status="running"),
        "no_results": add_walk(status="failed"),
        "no_walking": add_walk(result={"step_count": 0}),
    }
    for code, other in others.items():
        error = compare(walk, other)["error"]
        page = pages_as(member).get(f"/walks/{walk.pk}/compare/", {"with": other.pk})
        assert (error["code"], error["message"]) == (code, page.context["refusal"])


def test_the_partner_is_the_like_walk_of_the_visit_before(add_walk):
    add_walk(0)
    before = add_walk(10)
    add_walk(19, pace="fast"), add_walk(20), add_walk(21)
    assert comparison.partner(add_walk(20)) == before


def test_a_walk_of_another_gallery_cannot_be_laid_beside_ones_own(
    add_walk, outsider, member, pages_as, compare
):
    walk, theirs = add_walk(), add_walk(1, subject=None)
    Recording.objects.filter(pk=theirs.pk).update(gallery=outsider.galleries.get())
    assert compare(walk, theirs)["error"]["code"] == "not_found"
    for name in ("with", "walk"):
        page = pages_as(member).get(f"/walks/{walk.pk}/compare/", {name: theirs.pk})
        assert page.status_code == 404
