from datetime import timedelta

import numpy as np
import pytest
from django.utils import timezone

from fatigue.alerts import rate_checks
from fatigue.alerts.kinds import MONITORING
from fatigue.alerts.models import Alert, StressLimit, Webhook
from fatigue.planning.models import Subscription
from monitoring.models import Logger, Peak, Recording
from tests.helpers import factories, logger_tables
from tests.monitoring import loggers

DAY = 86400


def open_kinds(api):
    rows = api.get("/api/v1/alerts/", {"state": "open"}).data["results"]
    return sorted(row["kind"] for row in rows if row["kind"] in MONITORING)


def traffic(event=40.0, samples=600):
    """Stresses between 0 and 40 MPa, with one sample of `event`, which is then the range."""
    stress = np.random.default_rng(0).uniform(1, 39, samples)
    stress[10], stress[samples // 2 - 2 : samples // 2 + 3] = (
        0,
        event * np.array([2, 3, 4, 3, 2]) / 4,
    )
    return stress


def upload(api, bridge, event, start=0):
    return loggers.post(api, bridge, loggers.csv({"G": traffic(event)}, start, step=1))


def test_an_event_a_dead_gauge_a_renamed_channel_and_silence_are_each_flagged(
    api, site, engineer, detail, feed, check, later, mailoutbox, receiver
):
    """Forty ten-minute files, of which the last is 11 days old."""
    bridge = detail.bridge
    loggers.gauge(detail, "A")
    dead, _renamed = (loggers.gauge(factories.make_detail(bridge), name) for name in "BC")
    api.post("/api/v1/stress-limits/", {"detail": detail.pk, "max_range": 150})
    Subscription.objects.create(user=engineer, address="owner@example.org", class_change=False)
    Webhook.objects.create(user=engineer, name="Desk", url=receiver.url, kinds=MONITORING)

    def deliver(number, is_dead, name):
        columns = {
            "A": traffic(231 if number == 17 else 40),
            "B": np.full(600, 3.0) if is_dead else traffic(),
            name: traffic(),
        }
        assert feed.send(logger_tables.file(logger_tables.toa5(columns, 600 * number))).data

    for number in range(40):
        deliver(number, number >= 25, "C" if number < 35 else "C_new")
    later(days=11)
    check(), check()

    kinds = ["gauge_dead", "logger_failing", "logger_late", "over_limit"]
    assert open_kinds(api) == kinds
    assert sorted(message["data"]["kind"] for message in receiver.messages) == kinds
    assert Alert.objects.get(kind="gauge_dead").facts["sensor"] == dead.pk
    (mail,) = mailoutbox
    words = ("range of 231 MPa at 2024-03-15 02:55", "stands still", "C_new", "no new data since")
    for text in (
        mail.body,
        site.get(f"/bridges/{bridge.pk}/").text,
        site.get("/alerts/list/").text,
    ):
        assert [word for word in words if word not in text] == []
    assert "Late logger: 1" in site.get("/").text
    elsewhere = factories.make_bridge(line=factories.make_line())
    assert "Late logger" not in site.get(f"/lines/{elsewhere.line_id}/").text

    deliver(40, False, "C")
    api.post(f"/api/v1/alerts/{Alert.objects.get(kind='over_limit').pk}/acknowledge/")
    check(), check()
    assert open_kinds(api) == []
    assert [message["type"] for message in receiver.messages[4:]] == ["alert.resolved"] * 4
    assert [mail.subject for mail in mailoutbox[1:]] == ["Spanlife: 4 alerts are resolved"]


def test_pausing_a_late_logger_is_not_told_as_a_recovery(bridge, engineer, check, mailoutbox):
    Subscription.objects.create(user=engineer, address="owner@example.org")
    Logger.objects.create(bridge=bridge, name="North", last_data=timezone.now() - timedelta(days=1))
    check()
    Logger.objects.update(paused=True)
    check()
    assert (Alert.objects.get().outcome, len(mailoutbox)) == ("lapsed", 1)


def test_an_ordinary_upload_over_a_limit_is_flagged_once_a_day(api, site, detail, work):
    sensor = loggers.gauge(detail)
    site.post(f"/sensors/{sensor.pk}/limit/", {"peak": 100})
    counts = []
    for event, start in ((100, 0), (231, 1000), (150, 2000), (260, 3000), (120, DAY)):
        upload(api, detail.bridge, event, start)
        work()
        counts.append(Alert.objects.filter(resolved=None).count())
        site.post("/alerts/acknowledge/", {"newest": 10**9})
    # The limit itself is not over it, and 150 is less than what was acknowledged for that day.
    assert counts == [0, 1, 0, 1, 1]
    assert [alert.facts["value"] for alert in Alert.objects.all()] == [120, 260, 231]


def test_a_new_limit_flags_only_the_worst_earlier_day(api, detail, work):
    loggers.gauge(detail)
    worst = [upload(api, detail.bridge, e, day * DAY) for day, e in enumerate((160, 231))][1]
    work()
    made = api.post("/api/v1/stress-limits/", {"detail": detail.pk, "max_range": 150}).data
    assert Alert.objects.get().facts["value"] == 231
    api.post(f"/api/v1/recordings/{worst['id']}/withdraw/")
    work()
    assert Alert.objects.get(resolved=None).facts["value"] == 160
    api.patch(f"/api/v1/stress-limits/{made['id']}/", {"max_range": 200})
    assert [alert.outcome for alert in Alert.objects.all()] == ["lapsed"] * 2


def test_a_limit_needs_one_subject_and_a_figure(api, detail):
    sensor = loggers.gauge(detail)
    both = {"detail": detail.pk, "sensor": sensor.pk, "peak": 9}
    for given in ({"peak": 9}, both, {"detail": detail.pk}, {"detail": detail.pk, "peak": 0}):
        assert api.post("/api/v1/stress-limits/", given).status_code == 400, given
    assert not StressLimit.objects.exists()


@pytest.fixture
def rates(detail):
    """Stores Σ n·range³ for each day up to yesterday, and checks the rate."""
    loggers.gauge(detail)
    recording = Recording.objects.create(bridge=detail.bridge, name="Synthetic", size=0)

    def store(cubes, **fields):
        Peak.objects.all().delete()
        for back, value in enumerate(reversed(cubes), 1):
            time = timezone.now() - timedelta(days=back)
            own = {"dead": False, "seconds": DAY, **(fields if back <= 7 else {})}
            Peak.objects.create(
                recording=recording,
                detail=detail,
                day=time.date(),
                time=time,
                cubed_ranges=value,
                **own,
            )
        rate_checks.check()
        return [alert.facts["ratio"] for alert in Alert.objects.filter(resolved=None)]

    return store


def test_the_damage_rate_is_compared_with_the_months_before(rates):
    usual = [10] * 30
    assert rates([*usual, *[19] * 7]) == []
    assert rates([*usual, *[4] * 7], seconds=DAY / 2) == []  # half the time was recorded
    assert rates([*usual, *[0] * 7], dead=True) == []
    assert rates([*usual[:20], *[30] * 7]) == []
    assert rates([*usual, *[30] * 7]) == [pytest.approx(3)]
    assert rates([*usual, *[19] * 7]) == [pytest.approx(1.9)]
    assert rates([*usual, *[0] * 7], dead=True) == [pytest.approx(1.9)]
    assert rates([*usual, *[12] * 7]) == []
    assert rates([*usual, *[4] * 7]) == [pytest.approx(0.4)]
    assert Alert.objects.count() == 2


def test_a_lasting_change_of_rate_stays_open_until_it_is_acknowledged(rates, site):
    rates([*[10] * 30, *[30] * 7])
    assert rates([30] * 37) == [pytest.approx(3)]
    site.post(f"/alerts/{Alert.objects.get().pk}/acknowledge/")
    assert "Open alerts" not in site.get("/").text
    assert rates([30] * 37) == []


def test_late_loggers_are_in_the_metrics(api, bridge):
    for name, days, paused in (("Late", 1, False), ("Paused", 1, True), ("Up", 0, False)):
        last = timezone.now() - timedelta(days=days)
        Logger.objects.create(bridge=bridge, name=name, last_data=last, paused=paused)
    assert "spanlife_loggers_late 1.0" in api.get("/metrics").text


def test_a_range_in_a_histogram_is_held_against_the_limit(api, site, detail, work, check):
    sensor = loggers.gauge(detail, factor=2)
    for subject in ({"detail": detail.pk}, {"sensor": sensor.pk}):
        api.post("/api/v1/stress-limits/", {**subject, "max_range": 70, "peak": 10})
    table = b"Range (MPa),G\n20,1000\n50,50\n80,2\n110,0\n"
    options = '{"content": "histogram", "period": 604800, "start": "2024-03-01T12:00"}'
    loggers.post(api, detail.bridge, table, options=options)
    work(), check()
    alerts = Alert.objects.filter(kind="over_limit")
    # The highest bin that has cycles, and for the detail twice that.
    assert sorted(alert.facts["value"] for alert in alerts) == [80, 160]
    assert {alert.facts["time"] for alert in alerts} == {"2024-03-01T12:00:00+00:00"}
    assert [site.get(alert.path).status_code for alert in alerts] == [200, 200]
