import pytest
from rest_framework.test import APIClient

from monitoring.models import Logger


class Feed:
    """A logger that was made through the API, and sends with its own token."""

    def __init__(self, api, bridge, name):
        self._api = api
        given = {"bridge": bridge.pk, "name": name, "period_minutes": 10}
        made = api.post("/api/v1/loggers/", given, format="json")
        assert made.status_code == 201, made.data
        self.id, self.token = made.data["id"], made.data["token"]
        self.url = f"/api/v1/loggers/{self.id}/"
        self.client = APIClient(headers={"Authorization": f"Bearer {self.token}"})

    def send(self, content, query="", method="POST"):
        # The content type is the one that curl gives a bare body.
        kind = "application/x-www-form-urlencoded"
        return self.client.generic(method, f"{self.url}data/{query}", content, kind)

    def shown(self):
        return self._api.get(self.url).data

    @property
    def row(self):
        return Logger.objects.get(pk=self.id)


@pytest.fixture
def make_feed(api, bridge):
    return lambda name: Feed(api, bridge, name)


@pytest.fixture
def feed(make_feed):
    return make_feed("North")
