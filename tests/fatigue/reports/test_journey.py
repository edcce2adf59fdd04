from playwright.sync_api import expect

from tests.fatigue.reports.support import change, load, words
from tests.helpers.browser import press, visit


def test_approving_changing_comparing_and_fetching_again(page, detail):
    def reports_when_current():
        visit(page, f"/bridges/{detail.bridge.pk}/")
        expect(page.locator(".note.job, form.note.warning")).to_have_count(0)
        press(page.get_by_role("link", name="Reports"))

    load(detail)
    reports_when_current()
    press(page.get_by_role("link", name="Approve…").first)
    page.get_by_label("Comment").fill("=1+1 <b> #x")
    press(page.get_by_role("button", name="Approve"))
    expect(page.get_by_text("=1+1 <b> #x")).to_be_visible()

    change(detail, load_factor=1.2)
    reports_when_current()
    press(page.get_by_role("button", name="Compare"))
    expect(page.get_by_text("“Partial factor on load, γFf” went from 1 to 1.2")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="The earlier PDF").click()
    text = words(download.value.path().read_bytes())
    assert "=1+1 <b> #x" in text
    assert "Out of date." in text
