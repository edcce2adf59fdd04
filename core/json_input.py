"""Checks of the JSON that users give, wherever it comes from."""

import json
from typing import Any

from core.errors import InputError
from core.i18n import gettext as _

MAX_DEPTH = 64


def too_deep() -> InputError:
    return InputError(_("The JSON is nested more than %d levels deep.") % MAX_DEPTH)


def check_depth(value: Any) -> None:
    """Refuse JSON that is nested so deeply that copying or storing it would overflow the stack."""
    level = [value]
    for _depth in range(MAX_DEPTH + 1):
        containers = [each for each in level if isinstance(each, dict | list)]
        if not containers:
            return
        level = [
            inner
            for each in containers
            for inner in (each.values() if isinstance(each, dict) else each)
        ]
    raise too_deep()


def check_storable(value: Any) -> None:
    """Refuse deep nesting, infinity (as 1e999 is read), half a surrogate pair and a null byte."""
    check_depth(value)
    try:
        written = json.dumps(value, ensure_ascii=False, allow_nan=False).encode()
    except ValueError:
        written = None
    # PostgreSQL stores no null character. A doubled backslash begins no escape.
    if written is None or rb"\u0000" in written.replace(rb"\\", b""):
        raise InputError(_("The JSON holds an invalid character or an infinite number."))


def check_form_value(text: str) -> None:
    """Check a form's value if it is a JSON array or object, since its field may parse it."""
    if not text.lstrip().startswith(("[", "{")):
        return
    try:
        value = json.loads(text)
    except RecursionError:
        raise too_deep() from None
    except ValueError:
        return
    check_storable(value)
