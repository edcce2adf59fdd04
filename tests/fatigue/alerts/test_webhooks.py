import base64
import ssl
import threading
from contextlib import suppress
from datetime import timedelta
from ipaddress import ip_address

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from django.core.exceptions import ValidationError
from django.utils import timezone
from standardwebhooks import Webhook as ReferenceVerifier

from core import notices
from core.errors import InputError
from core.jobs import broker
from core.models import Job
from fatigue.alerts import addresses, deliveries, posting, signatures
from fatigue.alerts.kinds import AlertKind
from fatigue.alerts.models import Alert, Webhook, WebhookDelivery
from fatigue.alerts.raising import raise_alert, resolve_alert
from spanlife import environment
from tests.helpers import factories
from tests.helpers.forms import as_shown


def test_the_signature_of_a_known_message():
    """The reference library of Standard Webhooks gives the same."""
    secret = "whsec_" + base64.b64encode(bytes(range(32))).decode()
    signed = signatures.headers(secret, "msg_1", 1800000000, b'{"type":"bridge.worsened"}')
    assert signed["webhook-signature"] == "v1,o8MaMWwtq1ugvTDPKIzomXi9cPGnEUafneLuL+tD6HE="


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.1", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.1.1", "100.64.0.1"),
        *("0.0.0.0", "224.0.0.1", "255.255.255.255", "::", "::1", "fe80::1", "fc00::1", "fec0::1"),
        *("ff0e::1", "::ffff:10.1.2.3", "::10.1.2.3", "64:ff9b::10.1.2.3", "2002:a01:203::"),
    ],
)
def test_addresses_that_are_not_public_are_refused(address):
    """By IANA's registries of special addresses. The last four hold a private IPv4 address."""
    assert not addresses.is_allowed(address, [])


def test_a_setting_allows_only_its_own_networks(monkeypatch):
    monkeypatch.setenv("NETWORKS", "10.1.0.0/16, fd00::1")
    networks = environment.networks("NETWORKS")
    allowed = ["10.1.2.3", "::ffff:10.1.2.3", "fd00::1", "93.184.216.34", "2606:2800:220:1::1"]
    tried = [*allowed, "10.2.0.1", "fd00::2", "127.0.0.1"]
    assert [each for each in tried if addresses.is_allowed(each, networks)] == allowed
    monkeypatch.setenv("NETWORKS", "intranet")
    with pytest.raises(InputError, match="NETWORKS"):
        environment.networks("NETWORKS")


@pytest.mark.parametrize(
    "url",
    [
        *("ftp://a.example/", "https://", "https://a.example:99999/", "https://a.example/a b"),
        *(
            "https://me:pw@a.example/",
            "http://10.1.2.3/",
            "http://[::1]/",
            "http://[/",
            "https://é/",
        ),
    ],
)
def test_unusable_urls_are_refused(url):
    with pytest.raises(ValidationError):
        addresses.validate_url(url)


@pytest.fixture
def webhook(engineer, receiver):
    return Webhook.objects.create(user=engineer, name="Desk", url=receiver.url)


@pytest.fixture
def send(work):
    def run():
        deliveries.queue()
        work()

    return run


def late(bridge, key=1, text="Late"):
    return raise_alert(bridge.pk, AlertKind.LOGGER_LATE, key, notices.TEXT(text=text))


def test_an_alert_is_sent_signed_once_and_again_when_resolved(api, bridge, receiver, send):
    made = api.post("/api/v1/webhooks/", {"name": "Desk", "url": receiver.url}).data
    path = f"/api/v1/webhooks/{made['id']}/"
    assert api.get(path).data["secret"] is None
    for _ in range(2):
        late(bridge, text="São João")
        send()
    for _ in range(2):
        resolve_alert(bridge.pk, AlertKind.LOGGER_LATE, 1)
        send()
    verifier = ReferenceVerifier(made["secret"])
    raised, resolved = (verifier.verify(body, headers) for _, headers, body in receiver.requests)
    assert (raised["type"], raised["data"]["message"]) == ("alert.raised", "São João")
    assert (resolved["type"], resolved["data"]["outcome"]) == ("alert.resolved", "cleared")
    assert receiver.requests[0][0] == "/hook?key=1"
    log = api.get(f"{path}deliveries/").data["results"]
    assert [(row["status"], len(row["attempts"])) for row in log] == [("delivered", 1)] * 2
    renewed = api.post(f"{path}secret/").data["secret"]
    assert api.post(f"{path}test/").status_code == 202
    send()
    _path, headers, body = receiver.requests[-1]
    assert ReferenceVerifier(renewed).verify(body, headers)["type"] == "webhook.test"


def test_a_failure_is_tried_ten_times_with_one_id(bridge, webhook, receiver, send, later):
    receiver.status = 500
    late(bridge)
    for attempts, wait in enumerate([*deliveries.RETRY_AFTER, timedelta(days=9)], 1):
        send()
        assert len(receiver.requests) == attempts
        if wait > timedelta(minutes=1):
            later(seconds=wait.total_seconds() / 2)
            send()
            assert len(receiver.requests) == attempts
        later(seconds=wait.total_seconds())
    assert len({headers["webhook-id"] for _, headers, _ in receiver.requests}) == 1
    assert (len(receiver.requests), WebhookDelivery.objects.get().status) == (10, "failed")


def test_410_turns_the_webhook_off(bridge, webhook, receiver, send):
    receiver.status = 410
    late(bridge, 1), late(bridge, 2)
    send()
    assert [row.status for row in webhook.deliveries.all()] == ["withheld", "failed"]
    assert (len(receiver.requests), Webhook.objects.get().active) == (1, False)


def test_a_redirect_is_not_followed(bridge, webhook, receiver, send):
    receiver.status = 307
    late(bridge)
    send()
    assert len(receiver.requests) == 1
    assert "redirect" in WebhookDelivery.objects.get().last_attempt["error"]


def test_the_address_is_checked_at_each_sending(bridge, webhook, receiver, send, settings):
    settings.SPANLIFE_WEBHOOK_NETWORKS = []
    late(bridge)
    send()
    assert not receiver.requests
    assert "private" in WebhookDelivery.objects.get().last_attempt["error"]


def self_signed(path, address):
    key, now = ec.generate_private_key(ec.SECP256R1()), timezone.now()
    name, day = x509.Name.from_rfc4514_string(f"CN={path.stem}"), timedelta(days=1)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    names = x509.SubjectAlternativeName([x509.IPAddress(ip_address(address))])
    certificate = builder.add_extension(names, critical=False).sign(key, hashes.SHA256())
    pem, form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    private = key.private_bytes(pem, form, serialization.NoEncryption())
    path.write_bytes(private + certificate.public_bytes(pem))
    return path


def test_https_needs_a_trusted_certificate_of_that_host(receiver, tmp_path, monkeypatch):
    context, accept = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), receiver.get_request
    receiver.get_request = lambda: (context.wrap_socket(accept()[0], server_side=True), None)
    url = receiver.url.replace("http:", "https:")
    own = self_signed(tmp_path / "own.pem", "127.0.0.1")
    other = self_signed(tmp_path / "other.pem", "192.0.2.1")
    for shown, trusted in ((other, other), (own, other)):
        context.load_cert_chain(shown)
        monkeypatch.setenv("SSL_CERT_FILE", str(trusted))
        with pytest.raises(posting.PostingError, match="certificate"):
            posting.post(url, b"{}", {})
    monkeypatch.setenv("SSL_CERT_FILE", str(own))
    assert (posting.post(url, b"{}", {}), len(receiver.requests)) == (204, 1)


def test_an_endless_answer_is_cut_off_outside_the_other_queues(
    bridge, webhook, receiver, send, monkeypatch
):
    def answer_for_ever(handler):
        with suppress(OSError):
            while not threading.Event().wait(0.01):
                handler.wfile.write(b"H")

    receiver.answer = answer_for_ever
    monkeypatch.setattr(posting, "TIMEOUT_SECONDS", 0.2)
    late(bridge, 1), late(bridge, 2)
    send()
    second, first = webhook.deliveries.all()
    assert "in time" in first.last_attempt["error"]
    assert (second.attempts, second.next_attempt > timezone.now()) == ([], True)
    jobs = Job.objects.filter(kind=deliveries.DELIVER)
    assert set(jobs.values_list("queue", "exclusive")) == {(broker.STUDIES, False)}


@pytest.mark.parametrize("loss", ["line", "account"])
def test_only_what_the_owner_may_see_when_it_is_sent(bridge, receiver, send, later, loss):
    owner = factories.make_user(lines=[bridge.line])
    webhook = Webhook.objects.create(user=owner, name="Desk", url=receiver.url)
    receiver.status = 503
    late(bridge), late(factories.make_bridge(line=factories.make_line()))
    send()
    if loss == "line":
        owner.lines.clear()
    else:
        type(owner).objects.filter(pk=owner.pk).update(is_active=False)
    later(minutes=1)
    send()
    assert {message["data"]["bridge"] for message in receiver.messages} == {bridge.pk}
    assert (len(receiver.requests), webhook.deliveries.get().status) == (1, "withheld")


def test_a_webhook_keeps_to_its_kinds_and_lines_and_to_new_alerts(bridge, engineer, receiver, send):
    late(bridge)
    for name, kinds in (("crack", ["crack"]), ("elsewhere", []), ("late", ["logger_late"])):
        Webhook.objects.create(user=engineer, name=name, url=receiver.url, kinds=kinds)
    Webhook.objects.get(name="elsewhere").lines.add(factories.make_line())
    new = late(bridge, 2)
    send()
    assert list(WebhookDelivery.objects.values_list("webhook__name", "alert_ids")) == [
        ("late", [new.pk])
    ]


def test_thousands_of_alerts_are_one_small_message(bridge, webhook, receiver, send):
    message = notices.TEXT(text="é" * 900)
    Alert.objects.bulk_create(
        Alert(bridge=bridge, kind="overdue", key=key, message=message) for key in range(2000)
    )
    late(bridge)
    send()
    many, single = receiver.messages
    assert (many["type"], many["data"]["count"]) == ("alerts.raised", 2000)
    assert many["data"]["alerts"]
    assert len(receiver.requests[0][2]) <= 20_000
    assert single["data"]["kind"] == "logger_late"


def test_the_pages_show_the_secret_once_and_test_it(site, receiver, work, api_for):
    assert "private" in site.post("/webhooks/new/", {"name": "A", "url": "http://10.1.2.3/"}).text
    given = {"name": "Desk", "url": receiver.url, "active": "on", "kinds": ["crack"]}
    made = site.post("/webhooks/new/", given)
    webhook = Webhook.objects.get()
    page = webhook.get_absolute_url()
    assert webhook.secret in made.text
    site.post(f"{page}edit/", as_shown(site.get(f"{page}edit/")) | {"name": "Office"})
    site.post(f"{page}test/")
    work()
    shown = site.get(page).text
    assert all(word in shown for word in ("Office", "Crack", "Delivered"))
    assert webhook.secret not in shown + site.get("/webhooks/").text
    assert api_for(factories.make_user("admin")).get(f"/api/v1{page}").status_code == 404
    assert api_for(factories.make_user("viewer")).post("/api/v1/webhooks/", {}).status_code == 403
    assert "whsec_" in site.post(f"{page}secret/").text
    assert Webhook.objects.get().secret != webhook.secret
    site.post(f"{page}delete/")
    assert not Webhook.objects.exists()
