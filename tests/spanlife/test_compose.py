"""What docker-compose.yml builds, and passes on to the services."""

import pytest
import yaml

from tests.helpers.support import ROOT
from tests.spanlife.test_settings import settings_with

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


@pytest.mark.parametrize("password", ["se/cret", "se?cret", "se#cret", "100%41"])
def test_compose_passes_any_password_on(monkeypatch, password):
    variables = {
        name: value.replace("${POSTGRES_PASSWORD:?put a random text in .env}", password)
        for name, value in COMPOSE["web"]["environment"].items()
        if name.startswith("DATABASE")
    }
    read = settings_with(monkeypatch, **variables, EMAIL_PASSWORD=password)
    assert read["DATABASES"]["default"]["PASSWORD"] == read["EMAIL_HOST_PASSWORD"] == password


def test_one_service_builds_the_image_and_none_fetches_it():
    ours = {name: each for name, each in COMPOSE.items() if each["image"] == "spanlife"}
    assert [name for name, each in ours.items() if "build" in each] == ["web"]
    assert {each["pull_policy"] for each in ours.values()} == {"never"}
