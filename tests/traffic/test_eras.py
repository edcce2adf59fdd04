"""The historic trains, and the mix whose trains follow the year."""

import json
from datetime import date

import pytest
from django.urls import reverse

from tests.traffic.support import in_year, make_history, make_period
from traffic import catalogue
from traffic.flows import for_bridge
from traffic.models import Period

GROSS = {"makeup": "mix:by-era", "unit": "gross_tonnes_per_year", "amount": 5e6}


def trains_in(traffic, year):
    return {flow.train for flow in traffic.flows if in_year(flow.rate, year)}


def test_the_historic_trains_agree_with_froseths_tables(shared_file):
    rows = json.loads(shared_file("historic_trains.json").read_text(encoding="utf-8"))["trains"]
    for row in rows:
        train = catalogue.get(f"uic778:train-{row['number']}")
        assert train.gross == pytest.approx(row["total_t"])
        assert [(v.front, list(v.spacings), v.rear, count) for v, count in train.parts] == [
            (v["front_m"], v["spacings_m"], v["rear_m"], v["count"]) for v in row["vehicles"]
        ]
        assert train in dict(catalogue.mixes()[f"mix:uic-{row['years'][0]}"].shares)


def test_one_modern_tonnage_gives_each_earlier_year_its_own_trains(bridge):
    bridge.opened = date(1900, 1, 1)
    make_period(make_history(bridge.line), 2020, **GROSS)
    traffic = for_bridge(bridge, 2030.0, now=2026.0)
    assert trains_in(traffic, 1925) == {f"uic778:train-{n}" for n in (8, 9, 10)}
    assert trains_in(traffic, 1981) == {f"en1991:train-{n}" for n in range(1, 9)}
    for year in (1900, 1920, 1921, 1980, 1981, 2029):
        assert in_year(traffic.volume, year) == pytest.approx(5e6)
    assert not any("did not exist" in str(text) for text in traffic.warnings)


def test_net_tonnes_are_the_payload_and_only_freight_trains_return_empty(bridge):
    make_period(make_history(bridge.line), **GROSS | {"unit": "net_tonnes_per_year"})
    traffic = for_bridge(bridge, 2030.0, now=2026.0)
    for year in (1975, 2000):
        loaded = [flow for flow in traffic.flows if flow.loaded]
        carried = sum(in_year(f.rate, year) * catalogue.get(f.train).payload for f in loaded)
        assert carried == pytest.approx(5e6)
    assert all("freight" in flow.label for flow in traffic.flows if not flow.loaded)
    assert any("5.5 t an axle" in str(text) for text in traffic.warnings)


def test_the_en_mix_in_1925_is_kept_and_warned_of(bridge):
    bridge.opened = date(1925, 1, 1)
    make_period(make_history(bridge.line), 1925, **GROSS | {"makeup": "mix:standard"})
    traffic = for_bridge(bridge, 2030.0, now=2026.0)
    assert "en1991:train-3" in trains_in(traffic, 1925)
    assert any("1925–1965 runs as the modern trains" in str(text) for text in traffic.warnings)


def test_a_tonnage_alone_takes_the_trains_of_each_era(bridge, site, api):
    form = site.get(reverse("bridge-traffic-add", args=[bridge.pk])).context["form"]
    assert form["makeup"].value() == "mix:by-era"
    answers = {"makeup": "mix:by-era", "million_tonnes": 5, "tracks": 1}
    site.post(reverse("bridge-traffic-standard", args=[bridge.pk]), answers)
    period = {"traffic_history": make_history(bridge.line).pk, **GROSS}
    del period["makeup"]
    api.post("/api/v1/traffic-periods/", period)
    assert list(Period.objects.values(*GROSS)) == [GROSS, GROSS]
    assert "1921–1935" in site.get(reverse("train", args=["mix:by-era"])).text
    assert "each era" in site.get(reverse("bridge-traffic", args=[bridge.pk])).text
