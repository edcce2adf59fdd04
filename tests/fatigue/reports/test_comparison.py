from datetime import date, timedelta

import pytest

from bridges.models import CustomCurve, Repair
from fatigue import jobs
from fatigue.computed.models import StressModel
from fatigue.methods.models import MethodSettings
from monitoring.upload.intake import add_recording
from tests.fatigue.reports.support import change, load, newest
from tests.helpers.factories import make_bridge, make_detail
from tests.monitoring import loggers
from tests.traffic.support import make_history, make_period, make_train, make_wagon

pytestmark = pytest.mark.usefixtures("clock", "_without_beta")


@pytest.fixture
def after(api, bridge, work):
    """The comparison across an edit, with its changed inputs as tuples."""

    def compare(edit):
        work()
        before = newest(bridge)
        edit()
        work()
        found = api.get(f"/api/v1/assessments/{before}/compare/").json()
        found["changes"] = [
            (each["subject"], each["field"] or each["action"], each["old"], each["new"])
            for part in found["parts"]
            for each in part["inputs"]
        ]
        return found

    return compare


def test_a_factor_and_what_it_did(detail, after):
    load(detail)
    found = after(lambda: change(detail, load_factor=2))
    assert found["changes"] == [("Detail", "Partial factor on load, γFf", "1", "2")]
    assert "“Partial factor on load, γFf” went from 1 to 2" in found["summary"]
    assert "Damage went from 0.250 to 2.00" in found["summary"]  # 2³ times
    assert "The changes make it 8.00 times that." in found["parts"][1]["notes"][0]


def test_time_alone(detail, after, clock):
    def wait():
        clock.now += timedelta(days=3653)
        jobs.periodic()

    load(detail)
    found = after(wait)
    assert found["changes"] == []
    assert found["summary"].startswith("No input changed")
    assert "Damage went from 0.250 to 0.300" in found["summary"]
    assert found["parts"][1]["notes"] == []


def test_traffic_and_models(line, detail, after):
    history, wagon = make_history(line, growth=1), make_wagon()
    make_period(history, 1970, 1989)
    period = make_period(history, 1990, makeup=make_train(wagon).key)
    model = StressModel.objects.create(detail=detail, span=10, section_modulus=0.02)

    def edit():
        change(period, amount=25, start=date(1991, 1, 1))
        change(history, growth=1.1)
        change(wagon, loads=[250] * 4)
        change(model, section_modulus=0.03)

    changes = after(edit)["changes"]
    train = next(each for each in changes if each[1].startswith("Vehicles"))
    assert "200, 200, 200, 200" in train[2]
    assert "250, 250, 250, 250" in train[3]
    assert {each for each in changes if each[0] != "Train “Ore train”"} == {
        ("Traffic history", "Growth (% a year)", "1", "1.1"),
        ("Traffic from 1991-01-01", "From", "1990-01-01", "1991-01-01"),
        ("Traffic from 1991-01-01", "Amount", "10", "25"),
        ("Stress model", "Section modulus W (m³)", "0.02", "0.03"),
    }


def test_gauges_and_recordings(detail, after, tmp_path):
    sensor = loggers.gauge(detail)

    def upload(number):
        path = tmp_path / f"{number}.csv"
        path.write_bytes(loggers.csv({"G": loggers.stress(200, number)}, start=86400 * number))
        add_recording(detail.bridge, path)

    upload(0)
    assert ("Gauge “G”", "Noise gate (MPa)", "–", "2") in after(lambda: change(sensor, gate=2))[
        "changes"
    ]
    changes = after(lambda: upload(1))["changes"]
    assert ("Recordings", "Recordings counted", "1", "2") in changes
    assert ("Recording “1.csv”", "added") in [each[:2] for each in changes]


def test_methods_and_curves(detail, after):
    curve = CustomCurve.objects.create(name="Tests", slug="t", reference_range=80, slope=3)
    change(detail, curve=curve.key)
    load(detail)
    found = after(lambda: change(curve, reference_range=90))
    assert found["changes"] == [("S-N curve", "Reference range (MPa)", "80", "90")]
    change(detail, curve="en1993:71")
    found = after(
        lambda: MethodSettings.objects.create(
            detail=detail, method="arema", arema_category="arema:D"
        )
    )
    assert [each[1] for each in found["changes"] if each[0] == "Method"] == [
        "Governing method",
        "AREMA category",
    ]


def test_a_change_that_leaves_no_result_is_still_named(detail, after):
    load(detail)
    found = after(lambda: MethodSettings.objects.create(detail=detail, method="hot_spot"))
    assert [each[1] for each in found["changes"]] == ["Governing method"]
    assert "Damage was 0.250, and is no longer known." in found["summary"]


def test_things_added_and_removed(bridge, detail, after):
    spectrum, gone = load(detail), make_detail(bridge)

    def edit():
        change(spectrum, bins=[{"range": size, "cycles": 10, "mean": 0} for size in range(1, 99)])
        Repair.objects.create(member=detail.member, kind="replacement", date=date(2010, 1, 1))
        gone.delete()

    table, repair, removed = after(edit)["changes"]
    assert "cycles 10000" in table[2]
    assert table[3].startswith("a table of 98 rows")
    assert repair[:2] == ("Repair of 2010-01-01", "added")
    assert removed[:2] == ("Detail", "removed")


def test_only_two_of_one_bridge_compare(api, site, bridge, work):
    other = make_bridge()
    work()
    one, foreign = newest(bridge), newest(other)
    for query in ("", f"to={foreign}", "to=x"):
        assert api.get(f"/api/v1/assessments/{one}/compare/?{query}").status_code == 400
    page = site.get(f"/bridges/{bridge.pk}/reports/compare/?from={one}&to={foreign}", follow=True)
    assert b"Choose two different assessments" in page.content
