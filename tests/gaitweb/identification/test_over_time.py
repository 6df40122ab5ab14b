"""Fresh enrolment, resemblances, lists, forgetting and renewal. Simulated, but where marked."""

from datetime import date

import pytest

from gaitweb.attention.doubts import doubts
from gaitweb.galleries.services import galleries
from gaitweb.identification.models import Check, Renewal, rankings_of
from gaitweb.identification.services import index, renewal, resemblance
from gaitweb.recordings.models import Analysis, Features, Original, Recording
from gaitweb.recordings.services import measuring
from gaitweb.reports.trials import may_be_anothers
from gaitweb.workflows.services import corrections, erasing, merging
from tests.shared import listed, needs_shared
from tests.walks import walk_csv

QUESTION = "or one who was entered twice?"


@pytest.fixture
def pages(pages_as, admin):
    return pages_as(admin)


@pytest.fixture
def fresh(gallery, admin, enrolled):
    galleries.update(admin, gallery, keep_fresh=True)


def is_enrolled(walk):
    return Recording.objects.filter(pk=walk.pk, template__isnull=False).exists()


def answer(pages, walk, which):
    pages.post(f"/walks/{walk.pk}/answer/", {"answer": which, "revision": walk.revision})
    walk.refresh_from_db()


def test_a_confirmed_walk_is_offered_until_somebody_decides(enrolled, upload, pages):
    walk, misfiled = (upload((walker, 1), subject=enrolled[0]) for walker in (1, 2))
    assert not is_enrolled(walk) and "Add this walk" in pages.get(walk.get_absolute_url()).text
    assert "Add this walk" not in pages.get(misfiled.get_absolute_url()).text
    answer(pages, walk, "decline")
    assert "Add this walk" not in pages.get(walk.get_absolute_url()).text


def test_an_old_verdict_says_so_and_can_be_renewed(enrolled, add_subject, upload, pages, work):
    address = upload((4, 1)).get_absolute_url()
    assert "Compare again" not in pages.get(address).text
    upload((4, 0), subject=add_subject("Newcomer"), enrol=True)
    above_candidates = pages.get(address).text.partition('id="candidates"')[0]
    assert "Compare again" in above_candidates and "Newcomer" not in above_candidates

    pages.post(f"{address}again/", {"only_rank": ""})
    work()
    renewed = pages.get(address).text
    assert "Match: Newcomer" in renewed and "Compare again" not in renewed


def test_a_gallery_enrols_confirmed_walks_and_no_doubted_one(fresh, enrolled, add_subject, upload):
    good = upload((1, 1), subject=enrolled[0])
    assert is_enrolled(good)
    assert rankings_of(good)["auto"].gallery_revision == good.gallery.revision
    doubted = [
        upload((2, 1), subject=enrolled[0]),
        upload((1, 2), subject=enrolled[0], from_home=True),
        upload((1, 3), subject=enrolled[0], placement="lower_back"),
        upload(walk_csv(1, 4, rate_hz=15), subject=enrolled[0]),
        upload((4, 0), subject=add_subject("New")),
        upload((5, 0), subject=add_subject("Unwilling", consent=False)),
    ]
    assert [is_enrolled(walk) for walk in doubted] == [False] * len(doubted)


def test_an_added_walk_leaves_when_doubted_or_removed(fresh, enrolled, upload, member, work):
    excluded, moved, removed = (upload((1, seed), subject=enrolled[0]) for seed in (1, 2, 3))
    corrections.update_walk(member, excluded, excluded_because="Tripped")
    corrections.update_walk(member, moved, subject=enrolled[1])
    corrections.update_walk(member, removed, enrol=False)
    corrections.run_again(member, removed)
    work()
    assert not any(map(is_enrolled, (excluded, moved, removed)))


def test_a_doubted_home_walk_is_in_no_trend_until_it_is_confirmed(enrolled, upload, pages):
    own, others = (upload((who, 1), subject=enrolled[0], from_home=True) for who in (1, 2))
    assert (own.left_out_because, bool(others.left_out_because)) == (None, True)
    assert "Possible mix-up" in pages.get("/").text
    answer(pages, others, "walker")
    assert others.left_out_because is None and "Possible mix-up" not in pages.get("/").text


def test_a_home_walk_is_not_compared_without_consent(enrolled, add_subject, upload, pages):
    walk = upload((2, 1), subject=add_subject("Unwilling", consent=False), from_home=True)
    assert not walk.rankings.exists() and walk.analysis.step_count
    assert "Who walks like this" not in pages.get(walk.get_absolute_url()).text


def test_a_resemblance_is_weighed_against_details_and_dismissed_for_good(
    enrolled, add_subject, upload, pages, admin, api_as, work
):
    again = add_subject("Again", birth_year=1950)
    walk = upload((3, 1), subject=again, enrol=True)

    def asked():
        found = api_as(admin).get(f"/api/v1/recordings/{walk.pk}/").json()
        check = found["identification"]["check"]
        on_page = QUESTION in pages.get(walk.get_absolute_url()).text
        assert on_page == bool(check["same_as"]) == bool(resemblance.questions_in(walk.gallery))
        return on_page

    assert asked()
    corrections.update_subject(admin, enrolled[2], birth_year=1975)
    assert not asked()
    assert "Differs" in pages.get(f"/subjects/{enrolled[2].pk}/merge/?with=Again").text
    corrections.update_subject(admin, enrolled[2], birth_year=1951)
    assert asked()

    pages.post(f"/subjects/{again.pk}/different/?from={enrolled[2].pk}")
    merging.merge(admin, renamed := add_subject("Renamed"), again)
    work()
    assert Check.objects.get(recording=walk).same_as == enrolled[2] and not asked()
    assert "different people." in pages.get(f"/subjects/{renamed.pk}/merge/?with=P3").text


@needs_shared
def test_real_look_alikes_are_told_apart_by_a_later_walk(add_subject, upload, gallery):
    rows = [row for row in listed("motionsense") if row["activity"] == "walk"]
    people = {code: add_subject(code, height_m=None) for code in ("s01", "s02", "s05", "s08")}

    def enrol(code, number):
        row = [row for row in rows if row["subject"] == code][number]
        return upload(row["path"].read_bytes(), row["file"], subject=people[code], enrol=True)

    first = [enrol(code, 0) for code in people][-1]
    Check.objects.filter(recording=first).update(same_as=people["s05"])  # as release 1.0.0 had it
    assert resemblance.questions_in(gallery) == [resemblance.Question(people["s08"], people["s05"])]
    assert rankings_of(enrol("s08", 1))["auto"].decision == people["s08"]
    assert resemblance.questions_in(gallery) == []


def test_lists_show_the_best_match_and_confirm_it_in_one_click(enrolled, upload, pages, work):
    known, stranger = upload((2, 1)), upload((9, 1))
    assert pages.get("/").text.count("Match: <a") == 1
    assert "Match:" not in pages.get(f"/walks/{stranger.pk}/progress/?row").text
    for back, lands in (("/?q=walk", "/?q=walk"), ("//elsewhere", known.get_absolute_url())):
        moved = pages.post(f"/walks/{known.pk}/move/?subject={enrolled[1].pk}", {"back": back})
        assert moved.url == lands
    known.refresh_from_db()
    assert (known.subject, known.walker_confirmed) == (enrolled[1], True)


def test_an_erased_subject_leaves_a_worker_that_never_searches_again(enrolled, upload, admin):
    upload((1, 1))
    (key,) = map(str, enrolled[0].recordings.values_list("pk", flat=True))
    held = index._held[enrolled[0].gallery_id]
    assert key in held.keys["auto"]
    erasing.erase_subject(admin, enrolled[0])
    index.forget_removed()
    assert not any(key in keys for keys in held.keys.values())


def test_a_corrected_date_reaches_the_workers(enrolled, upload, member):
    corrections.update_walk(member, enrolled[0].recordings.get(), walked_on=date(2020, 1, 1))
    upload((1, 1))
    owners = index._held[enrolled[0].gallery_id].matchers["auto"]._gallery.owners
    assert min(owner.walked_on for owner in owners) == date(2020, 1, 1)


def test_old_templates_are_renewed_unasked_and_no_figure_changes(enrolled, upload, work, pages):
    Features.objects.filter(method="auto").update(version=1, layout=[], numbers=b"")
    Original.objects.filter(recording__subject=enrolled[2]).update(sha256="0" * 64)
    index._held.clear()
    stored = dict(Analysis.objects.values_list("pk", "result"))
    meanwhile = upload((2, 1), subject=enrolled[0])
    assert (rankings_of(meanwhile)["auto"].outcome, meanwhile.checked.filing) == (
        "uncertain",
        "unchecked",
    )
    assert "being renewed" in pages.get(meanwhile.get_absolute_url()).text

    renewal.start_due()
    renewal.start_due()
    assert Renewal.objects.count() == 1 and not Recording.objects.filter(status="queued").exists()
    work()
    ranking = rankings_of(meanwhile)["auto"]
    assert (ranking.decision, ranking.warnings) == (enrolled[1], [])
    assert dict(Analysis.objects.exclude(pk=meanwhile.pk).values_list("pk", "result")) == stored
    assert [is_enrolled(each.recordings.earliest("created_at")) for each in enrolled] == [1, 1, 0]
    renewal.start_due()
    assert Renewal.objects.get().status == "done"


def test_only_unanswered_doubts_need_a_look(enrolled, upload, member):
    clinic, home = (upload((2, s), subject=enrolled[0], from_home=s == 2) for s in (1, 2))
    Check.objects.filter(recording=home).update(filing="doubtful", better_subject=None)

    def listed_for(walk):
        return [each.reason for each in doubts(Recording.objects.filter(pk=walk.pk))]

    assert listed_for(clinic) == listed_for(home) == ["mix_up"]
    for walk in (clinic, home):
        corrections.update_walk(member, walk, walker_confirmed=True)
        assert listed_for(walk) == [] and not may_be_anothers(walk)


def test_a_check_that_cannot_be_made_lifts_no_doubt(enrolled, upload, member, work):
    walk = upload((2, 1), subject=enrolled[0], from_home=True)
    corrections.update_walk(member, enrolled[0].recordings.get(enrol=True), enrol=False)
    corrections.rank_again(member, walk)
    work()
    walk.refresh_from_db()
    assert walk.checked.filing == "not_enrolled" and walk.left_out_because


def test_a_stale_button_overrules_nobody(enrolled, upload, pages, member, work):
    walk = upload((2, 1))
    corrections.update_walk(member, walk, subject=enrolled[0])
    work()
    walk.refresh_from_db()
    pages.post(f"/walks/{walk.pk}/move/?subject={enrolled[1].pk}", {"filed_under": ""})
    stale = {"answer": "walker", "revision": walk.revision, "filed_under": enrolled[2].pk}
    pages.post(f"/walks/{walk.pk}/answer/", stale)
    walk.refresh_from_db()
    assert (walk.subject, walk.walker_confirmed) == (enrolled[0], False)


def test_a_list_is_no_surer_than_the_outcome(enrolled, upload, pages):
    upload((2, 1)).rankings.update(outcome="uncertain", decision=None, confidence=0.97)
    shown = pages.get("/").text
    assert "Uncertain. Closest:" in shown and "97\u00a0%" not in shown


def test_one_faulty_walk_does_not_hold_up_a_renewal(enrolled, work, pages, monkeypatch):
    Features.objects.filter(method="auto").update(version=1)
    faulty, read = enrolled[0].recordings.get(), measuring.read
    monkeypatch.setattr(measuring, "read", lambda walk: 1 / 0 if walk == faulty else read(walk))
    renewal.start_due()
    work()
    assert Renewal.objects.get().status == "done"
    assert [is_enrolled(each.recordings.get()) for each in enrolled] == [False, True, True]
    assert "could not be renewed" in pages.get(faulty.get_absolute_url()).text
