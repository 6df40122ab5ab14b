import csv
import io
import json
from zipfile import ZipFile

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from hypothesis import given
from hypothesis import strategies as st

from gaitweb.accounts.models import AuditEvent
from gaitweb.recordings.models import Original
from gaitweb.reports.services import exports
from gaitweb.reports.spreadsheets import to_csv
from gaitweb.workflows.services import merging
from processing.measures import MEASURES


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def files_of(export):
    with export.content, ZipFile(export.content) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def addresses(walk):
    """Each download's page route, its API route, and what it is audited under."""
    subject, gallery = walk.subject, walk.gallery
    for name in ("report.pdf", "steps.csv", "result.json"):
        yield f"/walks/{walk.pk}/{name}", f"/api/v1/recordings/{walk.pk}/{name}", walk
    for kind, owner, names in (
        ("subjects", subject, ("walks.csv", "walks.json", "all-data.zip")),
        ("galleries", gallery, ("walks.csv", "walks.json")),
    ):
        for name in names:
            yield f"/{kind}/{owner.pk}/{name}", f"/api/v1/{kind}/{owner.pk}/{name}", owner


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", "  =1", "\t=1", "\r=1", "＝1"])
def test_a_formula_becomes_text_and_a_number_stays_one(text):
    (row,) = rows_of(to_csv(["text", "number"], [[text, -1.5]]))
    assert row["text"].startswith("'")
    assert row["number"] == "-1.5"


@given(st.text("=+-@;,\"' \t\r\nж1", max_size=8), st.sampled_from(",;\t"))
def test_no_cell_is_a_formula_whichever_separator_is_expected(text, separator):
    content = to_csv(["a", "b"], [["x", text]]).decode("utf-8-sig")
    lines = csv.reader(io.StringIO(content, newline=""), delimiter=separator)
    assert not [cell for line in lines for cell in line if cell.strip().startswith(tuple("=+-@"))]


def test_the_csv_and_the_json_hold_the_same_walks(member, gallery, subject, add_walk):
    first = add_walk(0, 0.61, notes='Ζωή said "fine",\nthen sat', name="=cmd.csv")
    add_walk(1, 0.9, status="queued", duplicate_of=first), add_walk(2, subject=None)
    content = exports.walks_csv(member, subject).content
    done, waiting = rows_of(content)
    assert content.startswith(b"\xef\xbb\xbf")
    assert set(MEASURES) < set(done)
    assert (done["notes"], done["file"], done["speed_m_s"]) == (first.notes, "'=cmd.csv", "0.61")
    assert (done["low_speed_m_s"], done["date"], done["duplicate"]) == ("0.51", "2024-03-01", "no")
    assert (waiting["speed_m_s"], waiting["duplicate"]) == ("", "yes")

    document = json.loads(exports.walks_json(member, subject).content)
    assert [list(walk) for walk in document["walks"]] == [list(done)] * 2
    assert [walk["speed_m_s"] for walk in document["walks"]] == [0.61, None]
    assert document["walks"][0]["file"] == "=cmd.csv"
    assert document["measures"]["cadence_spm"]["unit"] == MEASURES["cadence_spm"].unit
    assert len(rows_of(exports.walks_csv(member, gallery).content)) == 3


def test_a_tests_inputs_and_score_follow_the_older_columns(member, subject, add_test):
    subject.condition, subject.affected_side = "stroke", "left"
    subject.save()
    entered = {"entered": ["turn", "time_s"]}
    add_test("tug", 14.5, found=entered, stopwatch_s=14.5, edges_s={"turn": 6.2}, from_home=True)
    add_test("5_sit_to_stand", None, 1), add_test("30_s_chair_stand", 0, 2)
    tug, unscored, none = rows_of(exports.walks_csv(member, subject).content)
    columns = list(tug)
    assert columns[columns.index("calibrated_by") + 1] == "condition"
    expected = {
        **{"condition": "stroke", "affected_side": "left", "from_home": "yes"},
        **{"stopwatch_s": "14.5", "edges_s": "turn=6.2", "test_entered": "turn time_s"},
        **{"score": "14.5", "score_unit": "s", "score_entered": "yes", "test_time_s": "14.5"},
    }
    assert {column: tug[column] for column in expected} == expected
    assert (unscored["score"], unscored["no_score_because"]) == ("", "The recording shows 4 rises.")
    assert (none["score"], none["score_entered"]) == ("0", "no")


def test_each_step_has_a_row(member, add_walk):
    walk = add_walk()
    rows = rows_of(exports.steps_csv(member, walk).content)
    assert [float(row["time_s"]) for row in rows] == walk.analysis.result["step_times_s"]
    assert {row["steady"] for row in rows} == {"yes", "no"}


def test_every_download_is_an_audited_attachment(gallery, add_walk, admin, pages_as, api_as):
    gallery.name, gallery.simulated = 'Ward "7"/\r\nΩ', True
    gallery.save()
    pages, api = pages_as(admin), api_as(admin)
    for page_path, api_path, owner in addresses(add_walk()):
        events = AuditEvent.objects.filter(action="exported", object_id=owner.pk, user=admin)
        before = events.count()
        for response in (pages.get(page_path), api.get(api_path)):
            assert response.getvalue()
            assert response["Content-Disposition"].startswith("attachment"), page_path
            assert "simulated-" in response["Content-Disposition"]
        assert events.count() == before + 2, page_path


def test_queries_do_not_grow_with_the_walks(subject, add_walk, add_test, admin, pages_as, api_as):
    add_walk(0)
    walk, pages, api = add_walk(40), pages_as(admin), api_as(admin)
    paths = [path for path, _, _ in addresses(walk)]
    paths += [subject.get_absolute_url(), f"/walks/{walk.pk}/compare/"]
    visit = f"/subjects/{subject.pk}/visits/{walk.walked_on}/"
    paths += [visit, f"{visit}report.pdf", f"/walks/{walk.pk}/standing/"]
    requests = [
        *((pages, path) for path in paths),
        (api, f"/api/v1/subjects/{subject.pk}/progress/"),
    ]

    def counts():
        found = {}
        for client, path in requests:
            with CaptureQueriesContext(connection) as queries:
                assert client.get(path).getvalue()
            found[path] = len(queries)
        return found

    counts()  # a token's first use writes
    few = counts()
    for day in range(1, 9):
        add_walk(day, pace=("normal", "fast")[day % 2])
    for test in ("tug", "5_sit_to_stand", "30_s_chair_stand", "10_metre", "6_minute"):
        add_test(test, 9, 40), add_test(test, None, 40), add_test(test, 9, excluded_because="Fell")
    assert counts() == few


def test_all_that_is_held_is_exported_and_nobody_else_is_named(admin, add_subject, upload, work):
    own, twin = add_subject("OWN", name="Ζωή"), add_subject("TWIN")
    other = add_subject("ZQ-OTHER", name="Zq Otherson")
    others_walk = upload((2, 0), subject=other, enrol=True)
    enrolled = upload((1, 0), name="..\\a:b?.csv", subject=own, enrol=True)
    misfiled = upload((2, 0), subject=twin)
    unfiled_copy, strangers = upload((1, 0)), upload((1, 1))
    merging.merge(admin, own, twin)
    work()
    exports.walks_csv(admin, own.gallery)
    damaged = Original.objects.get(recording=unfiled_copy)
    damaged.file.storage.delete(damaged.file.name)

    files = files_of(exports.everything(admin, own))
    everything = "".join(name + content.decode() for name, content in files.items())
    for mark in (other.code, other.name, other.pk, other.pk.hex, others_walk.pk, strangers.pk):
        assert str(mark) not in everything

    def held(walk):
        folder = f"walks/{walk.walked_on}-{walk.pk}/"
        return {n.removeprefix(folder): c for n, c in files.items() if n.startswith(folder)}

    assert json.loads(files["subject.json"])["name"] == "Ζωή"
    assert held(enrolled)["originals/1-.._a_b_.csv"] == enrolled.originals.get().file.read()
    assert json.loads(held(enrolled)["walk.json"])["enrolled_at"]
    assert json.loads(held(enrolled)["result.json"])["step_count"] == enrolled.analysis.step_count
    assert json.loads(held(enrolled)["features.json"])["auto"]["arrays"]
    assert "originals/1-walk.csv.MISSING.txt" in held(unfiled_copy)
    rankings = json.loads(held(unfiled_copy)["rankings.json"])["rankings"]
    assert "another subject" in {c["subject"] for each in rankings for c in each["ranking"]}
    assert rows_of(files["ranked-for-other-walks.csv"])
    audited = {row["object_id"] for row in rows_of(files["audit.csv"])}
    theirs = (own, enrolled, misfiled, unfiled_copy, own.gallery)
    assert {str(row.pk) for row in theirs} < audited  # and the record that was merged in
