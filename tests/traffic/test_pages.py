import numpy as np
import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from playwright.sync_api import expect

from tests.helpers import factories
from tests.helpers.browser import press, visit
from tests.traffic.support import AFONSO, in_year, make_history, make_period, make_train, make_wagon
from traffic import catalogue
from traffic.fields import NumbersField
from traffic.flows import for_bridge
from traffic.models import CustomTrain, CustomVehicle, Period, Stock, TrafficHistory


def url(name, row):
    return reverse(name, args=[row.pk])


def test_the_standard_mix_takes_one_form_even_with_no_line(site):
    bridge = factories.make_bridge()
    assert "Use this mix" in site.get(url("bridge-traffic", bridge)).text
    for _twice in range(2):
        site.post(url("bridge-traffic-standard", bridge), {"makeup": "mix:standard", "tracks": 2})
    assert in_year(for_bridge(bridge, 2000.0).passages, 1970) == pytest.approx(2 * 67 * 365)


def test_a_road_mix_needs_its_number_of_lorries(site):
    bridge, mix = factories.make_bridge(carries="road"), {"makeup": "mix:flm4-long", "tracks": 1}
    address = url("bridge-traffic-standard", bridge)
    assert list(site.post(address, mix).context["form"].errors) == ["lorries"]
    page = site.post(address, {**mix, "lorries": 500_000}, follow=True).text
    assert "500\u202f000 trains or lorries a year" in page
    assert in_year(for_bridge(bridge, 2000.0).flows[2].rate, 1990) == 250_000  # FLM4: 50 %


@pytest.mark.parametrize(
    ("carries", "own", "other"),
    [("rail", "mix:heavy", "mix:flm4-long"), ("road", "mix:flm4-long", "mix:heavy")],
)
def test_only_what_the_bridges_carry_is_offered(site, line, carries, own, other):
    assert other in site.get(url("line-traffic-add", line)).text
    bridge = factories.make_bridge(line=line, carries=carries)
    for kind, owner in (("line", line), ("bridge", bridge)):
        for verb in ("add", "import", "standard"):
            page = site.get(url(f"{kind}-traffic-{verb}", owner)).text
            assert f'<option value="{own}"' in page
            assert f'<option value="{other}"' not in page
    period = make_period(make_history(bridge), makeup=other)
    assert f'<option value="{other}" selected' in site.get(url("traffic-period-edit", period)).text


def test_a_typed_period_makes_the_history_and_an_overlap_shows_on_its_field(site, line):
    address = url("line-traffic-add", line)
    period = {"start": "1980", "end": "1989", "amount": 1e6, **AFONSO}
    assert list(site.post(address, {**period, "amount": -1}).context["form"].errors) == ["amount"]
    assert not TrafficHistory.objects.exists()
    assert site.post(address, period).url == url("line-traffic", line)
    errors = site.post(address, {**period, "start": "1985"}).context["form"].errors
    assert "overlaps the period “1980 to 1989”" in errors["start"][0]
    assert 'value="1989"' in site.get(url("traffic-period-edit", Period.objects.get())).text


def test_the_import_keeps_the_file_while_it_asks_net_or_gross(site, line):
    address = url("line-traffic-import", line)
    file = SimpleUploadedFile("tonnes.csv", b"Year,Tonnes\n1990,1000000\n")
    form = site.post(address, {"file": file, "makeup": "afonso:standard"}).context["form"]
    assert "net (goods alone) or gross" in form.errors["unit"][0]
    page = site.post(address, {"kept_file": form["kept_file"].value(), **AFONSO}, follow=True)
    assert "Imported 1 period." in page.text


def test_the_chart_tells_stated_filled_unknown_and_forecast_years_apart(site, bridge):
    history = make_history(bridge.line, fill_to_opening=False)
    make_period(history, 1972, 1973)
    make_period(history, 1976)
    chart = site.get(url("bridge-traffic", bridge)).context["tonnage_chart"]
    stated, filled, unknown, forecast = (trace["x"] for trace in chart["data"])
    assert (stated[:3], filled, unknown) == ([1972, 1973, 1976], [1974, 1975], [1970, 1971])
    assert forecast[0] == stated[-1] + 1


def test_a_bridge_copies_its_lines_history_and_goes_back_to_it(site, bridge):
    make_period(make_history(bridge.line, tracks=2))
    site.post(url("bridge-traffic-copy", bridge))
    own = TrafficHistory.of(bridge)
    assert (own.tracks, len(own.stated()), Period.objects.count()) == (2, 1, 2)
    assert bridge.name in site.get(url("line-traffic", bridge.line)).text
    assert "Use the line’s history again" in site.get(url("bridge-traffic", bridge)).text
    assert "traffic of the line" in site.post(url("traffic-delete", own), follow=True).text


def test_settings_and_export(site, line):
    settings = {"tracks": 2, "meeting_percent": 5, "gap_rule": "mean", "growth_law": "linear"}
    site.post(url("line-traffic-settings", line), settings)
    history = make_period(TrafficHistory.of(line), track=2).traffic_history
    table = site.get(reverse("traffic-export", args=[history.pk, "csv"]))
    assert b"en1991:train-5" in table.getvalue()


@pytest.mark.parametrize("verb", ["add", "import", "settings", "standard", "copy"])
def test_forms_keep_to_role_and_line(client, bridge, verb):
    for user, status in (
        (factories.make_user("viewer"), 403),
        (factories.make_user(lines=[]), 404),
    ):
        client.force_login(user)
        assert client.post(url(f"bridge-traffic-{verb}", bridge)).status_code == status


def test_the_catalogue_is_listed_searched_and_drawn(site):
    make_train(make_wagon(name="<b>Hopper</b>"))
    listed = site.get(reverse("train-list")).text
    assert "&lt;b&gt;Hopper" in listed
    assert "Cooper" not in site.get(reverse("train-list"), {"q": "flm4"}).text
    for key in ("en1991:train-6", "en1991:flm1", "arema:cooper-e80", "afonso:hfd", "mix:heavy"):
        assert reverse("train", args=[key]) in listed
        assert key in site.get(reverse("train", args=[key])).text
    drawn = site.get(reverse("train", args=["afonso:standard"]))
    assert drawn.context["profile"].axles.count("M") == 198
    assert "are assumed" in drawn.text


@pytest.mark.parametrize("key", ["en1991:train-3", "en1991:train-4", "afonso:standard"])
def test_a_copy_of_a_catalogue_train_has_its_axles(site, key):
    form = site.get(reverse("train-create"), {"like": key}).context["form"]
    site.post(
        reverse("train-create"), {f.name: f.value() for f in form if f.value()} | {"name": "Copy"}
    )
    copy = Stock().train(CustomTrain.objects.get().key)
    np.testing.assert_allclose(copy.axles.positions, catalogue.get(key).axles.positions)
    np.testing.assert_allclose(copy.axles.loads, catalogue.get(key).axles.loads)


def test_the_delete_page_says_at_once_what_is_in_use(site, line):
    wagon = make_wagon()
    train = make_train(wagon)
    period = make_period(make_history(line), makeup=train.key)
    assert "depend on it: Ore train." in site.get(url("vehicle-delete", wagon)).text
    assert "depend on it: traffic periods." in site.get(url("train-delete", train)).text
    period.delete()
    assert site.post(url("train-delete", train)).status_code == 302


def test_a_preview_saves_nothing(site):
    lorry = {"name": "Tipper", "role": "lorry", "loads": "70 2x110", "spacings": "4 1.3"}
    assert "Axles: 3" in site.post(reverse("vehicle-create"), lorry, HTTP_HX_REQUEST="true").text
    assert not CustomVehicle.objects.exists()
    site.post(reverse("vehicle-create"), lorry)
    assert CustomVehicle.objects.get().loads == [70, 110, 110]


@pytest.mark.parametrize(
    "change",
    [{"loads": "70 -110"}, {"loads": ""}, {"spacings": "4,5"}, {"empty_loads": "x"}, {"front": ""}],
)
def test_a_bad_vehicle_shows_its_error_on_the_field(site, change):
    wagon = {
        "name": "W",
        "role": "wagon",
        "loads": "70 110",
        "spacings": "4",
        "front": 1,
        "rear": 1,
    }
    form = site.post(reverse("vehicle-create"), wagon | change).context["form"]
    assert {name: len(errors) for name, errors in form.errors.items()} == dict.fromkeys(change, 1)


def test_lists_of_numbers():
    field = NumbersField()
    assert field.clean("1.8, 2 × 12.5; .5") == [1.8, 12.5, 12.5, 0.5]
    assert field.prepare_value([90.0, 1.575, 1.575, 1.575, 2.0, 2.0]) == "90 3x1.575 2 2"
    for text in ("200,100", "nan", "0x5"):
        with pytest.raises(ValidationError):
            field.clean(text)


def test_build_a_train_and_run_a_tonnage_with_it(page, line):
    visit(page, reverse("vehicle-create"))
    typed = {"name": "Hopper", "loads": "4x200", "spacings": "2 8 2", "empty_loads": "4x50"}
    for name, text in {**typed, "front": "1", "rear": "1"}.items():
        page.fill(f"#id_{name}", text)
    expect(page.locator("#drawing circle")).to_have_count(4)
    press(page.get_by_role("button", name="Save"))
    press(page.get_by_role("link", name="Build a train from this"))
    page.fill("#id_name", "Ore")
    page.fill("#id_speed", "60")
    page.get_by_role("button", name="More rows").click()
    expect(page.locator(".part")).to_have_count(7)
    page.fill("#id_count_0", "10")
    expect(page.locator("#drawing")).to_contain_text("payload 600 t")
    press(page.get_by_role("button", name="Save"))

    visit(page, url("line-traffic", line))
    press(page.get_by_role("link", name="Import a spreadsheet"))
    page.fill("#id_text", "Year\tNet tonnes\n1980-1989\t600000\n1995-\t1200000")
    page.select_option("#id_makeup", label="Ore")
    press(page.get_by_role("button", name="Import"))
    expect(page.locator(".note.warning")).to_contain_text("1990–1994 is estimated")
    expect(page.locator(".chart.drawn .legend")).to_contain_text("Estimated")
    expect(page.get_by_role("row", name="1995 onwards")).to_contain_text("2\u202f000")
