"""What Spanlife assumes of passwords, folders, addresses, Windows and the file store."""

import shutil
import socket
import threading
import traceback
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import quote

import kombu
import pytest
from botocore.exceptions import ClientError, ReadTimeoutError
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile, TemporaryUploadedFile
from hypothesis import given
from hypothesis import strategies as st
from s3transfer.exceptions import RetriesExceededError

from core.errors import InputError
from core.jobs.worker import recover_lost
from core.models import Job
from core.outages import file_store_is_away
from spanlife import addresses
from spanlife.commands import serve
from tests.helpers import factories
from tests.helpers.services import Bucket
from tests.monitoring import loggers
from tests.spanlife.test_settings import settings_with

PASSWORDS = [
    "se/cret",
    "12/cret",
    "se?cret",
    "se?c=ret",
    "se#cret",
    "se%cret",
    "se%ffet",
    "s@e/%41",
]


@pytest.mark.parametrize(
    "written", [str, lambda text: quote(text, safe="")], ids=["raw", "encoded"]
)
@pytest.mark.parametrize("password", PASSWORDS)
def test_a_password_in_an_address_arrives_whole(monkeypatch, password, written):
    read = settings_with(
        monkeypatch,
        DATABASE_URL=f"postgres://me:{written(password)}@127.0.0.1:5433/db?application_name=a@b",
        EMAIL_URL=f"smtp+tls://me@example.org:{written(password)}@127.0.0.1:587",
        REDIS_URL=f"redis://:{written(password)}@127.0.0.1:6379/0",
    )
    database = read["DATABASES"]["default"]
    assert (database["PASSWORD"], database["PORT"], database["NAME"]) == (password, 5433, "db")
    assert database["OPTIONS"]["application_name"] == "a@b"
    mail = [read[f"EMAIL_{name}"] for name in ("HOST_USER", "HOST_PASSWORD", "HOST", "PORT")]
    assert mail == ["me@example.org", password, "127.0.0.1", 587]
    assert kombu.Connection(read["CELERY_BROKER_URL"]).password == password


@given(st.text(st.characters(min_codepoint=33, max_codepoint=255), min_size=1))
def test_an_encoded_password_keeps_its_meaning(password):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EMAIL_URL", f"smtp://me:{quote(password, safe='')}@127.0.0.1")
        assert addresses.email()["EMAIL_HOST_PASSWORD"] == password


@pytest.mark.parametrize(
    ("name", "scheme"),
    [("DATABASE_URL", "postgres"), ("EMAIL_URL", "smtp"), ("REDIS_URL", "redis")],
)
def test_a_wrong_address_is_named_without_its_password(monkeypatch, name, scheme):
    without_a_host = f"{scheme}://me:hunter2/name"
    with pytest.raises(InputError, match=name) as refusal:
        settings_with(monkeypatch, **{name: without_a_host})
    assert "hunter" not in "".join(traceback.format_exception(refusal.value))


@pytest.mark.parametrize("name", ["a;b", "a?b", "a%20b", "a b#ç"])
def test_the_queue_lies_in_the_data_folder(monkeypatch, tmp_path, name):
    read = settings_with(monkeypatch, SPANLIFE_DATA=str(tmp_path / name), REDIS_URL="")
    with kombu.Connection(read["CELERY_BROKER_URL"]) as broker, broker.SimpleQueue("q") as queue:
        queue.put("wake")
    assert list(tmp_path.rglob("*queue*")) == [tmp_path / name / "queue.sqlite3"]


@pytest.mark.parametrize("host", ["::1", "[::1]"])
def test_the_server_listens_on_an_ipv6_address(host):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("this system has no IPv6 loopback address")
    with serve._listen(host, 0) as listener:
        address, port = listener.getsockname()[:2]
        assert (address, serve._url(host, listener)) == ("::1", f"http://[::1]:{port}/")


@pytest.mark.parametrize(
    ("tiles", "policy"),
    [("", "same-origin"), ("http://127.0.0.1/{z}/{x}/{y}.png", "strict-origin-when-cross-origin")],
)
def test_only_a_site_with_tiles_tells_others_its_origin(monkeypatch, tiles, policy):
    assert settings_with(monkeypatch, SPANLIFE_TILE_URL=tiles)["SECURE_REFERRER_POLICY"] == policy


def test_an_open_file_is_stored_where_it_cannot_be_moved(monkeypatch):
    def as_on_windows(*_paths):
        raise PermissionError("The file is being used by another process.")

    monkeypatch.setattr(shutil, "move", as_on_windows)
    with TemporaryUploadedFile("log.csv", "text/csv", 5, None) as upload:
        upload.write(b"1,2,3")
        name = default_storage.save("log.csv", upload)
    with default_storage.open(name) as stored:
        assert stored.read() == b"1,2,3"


class _Store(BaseHTTPRequestHandler):
    """A bucket in memory, which answers with the server's `fault` while it has one."""

    protocol_version = "HTTP/1.1"

    def do_PUT(self):
        content = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.files[self.path], self.server.last_headers = content, self.headers
        self._answer(200, b"")

    def do_GET(self):
        self._answer(
            200 if self.path in self.server.files else 404, self.server.files.get(self.path)
        )

    do_HEAD = do_GET

    def _answer(self, status, content):
        content = b"" if self.server.fault else content or b""
        self.send_response(self.server.fault or status)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(content)

    def log_message(self, *_arguments):
        pass


@pytest.fixture
def store(monkeypatch, settings):
    with ThreadingHTTPServer(("127.0.0.1", 0), _Store) as server:
        server.files, server.fault = {}, None
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        bucket = Bucket()
        bucket.port = server.server_port
        variables = bucket.environment | {"AWS_MAX_ATTEMPTS": "1"}
        settings.STORAGES = settings_with(monkeypatch, **variables)["STORAGES"]
        yield server
        server.shutdown()


def upload(api, bridge):
    file = SimpleUploadedFile("log.csv", loggers.csv({"G": [0.0, 50.0] * 50}))
    return api.post("/api/v1/recordings/", {"bridge": bridge.pk, "file": file}, format="multipart")


@pytest.mark.parametrize(("fault", "ending"), [(503, "done"), (403, "failed")])
def test_a_job_outlasts_an_outage_of_the_store(store, api, bridge, work, fault, ending):
    api.post("/api/v1/sensors/", {"bridge": bridge.pk, "channel": "G", "unit": "MPa"})
    job = upload(api, bridge).json()["job"]
    store.fault = fault
    for _attempt in range(6):  # twice as many as a job that loses its worker is given
        work(may_fail=True)
        recover_lost(after=timedelta(0))
    store.fault = None
    work()
    assert Job.objects.get(pk=job).status == ending


def test_a_long_outage_is_named(store, api, bridge, work, settings):
    settings.SPANLIFE_LOST_AFTER = 3 * 3600  # so the third attempt comes after six hours
    job = upload(api, bridge).json()["job"]
    store.fault = 503
    for _attempt in range(3):
        work(may_fail=True)
        recover_lost(after=timedelta(0))
    assert "The file store did not answer" in Job.objects.get(pk=job).error
    assert upload(api, factories.make_bridge()).status_code == 503


def test_a_download_that_gives_up_is_an_outage():
    assert file_store_is_away(RetriesExceededError(ReadTimeoutError(endpoint_url="")))
    assert not file_store_is_away(ClientError({"Error": {"Code": "NoSuchBucket"}}, "GetObject"))
    assert not file_store_is_away(ValueError())


@pytest.mark.parametrize(("value", "sent"), [("when_supported", True), ("when_required", False)])
def test_the_checksum_that_some_stores_refuse_can_be_left_out(store, monkeypatch, value, sent):
    monkeypatch.setenv("AWS_REQUEST_CHECKSUM_CALCULATION", value)
    default_storage.save("file", ContentFile(b"content"))
    assert any("checksum" in name.lower() for name in store.last_headers) == sent
