"""A cost has a currency, and says when it is only an example."""

import pytest

from fatigue.actions import listing
from fatigue.actions.models import Action
from fatigue.programmes.models import PriceList
from tests.helpers.inspection_samples import SAFE, load
from tests.helpers.routes import body


@pytest.mark.parametrize(
    ("prices", "typed", "is_example"),
    [
        ({}, None, True),
        ({}, 1234, False),
        ({"confirmed": True}, None, False),
        ({"confirmed": True, "inspection": 900}, None, True),
    ],
)
def test_a_cost_shows_its_currency_and_its_standing(
    api, site, detail, unclosed, prices, typed, is_example
):
    load(detail, SAFE)
    action = unclosed()["inspect"]
    PriceList(pk=1, currency="BRL", **prices).save()
    Action.objects.update(cost=typed or action.cost)
    for url in (action.get_absolute_url(), "/actions/"):
        page = site.get(url).text
        assert ("BRL " in page, "Example price" in page) == (True, is_example)
    found = api.get(f"/api/v1/actions/{action.pk}/").json()
    assert (found["currency"], found["cost_is_example"]) == ("BRL", is_example)
    assert b"BRL" in body(listing.export(Action.objects.all(), "csv"))
