import pytest
from playwright.sync_api import expect

from bridges.models import Bridge
from mechanics.timeline import decimal_year
from tests.helpers.browser import press, visit


def test_from_an_empty_database_to_a_classified_bridge_by_forms_alone(page):
    def follow(name):
        press(page.get_by_role("link", name=name).first)

    def save(button="Save", **fields):
        for name, value in fields.items():
            page.locator(f"main [name={name}]").fill(value)
        press(page.get_by_role("button", name=button))

    assert not Bridge.objects.exists()
    visit(page, "/")
    press(page.locator("main a[href$='bridges/new/']").first)
    save(code="B1", name="Mill Lane", opened="1925-01-01")
    follow("Add a member")
    save(name="Main girder")
    page.locator("[name=curve]").select_option("en1993:71")
    save(name="Stiffener at midspan")

    follow("Stress model")
    page.get_by_label("Dynamic factor").select_option("none")
    save(span="5", section_modulus="0.008")
    follow("Give the bridge its traffic")
    page.get_by_label("Mix").select_option("mix:standard")
    save("Use this mix")

    follow("Overview")
    expect(page.locator(".verdict.inspect_yearly")).to_be_visible()
    result = Bridge.objects.get().assessment
    # The reference case standard-mix-damage, in each year since the opening.
    assert result.damage == pytest.approx(0.0259945 * (decimal_year(result.as_of) - 1925), rel=1e-4)

    follow("Stiffener at midspan")
    follow("Stress model")
    expect(page.locator(".chart.drawn")).to_have_count(2)
    page.locator("#passage select").select_option(index=1)
    expect(page.locator("#passage option").nth(1)).to_have_attribute("selected", "")
    expect(page.locator(".chart.drawn")).to_have_count(2)
