from gaitweb.recordings.models import Recording
from gaitweb.recordings.scores import score_of
from gaitweb.workflows.services import demo


def test_the_demo_is_labelled_and_made_once_and_its_patient_recovers(db, monkeypatch, work):
    monkeypatch.setattr(demo, "PEOPLE", 1)
    demo.create()
    demo.create()
    assert Recording.objects.count() == 2 + 3 * len(demo.RECOVERY)
    assert all(w.gallery.simulated and "simulated" in w.name for w in Recording.objects.all())

    work()
    walks = Recording.objects.filter(subject__code=demo.PATIENT).order_by("walked_on")
    assert not any(walk.left_out_because for walk in walks)
    for test in ("10_metre", "tug", "5_sit_to_stand"):
        scores = [score_of(walk) for walk in walks.filter(test=test)]
        values = [score.value for score in scores]
        assert values == sorted(set(values), reverse=not scores[0].higher_is_better)
