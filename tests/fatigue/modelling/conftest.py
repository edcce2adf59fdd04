from datetime import date

import pytest

from tests.helpers.factories import make_bridge


@pytest.fixture
def riveted(line):
    """Make riveted railway trusses of one track, as an inventory describes them."""

    def make(**fields):
        facts = {
            **{"line": line, "opened": date(1925, 1, 1), "longest_span": 24.0, "spans": 1},
            **{"material": "steel", "structure_type": "truss", "construction": "riveted"},
            **{"lane_count": 1, "passages_per_day": 8},
        }
        return make_bridge(**facts | fields)

    return make


@pytest.fixture
def post(api):
    def send(bridge, action, status=201, **body):
        response = api.post(f"/api/v1/bridges/{bridge.pk}/{action}/", body, format="json")
        assert response.status_code == status, response.data
        return response.data

    return send
