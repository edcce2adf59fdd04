"""Count the records that an import leaves out, by their cause."""

from collections import Counter

from django.utils.translation import gettext as _

from core.tables import causes
from traffic.wim.records import Rejected

MOST_LISTED = 10_000
_MOST_CAUSES = 20


class Rejections:
    """The first `MOST_LISTED` records are `listed`. The counts of the causes take in all."""

    def __init__(self) -> None:
        self.listed: list[Rejected] = []
        self._counts: Counter[str] = Counter()
        self._first: dict[str, list[Rejected]] = {}

    def add(self, item: Rejected) -> None:
        if len(self.listed) < MOST_LISTED:
            self.listed.append(item)
        cause = causes.cause_of(item.reason)
        self._counts[cause] += 1
        if self._counts[cause] <= causes.FIRST_LINES:
            self._first.setdefault(cause, []).append(item)

    def by_cause(self) -> list[str]:
        """Word each cause once, with its count and first records. The commonest comes first."""
        texts = []
        for cause, count in self._counts.most_common(_MOST_CAUSES):
            first = self._first[cause]
            text = _("Record %(line)d is left out: %(reason)s") % vars(first[0])
            others = causes.repetition([each.line for each in first], count)
            texts.append(f"{text} {others}".rstrip())
        return texts
