from datetime import UTC, datetime

from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from bridges.models import Bridge
from fatigue.models import GivenSpectrum
from spanlife.demo import lambari
from tests.helpers.browser import press, visit
from tests.helpers.factories import make_bridge, make_detail


def test_demo_shows_the_study_and_the_scenarios(site, work, monkeypatch):
    # The study is of today's stresses, and by 2033 corrosion has raised them past the screening.
    monkeypatch.setattr(timezone, "now", lambda: datetime(2026, 1, 1, tzinfo=UTC))
    lambari.load()
    work()
    bridge = Bridge.objects.get(code=lambari.CODE)
    detail = bridge.members.get(name="Girder V3").details.get()
    page = site.get(reverse("detail-concrete", args=[detail.pk]))
    assert bridge.synthetic
    assert page.context["study"].band.screened
    assert len(page.context["scenarios"]) == 5
    assert page.context["characteristic"].design_moment == 1707


def test_engineer_describes_a_corroding_girder_and_changes_its_target(page):
    detail = make_detail(make_bridge(carries="road"), curve="en1992:bar")
    GivenSpectrum.objects.create(detail=detail, name="Given", bins=[{"range": 70, "cycles": 3e5}])
    visit(page, reverse("detail-concrete", args=[detail.pk]))
    press(page.get_by_role("link", name="Describe the section"))
    section = {"dead_moment": 900, "height": 1500, "web_width": 400, "concrete_strength": 30}
    for name, value in {**section, "bar_area": 9800, "bar_depth": 1400}.items():
        page.fill(f"[name={name}]", str(value))
    press(page.get_by_role("button", name="Save"))
    expect(page.locator("#checks")).to_contain_text("Needs the live-load moments")

    press(page.get_by_role("link", name="Corrosion"))
    page.select_option("[name=basis]", "measured")
    page.fill("[name=loss]", "10")
    page.fill("[name=measured_on]", "2020-06-01")
    press(page.get_by_role("button", name="Save"))
    expect(page.locator("#scenarios .chart.drawn")).to_contain_text("C1G5")
    expect(page.locator(".job")).to_have_count(0)

    press(page.get_by_role("link", name="Reliability"))
    press(page.get_by_role("link", name="Target and variables"))
    page.fill("[name=target]", "3.1")
    press(page.get_by_role("button", name="Save"))
    expect(page.locator(".sentence")).to_contain_text("target of 3.1")
