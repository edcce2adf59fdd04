"""Take the manual's screenshots from the demo, in English and in Portuguese.

Run it as `python run.py test docs/scripts/screenshots.py`. It uses the tests' database and browser.
"""

from datetime import date
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from PIL import Image
from playwright.sync_api import Page, expect
from pytest_django.live_server_helper import LiveServer

from bridges.models import Bridge, Detail, Line
from bridges.structures.models import StructuralModel
from core.models import Job
from fatigue.alerts.models import StressLimit
from fatigue.programmes import jobs as programme_jobs
from fatigue.programmes.models import Programme
from fatigue.scenarios.models import Scenario
from spanlife import demo
from spanlife.demo import km11, lambari
from tests.helpers.services import wait_until

pytest_plugins = ["tests.conftest"]

IMAGES = Path(__file__).resolve().parents[1] / "images"
FOLDERS = {"en-gb": IMAGES, "pt-br": IMAGES / "pt"}
WIDTH = 1100


class Shot(NamedTuple):
    """A picture shows `height` pixels of the page at `address`, from the top of its content."""

    address: str
    height: int = 480


def shots() -> dict[str, Shot]:
    """List the pictures by the names of their files."""
    bridge = {row.code: f"/bridges/{row.pk}/" for row in Bridge.objects.all()}
    line = f"/lines/{Bridge.objects.get(code='SERRA-3').line_id}/"
    detail = Detail.objects.get(member__bridge__code="ORE-1", member__name="Main girder")
    truss = StructuralModel.objects.filter(bridge__code="JABOATAO").earliest("pk")
    return {
        "network": Shot("/", 640),
        "bridge": Shot(bridge["SERRA-3"], 610),
        "plan": Shot("/actions/", 640),
        "forecast": Shot("/forecast/", 630),
        "scenario": Shot(Scenario.objects.earliest("pk").get_absolute_url(), 560),
        "import": Shot("/inventory/import/", 660),
        "model-bridge": Shot(f"{bridge[km11.CODE]}model/", 640),
        "detail-form": Shot(f"/details/{detail.pk}/edit/", 540),
        "traffic": Shot(f"{line}traffic/", 760),
        "stress-model": Shot(f"/details/{detail.pk}/model/", 620),
        "monitoring": Shot(f"{bridge['ORE-2']}monitoring/", 580),
        "loggers": Shot("/loggers/"),
        "trends": Shot(StressLimit.objects.get().get_absolute_url(), 640),
        "truss": Shot(f"{truss.get_absolute_url()}screening/", 590),
        "weighing": Shot(f"{bridge[lambari.CODE]}weighing/", 780),
        "vibration": Shot(f"{bridge['JABOATAO']}vibration/", 600),
        "detail": Shot(f"/details/{detail.pk}/", 810),
        "inspections": Shot(f"{bridge[km11.CODE]}inspections/", 600),
        "reports": Shot(f"{bridge['SERRA-3']}reports/", 540),
        "line-reports": Shot(f"{line}reports/", 560),
        "tokens": Shot("/account/", 560),
    }


def take(page: Page, shot: Shot, path: Path) -> None:
    """Save one picture, reduced to a palette so that its file is small."""
    answer = page.goto(shot.address, wait_until="networkidle")
    assert answer.ok, f"{shot.address} answered {answer.status}"
    expect(page.locator(".chart:not(.drawn):visible")).to_have_count(0)
    content = page.locator("main").bounding_box()
    last = page.locator("main > :visible").last.bounding_box()
    height = min(shot.height, last["y"] + last["height"] + 16 - content["y"])
    picture = Image.open(BytesIO(page.screenshot(clip={**content, "height": height})))
    palette = picture.convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
    palette.save(path, optimize=True)


def take_all(page: Page, site: str, named: dict[str, Shot]) -> None:
    for language, folder in FOLDERS.items():
        cookie = {"name": settings.LANGUAGE_COOKIE_NAME, "value": language, "url": site}
        page.context.add_cookies([cookie])
        for name, shot in named.items():
            take(page, shot, folder / f"{name}.png")


def wait_for_jobs() -> None:
    unfinished = Job.objects.filter(status__in=Job.UNFINISHED)
    wait_until(lambda: not unfinished.exists(), seconds=900, what="the demo's jobs")


def add_inventory() -> Line:
    """Add a synthetic road whose bridges have only their inventory fields."""
    road = Line.objects.create(code="ROAD", name="Harbour road")
    common = {"carries": "road", "material": "steel", "country": "US", "design_load": "hs20"}
    rows = (
        ("Mill Road truss", "truss", 1958, 48, 900),
        ("Harbour viaduct", "girder", 1966, 24, 2600),
        ("Station Street bridge", "girder", 1971, 31, 320),
        ("North bypass", "girder", 1998, 36, 1500),
    )
    for number, (name, structure_type, year, span, lorries) in enumerate(rows, 1):
        Bridge.objects.create(
            line=road,
            code=f"ROAD-{number}",
            name=name,
            structure_type=structure_type,
            opened=date(year, 1, 1),
            longest_span=span,
            passages_per_day=lorries,
            synthetic=True,
            **common,
        )
    return road


def test_take_screenshots(page: Page, live_server: LiveServer) -> None:
    demo.load()
    wait_for_jobs()
    page.request.get(shots()["trends"].address)  # this queues the sums of its days
    wait_for_jobs()
    page.set_viewport_size({"width": WIDTH, "height": 1000})
    take_all(page, live_server.url, shots())
    programme = Programme.objects.create(name="Five years", years=5, yearly_budget=150_000)
    programme_jobs.start(programme, None)
    wait_for_jobs()
    take_all(page, live_server.url, {"programme": Shot(programme.get_absolute_url(), 760)})
    # Deleting a bridge's worst detail fills both the bin and the list of milder classes.
    worst = Detail.objects.get(member__bridge__code="SERRA-2", member__name="Main girder")
    page.goto(f"/details/{worst.pk}/delete/")
    page.locator("main button.danger").click()
    expect(page.get_by_role("status").first).to_be_visible()
    wait_for_jobs()
    take_all(page, live_server.url, {"bin": Shot("/bin/"), "reviews": Shot("/plan/reviews/")})
    road = add_inventory()
    wait_for_jobs()
    take_all(page, live_server.url, {"screening": Shot(road.get_absolute_url(), 720)})
