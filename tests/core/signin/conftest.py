import base64
import time

import pytest
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.core.cache import cache

from spanlife import signin_settings
from tests.helpers.identity_provider import CLIENT_ID, CLIENT_SECRET, IdentityProvider

GROUPS = "it=admin; north=engineer:N; south=engineer:S,GONE; cn=audit,dc=example=viewer"


@pytest.fixture(autouse=True)
def _forget_attempts():
    cache.clear()


@pytest.fixture
def clock(monkeypatch):
    """Stops `time.time`, so that no code expires in a test. Add seconds to `clock[0]`."""
    now = [time.time()]
    monkeypatch.setattr(time, "time", lambda: now[0])
    return now


@pytest.fixture
def code_for():
    """The present code for a key, from the `cryptography` package's RFC 6238."""
    return lambda key: TOTP(base64.b32decode(key), 6, SHA1(), 30).generate(time.time()).decode()


@pytest.fixture
def provider(settings, monkeypatch):
    """A provider on loopback, with Spanlife set up for it through the environment."""
    with IdentityProvider() as server:
        server.claims = {"sub": "17", "preferred_username": "member", "groups": ["north"]}
        variables = {"ISSUER": server.issuer, "NAME": "Example ID", "GROUPS": GROUPS}
        variables |= {"CLIENT_ID": CLIENT_ID, "CLIENT_SECRET": CLIENT_SECRET}
        for name, value in variables.items():
            monkeypatch.setenv(f"SPANLIFE_OIDC_{name}", value)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        settings.SPANLIFE_OIDC = signin_settings.single_sign_on()
        settings.SOCIALACCOUNT_PROVIDERS = signin_settings.allauth()["SOCIALACCOUNT_PROVIDERS"]
        yield server
        server.shutdown()
