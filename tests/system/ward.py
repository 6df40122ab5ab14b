"""A running `gaitweb serve` on private servers, and a ledger of the uploads it has accepted."""

import os
import re
import shutil
import sqlite3
import time
import uuid
from contextlib import ExitStack, closing, contextmanager
from itertools import count

import psycopg
import redis

from tests.installation import Api, Installation, wait_for
from tests.system import faults
from tests.system.servers import ON_POSTGRESQL, PostgreSQL, Redis, free_port, open_folder
from tests.walks import walk_csv

MONITOR_TOKEN = "m" * 32
PATIENT = {"code": "MRN-40417", "name": "Wilhelmina Quarrington"}


def recovery_s():
    """The minute that recovery may take, stretched only as far as the machine is overloaded."""
    return 60 * max(1, os.getloadavg()[0] / os.cpu_count())


class Ward:
    def __init__(self, folder, disk, database, broker):
        self.disk, self.database, self.broker = disk, database, broker
        self.data, self.port = disk.folder / "data", free_port()
        self.site = Installation(
            folder,
            GAITWEB_DATA=str(self.data),
            GAITWEB_LOG_LEVEL="INFO",
            GAITWEB_MONITOR_TOKEN=MONITOR_TOKEN,
            DATABASE_URL=database and database.url,
            CELERY_BROKER_URL=broker and broker.url,
        )
        self.accepted, self.serial, self.earlier_log = [], count(), ""

    def open(self):
        self.token = self.site.token("admin")
        self.start()
        self.gallery = self.api.post("galleries/", name="Quarrington ward")["id"]
        self.subject = self.add_subject(**PATIENT)
        self.settled([self.upload()])  # the workers are up

    def start(self):
        self.earlier_log = self.log
        self.site.start(port=self.port)
        self.api = Api(self.site.url, self.token)

    @property
    def log(self):
        return self.earlier_log + (self.site.log.read_text() if self.site.process else "")

    def processes(self):
        return faults.descendants(self.site.process.pid)

    def service(self, name):
        """The main process of one of the server's services."""
        started = faults.children(self.site.process.pid)
        return next(pid for pid in started if faults.name_of(pid) == f"gaitweb {name}")

    def add_subject(self, **fields):
        fields = {"gallery": self.gallery, "height_m": 1.7, "consent": True} | fields
        return self.api.post("subjects/", **fields)["id"]

    def walk(self):
        """The same walk each time, in a file that differs from all before it."""
        return walk_csv(duration_s=12) + b"\n" * next(self.serial)

    def send(self, content=None, **fields):
        fields = {"gallery": self.gallery, "placement": "pocket", "notes": "Quarrington"} | fields
        files = {"file": ("Quarrington.csv", content or self.walk())}
        response = self.api.request("POST", "recordings/", files=files, data=fields)
        if response.status_code == 202:
            self.accepted.append(response.json())
        return response

    def upload(self, content=None, **fields):
        response = self.send(content, **fields)
        assert response.status_code == 202, response.text
        return response.json()

    def snared(self, content=None, lane="short"):
        """An upload whose job will stop halfway, and the snare that stops it."""
        with faults.paused([self.service(lane)]):
            job = self.upload(content)
            key = uuid.UUID(job["files"][0]["id"]).hex
            return job, faults.Snare(next(self.data.rglob(key)), self.site.process.pid)

    def column(self, job, name):
        return self.query(f"SELECT {name} FROM recordings_recording WHERE id = {_id(job)}")[0][0]

    def query(self, statement):
        if self.database:
            with psycopg.connect(self.database.url) as connection:
                return connection.execute(statement).fetchall()
        with closing(sqlite3.connect(self.data / "gaitweb.sqlite3", timeout=60)) as connection:
            return connection.execute(statement).fetchall()

    def empty_broker(self):
        if self.broker:
            with redis.Redis.from_url(self.broker.url) as client:
                client.flushall()
        else:
            shutil.rmtree(self.data / "queue", ignore_errors=True)

    @contextmanager
    def broker_stopped(self):
        if self.broker:
            self.broker.stop()
            yield
            self.broker.start()
        else:  # a file in its folder's place: nothing can be sent or received
            with faults.paused([self.service("sweep")]):
                self.empty_broker()
                (self.data / "queue").touch()
            yield
            (self.data / "queue").unlink()

    def copy_messages(self):
        """Have the broker deliver each waiting short job twice. Returns how many there were."""
        if self.broker:
            with redis.Redis.from_url(self.broker.url) as client:
                messages = client.lrange("gaitweb:short", 0, -1)
                client.rpush("gaitweb:short", *messages)
        else:
            messages = list(self.data.glob("queue/short/*.msg"))
            for message in messages:
                shutil.copy(message, message.with_suffix(".copy.msg"))
        return len(messages)

    def settled(self, jobs, since=None):
        """Each job is done within a minute of `since`, and has exactly one result."""
        deadline = (since or time.monotonic()) + recovery_s()
        for job in jobs:
            wait_for(
                lambda job=job: self.column(job, "status") in ("done", "failed"),
                f"job {job['id']}\n{self.log[-3000:]}",
                deadline - time.monotonic(),
            )
            result = self.api.get(f"recordings/{job['id']}/")
            assert result["status"] == "done", result["error"]
            assert result["analysis"]["step_count"] > 10
            ends = rf"\[job {job['id']}\] \S+ Recording ended"
            assert len(re.findall(ends, self.log)) <= 1  # a full disk may have eaten the line


def _id(job):
    return f"'{uuid.UUID(job['id']).hex}'"


@contextmanager
def opened():
    with ExitStack() as stack:
        folder = stack.enter_context(open_folder())
        disk = stack.enter_context(faults.Disk(folder / "disk"))
        database = broker = None
        if ON_POSTGRESQL:
            database = stack.enter_context(PostgreSQL(folder / "postgresql"))
            broker = stack.enter_context(Redis(folder / "redis"))
        ward = Ward(folder, disk, database, broker)
        stack.callback(ward.site.stop)
        ward.open()
        yield ward
