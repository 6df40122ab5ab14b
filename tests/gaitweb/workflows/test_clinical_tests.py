"""Clinical tests through the pages, the API and imports. Simulated, but where marked real."""

import io
import zipfile
from functools import cache

import pytest
from django.core.files.base import ContentFile

from gaitweb.imports.models import ImportRow
from gaitweb.imports.services import batch
from gaitweb.recordings.models import Analysis, Recording
from gaitweb.recordings.scores import score_of
from processing.placement import Placement
from processing.simulation import person, to_csv
from processing.simulation.chair_tests import chair_stands, up_and_go
from tests.shared import listed, needs_shared
from tests.walks import walk_csv


@cache
def tug():
    done = up_and_go(person(1), Placement.POCKET)
    return to_csv(done.recording), done.edges_s["end"] - done.edges_s["stand_up"]


@cache
def rises(count):
    return to_csv(chair_stands(person(1), Placement.POCKET, rises=count).recording)


@pytest.fixture
def pages(pages_as, member):
    return pages_as(member)


@pytest.fixture
def enter(pages, work):
    """Posts the page's form with some fields changed, as a browser would."""

    def post(walk, **typed):
        form = pages.get(walk.get_absolute_url()).context["entries_form"]
        shown = {field.name: field.value() for field in (*form.hidden_fields(), *form)}
        data = {name: "" if value is None else value for name, value in (shown | typed).items()}
        response = pages.post(f"/walks/{walk.pk}/entries/", data)
        work()
        walk.refresh_from_db()
        return response

    return post


def test_a_timed_up_and_go_shows_its_score_and_phases_but_no_gait(upload, pages, add_subject):
    content, true_s = tug()
    walk = upload(content, test="tug", subject=add_subject("P1"), known_distance_m=14)
    assert score_of(walk).value == pytest.approx(true_s, abs=0.7)
    page = pages.get(walk.get_absolute_url()).text
    assert page.index('id="score"') < page.index("Turn to sit") < page.index('id="signal"')
    assert 'id="speed_m_s"' not in page and "PDF report" in page
    assert not walk.calibrations.exists() and walk.left_out_because is None


def test_a_scored_chair_test_is_never_called_no_walking(upload, pages):
    walk = upload(rises(5), test="5_sit_to_stand")
    for path in (walk.get_absolute_url(), "/", f"/walks/{walk.pk}/progress/?row"):
        page = pages.get(path).text
        assert "No walking" not in page and f"{score_of(walk).value:.1f}" in page, path


def test_four_rises_get_the_reason_and_can_be_timed_by_hand(upload, pages, enter):
    walk = upload(rises(4), test="5_sit_to_stand")
    assert score_of(walk).value is None
    assert "No score for this Five times" in pages.get(walk.get_absolute_url()).text
    enter(walk, stopwatch_s="14.5")
    assert (score_of(walk).value, score_of(walk).entered) == (14.5, True)
    assert "14.5 s</b> (entered)" in pages.get(walk.get_absolute_url()).text


def test_only_the_moved_edge_is_entered_and_it_can_be_given_back(upload, enter):
    walk = upload(tug()[0], test="tug")
    seen = walk.analysis.result["test_result"]
    enter(walk, end=f"{seen['end_s'] + 1:.2f}")
    moved = walk.analysis.result["test_result"]
    assert (moved["entered"], list(walk.edges_s)) == (["end"], ["end"])
    assert moved["time_s"] == pytest.approx(seen["time_s"] + 1, abs=0.01)
    enter(walk, withdraw="")
    assert (walk.analysis.result["test_result"], walk.revision) == (seen, 3)


@pytest.mark.parametrize("typed", [{"turn": "0.5"}, {"end": "900"}, {"stopwatch_s": "0"}])
def test_an_impossible_entry_is_refused_and_the_result_stays(upload, enter, typed):
    walk = upload(tug()[0], test="tug")
    assert enter(walk, **typed).context["form"].errors
    assert (walk.status, walk.revision, walk.edges_s, walk.stopwatch_s) == ("done", 1, {}, None)


def test_a_trim_drops_the_edges_that_it_cuts_away(upload, pages, enter, work):
    walk = upload(tug()[0], test="tug")
    seen_s = score_of(walk).value
    enter(walk, stand_up="0.2")
    pages.post(f"/walks/{walk.pk}/trim/", {"trim_start_s": 1})
    work()
    walk.refresh_from_db()
    assert (walk.edges_s, score_of(walk).value) == ({}, pytest.approx(seen_s, abs=0.1))
    assert "before the part kept" in enter(walk, stand_up="0.2").text


def test_the_last_stand_is_shown_when_no_sitting_follows(upload, pages):
    phases = upload(rises(5), test="5_sit_to_stand").analysis.result["test_result"]["phases"]
    walk = upload(rises(5), test="5_sit_to_stand", trim_end_s=phases[-1]["start_s"] - 0.05)
    stood_s = walk.analysis.result["test_result"]["time_to_last_stand_s"]
    assert score_of(walk).value is None
    assert f"<strong>{stood_s:.1f} s" in pages.get(walk.get_absolute_url()).text


def test_half_of_an_entry_says_what_is_missing(upload, enter):
    walk = upload(test="2_minute", course_m=10, laps=12)
    assert "enter both the laps and the last part-lap" in score_of(walk).reason
    walk = upload(test="tug")
    enter(walk, end="9")
    assert "enter both the start of standing up and the end" in score_of(walk).reason


def test_the_api_takes_a_test_its_entries_and_another_test(api_as, member, gallery, work):
    api = api_as(member)
    sent = {"gallery": gallery.pk, "placement": "pocket", "test": "tug"}
    refused = api.post("/api/v1/recordings/", sent | {"file": ContentFile(b"1", "a"), "laps": 3})
    assert refused.status_code == 400 and "takes no lap count" in refused.text
    url = api.post("/api/v1/recordings/", sent | {"file": ContentFile(tug()[0], "a")})["Location"]

    def after(**changes):
        assert not changes or api.patch(url, changes, format="json").status_code == 200
        work()
        return api.get(url).json()

    found = after()
    assert found["score"]["value"] == found["analysis"]["test_result"]["time_s"]
    assert len(found["analysis"]["test_result"]["phases"]) == 6
    assert after(stopwatch_s=12.5)["score"]["value"] == 12.5
    assert api.patch(url, {"edges_s": {"middle": 3}}, format="json").status_code == 400
    free = after(test="free")
    assert (free["stopwatch_s"], free["score"], free["analysis"]["test_result"]) == (None,) * 3


def test_a_ten_metre_walk_with_a_known_distance_still_calibrates(upload, add_subject):
    content = walk_csv(step_count=15)
    walk = upload(content, test="10_metre", known_distance_m=10, subject=add_subject("P1"))
    assert score_of(walk).value == pytest.approx(walk.analysis.speed_m_s, rel=0.25)
    assert walk.calibrations.filter(held=False, method="auto").exists()


def test_a_known_distance_is_never_timed_as_another(upload):
    walk = upload(walk_csv(step_count=18), test="10_metre", known_distance_m=11.5)
    assert "The known distance is 11.5 m" in score_of(walk).reason
    assert walk.analysis.result["course"]["distance_m"] == 11.5


def test_a_walk_from_before_tests_were_scored_offers_to_score_it(upload, pages, work):
    walk = upload(walk_csv(step_count=15))
    Recording.objects.filter(pk=walk.pk).update(test="10_metre")
    analysis = Analysis.objects.get()
    del analysis.result["test_result"]
    analysis.save()
    assert "Score it" in pages.get(walk.get_absolute_url()).text
    pages.post(f"/walks/{walk.pk}/again/")
    work()
    assert score_of(Recording.objects.get()).value > 0


def test_an_import_carries_the_test_and_the_condition(admin, gallery, work):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a.csv", rises(5))
        archive.writestr("b.csv", rises(4))
        archive.writestr(
            "manifest.csv",
            "file,subject,condition,affected_side,placement,test,repetitions\n"
            "a.csv,P1,Stroke,left,pocket,30-second chair stand,9\nb.csv,P2,,,pocket,tug,9\n",
        )
    batch.start(admin, gallery, ContentFile(packed.getvalue(), "visit.zip"))
    work()
    walk = Recording.objects.get()
    assert (walk.subject.condition, walk.subject.affected_side) == ("stroke", "left")
    assert str(score_of(walk)) == "9 rises"
    assert "takes no count of rises" in ImportRow.objects.get(outcome="refused").message
    assert gallery.subjects.count() == 1


@needs_shared
def test_real_laps_give_the_distance_and_follow_a_count(upload, pages, enter):
    row = listed("felius_2min")[1]
    details = {"test": "2_minute", "placement": "lower_back", "course_m": float(row["course_m"])}
    walk = upload(row["path"].read_bytes(), row["file"], **details)
    assert score_of(walk).value == pytest.approx(float(row["test_distance_m"]), rel=0.05)
    assert "Speed by lap" in pages.get(walk.get_absolute_url()).text
    enter(walk, laps="10", part_lap_m="3")
    assert (score_of(walk).value, score_of(walk).entered) == (143, True)
    assert walk.left_out_because is None
    enter(walk, course_m="30", laps="", part_lap_m="")
    assert walk.unreliable and walk.left_out_because
