"""docker-compose.yml's own commands and health checks, as local processes, with S3 storage."""

import os
import re
import secrets
import subprocess
import time
from contextlib import ExitStack

import boto3
import pytest
import yaml

from tests import kept
from tests.installation import Api, Installation, wait_for
from tests.system import servers
from tests.system.servers import NO_CLOUD, ROOT, Server, free_port, program
from tests.walks import walk_csv

TEXT = (ROOT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(TEXT)["services"]
on_postgresql = pytest.mark.skipif(
    not servers.ON_POSTGRESQL, reason="belongs to the run with DATABASE_URL set"
)


def test_the_file_follows_the_compose_specification():
    schema = ["--builtin-schema", "vendor.compose-spec"]
    subprocess.run([program("check-jsonschema"), *schema, ROOT / "docker-compose.yml"], check=True)


def test_it_has_health_checks_one_open_door_and_no_default_secret():
    assert all(service["healthcheck"]["test"] for service in SERVICES.values())
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["proxy"]
    assert set(re.findall(r"\$\{\w*(?:PASSWORD|SECRET|TOKEN)\w*(..)", TEXT)) == {":?"}
    assert [SERVICES[name]["user"] for name in ("postgres", "redis")] == ["postgres", "redis"]
    dockerfile = (ROOT / "Dockerfile").read_text()
    assert re.search(r"^USER [1-9]", dockerfile, re.MULTILINE)
    allowed = set(re.findall(r"^!(\S+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    lines = re.findall(r"^COPY (?!--from)(.*) \S+$", dockerfile, re.MULTILINE)
    assert set(" ".join(lines).split()) == allowed
    assert all((ROOT / name).exists() for name in allowed)


class Stack:
    """The services, with loopback ports and temporary folders for their hosts and volumes."""

    def __init__(self, folder, stack):
        self.folder, self.stack, self.running = folder, stack, {}
        s3 = stack.enter_context(servers.S3(folder / "s3"))
        self.bucket = boto3.resource(
            "s3", "us-east-1", endpoint_url=s3.url, aws_access_key_id="x", aws_secret_access_key="x"
        ).create_bucket(Bucket="walks")
        names = (
            "GAITWEB_SECRET_KEY",
            "GAITWEB_MONITOR_TOKEN",
            "POSTGRES_PASSWORD",
            "REDIS_PASSWORD",
        )
        self.dotenv = NO_CLOUD | {name: secrets.token_hex(32) for name in names}
        self.dotenv |= {"GAITWEB_S3_BUCKET": "walks", "GAITWEB_S3_ENDPOINT": s3.url}
        self.url = f"https://localhost:{(port := free_port())}"
        self.dotenv |= {"GAITWEB_URL": self.url, "PROXY_HTTPS_PORT": str(port)}
        self.ports = {"8000": free_port(), "2020": free_port()}
        self.machine = {"PROXY_HTTP_PORT": str(free_port()), "GAITWEB_DATA": str(folder / "data")}

        password = self.dotenv["POSTGRES_PASSWORD"]
        database = servers.PostgreSQL(folder / "postgres", self.command("postgres")[1:], password)
        broker = servers.Redis(folder / "redis", self.command("redis")[1:])
        self.ports |= {"5432": database.port, "6379": broker.port}
        self.running |= {"postgres": database, "redis": broker}
        stack.enter_context(database)
        stack.enter_context(broker)

    def local(self, text):
        text = re.sub(r"\b(?:postgres|redis|web|0\.0\.0\.0):(?=\d)", "127.0.0.1:", text)
        text = re.sub(r"\b(8000|2020|5432|6379)\b", lambda port: str(self.ports[port[1]]), text)
        text = text.replace("/etc/caddy", str(self.folder / "proxy"))
        return re.sub(r"\$\{(\w+):([-?])([^}]*)}", self._variable, text)

    def _variable(self, match):
        name, kind, default = match.groups()
        return self.dotenv[name] if kind == "?" else self.dotenv.get(name, default)

    def command(self, name):
        first, *rest = map(self.local, SERVICES[name]["command"])
        return [program(first), *rest]

    def environment(self, name):
        service, home = SERVICES[name], str(self.folder / name)
        return (
            {"PATH": servers.PATH, "HOME": home}
            | self.machine
            | {key: value for key, value in os.environ.items() if key.startswith("OPENBLAS")}
            | (self.dotenv if "env_file" in service else {})
            | {key: self.local(value) for key, value in service["environment"].items()}
        )

    def healthy(self, name):
        kind, first, *rest = map(self.local, SERVICES[name]["healthcheck"]["test"])
        command = ["sh", "-c", first] if kind == "CMD-SHELL" else [program(first), *rest]
        where = {"cwd": self.folder / name, "env": self.environment(name)}
        return not subprocess.run(command, capture_output=True, **where).returncode

    def up(self, *names):
        for name in names:
            self.running[name] = Server(
                self.command(name),
                self.folder / name,
                lambda name=name: time.sleep(0.5) or self.healthy(name),
                env=self.environment(name),
            )
            self.running[name].launch()
            self.stack.callback(self.running[name].stop)
        for name in names:
            self.running[name].wait()

    def gaitweb(self, *arguments, **streams):
        """As `docker compose run web gaitweb ...`."""
        command = [program("gaitweb"), *arguments]
        subprocess.run(command, env=self.environment("web"), cwd=self.folder, check=True, **streams)


@pytest.fixture(scope="module")
def stack():
    """Moved here from SQLite, by the manual's steps."""
    with pytest.MonkeyPatch.context() as patch, ExitStack() as cleanup:
        for name, value in NO_CLOUD.items():
            patch.setenv(name, value)
        stack = Stack(cleanup.enter_context(servers.open_folder()), cleanup)
        with (kept.VERSIONS[-1] / "archive.zip").open("rb") as archive:
            stack.gaitweb("restore", "-", stdin=archive)
        servers.copy_proxy(stack.folder / "proxy", stack.ports["2020"])
        stack.up("web")
        stack.up(*(name for name in SERVICES if name not in stack.running))
        yield stack


@pytest.fixture(scope="module")
def api(stack):
    api = Api(stack.url, kept.TOKEN)
    wait_for(lambda: list((stack.folder / "proxy").rglob("localhost.crt")), "the certificate")
    api.session.verify = str(next((stack.folder / "proxy").rglob("root.crt")))
    return api


@on_postgresql
def test_a_walk_goes_through_https_redis_and_s3(stack, api):
    assert all(map(stack.healthy, SERVICES))
    gallery = api.get("galleries/")["results"][0]["id"]
    content = walk_csv(2, 2)
    result = api.finished(api.upload(content, gallery=gallery, placement="pocket"))
    assert result["status"] == "done"

    file = result["files"][0]["id"]
    download = api.request("GET", f"recordings/{result['id']}/files/{file}/")
    assert download.content == content
    assert "max-age" in download.headers["Strict-Transport-Security"]
    assert not (stack.folder / "data" / "files").exists()

    def stored():
        return any(file.replace("-", "") in each.key for each in stack.bucket.objects.all())

    assert stored()
    api.request("DELETE", f"recordings/{result['id']}/")
    assert not stored()


@on_postgresql
def test_jobs_that_were_waiting_in_the_archive_get_done(api):
    (waiting,) = api.get("recordings/", search="waiting")["results"]
    assert api.finished(waiting)["analysis"]["step_count"] > 10
    assert api.finished(api.get("imports/")["results"][0], "imports")["status"] == "done"


@on_postgresql
def test_monitoring_is_closed_to_the_public(stack, api):
    monitor = {"Authorization": f"Bearer {stack.dotenv['GAITWEB_MONITOR_TOKEN']}"}
    for path in ("readyz", "metrics"):
        assert api.session.get(f"{stack.url}/{path}").status_code == 404
    ready = api.session.get(f"{stack.url}/readyz", headers=monitor).json()
    assert ready == {"database": "ok", "storage": "ok", "broker": "ok"}


@on_postgresql
def test_a_backup_of_postgresql_and_s3_loads_into_sqlite(stack, api, tmp_path):
    with (tmp_path / "backup.zip").open("wb") as archive:
        stack.gaitweb("backup", "-", stdout=archive)
    laptop = Installation(tmp_path, DATABASE_URL=None, CELERY_BROKER_URL=None)
    assert "and 6 files" in laptop.run("restore", "backup.zip").stdout
    assert len(list(tmp_path.glob("data/files/originals/*/*"))) == api.get("recordings/")["count"]


@on_postgresql
def test_health_checks_fail_for_what_has_stopped_and_the_proxy_logs_no_address(stack, api):
    stack.running["web"].stop()
    assert api.request("GET", "subjects/", params={"search": "Wilhelmina"}).status_code == 502
    assert '"status":502' in (log := stack.running["proxy"].log.read_text())
    assert "Wilhelmina" not in log
    for name, server in reversed(stack.running.items()):
        server.stop()
        for heartbeat in server.folder.glob("heartbeat"):
            os.utime(heartbeat, (time.time() - 61,) * 2)
        assert not stack.healthy(name), name
