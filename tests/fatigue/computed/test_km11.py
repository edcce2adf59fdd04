"""Afonso (2007), table 6.2: damage 1.034 through 1989 and 1.545 through 2006."""

import pytest

from bridges.models import Bridge, Detail
from spanlife import afonso
from spanlife.demo import km11


def check_the_stringer(api, site):
    bridge = Bridge.objects.get(code=km11.CODE)
    stringer = Detail.objects.get(member__bridge=bridge, member__name="Stringer 1")
    report = api.get(f"/api/v1/bridges/{bridge.pk}/report/").json()
    found = next(each for each in report["details"] if each["id"] == stringer.pk)
    damage = {row["year"]: row["damage"] for row in found["history"]}
    assert (damage[1989], damage[2006]) == pytest.approx((1.034, 1.545), rel=1e-2)
    assert min(year for year in damage if damage[year] >= 1) == 1988
    assert "used up its fatigue life in 1988" in site.get(bridge.get_absolute_url()).text


def test_the_demo_passes_1_in_the_late_1980s(api, site, work):
    km11.load()
    work()
    check_the_stringer(api, site)


def test_so_does_the_railways_table_imported_as_it_is(api, site, work, shared_file):
    history = km11.make_history(km11.make_bridge())
    with shared_file("km11_net_tonnes.csv").open("rb") as file:
        table = {"file": file, "makeup": afonso.TRAIN}
        api.post(f"/api/v1/traffic-histories/{history.pk}/import/", table, format="multipart")
    rows = [(each.start.year, each.end.year, each.amount) for each in history.stated()]
    assert rows == list(afonso.NET_TONNES)
    work()
    check_the_stringer(api, site)
