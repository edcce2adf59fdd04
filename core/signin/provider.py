"""The OpenID Connect provider. django-allauth finds it by the name of this module."""

import hashlib
from typing import Any

from allauth.socialaccount.providers.oauth2.client import OAuth2Error
from allauth.socialaccount.providers.openid_connect.provider import OpenIDConnectProvider


class Provider(OpenIDConnectProvider):
    def extract_uid(self, data: dict[str, Any]) -> str:
        """Identify a person by issuer and subject (OpenID Connect Core 1.0, 5.3.2 and 5.7).

        After a change of provider, the same subject may be another person.
        """
        token = data.get("id_token", {})
        if not token.get("sub") or data.get("userinfo", token).get("sub") != token["sub"]:
            raise OAuth2Error("The ID token is missing, or the user information is another's.")
        return hashlib.sha256(f"{token['iss']} {token['sub']}".encode()).hexdigest()


provider_classes = [Provider]
