"""Tokens that were made with other tokens."""

import pytest
from rest_framework.test import APIClient

from core.models import Token
from tests.helpers.factories import make_user

pytestmark = pytest.mark.django_db


def client_with(secret):
    return APIClient(headers={"Authorization": f"Bearer {secret}"})


@pytest.fixture
def chain(engineer):
    """By name, each token's id and a client. Each of the last two is made with the one before."""
    tokens = {}
    for name in ("unrelated", "first"):
        token, secret = Token.issue(engineer, name)
        tokens[name] = token.pk, client_with(secret)
    for parent, name in (("first", "second"), ("second", "third")):
        made = tokens[parent][1].post("/api/v1/tokens/", {"name": name}).json()
        tokens[name] = made["id"], client_with(made["secret"])
    return tokens


def working(chain):
    return [name for name, (_, api) in chain.items() if api.get("/api/v1/jobs/").status_code == 200]


def test_the_api_lists_each_tokens_parent_and_descendants(chain):
    first, second, third = (chain[name][0] for name in ("first", "second", "third"))
    rows = chain["first"][1].get("/api/v1/tokens/").json()["results"]
    assert {row["name"]: (row["parent"], row["descendants"]) for row in rows} == {
        "unrelated": (None, []),
        "first": (None, [second, third]),
        "second": (first, [third]),
        "third": (second, []),
    }


def test_the_api_revokes_one_token_or_the_chain_past_a_revoked_link(chain):
    api = chain["unrelated"][1]
    answer = api.post(f"/api/v1/tokens/{chain['second'][0]}/revoke/").json()
    assert answer["descendants"] == [chain["third"][0]]
    assert working(chain) == ["unrelated", "first", "third"]
    answer = api.post(f"/api/v1/tokens/{chain['first'][0]}/revoke-chain/").json()
    assert answer["descendants"] == []
    assert working(chain) == ["unrelated"]


def test_the_page_warns_of_surviving_tokens_and_revokes_them(site, chain):
    address = f"/account/tokens/{chain['first'][0]}/revoke/"
    page = site.post(address, follow=True).text
    assert "tokens made with it still work" in page
    assert "2 working tokens come from “first”" in page
    assert "Still works after that token was revoked" in page
    assert working(chain) == ["unrelated", "second", "third"]
    assert (
        "all tokens made with it" not in site.post(address, {"descendants": "1"}, follow=True).text
    )
    assert working(chain) == ["unrelated"]


def test_another_user_cannot_revoke_the_chain(chain, api_for):
    address = f"/api/v1/tokens/{chain['first'][0]}/revoke-chain/"
    assert api_for(make_user()).post(address).status_code == 404
    assert len(working(chain)) == 4
