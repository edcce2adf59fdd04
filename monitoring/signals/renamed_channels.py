"""Notice that a logger's channel has changed its name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from core.i18n import gettext as _
from monitoring.signals.counting_setup import find_channel


@dataclass(frozen=True)
class Renaming:
    """The sensors that the latest files lack, and their channels that no earlier file had."""

    sensors: tuple[str, ...]
    channels: tuple[str, ...]

    def __str__(self) -> str:
        text = _("Its files no longer have %(old)s, and now have %(new)s. Was a channel renamed?")
        return text % {"old": ", ".join(self.sensors), "new": ", ".join(self.channels)}


def find_renaming(
    layouts: Sequence[Sequence[str]], sensors: Mapping[str, Sequence[str]]
) -> Renaming | None:
    """Compare a logger's lists of channel names, the latest last, with its sensors' other names.

    A logger may send several tables. A later list replaces an earlier one if they share a sensor,
    or if it has no sensor at all.
    """
    found = [
        {name: own for name, other in sensors.items() if (own := find_channel(name, other, layout))}
        for layout in layouts
    ]
    lost: dict[str, None] = {}
    new: dict[str, None] = {}
    for at, before in enumerate(found):
        gone = [name for name in before if not any(name in later for later in found[at + 1 :])]
        for layout, after in zip(layouts[at + 1 :], found[at + 1 :], strict=True):
            unknown = [name for name in layout if name not in (*layouts[at], *after.values())]
            if gone and unknown and (not after or set(after) & set(before)):
                lost |= dict.fromkeys(gone)
                new |= dict.fromkeys(unknown)
    return Renaming(tuple(lost), tuple(new)) if lost else None
