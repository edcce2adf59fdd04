"""Detect each column's decimal mark or date order from its cells, or ask the user."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from core.i18n import gettext as _
from core.tables.cells import Converter
from core.tables.columns import DATE_ORDERS, DECIMALS, Kind
from core.tables.grid import Record, shorten
from core.tables.results import Question

_ENOUGH_VOTES = 200
_DATED = (Kind.DATE, Kind.DATETIME, Kind.PERIOD)


class Styles:
    def __init__(
        self,
        converters: Sequence[Converter],
        records: Callable[[], Iterator[Record]],
        separator: str,
        notes: list[str],
    ) -> None:
        self._converters = [
            converter
            for converter in converters
            if converter.column.numeric or converter.column.kind in _DATED
        ]
        self._records = records
        self._separator = separator
        self._notes = notes
        self._survey: dict[int, Counter[str]] = {}

    def settle(self, converter: Converter, lines: Sequence[int], cells: Sequence[str]) -> None:
        """Set the converter's style if these cells need one.

        Ask the user if the cells do not show it.
        """
        if converter.style or converter not in self._converters:
            return
        votes: Counter[str] = Counter()
        doubtful = None
        for line, cell in zip(lines, cells, strict=True):
            styles = converter.styles(cell)
            if len(styles) > 1:
                doubtful = doubtful or (line, cell)
            elif styles:
                votes[styles[0]] += 1
                if votes.total() >= _ENOUGH_VOTES:
                    break
        if doubtful and not votes:
            votes = self._whole_table()[converter.index]
        if votes:
            converter.style = votes.most_common(1)[0][0]
            if doubtful and _has_thousands(doubtful[1], converter.style):
                facts = {"column": converter.heading, "value": shorten(doubtful[1])}
                note = _("In column “%(column)s”, the mark in “%(value)s” was read as thousands.")
                self._notes.append(note % facts)
        elif doubtful:
            converter.style = self._from_context(converter, *doubtful)

    def _whole_table(self) -> dict[int, Counter[str]]:
        """Find the first cell of each column that shows its style.

        Few tables need this extra pass.
        """
        if not self._survey:
            self._survey = {converter.index: Counter() for converter in self._converters}
            waiting = self._converters
            for _line, cells in self._records():
                for converter in waiting:
                    cell = cells[converter.index] if converter.index < len(cells) else ""
                    if len(styles := converter.styles(cell)) == 1:
                        self._survey[converter.index][styles[0]] += 1
                        waiting = [other for other in waiting if other is not converter]
                if not waiting:
                    break
        return self._survey

    def _from_context(self, converter: Converter, line: int, cell: str) -> str:
        numeric = converter.column.numeric
        choices = DECIMALS if numeric else DATE_ORDERS
        shown = {style for votes in self._survey.values() for style in votes if style in choices}
        # Where commas part the cells, programs write a decimal point.
        if numeric and not shown and self._separator == "," and "." in cell:
            shown = {"point"}
        facts = {"line": line, "column": converter.heading, "value": shorten(cell)}
        if len(shown) == 1:
            style = shown.pop()
            self._notes.append(_assumption(style) % facts)
            return style
        if numeric:
            message = _(
                "Line %(line)d, column “%(column)s”: the mark in “%(value)s” may be a decimal "
                "mark or a thousands mark."
            )
            advice = _("Set the option “decimal” to “point” or “comma”.")
        else:
            message = _(
                "Line %(line)d, column “%(column)s”: “%(value)s” may have the day or the month "
                "first."
            )
            advice = _("Set the option “date_order” to “dmy” or “mdy”.")
        raise Question(message % facts, advice, "decimal" if numeric else "date_order", choices)


def _has_thousands(cell: str, style: str) -> bool:
    return (style == "point" and "," in cell) or (style == "comma" and "." in cell)


def _assumption(style: str) -> str:
    return {
        "point": _("Column “%(column)s”, as in “%(value)s”, was read with a decimal point."),
        "comma": _("Column “%(column)s”, as in “%(value)s”, was read with a decimal comma."),
        "dmy": _("Column “%(column)s”, as in “%(value)s”, was read with the day first."),
        "mdy": _("Column “%(column)s”, as in “%(value)s”, was read with the month first."),
    }[style]
