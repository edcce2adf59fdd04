from playwright.sync_api import expect

from bridges.inspections.models import Photograph
from fatigue.planning.rules import add_months
from tests.helpers import factories
from tests.helpers.browser import press, visit
from tests.helpers.inspection_samples import SAFE, ago, inspect, load, picture


def test_a_crack_changes_the_class_and_the_date_and_a_new_member_restores_them(page):
    detail = factories.make_detail(name="=1+1 <b> #x")
    load(detail, SAFE)
    inspect(detail.bridge, ago(100))
    routine = str(add_months(ago(100), 72))
    badge, due = page.locator(".verdict .badge"), page.locator(".next-inspection strong")
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, f"/bridges/{detail.bridge.pk}/inspections/")
    expect(badge).to_have_text("Routine")
    expect(due).to_contain_text(routine)

    press(page.get_by_role("link", name="Record an inspection"))
    page.get_by_label("Date").fill(str(ago(7)))
    page.get_by_label("Only the details in the findings").check()
    photo = {"name": "weld.jpg", "mimeType": "image/jpeg", "buffer": picture().read()}
    page.get_by_label("Photographs").set_input_files(photo)
    for _ in range(2):
        page.get_by_role("button", name="Add a finding").click()
    page.get_by_role("button", name="Remove").first.click()
    page.get_by_label("Detail", exact=True).select_option(str(detail.pk))
    page.get_by_label("Finding", exact=True).select_option("crack")
    page.get_by_label("Crack length").fill("12")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    press(page.get_by_role("button", name="Save"))
    expect(badge).to_have_text("Inspect yearly")
    expect(due).not_to_contain_text(routine)
    expect(page.locator("#cracks")).to_contain_text("=1+1 <b> #x")
    assert Photograph.objects.count() == 1

    press(page.get_by_role("link", name="Record its repair"))
    page.get_by_label("Kind").select_option("replacement")
    page.get_by_label("Date").fill(str(ago(1)))
    press(page.get_by_role("button", name="Save"))
    expect(badge).to_have_text("Routine")
    expect(due).to_contain_text(routine)
