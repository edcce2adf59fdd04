"""The curves of EN 1993-1-9:2025 can be chosen in the pages, the API and the command line."""

import json

import pytest
from django.urls import reverse

from spanlife.cli import main

KEY = "en1993-2025:50"


def test_the_pages_offer_the_2025_edition(site, detail):
    assert KEY in site.get(reverse("curve", args=[KEY])).text
    assert f'value="{KEY}"' in site.get(reverse("detail-edit", args=[detail.pk])).text
    assert f'value="{KEY}"' in site.get(reverse("method-settings", args=[detail.pk])).text


def test_the_api_takes_the_2025_edition(api, detail):
    assert api.patch(f"/api/v1/details/{detail.pk}/", {"curve": KEY}).json()["curve"] == KEY
    chosen = {"eurocode_category": KEY, "shear_category": "en1993-2025:shear-80"}
    made = api.post("/api/v1/method-settings/", {"detail": detail.pk, **chosen})
    assert chosen.items() <= made.json().items()


def test_counting_a_file_takes_the_2025_edition(tmp_path, capsys):
    """One cycle of 32 MPa lies on the first slope of category 50."""
    path = tmp_path / "cycle.csv"
    path.write_text("time (s),G (MPa)\n0,0\n1,32\n2,0\n")
    assert main(["count", str(path), "--curve", KEY, "--json"]) == 0
    (channel,) = json.loads(capsys.readouterr().out)["channels"]
    assert channel["damage"] == pytest.approx((32 / 50) ** 3 / 2e6)
