"""The addresses of the database, Redis and the mail server. No message shows their passwords."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

from core.errors import InputError
from spanlife import environment

_WITH_PASSWORD = re.compile(r"([\w+]+://[^:/?#\[]*:)(.*)(@[^@]*)", re.DOTALL)
# A whole address, and then options, in which an @ does not end a password.
_WITH_OPTIONS = re.compile(r"([\w+]+://(?:.*@)?[\w.,%-]*(?::\d+)?/[^?@]*)(\?\w+=.*)")
_NEVER_IN_ENCODED_TEXT = re.compile(r"[/?#\[\]]|%(?![0-9A-Fa-f]{2})")


def database() -> dict[str, Any] | None:
    """Read the database's settings from `DATABASE_URL`, if it is set.

    `DATABASE_PASSWORD` is taken exactly as it is written.
    """
    if not (url := environment.text("DATABASE_URL")):
        return None
    wrong = _wrong("DATABASE_URL", "postgres://user:password@host/name")
    if not url.startswith(("postgres://", "postgresql://", "sqlite://")):
        raise wrong
    config = _parsed(environ.Env.db_url_config, url, wrong)
    if password := os.environ.get("DATABASE_PASSWORD"):
        config["PASSWORD"] = password
    return config


def email() -> dict[str, Any]:
    """Read the mail settings from `EMAIL_URL`.

    `EMAIL_PASSWORD` is taken exactly as it is written.
    """
    wrong = _wrong("EMAIL_URL", "smtp+tls://user:password@host:587")
    url = environment.text("EMAIL_URL", "consolemail://")
    config = _parsed(environ.Env.email_url_config, url, wrong)
    if password := os.environ.get("EMAIL_PASSWORD"):
        config["EMAIL_HOST_PASSWORD"] = password
    return config


def redis() -> str:
    url = environment.text("REDIS_URL")
    if url.count("://") > 1:  # several servers, in Celery's own notation
        return url
    wrong = _wrong("REDIS_URL", "redis://:password@host:6379/0")
    _parsed(lambda encoded: urlsplit(encoded).port, url, wrong)
    return _encode_password(url)


def embedded_queue(file: Path) -> str:
    """Build the address of the embedded queue.

    The path is encoded, because Celery would cut it at a ; and SQLAlchemy at a ?.
    """
    return f"sqla+sqlite:///{quote(os.fsencode(file.as_posix()), safe='/:')}"


def _parsed(parse: Callable[[str], Any], url: str, wrong: InputError) -> Any:
    try:
        return parse(_encode_password(url))
    except (ValueError, ImproperlyConfigured):
        raise wrong from None  # the cause would quote a part of the address


def _encode_password(url: str) -> str:
    """Encode a password that was written as it is. One that is encoded already is left alone."""
    split = _WITH_OPTIONS.fullmatch(url)
    address, options = split.groups() if split else (url, "")
    if not (found := _WITH_PASSWORD.fullmatch(address)):
        return url
    start, password, end = found.groups()
    if _NEVER_IN_ENCODED_TEXT.search(password) or "\ufffd" in unquote(password):
        return f"{start}{quote(password, safe='')}{end}{options}"
    return url


def _wrong(name: str, example: str) -> InputError:
    return InputError(f"{name} must be written like {example}.")
