"""The names of the values that a result can rest on while they are still assumed."""

from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from bridges.models import Assumed

TRAFFIC, OPENED = "traffic", "opened"

LABELS: dict[str, StrOrPromise] = {
    **dict(Assumed.choices),
    TRAFFIC: _("traffic"),
    OPENED: _("year of opening"),
}


def merged(lists: Iterable[Iterable[str]]) -> list[str]:
    """Join several lists of keys, with each key once and in the usual order."""
    found = {key for keys in lists for key in keys}
    return [key for key in LABELS if key in found]


def in_words(keys: Iterable[str]) -> str:
    return ", ".join(str(LABELS[key]) for key in keys)
