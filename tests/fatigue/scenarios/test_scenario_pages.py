import csv
import io
import re
import zipfile
from datetime import date

import pytest
from django.apps import apps
from django.urls import reverse
from playwright.sync_api import expect

from core.jobs import queueing
from core.models import Job
from fatigue.scenarios import jobs, running
from fatigue.scenarios.models import Comparison, Scenario
from tests.helpers.browser import press, visit
from tests.helpers.factories import make_line, make_user
from tests.helpers.scenario_samples import (
    HEAVIER,
    RATIO,
    START,
    cubic,
    modelled,
    run,
    traffic,
    yearly,
)

URL = "/api/v1/scenarios/"


def everything_else():
    own = ("scenarios", "sessions")
    models = [m for m in apps.get_models() if m._meta.app_label not in own and m is not Job]
    return {model: list(model._base_manager.order_by("pk").values()) for model in models}


def test_a_scenario_alters_nothing_real(line, work):
    traffic(line)
    modelled(yearly(cubic(line), 100))
    work()
    before = everything_else()
    new = {"new_train": "mix:heavy", "new_trains_per_day": 5}
    run(work, line=line, stress_factor=0.8, speed_limit=50, **HEAVIER, **new)
    run(work, line=line, solve_for="tonnage", lasts_until=START + 20)
    assert everything_else() == before
    assert Job.objects.filter(kind="fatigue.assess").count() == 1


def test_the_api_runs_it_and_says_when_it_is_stale(api, line, work):
    detail = yearly(cubic(line), 100)
    made = api.post(
        URL, {"name": "A", "line": line.pk, "start": f"{START}-01-01", **HEAVIER}
    ).json()
    url = f"{URL}{made['id']}/"
    assert (made["job"]["status"], made["result"]) == ("queued", None)
    assert api.get(f"{url}bridges/").status_code == 400
    work()
    [row] = api.get(f"{url}bridges/?effect=suffers").json()["results"]
    assert row["years_lost"] == pytest.approx(50 - 50 / RATIO**2)
    assert row["details"][0]["detail"] == detail.pk
    assert api.get(f"{url}bridges/?effect=gains").json()["results"] == []

    for change in (detail.save, lambda: cubic(line), lambda: api.patch(url, {"axle_load": 26})):
        assert not api.get(url).json()["result"]["stale"]
        change()
        assert api.get(url).json()["result"]["stale"]
        assert api.get(f"{url}bridges/").json()["results"][0]["stale"]
        assert api.post(f"{url}run/").status_code == 202
        work()


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({}, "changes nothing"),
        ({"axle_load": 25}, "axle_load_now"),
        ({"axle_load_now": 22.5, "axle_load": 250}, "axle_load"),
        ({"new_train": "en1991:lm71", "new_trains_per_day": 1}, "load model"),
        ({"new_train": "wim:1", "new_trains_per_day": 1}, "Weighed"),
        ({"new_train": "mix:heavy"}, "new_trains_per_day"),
        ({"stress_factor": 0.8, "member_name": "Nothing"}, "member_name"),
        ({"solve_for": "tonnage", "lasts_until": 1990}, "lasts_until"),
        ({"solve_for": "tonnage", "lasts_until": START + 9, "more_trains": 5}, "more_trains"),
        ({"more_trains": 5, "line": None}, "line"),
    ],
)
def test_bad_input_is_named(api, line, fields, named):
    response = api.post(URL, {"name": "A", "line": line.pk, **fields}, format="json")
    assert response.status_code == 400
    assert named in response.content.decode()
    assert not Scenario.objects.exists()


def test_a_cancelled_run_keeps_the_last_results(line, work, monkeypatch):
    yearly(cubic(line), 100)
    first = run(work, line=line, **HEAVIER)
    job, compare = jobs.start(first.scenario, None), running.compare
    monkeypatch.setattr(running, "compare", lambda *a: (compare(*a), queueing.cancel(job))[0])
    work()
    assert job.status == "cancelled"
    assert Comparison.objects.get().as_of == first.as_of


def test_users_keep_to_their_lines_and_roles(api_for, client, line, work):
    detail, other = yearly(cubic(line), 100), make_line()
    pk = run(work, line=line, **HEAVIER).scenario_id
    outsider = make_user(lines=[other])
    client.force_login(outsider)
    for path in ("", "export/", f"bridges/{detail.bridge.pk}/", "edit/"):
        assert client.get(f"/scenarios/{pk}/{path}").status_code == 404
    for path in ("", "bridges/", "export.csv"):
        assert api_for(outsider).get(f"{URL}{pk}/{path}").status_code == 404
    assert api_for(outsider).post(URL, {"name": "A", "line": line.pk, **HEAVIER}).status_code == 400
    assert api_for(make_user("viewer")).post(f"{URL}{pk}/run/").status_code == 403

    detail.bridge.line = other
    detail.bridge.save()
    assert api_for(make_user(lines=[line])).get(f"{URL}{pk}/bridges/").json()["results"] == []


def test_names_stay_text_in_pages_and_exports(site, api, line, work):
    detail = yearly(cubic(line, name="<b>"), 100)
    detail.bridge.name = "=1+1"
    detail.bridge.save()
    pk = run(work, line=line, name="<b>", **HEAVIER).scenario_id
    for path in ("", f"{pk}/", f"{pk}/bridges/{detail.bridge.pk}/", f"{pk}/edit/"):
        text = site.get(f"/scenarios/{path}").content.decode()
        assert "&lt;b&gt;" in text
        assert "<b>" not in text
    [row] = csv.DictReader(
        io.StringIO(api.get(f"{URL}{pk}/export.csv").content.decode("utf-8-sig"))
    )
    assert (row["name"], float(row["life_ends"])) == ("'=1+1", START + 40.5)
    file = io.BytesIO(site.get(f"/scenarios/{pk}/export/?format=xlsx").content)
    book = zipfile.ZipFile(file)
    assert b"<t>=1+1</t>" in book.read("xl/sharedStrings.xml")
    assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")
    assert site.get(f"/scenarios/{pk}/export/?format=doc").status_code == 400


def test_the_form_finds_a_limit_for_one_bridge(site, line, work):
    bridge = yearly(cubic(line), 100).bridge
    form = {"name": "A", "bridge": bridge.code, "start": date(START, 1, 1), "keep": "tonnage"}
    form |= {"solve_for": "axle_load", "lasts_until": START + 30, **HEAVIER}
    url = site.post("/scenarios/new/", form).url
    work()
    assert "29.0&nbsp;t" in site.get(url).content.decode()  # 22.5 √(50/30) = 29.05


def test_the_form_opens_only_the_changes_that_are_in_use(site, line):
    def opened(url):
        return [str(s.title) for s in site.get(url).context["form"].sections[1:] if not s.folded]

    scenario = Scenario.objects.create(name="A", line=line, stress_factor=0.8)
    assert opened("/scenarios/new/") == []
    assert opened("/scenarios/new/?solve_for=axle_load") == ["Heavier or lighter axles"]
    assert opened(f"/scenarios/{scenario.pk}/edit/") == ["Strengthening"]


def test_raising_the_axle_load_lists_the_bridges_that_suffer(page, line):
    traffic(line)
    weak, ample, blank = modelled(cubic(line)), yearly(cubic(line), 9000), cubic(line)
    visit(page, "/")
    press(page.get_by_role("link", name="What-if"))
    press(page.get_by_role("link", name="New scenario"))
    page.fill("[name=name]", "25 t axles")
    page.select_option("[name=line]", label=line.name)
    page.get_by_text("Heavier or lighter axles").click()
    page.get_by_label("Axle load today (t)").fill("22.5")
    page.get_by_label("New axle load (t)").fill("25")
    press(page.get_by_role("button", name="Save and run"))

    page.wait_for_selector(".chart.drawn")
    for detail, said in ((weak, "× 1.23"), (ample, "but lasts"), (blank, "Cannot be judged")):
        expect(page.locator("tr", has_text=detail.bridge.name)).to_contain_text(said)
    press(page.get_by_role("link", name="1 Suffers"))
    page.wait_for_url("**effect=suffers")
    expect(page.locator("tbody th a")).to_have_text([weak.bridge.name])


def test_only_a_life_that_ends_within_the_forecast_is_red(site, line, work):
    soon, late = (yearly(cubic(line), life).bridge for life in (90, 240))
    comparison = run(work, line=line, more_trains=5)
    for bridge, is_red in ((soon, True), (late, False)):
        page = site.get(reverse("scenario-bridge", args=[comparison.scenario_id, bridge.pk])).text
        assert "Suffers" in page
        assert ("tag error" in page, ' bad">' in page) == (is_red, is_red)
    # Closed form: 5 % more traffic takes 190 (1 − 1/1.05) = 9.05 of the 190 years that are left.
    assert re.search(r'">9\s*</td>', page)
