"""Single sign-on and one-time codes in Chromium, under the content security policy."""

from playwright.sync_api import expect

from tests.helpers.browser import press
from tests.helpers.factories import make_line


def test_a_member_signs_in_sets_up_an_app_and_is_later_removed(page, provider, settings, code_for):
    settings.SPANLIFE_TOTP = "required"
    make_line(code="N", name="Northern line")

    def through_the_provider():
        page.context.clear_cookies()
        page.goto("/account/")
        press(page.get_by_role("link", name="Sign in with Example ID"))
        press(page.get_by_role("button", name="Allow"))

    through_the_provider()
    expect(page.get_by_role("img", name="QR code")).not_to_have_js_property("naturalWidth", 0)
    page.fill("[name=code]", code_for(page.locator(".secret").inner_text()))
    press(page.get_by_role("button", name="Turn on"))
    expect(page.get_by_role("heading", name="Recovery codes")).to_be_visible()
    recovery_code = page.locator(".secret").inner_text().split()[0]

    through_the_provider()
    page.fill("[name=code]", recovery_code)
    press(page.get_by_role("button", name="Sign in"))
    expect(page.get_by_text("Engineer · Northern line")).to_be_visible()

    provider.claims["groups"] = []
    through_the_provider()
    expect(page.get_by_role("alert")).to_contain_text("You are in no group")
