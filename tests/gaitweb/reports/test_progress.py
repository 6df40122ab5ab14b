import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitweb.identification.models import Check
from gaitweb.reports import norms
from gaitweb.reports.change import judge
from gaitweb.reports.plots import axis_levels, lay_out
from gaitweb.reports.progress import series_of
from gaitweb.reports.trials import trials_of
from processing.measures import MEASURES

TEN_METRES = {"course": {"distance_m": 10, "speed_m_s": 0.7, "step_length_m": 0.5}}


def every_series(subject):
    return series_of(subject, trials_of(subject.recordings.all()))


def speeds(series):
    return [round(point.value, 6) for point in series.trends[0].points]


@pytest.mark.parametrize(
    ("error", "after", "verdict", "words"),
    [
        (0.15, 1.03, "within_error", "This does not exceed the retest error (0.15\u00a0m/s)"),
        (0.15, 1.12, "within_error", "would matter if real"),
        (0.15, 1.154, "within_error", "would matter if real"),  # shown as 1.15
        (0.15, 1.16, "substantial", "reaches a substantial change (0.10\u00a0m/s)"),
        (0.15, 0.84, "substantial", "Slower, real and meaningful"),
        (0.02, 1.04, "beyond_error", "less than a small meaningful change"),
        (0.02, 1.05, "small_meaningful", "reaches a small meaningful change (0.05\u00a0m/s)"),
        (0.02, 1.10, "substantial", "Faster, real and meaningful"),
    ],
)
def test_a_change_in_speed_must_pass_both_thresholds(error, after, verdict, words):
    change = judge(MEASURES["speed_m_s"], 1.0, after, error)
    assert change.verdict == verdict
    assert words in f"{change.label} {change.explanation}"


def test_only_speed_is_ever_called_meaningful():
    assert judge(MEASURES["cadence_spm"], 60, 120, 9).verdict == "beyond_error"
    assert judge(MEASURES["stride_regularity"], 0.1, 0.9, None).verdict == "not_judged"


def test_a_phone_that_is_put_on_anew_must_change_more(subject, add_walk, retest_error):
    for placement in ("lower_back", "pocket", "hand"):
        add_walk(0, 1.0, placement=placement), add_walk(9, 1.16, placement=placement)
    real = {s.kind.placement: s.trends[0].steps[0].change.is_real for s in every_series(subject)}
    assert real == {"lower_back": True, "pocket": False, "hand": False}


@pytest.mark.parametrize(
    ("sex", "age", "speed"),
    [
        *(("male", 20, 1.36), ("male", 69, 1.34), ("male", 70, 1.26), ("male", 99, 0.97)),
        *(("female", 45, 1.39), ("female", 80, 0.94)),
        *(("female", 19, None), ("male", 100, None), ("other", 50, None)),
    ],
)
def test_the_reference_table(sex, age, speed):
    found = norms.comfortable_speed(sex, age)
    assert (found and found.value) == speed


def test_the_bands_after_stroke():
    bands = [norms.band_after_stroke(speed).split()[0] for speed in (0.39, 0.4, 0.8, 0.81)]
    assert bands == ["household", "limited", "limited", "community"]


@pytest.mark.parametrize(
    "unlike", [{"placement": "waist"}, {"test": "6_minute"}, {"pace": "fast"}, {"aid": "cane"}]
)
def test_unlike_walks_are_kept_apart(subject, add_walk, unlike):
    add_walk(0, 0.6), add_walk(10, 1.5, **unlike), add_walk(20, 0.7)
    assert [speeds(series) for series in every_series(subject)] == [[0.6, 0.7], [1.5]]


def test_a_days_trials_are_one_visit_and_a_file_counts_once(subject, add_walk):
    first = add_walk(0, 0.6)
    add_walk(0, 0.8), add_walk(0, 0.6, sha256=first.sha256), add_walk(5, 0.6, sha256=first.sha256)
    (series,) = every_series(subject)
    (point,) = series.trends[0].points
    assert (point.value, *point.likely) == pytest.approx((0.7, 0.6, 0.8))
    assert point.values == (0.6, 0.8)
    assert series.trends[0].steps == []


def test_only_finished_walks_with_steps_count(subject, add_walk, member, pages_as):
    add_walk(0, 0.6), add_walk(1, status="queued"), add_walk(2, status="failed")
    add_walk(3, result={"step_count": 0})
    assert [speeds(series) for series in every_series(subject)] == [[0.6]]
    assert "1 walk is being analysed" in pages_as(member).get(subject.get_absolute_url()).text


def test_timed_and_estimated_speeds_never_mix(subject, add_walk):
    add_walk(0, 0.9, result=TEN_METRES), add_walk(1, 0.9, result=TEN_METRES)
    assert speeds(every_series(subject)[0]) == [0.7, 0.7]
    add_walk(2, 0.9)
    assert speeds(every_series(subject)[0]) == [0.9, 0.9, 0.9]


def test_a_value_without_a_range_gets_one_from_the_retest_error(subject, add_walk, retest_error):
    add_walk(result=TEN_METRES)
    one_walks_sd = 0.15 / (1.96 * 2**0.5)
    likely = every_series(subject)[0].trends[0].latest.likely
    assert likely == pytest.approx((0.7 - 1.96 * one_walks_sd, 0.7 + 1.96 * one_walks_sd))


def test_the_reference_follows_the_age_at_each_visit(subject, add_walk):
    subject.birth_year = 1955
    add_walk(0), add_walk(30), add_walk(365, 0.565)
    (series,) = every_series(subject)
    assert [point.reference for point in series.trends[0].points] == [1.24, 1.24, 1.13]
    assert "50\u00a0% of 1.13\u00a0m/s, the mean for healthy women aged 70 to 79" in (
        series.reference_note
    )
    assert len(lay_out(series.trends[0]).reference) == 2


@pytest.mark.parametrize(
    ("walk", "person", "reason"),
    [
        ({"pace": "fast"}, {}, "comfortable pace"),
        ({"pace": ""}, {}, "comfortable pace"),
        ({"result": TEN_METRES}, {}, "timed from standing"),
        ({"values": {"turn_count": 1, "distance_m": 20}}, {}, "with a turn"),
        ({}, {"birth_year": None}, "year of birth and sex"),
        ({}, {"birth_year": 2012}, "aged 20 to 99"),
    ],
)
def test_the_reference_is_withheld_where_it_does_not_hold(subject, add_walk, walk, person, reason):
    vars(subject).update(person)
    add_walk(**walk)
    (series,) = every_series(subject)
    assert series.trends[0].latest.reference is None
    assert reason in series.reference_note


def test_every_placement_has_a_symmetry_and_a_missing_measure_its_reason(subject, add_walk):
    add_walk(0), add_walk(1, placement="pocket", values={"speed_m_s": None})
    pocket, back = every_series(subject)
    assert [series.trends[3].measure.key for series in (pocket, back)] == [
        "symmetry",
        "step_time_asymmetry_pct",
    ]
    low, high = pocket.trends[3].latest.likely
    assert 0 < low < pocket.trends[3].latest.value <= high <= 1
    assert all(trend.latest.likely for trend in back.trends)
    assert pocket.trends[0].reason and lay_out(pocket.trends[0]) is None


@given(st.floats(-50, 200), st.floats(0, 200), st.floats(0.05, 20))
def test_an_axis_holds_its_values_in_a_few_round_steps(low, span, least):
    levels = axis_levels(low, low + span, least)
    assert levels[0] <= low + 1e-9 and levels[-1] >= low + span - 1e-9
    assert levels[-1] - levels[0] >= least - 1e-9
    assert 3 <= len(levels) <= 7
    assert low < 0 or levels[0] >= 0


def test_the_page_and_the_api_tell_the_same_story(
    subject, add_walk, retest_error, member, pages_as, api_as
):
    add_walk(0, 0.6), add_walk(30, 0.8), add_walk(1, 1.2, pace="fast")
    doubtful = add_walk(60, 0.9)
    Check.objects.create(
        recording=doubtful, filing="fits_another", quality=1, weak=False, warnings=[]
    )
    pages = pages_as(member)
    page = pages.get(subject.get_absolute_url(), {"kind": "nonsense"}).text
    assert "+0.30\u00a0m/s: faster, real and meaningful" in page
    assert "+0.10\u00a0m/s: within retest error" in page
    assert "looks more like another subject" in page
    fast = pages.get(subject.get_absolute_url(), {"kind": "lower_back.free.fast.none"}).text
    assert "No change to judge yet" in fast

    usual, _ = api_as(member).get(f"/api/v1/subjects/{subject.pk}/progress/").json()
    changes = [(c["since"], c["change"]["verdict"]) for c in usual["trends"][0]["changes"]]
    assert changes == [("2024-03-01", "substantial"), ("2024-03-31", "within_error")]
    assert usual["recordings"][-1] == str(doubtful.pk)
