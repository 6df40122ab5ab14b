"""Faults in one `gaitweb serve`. The tests run in order; each leaves it working for the next."""

import io
import json
import os
import re
import signal
import socket
import sqlite3
import subprocess
import sys
import threading
import time
import uuid
import zipfile
from contextlib import closing, suppress
from datetime import UTC, datetime

import pytest
from prometheus_client.parser import text_string_to_metric_families

from processing.identification import METHODS
from tests.installation import wait_for
from tests.system import faults
from tests.system.ward import MONITOR_TOKEN, PATIENT, opened, recovery_s

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="finds processes through /proc")


@pytest.fixture(scope="module")
def ward():
    with opened() as running:
        yield running


def monitor(ward, path):
    headers = {"Authorization": f"Bearer {MONITOR_TOKEN}"}
    return ward.api.session.get(f"{ward.site.url}/{path}", headers=headers, timeout=60)


@pytest.fixture(scope="module")
def poison(ward):
    """A job whose process is killed whenever it takes it, as for lack of memory.

    Its three attempts take most of a minute, so the next few tests run meanwhile.
    """
    job, snare = ward.snared()
    victims, over = {}, threading.Event()

    def kill():
        while not over.wait(0.3):
            if pid := snare.caught():
                victims[pid] = datetime.now(UTC)
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)

    killer = threading.Thread(target=kill)
    killer.start()
    wait_for(lambda: victims, "the first kill")
    yield job, snare, victims
    over.set()
    killer.join()
    snare.close()


def test_workers_killed_mid_job_or_idle_lose_nothing(ward, poison):
    job, snare = ward.snared()
    pid = snare.wait()
    snare.disarm()
    os.kill(pid, signal.SIGKILL)
    killed = time.monotonic()
    snare.close()
    (idle,) = faults.children(ward.service("long"))
    os.kill(idle, signal.SIGKILL)

    evaluation = ward.api.post("evaluations/", gallery=ward.gallery)
    ward.settled([ward.upload(), job], killed)
    assert ward.column(job, "attempts") == 2
    assert ward.api.finished(evaluation, "evaluations", recovery_s())["status"] == "done"


def test_a_job_delivered_twice_runs_once(ward, poison):
    with faults.paused([ward.service("short")]):
        jobs = [ward.upload(subject=ward.subject, enrol=True) for _ in range(3)]
        assert ward.copy_messages() >= 2  # Redis hands one to a worker that was already asking
    ward.settled([*jobs, ward.upload()])
    assert [ward.column(job, "attempts") for job in jobs] == [1, 1, 1]
    assert ward.api.get(f"subjects/{ward.subject}/")["template_count"] == 3


@pytest.mark.parametrize("held_back", [5000, 3])
def test_an_upload_that_is_cut_off_leaves_nothing(ward, held_back):
    before = ward.api.get("recordings/")["count"], set(ward.data.glob("files/originals/*/*"))
    half = faults.HalfUpload(ward.api, ward.walk(), held_back, gallery=ward.gallery)
    assert half.cut_off() == 400
    after = ward.api.get("recordings/")["count"], set(ward.data.glob("files/originals/*/*"))
    assert after == before


def test_long_work_and_slow_senders_do_not_hold_up_short_walks(ward):
    elsewhere = ward.api.post("galleries/", name="Elsewhere")["id"]
    slow = [faults.HalfUpload(ward.api, b"x" * 9000, 5000, gallery=elsewhere) for _ in range(4)]
    long, snare = ward.snared(bytes(5 * 2**20), lane="long")
    snare.wait()
    evaluation = ward.api.post("evaluations/", gallery=elsewhere)

    ward.settled([ward.upload() for _ in range(3)])
    assert ward.column(long, "status") == "running"
    assert ward.api.get(f"evaluations/{evaluation['id']}/")["status"] == "queued"
    samples = {
        (sample.name, *sorted(sample.labels.values())): sample.value
        for family in text_string_to_metric_families(monitor(ward, "metrics").text)
        for sample in family.samples
    }
    assert samples["gaitweb_jobs", "evaluation", "long", "queued"] == 1
    assert samples["gaitweb_broker_up",] == 1

    snare.release()
    assert [half.finish() for half in slow] == [202] * 4
    assert ward.api.finished(evaluation, "evaluations")["status"] == "done"
    assert ward.api.finished(long)["error"]  # it holds no table


def test_uploads_outlast_a_broker_that_is_emptied_and_stopped(ward, poison):
    with faults.paused([ward.service("short")]):
        jobs = [ward.upload() for _ in range(3)]
        ward.empty_broker()
    with ward.broker_stopped():
        jobs += [ward.upload() for _ in range(2)]
        assert [ward.column(job, "status") for job in jobs[3:]] == ["queued"] * 2
        assert monitor(ward, "readyz").status_code == 200
    ward.settled([*jobs, ward.upload()])


def test_a_job_that_kills_its_worker_every_time_fails_clearly(ward, poison):
    job, snare, victims = poison
    ward.settled([ward.upload()])
    result = ward.api.finished(job)
    assert (result["status"], result["error_code"]) == ("failed", "interrupted")
    assert "Nothing was lost" in result["error"]
    assert len(victims) == ward.column(job, "attempts") == 3
    after_last_kill = datetime.fromisoformat(result["finished_at"]) - max(victims.values())
    assert after_last_kill.total_seconds() < recovery_s()

    snare.disarm()
    ward.api.post(f"recordings/{job['id']}/rerun/")
    ward.settled([job])


def test_a_job_outlasts_the_database_going_away(ward):
    job, snare = ward.snared()
    snare.wait()
    if ward.database:
        ward.database.stop()
        assert ward.send().json()["error"]["code"] == "unavailable"
        page = ward.api.session.get(ward.site.url, cookies={"sessionid": "s" * 32})
        assert page.status_code == 503
        assert [monitor(ward, path).status_code for path in ("healthz", "readyz")] == [503, 503]
        snare.release()
        ward.database.start()
    else:  # SQLite has no server to restart, but another program may hold its file for a while
        with closing(sqlite3.connect(ward.data / "gaitweb.sqlite3", timeout=60)) as other:
            other.execute("BEGIN EXCLUSIVE")
            snare.release()
            time.sleep(2)
            assert ward.column(job, "status") == "running"
    ward.settled([ward.upload(), job])


def test_a_full_disk_refuses_new_uploads_and_loses_none_that_it_took(ward):
    job, snare = ward.snared()
    snare.wait()
    snare.disarm()
    with ward.disk.full(ward.processes()):
        snare.feed()
        refused = ward.send()
        assert (refused.status_code, refused.json()["error"]["code"]) == (503, "unavailable")
        assert monitor(ward, "readyz").json()["storage"] == "unavailable"
        wait_for(lambda: not snare.caught(), "the job to go on")
        time.sleep(2)  # for the worker and the scheduler to meet the full disk too
    ward.settled([ward.upload(), job])
    assert monitor(ward, "readyz").status_code == 200


def test_a_backup_neither_stops_the_work_nor_sees_it(ward):
    leaver = ward.add_subject(code="leaver")
    ward.settled([walk := ward.upload(subject=leaver, enrol=True)])
    ward.accepted.remove(walk)
    before = {row["id"] for row in ward.api.get("recordings/", page_size=200)["results"]}

    with ward.site.spawn("backup", "-", stdout=subprocess.PIPE) as backup:
        start = backup.stdout.read(100)  # it now stalls among the tables, on a full pipe
        assert ward.api.request("DELETE", f"subjects/{leaver}/").status_code == 204
        ward.settled([ward.upload()])
        assert backup.poll() is None
        content = start + backup.stdout.read()
    assert backup.returncode == 0

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        rows = archive.read("tables/recordings.recording.jsonl").splitlines()
        assert {json.loads(row)[0] for row in rows} == before
        assert sum(name.startswith("files/") for name in archive.namelist()) == len(before)
    key = uuid.UUID(walk["files"][0]["id"]).hex
    wait_for(lambda: not list(ward.data.rglob(key)), "the erased file to be deleted")


def test_a_server_killed_outright_leaves_no_orphan_and_resumes(ward):
    running, snare = ward.snared()
    snare.wait()
    snare.disarm()
    processes = ward.processes()
    with faults.paused([ward.service("short")]):
        waiting = ward.upload()
        ward.site.process.kill()
    ward.site.process.wait()
    wait_for(lambda: not any(map(faults.alive, processes)), "the children", recovery_s() / 4)
    snare.close()
    ward.start()
    ward.settled([waiting, running, ward.upload()])


def test_every_accepted_upload_has_one_result_or_one_failure(ward):
    rows = ward.query(
        "SELECT r.id, r.status, r.error, (SELECT count(*) FROM recordings_analysis a"
        " WHERE a.recording_id = r.id), (SELECT count(*) FROM identification_ranking k"
        " WHERE k.recording_id = r.id) FROM recordings_recording r"
    )
    found = {str(uuid.UUID(str(key))): tuple(rest) for key, *rest in rows}
    assert ward.accepted
    for job in ward.accepted:
        status, error, *results = found[job["id"]]
        expected = ("failed", [0, 0]) if error else ("done", [1, len(METHODS)])
        assert (status, results) == expected


def test_logs_carry_ids_and_no_patient_data(ward):
    response = ward.send(b"Quarrington,Wilhelmina\nMRN-40417,x\n", subject=ward.subject)
    job = ward.api.finished(response.json())
    ward.api.get("subjects/", search=PATIENT["name"])
    ward.api.request("GET", "subjects/Quarrington/")
    ward.api.request("GET", "subjects/", headers={"Host": "quarrington.invalid"})
    with socket.create_connection(("127.0.0.1", ward.port)) as raw:
        raw.sendall(b"GET /subjects/?q=Wilhelmina Quarrington HTTP/1.1\r\n\r\n")
        assert b" 400 " in raw.recv(100)

    wait_for(lambda: f"[job {job['id']}]" in ward.log, "the job's line")
    request_id = response.headers["X-Request-ID"]
    assert re.search(rf"\[request {request_id}\] \S+ Queued job {job['id']}", ward.log)
    assert "Invalid request" in ward.log
    secrets = f"quarrington|wilhelmina|MRN-40417|{ward.token}|{MONITOR_TOKEN}"
    assert not re.findall(f".*(?:{secrets}).*", ward.log, re.IGNORECASE)


def test_ctrl_c_stops_everything_even_a_job_that_would_never_end(ward):
    _, snare = ward.snared()
    snare.wait()
    processes, logged = ward.processes(), len(ward.log)
    ward.site.process.send_signal(signal.SIGINT)
    assert ward.site.process.wait(recovery_s() / 4) == 0
    wait_for(lambda: not any(map(faults.alive, processes)), "the children", recovery_s() / 4)
    assert "Traceback" not in ward.log[logged:]
    snare.close()
