"""What is kept out of trends, and when no change is judged."""

import csv
import io

import pytest

from gaitweb.accounts.models import AuditEvent
from gaitweb.reports.change import judge
from gaitweb.reports.plots import lay_out
from gaitweb.reports.progress import series_of
from gaitweb.reports.trials import trials_of
from processing.measures import MEASURES
from tests.gaitweb.pages import words

JUDGEMENTS = ("community walking", "the mean for healthy", "real and meaningful")


def warned(code):
    return {"warnings": [{"code": code, "message": "It may be far off."}]}


def timed(speed_m_s):
    return {"course": {"distance_m": 10, "speed_m_s": speed_m_s, "step_length_m": 0.4}}


def verdicts(series):
    return [step["change"]["verdict"] for step in series["trends"][0]["changes"]]


@pytest.mark.parametrize(
    "doubt",
    [
        {"result": warned("unreliable")},
        {"result": warned("distance_doubtful")},
        {"excluded_because": "Tripped"},
    ],
)
def test_a_walk_that_is_left_out_is_judged_nowhere(
    add_walk, subject, doubt, pages, api, progress, read
):
    subject.condition = "stroke"
    subject.save()
    walk = add_walk(9, 0.92, **doubt)
    assert progress() == []
    texts = [read(walk), words(pages.get(subject.get_absolute_url()))]
    assert "no trend, band or reference" in texts[0] and "left out of trends" in texts[1]

    earlier = add_walk(0, 0.4)
    (series,) = progress()
    assert series["recordings"] == [str(earlier.pk)] and verdicts(series) == []
    assert [each["recording"] for each in series["left_out"]] == [str(walk.pk)]
    compared = api.get(f"/api/v1/recordings/{earlier.pk}/compare/{walk.pk}/").json()
    assert "later walk is left out" in compared["unlike"]
    assert {m["change"]["verdict"] for m in compared["measures"] if m["change"]} == {"not_judged"}
    texts += [read(walk), words(pages.get(f"/walks/{walk.pk}/compare/"))]
    texts += [read(walk, whole_visit=True), words(pages.get(f"/walks/{walk.pk}/standing/"))]
    assert not [each for each in JUDGEMENTS for text in texts if each in text]

    exported = api.get(f"/api/v1/subjects/{subject.pk}/walks.csv").getvalue().decode()
    reasons = [row["left_out_because"] for row in csv.DictReader(io.StringIO(exported))]
    assert reasons == ["", walk.left_out_because]
    assert (
        "2024-03-10" in api.get(f"/api/v1/subjects/{subject.pk}/report.pdf")["Content-Disposition"]
    )
    assert "1 like walk is left out" in read(add_walk(20))


def test_an_accepted_walk_counts_and_still_says_what_it_is(
    add_walk, subject, member, pages, progress, read
):
    add_walk(0, 0.4)
    walk = add_walk(9, 0.92, result=warned("unreliable"))
    answer = f"/walks/{walk.pk}/answer/"
    assert "Accept these figures" in pages.get(walk.get_absolute_url()).text
    unseen = pages.post(answer, {"answer": "accept", "revision": 7}, follow=True)
    assert "has changed since" in unseen.text and verdicts(progress()[0]) == []

    pages.post(answer, {"answer": "accept", "revision": 1})
    assert verdicts(progress()[0]) == ["substantial"]
    assert AuditEvent.objects.get(object_id=walk.pk, detail="accepted").user == member
    assert "though they are unreliable" in read(walk)
    assert "a clinician accepted it" in pages.get(subject.get_absolute_url()).text
    pages.post(answer, {"answer": "unaccept", "revision": 1})
    assert verdicts(progress()[0]) == []


def test_only_an_unreliable_walk_can_be_accepted(add_walk, api):
    def accept(walk):
        return api.patch(f"/api/v1/recordings/{walk.pk}/", {"accepted": True}, format="json")

    doubt = warned("unreliable")
    assert accept(add_walk()).status_code == 400
    assert accept(add_walk(result=doubt, status="queued")).status_code == 400
    accepted = accept(add_walk(result=doubt)).json()
    assert (accepted["unreliable"], accepted["left_out_because"]) == (True, None)


def test_a_clinician_excludes_a_walk_with_a_reason(add_walk, subject, pages, progress):
    walk = add_walk()
    exclude = f"/walks/{walk.pk}/exclude/"
    assert pages.post(exclude, {"excluded_because": " "}).status_code == 200
    pages.post(exclude, {"excluded_because": "Tripped <b>"})
    assert progress() == []
    assert "excluded it: Tripped <b>" in words(pages.get(subject.get_absolute_url()))
    assert AuditEvent.objects.filter(object_id=walk.pk, detail="excluded_because").exists()
    pages.post(f"/walks/{walk.pk}/answer/", {"answer": "include", "revision": 1})
    assert len(progress()) == 1


def test_no_change_is_judged_between_versions_of_the_method(add_walk, subject, api, progress):
    old, _, new = add_walk(0, 0.3, version=1), add_walk(5, 0.6), add_walk(9, 1.2)
    (series,) = progress()
    assert verdicts(series) == ["not_judged", "substantial"]
    assert "Different versions" in series["trends"][0]["changes"][0]["change"]["explanation"]
    (series,) = series_of(subject, trials_of(subject.recordings.all()))
    assert len(lay_out(series.trends[0]).line) == 1
    compared = api.get(f"/api/v1/recordings/{old.pk}/compare/{new.pk}/").json()
    assert compared["measures"][0]["change"]["verdict"] == "not_judged"

    add_walk(9, 1.2, version=1)  # which makes a mean of both methods
    assert verdicts(progress()[0]) == ["not_judged", "not_judged"]


def test_no_change_is_judged_from_half_a_history(add_walk, progress):
    add_walk(0, 1.2, status="queued"), add_walk(5, 0.6), add_walk(9, 1.2)
    (series,) = progress()
    assert (series["waiting"], verdicts(series)) == (1, ["not_judged"])


@pytest.mark.parametrize("placement", ["lower_back", "pocket"])
@pytest.mark.parametrize(
    ("before", "after", "verdict"),
    [(0.42, 0.56, "substantial"), (0.2, 0.27, "small_meaningful"), (1.12, 1.26, "within_error")],
)
def test_the_retest_error_of_a_timed_course_depends_on_speed(
    add_walk, api, progress, placement, before, after, verdict
):
    one = add_walk(0, result=timed(before), placement=placement)
    other = add_walk(9, result=timed(after), placement=placement)
    compared = api.get(f"/api/v1/recordings/{one.pk}/compare/{other.pk}/").json()
    assert verdicts(progress()[0]) == [compared["measures"][0]["change"]["verdict"]] == [verdict]


def test_worse_looks_different_from_better(add_walk, subject, pages):
    asymmetry = MEASURES["step_time_asymmetry_pct"]
    assert [judge(asymmetry, 20, after, 5).outlook for after in (5, 22, 40)] == [
        "better",
        "",
        "worse",
    ]
    add_walk(0, 1.2, values={asymmetry.key: 40}), add_walk(9, 0.5, values={asymmetry.key: 2})
    page = pages.get(subject.get_absolute_url()).text
    assert 'class="change worse"' in page and 'class="mark worse"' in page
    assert 'class="mark better"' in page and "Lower (better)" in page


def test_one_visit_shows_figures_and_no_charts(add_walk, subject, pages):
    add_walk(0, 0.6), add_walk(0, 0.8)
    page = pages.get(subject.get_absolute_url())
    assert "Walking speed 0.70 m/s likely 0.60 to 0.80" in words(page)
    assert "<svg" not in page.text


def test_each_leg_is_shown_only_where_sides_are_known(add_walk, pages, read):
    lopsided = add_walk(values={"left_step_time_s": 0.9, "right_step_time_s": 0.6})
    page = pages.get(lopsided.get_absolute_url())
    assert "Left 0.90 s Step time Right 0.60 s" in words(page) and 'width="60.0%"' in page.text
    assert "Step time, left / right 0.90 / 0.60 s" in read(lopsided)
    sideless = add_walk(values={"left_step_time_s": None, "right_step_time_s": None})
    assert 'id="legs"' not in pages.get(sideless.get_absolute_url()).text


def test_a_doubtful_placement_is_mended_in_one_click(add_walk, pages):
    doubt = warned("placement_doubtful") | {"suggested_placement": "lower_back"}
    walk = add_walk(result=doubt, placement="pocket")
    assert "Change to: Lower back" in pages.get(walk.get_absolute_url()).text
    pages.post(f"/walks/{walk.pk}/answer/", {"answer": "placement", "revision": 1})
    walk.refresh_from_db()
    assert (walk.placement, walk.status) == ("lower_back", "queued")
