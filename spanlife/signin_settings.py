"""The settings of single sign-on and two-factor authentication, read from the environment."""

from typing import Any
from urllib.parse import urlsplit

from core.errors import InputError
from core.signin.config import PROVIDER_ID, SingleSignOn, read_grants
from spanlife import environment

APPS = ["allauth", "allauth.account", "allauth.mfa", "allauth.socialaccount"]

_LOOPBACK = ("localhost", "127.0.0.1", "::1")


def two_factor() -> str:
    return environment.choice("SPANLIFE_TOTP", "optional", ["optional", "required", "passwords"])


def single_sign_on() -> SingleSignOn | None:
    if not environment.text("SPANLIFE_OIDC_ISSUER"):
        if environment.text("SPANLIFE_OIDC_CLIENT_ID") or environment.text("SPANLIFE_OIDC_GROUPS"):
            raise InputError("Single sign-on needs SPANLIFE_OIDC_ISSUER, which is not set.")
        return None
    try:
        grants = read_grants(environment.text("SPANLIFE_OIDC_GROUPS"))
    except ValueError as error:
        raise InputError(f"SPANLIFE_OIDC_GROUPS is wrong. {error}") from None
    return SingleSignOn(
        name=environment.text("SPANLIFE_OIDC_NAME"),
        groups_claim=environment.text("SPANLIFE_OIDC_GROUPS_CLAIM", "groups"),
        grants=grants,
        session_hours=environment.number("SPANLIFE_OIDC_SESSION_HOURS", 12, 0.1, 336),
        idle_days=environment.number("SPANLIFE_OIDC_IDLE_DAYS", 0, 0, 3650),
    )


def allauth() -> dict[str, Any]:
    """Return the settings that django-allauth reads."""
    return {
        "ACCOUNT_ADAPTER": "core.signin.adapters.AccountAdapter",
        "ACCOUNT_EMAIL_VERIFICATION": "none",
        # Otherwise one of its migrations would rewrite the users' addresses in lower case.
        "ACCOUNT_USER_MODEL_EMAIL_FIELD": None,
        "ACCOUNT_REAUTHENTICATION_METHODS": ["password", "mfa"],
        # For each user and not for each address, since behind a proxy everyone shares one.
        "ACCOUNT_RATE_LIMITS": {"login_failed": "10/15m/key"},
        "MFA_SUPPORTED_TYPES": ["totp", "recovery_codes"],
        "MFA_TOTP_ISSUER": "Spanlife",
        # One step of 30 s either way allows for clocks and typing (RFC 6238, section 5.2).
        "MFA_TOTP_TOLERANCE": 1,
        "MFA_RECOVERY_CODES_SHOW_ONCE": True,
        "SOCIALACCOUNT_ADAPTER": "core.signin.oidc.Adapter",
        "SOCIALACCOUNT_PROVIDERS": _providers(),
    }


def _providers() -> dict[str, Any]:
    issuer = environment.text("SPANLIFE_OIDC_ISSUER")
    if not issuer:
        return {}
    # TLS is what proves that an ID token comes from the provider.
    address = urlsplit(issuer)
    is_local = address.scheme == "http" and address.hostname in _LOOPBACK
    if not (is_local or (address.scheme == "https" and address.hostname)):
        raise InputError(f"SPANLIFE_OIDC_ISSUER is “{issuer}”, and must begin with https://.")
    scopes = environment.text("SPANLIFE_OIDC_SCOPES", "profile email").replace(",", " ").split()
    client = {
        "provider_id": PROVIDER_ID,
        "client_id": _needed("SPANLIFE_OIDC_CLIENT_ID"),
        "secret": _needed("SPANLIFE_OIDC_CLIENT_SECRET"),
        "settings": {
            "server_url": issuer.rstrip("/"),
            "scope": list(dict.fromkeys(["openid", *scopes])),
            "oauth_pkce_enabled": True,
        },
    }
    return {"openid_connect": {"APPS": [client]}}


def _needed(name: str) -> str:
    if not (value := environment.text(name)):
        raise InputError(f"Single sign-on needs {name}, which is not set.")
    return value
