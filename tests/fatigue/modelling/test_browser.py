"""How much work a riveted bridge and its sisters take in Chromium."""

import csv
import io
from pathlib import Path

import pytest
from playwright.sync_api import expect

from bridges.models import Bridge, Detail
from core.models import Job
from fatigue.computed.models import StressModel
from tests.helpers.browser import press, visit
from traffic.models import Period, TrafficHistory

SISTERS = 40


@pytest.mark.any_database
def test_ten_details_take_three_forms_and_forty_sisters_one_spreadsheet(page, line, tmp_path):
    history = TrafficHistory.objects.create(line=line)
    train = {"makeup": "en1991:train-5", "unit": "trains_per_day", "amount": 1}
    Period.objects.create(traffic_history=history, **train)
    forms = []

    def count_forms(request):
        if request.method == "POST" and request.is_navigation_request():
            forms.append(request.url)

    page.on("request", count_forms)

    visit(page, f"/bridges/new/?line={line.pk}")
    for name, text in {"code": "R0", "name": "R0", "opened": "1925-01-01"}.items():
        page.fill(f"[name={name}]", text)
    page.fill("[name=longest_span]", "24")
    page.select_option("[name=structure_type]", "truss")
    press(page.get_by_role("button", name="Save"))

    press(page.get_by_role("link", name="Model this bridge").first)
    expect(page.get_by_label("Span (m)")).to_have_value("24")
    page.get_by_label("Steel construction").select_option("riveted")
    page.get_by_label("Panels in the span").fill("8")
    page.get_by_label("Panels in the span").blur()
    expect(page.locator("#preview")).not_to_contain_text("Panels in the span")
    press(page.get_by_role("button", name="Add the details"))
    expect(page.locator(".verdict")).to_contain_text("Assumed values")

    press(page.get_by_role("link", name="Check the assumed values"))
    page.get_by_label("Stringer: Bottom flange at midspan, Section modulus").fill("0.0021")
    page.get_by_label("Confirm all").check()
    press(page.get_by_role("button", name="Save"))
    expect(page.locator(".verdict")).not_to_contain_text("Assumed values")
    assert (Detail.objects.count(), len(forms)) == (10, 3)

    with page.expect_download() as download:
        page.evaluate("location.assign('/export/?format=csv')")
    rows = list(csv.DictReader(io.StringIO(Path(download.value.path()).read_text("utf-8-sig"))))
    with (tmp_path / "sisters.csv").open("w", newline="", encoding="utf-8") as file:
        sheet = csv.DictWriter(file, rows[0])
        sheet.writeheader()
        for number in range(1, SISTERS + 1):
            sheet.writerows(row | {"code": f"R{number}", "name": f"R{number}"} for row in rows)
    visit(page, "/inventory/import/")
    page.set_input_files("[name=file]", tmp_path / "sisters.csv")
    press(page.get_by_role("button", name="Preview"))
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.locator("main")).to_contain_text(f"Stress models: {10 * SISTERS} new")

    # The sisters are alike, so one of them is enough to assess.
    Job.objects.filter(status="queued").exclude(bridge__code="R1").delete()
    visit(page, "/")
    assert StressModel.objects.count() == 10 * (SISTERS + 1)
    original, sister = (Bridge.objects.get(code=code).assessment for code in ("R0", "R1"))
    assert sister.inspection_class == original.inspection_class != "not_assessed"
    assert sister.damage == pytest.approx(original.damage)
    assert sister.damage > 0
