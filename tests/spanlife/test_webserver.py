"""The web server itself, in a thread of this process and on a loopback port."""

import http.client
import json
import socket
import threading
from contextlib import closing, contextmanager

import pytest
from django.core.handlers.wsgi import WSGIHandler
from waitress import wasyncore

from core.models import Token
from spanlife import webserver
from tests.helpers.factories import make_user

pytestmark = pytest.mark.django_db(transaction=True)

FILES = {"Content-Type": "multipart/form-data; boundary=cut"}
IMPORT = "/api/v1/inventory/import/"


@contextmanager
def serving(application):
    """Gives a function that opens a connection to the server."""
    listener = socket.create_server(("127.0.0.1", 0))
    server, port, opened = (
        webserver.create_server(application, listener),
        listener.getsockname()[1],
        [],
    )
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()

    def connect():
        opened.append(http.client.HTTPConnection("127.0.0.1", port, timeout=60))
        return opened[-1]

    try:
        yield connect
    finally:
        for connection in opened:
            connection.close()
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(lambda: wasyncore.close_all(server._map))
        thread.join()


@pytest.fixture
def connect(settings, monkeypatch):
    monkeypatch.setattr(webserver, "_SECONDS_TO_CHECK", None)
    settings.ALLOWED_HOSTS = ["127.0.0.1"]
    with serving(WSGIHandler()) as connect:
        yield connect


def bearer(role):
    return {"Authorization": f"Bearer {Token.issue(make_user(role), 'test')[1]}"}


def test_a_body_is_refused_before_any_of_it_is_sent(connect, site):
    session = {"Cookie": f"sessionid={site.cookies['sessionid'].value}"}
    for address, headers, gib, status, words in (
        (IMPORT, {}, 60, 401, "not_authenticated"),
        (IMPORT, {"Expect": "100-continue"}, 60, 401, "not_authenticated"),
        (IMPORT, {"Authorization": "Bearer wrong"}, 60, 401, "The token is not valid."),
        (IMPORT, bearer("viewer"), 60, 403, "Only engineers"),
        (IMPORT, bearer("engineer") | {"Content-Type": "application/json"}, 1, 400, "2.5 MB"),
        (IMPORT, bearer("engineer"), 65, 413, "smaller than 64 GiB"),
        ("/inventory/import/", {"Cookie": "sessionid=nosuchsession"}, 60, 302, ""),
        ("/inventory/import/", session, 65, 413, "smaller than 64 GiB"),
    ):
        with closing(connect()) as connection:
            sent = FILES | headers | {"Content-Length": str(gib << 30)}
            connection.request("POST", address, headers=sent)
            response = connection.getresponse()
            assert response.status == status
            assert words in response.read().decode()


def test_a_client_that_sends_all_first_gets_the_answer_and_keeps_its_connection(connect):
    connection = connect()
    connection.request("POST", IMPORT, b"x" * 20_000_000, FILES)
    response = connection.getresponse()
    assert (response.status, response.headers["WWW-Authenticate"]) == (401, "Bearer")
    response.read()
    connection.request("GET", "/health/")
    assert connection.getresponse().status == 200


def test_a_body_in_chunks_is_refused_once_it_is_large(connect):
    connection = connect()
    connection.request("POST", IMPORT, headers=FILES | {"Transfer-Encoding": "chunked"})
    connection.send(b"ffffffff\r\n" + b"x" * 2_621_440)
    assert connection.getresponse().status == 401


def test_an_engineers_large_file_is_received(connect, site):
    body = b'--cut\r\nContent-Disposition: form-data; name="extra"; filename="a"\r\n\r\n'
    body += b"x" * 3_000_000 + b"\r\n--cut--\r\n"
    token = "a" * 32
    cookies = f"sessionid={site.cookies['sessionid'].value}; csrftoken={token}"
    for headers in (bearer("engineer"), {"Cookie": cookies, "X-CSRFToken": token}):
        connection = connect()
        connection.request("POST", IMPORT, body, FILES | headers)
        assert list(json.load(connection.getresponse())["error"]["fields"]) == ["extra"]


@pytest.mark.parametrize(("slow", "quick"), [("/a/report.pdf", "/"), ("/waits/", "/health/")])
def test_slow_requests_do_not_take_every_thread(slow, quick):
    finish = threading.Event()

    def application(environ, start_response):
        if environ["PATH_INFO"] == slow:
            finish.wait()
        start_response("200 OK", [("Content-Length", "0")])
        return []

    with serving(application) as connect:
        try:
            for _ in range(10):
                connect().request("GET", slow)
            connection = connect()
            connection.request("GET", quick)
            assert connection.getresponse().status == 200
        finally:
            finish.set()
