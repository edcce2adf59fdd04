import re

import numpy as np
from playwright.sync_api import expect

from monitoring.upload.intake import add_recording
from tests.helpers.browser import jobs_ended, press, visit
from tests.monitoring.loggers import csv, gauge


def test_the_unibw_file_takes_a_bare_bridge_to_a_class(page, bridge, real_file):
    visit(page, "/upload/")
    press(page.get_by_role("link", name=bridge.name))
    page.set_input_files("[name=files]", real_file("unibw_support_load_01_DMS_CN_100Hz.csv"))
    expect(page.get_by_label("Unit of DMS_CN")).to_have_value("microstrain")
    page.get_by_label("Factor of DMS_CN").fill("50")
    press(page.get_by_role("button", name="Count the file"))
    expect(page.locator(".verdict .badge").first).to_have_text("Inspect yearly")
    # Counts by the `rainflow` package 3.3.0.
    expect(page.locator("main")).to_contain_text(
        re.compile(r"72\s000\s+22\s313\.5.*10\.3 micro", re.S)
    )
    press(page.get_by_role("link", name="See damage over time"))
    expect(page.locator(".chart.drawn").first).to_be_visible()


def test_a_spike_is_zoomed_to_and_excluded(page, detail, tmp_path):
    sensor, rows = gauge(detail), np.arange(7200)
    path = tmp_path / "log.csv"
    path.write_bytes(csv({"G": np.where(rows == 3600, 500, np.sin(rows / 9).round(2))}, step=1))
    add_recording(detail.bridge, path)
    visit(page, f"/sensors/{sensor.pk}/signal/")
    expect(page.locator(".ytick").last).to_have_text("500")
    box = page.locator(".nsewdrag").bounding_box()
    page.mouse.move(box["x"] + 0.45 * box["width"], box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.55 * box["width"], box["y"] + 50, steps=3)
    page.mouse.up()
    expect(page.locator("#exclude")).to_have_attribute(
        "href", re.compile("start=2024-03-15T00%3A5")
    )
    press(page.locator("#exclude"))
    page.get_by_label("Reason").fill("Lightning")
    press(page.get_by_role("button", name="Save"))
    expect(page.locator("#cover h2")).to_contain_text("108 min")
    jobs_ended()
    assert detail.tallies.get().max_range == 2


def test_the_signal_is_fetched_when_its_script_comes_after_the_chart(page, detail, tmp_path):
    sensor, held = gauge(detail), []
    (tmp_path / "log.csv").write_bytes(csv({"G": np.array([0, 70, 10, 40])}))
    add_recording(detail.bridge, tmp_path / "log.csv")
    jobs_ended()
    page.route("**/viewer.js", lambda route: held.append(route))
    page.goto(f"/sensors/{sensor.pk}/signal/", wait_until="commit")
    page.wait_for_selector(".chart.drawn")
    held[0].continue_()
    expect(page.locator(".ytick").last).to_have_text("70")
    expect(page.locator(".xtick").first).to_contain_text("00:00:002024-03-15")
