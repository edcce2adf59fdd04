"""A manager's way from the network to finished work, in Chromium."""

from django.db import transaction
from playwright.sync_api import expect

from bridges.models import Bridge
from spanlife.demo import network
from tests.helpers.browser import press, visit


def test_a_manager_funds_a_programme_and_sees_its_first_action_close(page):
    with transaction.atomic():  # One line of the demo is enough, and needs no recordings.
        network.load()
        Bridge.objects.exclude(line__code="SERRA").delete()
    visit(page, "/")
    menu = page.get_by_role("navigation", name="Main")
    expect(menu.get_by_role("link")).to_have_count(8)  # as in release 1.0.0
    press(menu.get_by_role("link", name="Actions"))
    press(page.get_by_role("link", name="Programmes"))
    press(page.get_by_role("link", name="New programme"))
    page.get_by_label("Name").fill("Five years")
    page.get_by_label("Number of years").fill("5")
    page.get_by_label("Yearly budget").fill("150000")
    press(page.get_by_role("button", name="Save"))
    expect(page.locator(".cautions")).to_contain_text("are examples")
    expect(page.locator(".js-plotly-plot")).to_be_visible()

    press(page.get_by_role("button", name="Adopt", exact=True))
    programme, first = page.url, page.locator(".work tbody tr").first
    expect(first).to_contain_text("The inspection plan asks for it")
    press(first.get_by_role("link", name="To do"))
    page.get_by_label("Assignee").select_option(index=1)
    assignee = page.get_by_label("Assignee").locator("option:checked").inner_text()
    press(page.get_by_role("button", name="Save"))

    visit(page, programme)
    expect(first).to_contain_text(assignee)
    press(first.get_by_role("link", name="To do"))
    press(page.get_by_role("link", name="Record the inspection"))
    page.get_by_label("The whole bridge").check()
    press(page.get_by_role("button", name="Save"))
    visit(page, programme)
    press(first.get_by_role("link", name="Done"))
    expect(page.locator("#comments")).to_contain_text("is recorded")
