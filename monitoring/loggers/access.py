"""A logger's token, which can only send that logger's data."""

from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.exceptions import AuthenticationFailed, NotAuthenticated, PermissionDenied

from core.api.access import BearerAuthentication
from core.models import Token
from core.scoping import get_visible, require_change
from monitoring.models import Logger
from monitoring.models.loggers import TOKEN_PREFIX


class SenderAuthentication(BearerAuthentication):
    """Takes a user's token, or a logger's. A logger is no user, and becomes `request.auth`."""

    def authenticate_credentials(self, key: str) -> tuple[Any, Any]:
        if not key.startswith(TOKEN_PREFIX):
            return super().authenticate_credentials(key)
        logger = Logger.objects.filter(token_digest=Token.hash(key)).first()
        if logger is None:
            raise AuthenticationFailed(_("The token is not valid."))
        return AnonymousUser(), logger


class _SenderScheme(OpenApiAuthenticationExtension):
    """Describes the token in the API's schema."""

    target_class = SenderAuthentication
    name = "loggerToken"
    priority = 1

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        description = "The logger's own token, or an engineer's."
        return {"type": "http", "scheme": "bearer", "description": description}


def logger_to_feed(user: Any, credential: Any, pk: int) -> Logger:
    """The logger `pk`, if the sender is that logger or an engineer who may change it."""
    if isinstance(credential, Logger):
        if credential.pk != pk:
            raise PermissionDenied(_("This token is another logger's."))
        return credential
    if not (user and user.is_authenticated):
        raise NotAuthenticated
    logger = get_visible(Logger, user, pk=pk)
    require_change(user, logger)
    return logger
