"""The names of trains in a notice, worded in the reader's language."""

from collections.abc import Iterable

from core.i18n import gettext as _
from core.names import name_by_key

_MOST_NAMED = 5

# A train's key, its name for when the key is not built in, and whether it runs loaded.
NamedTrain = tuple[str, str, bool]


def train_name(train: NamedTrain) -> str:
    key, own_name, loaded = train
    if name := name_by_key(key):
        return name if loaded else _("%s, empty") % name
    return own_name


def train_names(trains: Iterable[NamedTrain]) -> str:
    return ", ".join(map(train_name, trains))


def first_train_names(trains: tuple[NamedTrain, ...]) -> str:
    """Name the first few trains, and count the others."""
    named, more = train_names(trains[:_MOST_NAMED]), len(trains) - _MOST_NAMED
    return _("%(named)s and %(more)d more") % {"named": named, "more": more} if more > 0 else named
