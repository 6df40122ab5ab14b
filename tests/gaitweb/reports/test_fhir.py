import copy
import json
import re
from pathlib import Path

import pytest
from fhirclient.models.fhirabstractbase import FHIRValidationError

from gaitweb.accounts.models import AuditEvent
from gaitweb.identification.models import Check
from gaitweb.recordings import scores
from gaitweb.recordings.models import Recording, WalkTest
from gaitweb.reports.fhir import bundles, codes
from gaitweb.workflows.services import corrections
from processing.placement import Placement
from processing.simulation import person, to_csv
from processing.simulation.chair_tests import up_and_go
from tests.gaitweb.reports.conftest import FIRST_DAY
from tests.gaitweb.reports.record_system import (
    RecordSystem,
    components,
    notes,
    own,
    pdf_text,
    validate,
)

UNRELIABLE = {"warnings": [{"code": "unreliable", "message": "The steps are hard to tell."}]}


@pytest.fixture
def get(api):
    def bundle(owner, part=""):
        route = "recordings" if isinstance(owner, Recording) else "subjects"
        response = api.get(f"/api/v1/{route}/{owner.pk}/{part}fhir/", HTTP_ACCEPT=bundles.FHIR)
        assert (response.status_code, response["Content-Type"]) == (200, bundles.FHIR)
        return json.loads(response.content)

    return bundle


@pytest.fixture
def loaded(get):
    return lambda *asked: RecordSystem().load(get(*asked))


def loinc(observation):
    return [c["code"] for c in observation["code"]["coding"] if c["system"] == codes.LOINC]


def test_the_validator_knows_r4_and_refuses_a_broken_bundle(get, add_walk):
    good = validate(get(add_walk()))
    breaks = [
        (1, {"status": None}),
        (1, {"effectiveDateTime": "2024-13-01"}),
        (1, {"valueQuantity": {"value": "fast"}}),
        (1, {"triggeredBy": [{"type": "reflex"}]}),  # of R5
        (1, {"context": {"display": "A visit"}}),  # of STU3
        (0, {"name": {"text": "Not a list"}}),
    ]
    for at, fields in breaks:
        bad = copy.deepcopy(good)
        bad["entry"][at]["resource"] |= fields
        with pytest.raises(FHIRValidationError):
            validate(bad)
    with pytest.raises(AssertionError, match="urn:uuid"):
        validate(good | {"entry": good["entry"][1:]})


def test_a_walk_gives_its_patient_figures_and_report(loaded, add_walk, subject, member):
    subject.name = "Zoë\x07 <b>"
    subject.save()
    walk = add_walk(speed=0.8449, aid="cane")
    record = loaded(walk)

    (patient,) = record.all("Patient")
    assert (patient["gender"], patient["birthDate"]) == ("female", "1950")
    assert patient["identifier"][0] == {"system": subject.gallery_id.urn, "value": "P1"}
    assert patient["name"] == [{"text": "Zoë\ufffd <b>"}] and "meta" not in patient
    speed = record.one("speed_m_s")
    assert speed["valueQuantity"] == {
        "value": 0.84,
        "unit": "m/s",
        "system": codes.UCUM,
        "code": "m/s",
    }
    assert (speed["status"], own(speed["method"]), loinc(speed)) == ("final", "method.sensor", [])
    assert speed["effectiveDateTime"] == "2024-03-01"
    (likely,) = components(speed, "likely_range")
    assert [end["value"] for end in likely["valueRange"].values()] == [0.74, 0.94]
    (mean,) = speed["referenceRange"]
    assert list(mean) == ["text"] and "1.13" in mean["text"]
    assert own(components(speed, "aid")[0]["valueCodeableConcept"]) == "aid.cane"
    assert record.one("cadence_spm")["valueQuantity"]["code"] == "/min"
    assert record.one("turn_duration_s")["dataAbsentReason"]["coding"][0]["code"] == "unknown"
    report = record.one("report.walk")
    assert len(report["result"]) == len(record.all("Observation")) == len(codes.GAIT)
    assert "0.84" in pdf_text(report) and "Walking speed 0.84 m/s." in report["conclusion"]
    event = AuditEvent.objects.get(action="exported")
    assert (event.user, event.object_id, event.detail) == (member, walk.pk, "FHIR bundle")


@pytest.mark.parametrize(
    ("test", "value", "pace", "number", "limit", "flag"),
    [
        ("tug", 13.04, "normal", ["89423-8"], {"high": 10.2}, "H"),
        ("tug", 8.0, "fast", [], {}, None),
        ("6_minute", 310.0, "", ["64098-7"], {}, None),
        ("2_minute", 104.0, "", [], {}, None),
        ("10_metre", 0.61, "normal", [], {}, None),
        ("5_sit_to_stand", 12.6, "", [], {"high": 12.6}, None),
        ("30_s_chair_stand", 9, "", [], {"low": 10}, "L"),
    ],
)
def test_each_test_leads_with_its_score(loaded, add_test, test, value, pace, number, limit, flag):
    walk = add_test(test, value, pace=pace)
    main, score = loaded(walk).all("Observation")[0], scores.score_of(walk)
    assert main["valueQuantity"]["value"] == round(value, score.digits)
    assert main["valueQuantity"]["code"] == {"rises": "1", "": "1"}.get(score.unit, score.unit)
    assert loinc(main) == number
    ranges = main.get("referenceRange", [])
    assert {end: r[end]["value"] for r in ranges for end in ("low", "high") if end in r} == limit
    assert [each["coding"][0]["code"] for each in main.get("interpretation", [])] == list(
        flag or ""
    )


def test_entered_figures_and_missing_scores_say_so(loaded, add_test):
    record = loaded(add_test("10_metre", 0.5, found={"entered": ["time_s"]}))
    assert own(record.one("10_metre.time_s")["method"]) == "method.entered"
    assert own(record.one("10_metre.speed_m_s")["method"]) == "method.from_entered"
    assert own(record.one("cadence_spm")["method"]) == "method.sensor"

    record = loaded(add_test("5_sit_to_stand", None))
    assert "4 rises" in notes(record.one("5_sit_to_stand.time_s"))
    assert not any("valueQuantity" in each for each in record.all("Observation"))
    assert "presentedForm" not in record.one("report.walk")


def test_status_follows_the_clinicians_answers(loaded, add_walk, member):
    walk = add_walk(result=UNRELIABLE)
    speed = loaded(walk).one("speed_m_s")
    assert speed["status"] == "preliminary" and "hard to tell" in notes(speed)
    assert "referenceRange" not in speed
    assert own(components(speed, "warning")[0]["valueCodeableConcept"]) == "warning.unreliable"

    corrections.update_walk(member, walk, accepted=True)
    record = loaded(walk)
    assert record.one("speed_m_s")["status"] == "final"
    assert "accepted" in notes(record.one("speed_m_s"))

    corrections.update_walk(member, walk, excluded_because="The dog pulled.")
    excluded = loaded(walk)
    assert set(excluded) == set(record)
    assert {each.get("status") for each in excluded.values()} == {None, "entered-in-error"}
    assert not {"valueQuantity", "presentedForm"} & {k for each in excluded.values() for k in each}


def test_a_chair_tests_score_owes_nothing_to_its_steps(loaded, add_test):
    score = loaded(add_test("tug", 11.0, result=UNRELIABLE)).one("tug.time_s")
    assert score["status"] == "final" and not components(score, "warning")


def test_loading_again_adds_nothing(get, add_walk, add_test, subject):
    first, _ = add_walk(), add_test("tug", 11.0)
    add_walk(7, from_home=True)
    record = RecordSystem().load(get(first))
    figures = copy.deepcopy(record.all("Observation"))
    held = set(record)
    assert set(record.load(get(first))) == held

    visit = RecordSystem().load(get(subject, f"visits/{FIRST_DAY}/"))
    assert held < set(visit) and all(figure in visit.values() for figure in figures)
    report = visit.one("report.visit")
    assert len(report["result"]) == 2 and "Timed Up and Go" in pdf_text(report)
    assert "11.0" in report["conclusion"]

    whole = RecordSystem().load(get(subject))
    assert set(visit) < set(whole) and len(whole.all("DiagnosticReport")) == 3 + 1


def test_a_correction_replaces_every_figure(get, upload, subject, add_subject, member, work):
    recording = up_and_go(person(1), Placement.POCKET).recording
    walk = upload(to_csv(recording), subject=subject)
    record = RecordSystem().load(get(walk))
    assert record.value("speed_m_s") > 0
    assert record.one("stance_pct")["dataAbsentReason"]["coding"][0]["code"] == "not-performed"

    other = add_subject("P2")
    corrections.update_walk(member, walk, test=WalkTest.TUG, subject=other)
    work()
    record.load(get(walk))
    assert record.one("tug.time_s")["status"] == "amended" and record.value("tug.turn_s") > 0
    standing = [each for each in record.all("Observation") if each["status"] != "entered-in-error"]
    assert {own(each["code"]) for each in standing} == {term.code for term in codes.TESTS["tug"]}
    assert record.value("speed_m_s") is None
    assert {each["subject"]["reference"] for each in record.all("Observation")} == {other.pk.urn}

    corrections.update_walk(member, walk, read_options={"time_column": "nowhere"})
    work()
    record.load(get(walk))
    assert {each["status"] for each in record.all("Observation")} == {"entered-in-error"}
    assert record.one("report.walk")["status"] == "entered-in-error"


def test_nothing_of_identification_and_no_free_text_goes_out(get, add_walk, add_subject, subject):
    other = add_subject("Zebedee")
    add_walk(excluded_because="It is Zebedee's.")
    for day in (0, 7):
        walk = add_walk(day, notes="Ranked as Zebedee", name="Zebedee.csv")
        warnings = [{"code": "misfiled", "message": "Fits Zebedee."}]
        found = {"filing": "fits_another", "better_subject": other, "warnings": warnings}
        Check.objects.create(recording=walk, quality=1, weak=False, **found)
    record = RecordSystem().load(get(subject))
    reports = [each for each in record.all("DiagnosticReport") if "presentedForm" in each]
    assert [report["status"] for report in reports] == ["preliminary"] * 4
    printed = [pdf_text(report) for report in reports]
    assert all("has yet to be checked" in text for text in printed)
    for report in reports:
        del report["presentedForm"]
    sent = " ".join([json.dumps(record), *printed]).lower()
    for word in ("zebedee", str(other.pk), "another subject", "identification", "typical stride"):
        assert word not in sent


def test_simulated_data_is_marked_throughout(get, add_walk, gallery):
    gallery.simulated = True
    gallery.save()
    bundle = validate(get(add_walk()))
    for each in (bundle, *(entry["resource"] for entry in bundle["entry"])):
        assert each["meta"]["security"][0]["code"] == "HTEST"


def test_walks_that_are_unnamed_copied_waiting_or_failed(api, loaded, add_walk, upload, subject):
    assert [each["resourceType"] for each in loaded(subject).values()] == ["Patient"]
    record = loaded(add_walk(subject=None))
    assert not record.all("Patient") and record.one("speed_m_s")["status"] == "preliminary"

    def refusal(path):
        response = api.get(f"/api/v1/{path}fhir/")
        return response.status_code, response.json()["error"]["code"]

    failed = upload(b"nonsense", subject=subject)
    assert refusal(f"recordings/{failed.pk}/") == (400, "no_results")
    assert refusal(f"subjects/{subject.pk}/visits/{failed.walked_on}/") == (400, "no_results")
    assert refusal(f"subjects/{subject.pk}/visits/2020-01-01/") == (404, "not_found")
    first = add_walk()
    assert "the copy" in notes(loaded(add_walk(sha256=first.sha256)).one("speed_m_s"))

    waiting = upload(subject=subject, wait=False)
    assert refusal(f"recordings/{waiting.pk}/") == (400, "not_ready")
    assert refusal(f"subjects/{subject.pk}/") == (400, "not_ready")
    assert loaded(first).one("report.walk")["presentedForm"]


def test_many_walks_come_in_parts(api, pages, add_test, subject, monkeypatch):
    monkeypatch.setattr(bundles, "MOST_WALKS", 2)
    walks = [add_test("30_s_chair_stand", 9, day) for day in (0, 0, 0, 1, 1, 2)]
    address, record, sizes = f"/api/v1/subjects/{subject.pk}/fhir/", RecordSystem(), []
    while address:
        bundle = json.loads(api.get(address).content)
        sizes.append(len(RecordSystem().load(bundle).all("DiagnosticReport")))
        record.load(bundle)
        address = bundle.get("link", [{}])[0].get("url")
    assert sizes == [1 + 1, 2 + 1, 2, 1]  # the first day is too large to have a visit's report
    assert {f"DiagnosticReport/{walk.pk}" for walk in walks} < set(record)
    for page in ("5", "0", "x"):
        refused = api.get(f"/api/v1/subjects/{subject.pk}/fhir/", {"page": page})
        assert refused.json()["error"]["fields"] == {"page": ["Give a page from 1 to 4."]}

    assert "Part 4" in pages.get(f"/subjects/{subject.pk}/fhir/").text
    part = pages.get(f"/subjects/{subject.pk}/fhir/", {"page": 4})
    assert 'filename="P1-fhir-4.json"' in part["Content-Disposition"]


def test_the_three_pages_offer_a_download(pages, add_walk, subject):
    own_page = subject.get_absolute_url()
    for page in (add_walk().get_absolute_url(), own_page, f"{own_page}visits/{FIRST_DAY}/"):
        assert f'href="{page}fhir/"' in pages.get(page).text
        response = pages.get(f"{page}fhir/")
        assert response["Content-Disposition"].startswith("attachment")
        validate(json.loads(response.getvalue()))


def test_the_manual_lists_exactly_the_codes_in_use():
    page = (Path(__file__).parents[3] / "docs/fhir.md").read_text()
    rows = re.findall(r"^\| `(\S+)` \| (.+?) \|(?: `(\S+)` \|)?$", page.split("## Codes")[1], re.M)
    units = {term.code: term.unit for term in codes.TERMS}
    assert sorted(rows) == sorted((c, name, units.get(c, "")) for c, name in codes.NAMES.items())
    assert codes.SYSTEM in page
    assert set(units.values()) <= {"1", "%", "s", "m", "m/s", "m/s2", "/min", "deg/s"}
    assert set(codes.TESTS) == set(WalkTest) - {WalkTest.FREE}
