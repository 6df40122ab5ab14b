"""A test's trend, its references, and what counts as a real decline."""

import pytest

from gaitweb.reports.decline import real_declines
from gaitweb.reports.trials import trials_of
from tests.gaitweb.pages import words

LAPS = {"lap_count": 4}


@pytest.fixture
def references(subject, add_test, progress):
    """The figures and flags of the published values, and all the words."""

    def find(test, value, age=74, sex="female", **fields):
        subject.birth_year, subject.sex = age and 2024 - age, sex
        subject.save()
        add_test(test, value, **fields)
        found = progress()[0]["score"]["references"]
        assert all(each["citation"] for each in found if each["value"])
        published = [(each["value"], each["flagged"]) for each in found if each["value"]]
        return published, " ".join(each["message"] for each in found)

    return find


def values(trend):
    return [round(visit["value"], 6) for visit in trend["visits"]]


@pytest.mark.parametrize(
    ("test", "value", "who", "expected"),
    [
        ("tug", 11.96, {}, [(12, True), (10.2, True), (9.2, False)]),  # shown as 12.0
        ("tug", 10.2, {}, [(12, False), (10.2, False), (9.2, False)]),
        ("tug", 13, {"age": 60}, [(9.0, True), (8.1, False)]),
        ("tug", 12.5, {"age": 99, "sex": ""}, [(12, True), (12.7, False), (11.3, False)]),
        ("tug", 13, {"age": 100}, [(12, True)]),
        ("5_sit_to_stand", 11.5, {"age": 69}, [(11.4, True)]),
        ("5_sit_to_stand", 12.6, {"age": 70}, [(12.6, False)]),
        ("5_sit_to_stand", 15, {"age": 89}, [(14.8, True)]),
        ("30_s_chair_stand", 13, {"age": 64, "sex": "male"}, [(14, True)]),
        ("30_s_chair_stand", 11, {"age": 65}, [(11, False)]),
        ("30_s_chair_stand", 0, {"age": 94}, [(4, True)]),
        ("10_metre", 0.5, {"timing": "run_up"}, [(1.13, False)]),
        ("10_metre", 0.5, {"timing": "middle_6", "sex": "male"}, [(1.26, False)]),
    ],
)
def test_a_score_meets_the_values_published_for_its_person(references, test, value, who, expected):
    assert references(test, value, **who)[0] == expected


@pytest.mark.parametrize(
    ("test", "who", "reason"),
    [
        ("tug", {"age": 59}, "ages 60 to 99"),
        ("tug", {"age": None}, "year of birth"),
        ("tug", {"pace": "fast"}, "usual pace"),
        ("5_sit_to_stand", {"age": 90}, "ages 60 to 89"),
        ("30_s_chair_stand", {"age": 95}, "aged 60 to 94"),
        ("30_s_chair_stand", {"sex": "other"}, "men and women"),
        ("10_metre", {"timing": "whole"}, "timed from standing"),
        ("10_metre", {"timing": "run_up", "pace": "fast"}, "comfortable pace"),
        ("6_minute", {}, "no published value"),
    ],
)
def test_a_reference_that_does_not_hold_is_withheld_with_the_reason(references, test, who, reason):
    published, told = references(test, 20, **who)
    assert published == [] and reason in told


@pytest.mark.parametrize("test", ["free", "10_metre"])
def test_the_speed_bands_are_shown_only_after_a_stroke(
    subject, add_walk, add_test, pages, api, read, test
):
    walk = add_walk(0, 0.6) if test == "free" else add_test(test, 0.6)
    own = subject.get_absolute_url()
    visit = f"{own}visits/{walk.walked_on}/"

    def texts(condition):
        subject.condition = condition
        subject.save()
        shown = [words(pages.get(path)) for path in (own, visit, f"/walks/{walk.pk}/standing/")]
        shown += [api.get(f"/api/v1{path}").text for path in (f"{own}progress/", visit)]
        return [*shown, read(walk), read(walk, whole_visit=True)]

    unknown = texts("")
    assert not any("community walking" in text for text in unknown + texts("other"))
    assert all("Give their condition" in text for text in unknown[:3])
    assert all("limited community walking" in text for text in texts("stroke"))


@pytest.mark.parametrize(
    ("test", "before", "after", "fields", "verdict", "error"),
    [
        ("10_metre", 0.30, 0.36, {}, "small_meaningful", 0.05),
        ("10_metre", 1.00, 1.20, {}, "within_error", 0.21),
        ("10_metre", 0.50, 1.20, {"pace": "fast"}, "not_judged", None),
        ("2_minute", 57, 87, {"found": LAPS, "placement": "pocket"}, "beyond_error", 25.2),
        ("6_minute", 186, 246, {"found": LAPS}, "within_error", 75.5),
        ("2_minute", 26, 46, {"found": LAPS, "placement": "pocket"}, "beyond_error", 8.0),
        ("2_minute", 26, 46, {"placement": "pocket"}, "within_error", 25.2),
        ("tug", 40, 10, {}, "not_judged", None),
        ("5_sit_to_stand", 10, 40, {}, "not_judged", None),
        ("30_s_chair_stand", 0, 14, {}, "not_judged", None),
    ],
)
def test_a_change_is_real_only_beyond_a_known_error(
    add_test, progress, test, before, after, fields, verdict, error
):
    add_test(test, before, 0, **fields), add_test(test, after, 9, **fields)
    ((step,),) = [series["score"]["changes"] for series in progress()]
    change = step["change"]
    assert (change["verdict"], change["difference"]) == (verdict, round(after - before, 2))
    assert change["retest_error"] == (error and pytest.approx(error, rel=0.01))
    assert ("holds no retest error" in change["explanation"]) == (error is None)


def test_counted_laps_are_not_judged_against_an_estimate(add_test, progress):
    add_test("2_minute", 150, 0, found=LAPS, course_m=30), add_test("2_minute", 50, 9, course_m=30)
    change = progress()[0]["score"]["changes"][0]["change"]
    assert change["verdict"] == "not_judged" and "missing lap count" in change["explanation"]


@pytest.mark.parametrize(
    ("test", "unlike"),
    [
        *(("10_metre", {"timing": "run_up"}), ("10_metre", {"pace": "fast"})),
        *(("2_minute", {"course_m": 30}), ("tug", {"aid": "cane"}), ("tug", {"from_home": True})),
    ],
)
def test_unlike_trials_have_trends_of_their_own(add_test, progress, test, unlike):
    add_test(test, 1, 0), add_test(test, 5, 1, **unlike), add_test(test, 2, 2)
    assert [values(series["score"]) for series in progress()] == [[1, 2], [5]]


def test_a_score_is_followed_wherever_the_phone_was_worn(subject, add_test, progress, pages):
    add_test("tug", 20, 0), add_test("tug", 15, 9, placement="pocket")
    assert [values(series["score"]) for series in progress()] == [[20, 15]] * 2
    assert words(pages.get(subject.get_absolute_url())).count("Cannot tell if it is real") == 1


def test_the_steps_of_an_up_and_go_are_no_walk(subject, add_walk, add_test, progress, pages, api):
    add_walk(0, 0.9)
    one, other = add_test("tug", 20, 1, speed=0.2), add_test("tug", 15, 2, speed=0.8)
    tug, free = progress()
    assert (tug["trends"], values(free["trends"][0]), free["score"]) == ([], [0.9], None)
    assert "Walking speed 0.90" in words(pages.get(subject.get_absolute_url()))
    compared = api.get(f"/api/v1/recordings/{one.pk}/compare/{other.pk}/").json()
    assert compared["measures"][0]["change"]["verdict"] == "not_judged"


def test_a_real_decline_holds_until_it_is_made_good(subject, add_walk, add_test):
    since = add_test("10_metre", 0.7, 0).walked_on

    def found():
        return real_declines(subject, trials_of(subject.recordings.all()), since)

    add_test("tug", 10, 0), add_test("10_metre", 0.62, 5), add_test("tug", 30, 5)
    assert found() == []

    slow = add_test("10_metre", 0.45, 9)
    add_walk(12, 0.5, from_home=True)  # which does not hide what the clinic found
    (decline,) = found()
    assert (decline.day, decline.loss) == (slow.walked_on, 0.17)
    assert "fell to 0.45\u00a0m/s, from 0.62\u00a0m/s on 6 March 2024" in decline.words

    add_test("10_metre", 0.44, 15)
    assert [each.day for each in found()] == [slow.walked_on]
    add_test("10_metre", 0.6, 16), add_test("10_metre", 0.1, 17, excluded_because="Tripped")
    assert found() == []
    add_walk(17, 0.25, from_home=True)
    assert found()[0].words.startswith("Free walk at home")
