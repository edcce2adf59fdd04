from datetime import UTC, datetime

import numpy as np
import pytest
import rainflow

from fatigue.trends import daily_damage
from monitoring.models import Recording
from tests.helpers.inspection_samples import load
from tests.monitoring import loggers

DAY = 86400


def miner_sum(stress, category=71):
    """EN 1993-1-9, figure 7.1, on the cycles of the `rainflow` package."""
    knee = category * 0.4 ** (1 / 3)
    ranges, counts = np.array(rainflow.count_cycles(stress)).T
    damaging = ranges >= knee * 0.05 ** (1 / 5)
    return (counts * damaging * (ranges / knee) ** np.where(ranges >= knee, 3, 5)).sum() / 5e6


@pytest.fixture
def days(api, detail, work):
    """Two days, of which the first comes in two files. The second has an event at 00:05:00."""
    loggers.gauge(detail)
    load(detail, 36525)
    first, second = loggers.stress(1200) * 2, loggers.stress(600, seed=1)
    second[299:302] = -150, -231, -150
    for part, start in ((first[:600], 0), (first[600:], 600), (second, DAY)):
        loggers.post(api, detail.bridge, loggers.csv({"G": part}, start, step=1))
    work()
    return first, second


def test_daily_figures_agree_with_an_independent_count(api, detail, days, work, monkeypatch):
    path = f"/api/v1/details/{detail.pk}/trends/"
    (waiting,) = api.get(path).data["damage"]
    assert (waiting["pending"], waiting["measured_per_day"]) == (True, None)
    work()
    shown = api.get(path).data
    (damage,) = shown["damage"]
    assert [day["peak"] for day in shown["peaks"]] == pytest.approx([abs(d).max() for d in days])
    # The cycles are stored in bins.
    expected = [miner_sum(day) for day in days]
    assert [day["damage"] for day in damage["days"]] == pytest.approx(expected, rel=2e-3)
    assert damage["measured_per_day"] == pytest.approx(sum(expected) * DAY / 1800, rel=2e-3)
    # The spectrum has 100 cycles of 100 MPa a day.
    assert damage["assumed_per_day"] == pytest.approx(100 * (100 / 71) ** 3 / 2e6, rel=2e-3)
    sensor = detail.gauges.get().sensor_id
    assert api.get(f"/api/v1/sensors/{sensor}/trends/").data == shown
    assert len(api.get(path, {"first": "2024-03-16"}).data["peaks"]) == 1
    assert api.get(path, {"first": "2024-03-16", "last": "2024-03-15"}).status_code == 400

    # Only a day that has changed is read again.
    read, compute = [], daily_damage._damage
    monkeypatch.setattr(daily_damage, "_damage", lambda *given: read.append(1) or compute(*given))
    second_file = Recording.objects.order_by("start")[1]
    api.post(f"/api/v1/recordings/{second_file.pk}/withdraw/")

    def first_day():
        work(), api.get(path), work()
        return api.get(path).data["damage"][0]["days"][0]["damage"]

    assert (first_day(), read) == (pytest.approx(miner_sum(days[0][:600]), rel=2e-3), [1])
    api.patch(f"/api/v1/details/{detail.pk}/", {"curve": "en1993:50"})
    assert first_day() == pytest.approx(miner_sum(days[0][:600], 50), rel=2e-3)


def test_the_largest_event_opens_its_signal(api, site, detail, days, work):
    path = f"/details/{detail.pk}/trends/"
    site.get(path), work()
    page = site.get(path, {"by": "peak"})
    largest = page.context["events"][0]
    assert (largest["peak"], len(page.context["events"])) == (231, 3)
    assert page.text.count("data-figure") == 2
    start, end = site.get(largest["signal_page"]).context["span"]
    assert start + (end - start) / 2 == datetime(2024, 3, 16, 0, 5, tzinfo=UTC)
    of_day = site.get(f"/sensors/{largest['sensor']}/trends/", {"day": "2024-03-15", "days": "all"})
    assert len(of_day.context["events"]) == 2

    monitoring = f"/bridges/{detail.bridge.pk}/monitoring/"
    for query, count in (
        ({"first_day": "2024-03-16"}, 1),
        ({"last_day": "2024-03-15", "status": "counted"}, 2),
        ({"first_day": "2024-03-15", "status": "failed"}, 0),
    ):
        assert len(site.get(monitoring, query).context["page_obj"]) == count
        assert api.get("/api/v1/recordings/", query).data["count"] == count
