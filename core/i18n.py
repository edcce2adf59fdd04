"""Translation for code that also runs without the site, as `spanlife count` does."""

import sys
from contextlib import AbstractContextManager
from functools import cache, lru_cache


def _site_is_running() -> bool:
    """Tell whether Django is running.

    It does not import Django, which would slow down the commands that do not need it.
    """
    registry = sys.modules.get("django.apps")
    return registry is not None and registry.apps.ready


def gettext(message: str) -> str:
    """Translate a message.

    This is several times quicker than Django's, which searches every app's catalogue.
    """
    return _translated(message, language()) if _site_is_running() else message


def gettext_noop(message: str) -> str:
    """Mark a message for extraction. It is translated later, when it is shown."""
    return message


@lru_cache(maxsize=4096)
def _translated(message: str, _language: str | None) -> str:
    from django.utils import translation

    return translation.gettext(message)


def language() -> str | None:
    """Return the active language, as a key for caches that hold translated text."""
    if not _site_is_running():
        return None
    language: str | None = sys.modules["django.utils.translation"].get_language()
    return language


def installation_language() -> AbstractContextManager[None]:
    """Use the installation's language for stored text, which must not depend on the user."""
    from django.conf import settings
    from django.utils import translation

    return translation.override(settings.LANGUAGE_CODE)


def in_every_language(thing: object) -> set[str]:
    """Word something in each language, to recognise it in text that release 1.0.0 stored."""
    from django.conf import settings
    from django.utils import translation

    found = set()
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            found.add(str(thing))
    return found


def decimal_mark() -> str:
    return _decimal_mark(language()) if _site_is_running() else "."


@cache
def _decimal_mark(_language: str | None) -> str:
    from django.utils import formats

    return formats.get_format("DECIMAL_SEPARATOR")
