"""Read longitudes that end in O, which is west in Portuguese (Oeste) but east in German (Ost)."""

import re
from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext as _

from core.tables import Table
from core.tables.grid import Grid, Record

_LETTER = re.compile(r"^(?:O|L)(?= ?\d)|(?<![A-Za-z])(?:O|L|Oeste|Leste|Ost)$")
_IN_ENGLISH = {"O": "W", "Oeste": "W", "L": "E", "Leste": "E", "Ost": "E"}
# Germany, Austria and Switzerland, in degrees. The same figures to the west lie in Ireland or at
# sea, where nobody writes O.
_GERMAN_LATITUDES, _GERMAN_LONGITUDES = (45.5, 55.2), (5.8, 17.3)


class CompassLetters:
    """Rewrite the letters in one column, and then correct the rows in which O was east."""

    def __init__(self, column: int) -> None:
        self._column = column
        self._lines_with_o: set[int] = set()

    def in_english(self, grid: Grid) -> Grid:
        def records() -> Iterator[Record]:
            for line, cells in grid.records():
                text = cells[self._column].strip() if self._column < len(cells) else ""
                if any(map(str.isdigit, text)) and (found := _LETTER.search(text)):
                    cells[self._column] = _LETTER.sub(_IN_ENGLISH[found[0]], text, count=1)
                    if found[0] == "O":
                        self._lines_with_o.add(line)
                yield line, cells

        return replace(grid, records=records)

    def correct(self, table: Table) -> None:
        (south, north), (west, east) = _GERMAN_LATITUDES, _GERMAN_LONGITUDES
        notes = set()
        for index, line in enumerate(table.lines):
            latitude, longitude = table["latitude"][index], table["longitude"][index]
            if line not in self._lines_with_o or None in (latitude, longitude):
                continue
            if south <= latitude <= north and west <= -longitude <= east:
                table["longitude"][index] = -longitude
                notes.add(_("In longitudes, “O” was read as east (Ost)."))
            else:
                notes.add(_("In longitudes, “O” was read as west (Oeste)."))
        table.notes += sorted(notes)
