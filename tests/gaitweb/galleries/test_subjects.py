import pytest
from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.files.storage import default_storage

from gaitweb.galleries.services import demo, galleries, subjects
from gaitweb.identification.models import Candidate, Template, rankings_of
from gaitweb.identification.services import evaluation
from gaitweb.recordings.models import Features, Recording


def ranked(walk, method="auto"):
    return [candidate.subject.code for candidate in rankings_of(walk)[method].candidates.all()]


@pytest.mark.parametrize(
    "fields",
    [{"height_m": 172}, {"height_m": float("nan")}, {"birth_year": 85}, {"leg_length_m": 0}],
)
def test_impossible_details_are_refused_by_field(add_subject, fields):
    with pytest.raises(ValidationError) as refusal:
        add_subject("P1", **fields)
    assert set(refusal.value.message_dict) == set(fields)


def test_a_code_is_used_once_in_a_gallery(add_subject, member):
    add_subject("P1")
    with pytest.raises(ValidationError, match="already has"):
        add_subject("P1")
    with pytest.raises(ValidationError, match="already has"):
        subjects.update(member, add_subject("P2"), code="P1")


def test_step_length_follows_a_corrected_height(add_subject, upload, member, work):
    subject = add_subject("P1", height_m=1.5)
    before = upload(subject=subject).analysis.step_length_m
    subjects.update(member, subject, height_m=1.9)
    work()
    assert Recording.objects.get().analysis.step_length_m > 1.05 * before


def test_no_features_are_kept_without_consent(add_subject, upload, member, work):
    subject = add_subject("P1", consent=False)
    with pytest.raises(ValidationError, match="not consented"):
        upload(subject=subject, enrol=True)
    upload(subject=subject)
    upload((2, 0))
    assert not Features.objects.exists()
    subjects.update(member, subject, consent=True)
    work()
    assert set(Features.objects.values_list("recording__subject", flat=True)) == {subject.pk}


def test_withdrawal_removes_templates_but_keeps_measurements(enrolled, upload, member, admin):
    first = enrolled[0]
    probe = upload((1, 1))
    galleries.update(admin, first.gallery, archived=True)  # which must not stand in the way
    subjects.update(member, first, consent=False)
    galleries.update(admin, first.gallery, archived=False)
    assert not Template.objects.filter(recording__subject=first).exists()
    assert not Features.objects.filter(recording__subject=first).exists()
    assert first.recordings.get().analysis.step_count > 0
    assert sorted(ranked(probe)) == sorted(ranked(upload((1, 2)))) == ["P2", "P3"]


def test_erasure_leaves_no_trace_but_the_id_in_the_trail(enrolled, upload, admin, gallery, work):
    first = enrolled[0]
    subjects.update(admin, first, code="Erase-me", name="Erase Me")
    upload((1, 1), name="erase-me.csv", subject=first)
    unfiled_copy, probe = upload((1, 0)), upload((1, 2))
    evaluation.start(admin, gallery)
    work()
    walks = [*first.recordings.all(), unfiled_copy]
    paths = [walk.originals.get().file.name for walk in walks]
    ids = [str(row.pk) for row in (first, *walks)]
    assert ranked(probe)[0] == "Erase-me" and all(map(default_storage.exists, paths))

    subjects.erase(admin, first)
    work()

    assert not any(map(default_storage.exists, paths))
    for model in apps.get_models():
        stored = str(list(model.objects.values())).lower()
        assert "erase-me" not in stored and "erase me" not in stored
        assert model.__name__ == "AuditEvent" or not any(key in stored for key in ids), model
    assert rankings_of(probe)["auto"].decision is None
    assert rankings_of(probe)["auto"].outcome != "match"
    after = upload((1, 3))
    assert all(sorted(ranked(after, method)) == ["P2", "P3"] for method in rankings_of(after))


def test_merging_moves_walks_and_fills_blanks(enrolled, add_subject, upload, admin, work):
    keep = add_subject("Keep", height_m=None, name="Kept")
    subjects.merge(admin, keep, enrolled[0])
    assert ranked(upload((1, 1)))[0] == "Keep"
    assert (keep.name, keep.height_m, keep.recordings.count()) == ("Kept", 1.7, 1)
    assert not Candidate.objects.filter(subject__code="P1").exists()


def test_merging_never_invents_or_drops_consent(add_subject, admin):
    with pytest.raises(ValidationError, match="consent"):
        subjects.merge(admin, add_subject("P1"), add_subject("P2", consent=False))


def test_an_archived_gallery_takes_nothing_new(gallery, admin, add_subject, upload):
    galleries.update(admin, gallery, archived=True)
    for attempt in (upload, lambda: add_subject("P1")):
        with pytest.raises(ValidationError, match="archived"):
            attempt()


def test_the_demo_is_labelled_and_made_once(db, monkeypatch):
    monkeypatch.setattr(demo, "PEOPLE", 1)
    demo.create()
    demo.create()
    assert Recording.objects.count() == 5
    assert all(w.gallery.simulated and "simulated" in w.name for w in Recording.objects.all())
