"""Finds the table in a file: its sheet or separator, and its row of headings."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from core.errors import InputError
from core.i18n import gettext as _
from core.tables.columns import Options
from core.tables.grid import Grid, Record, check_width, clean, fold
from core.tables.headings import Names

_SAMPLE_ROWS = 100

_FIGURE = re.compile(r"[-+−(]?[.,]?\d[\d.,:/-]*(?:[eE][-+]?\d+)?\)?")


@dataclass(frozen=True)
class TableLayout:
    """Where the table is in its file.

    `line` is the line of the headings or, if there are none, the line before the first row.
    """

    grid: Grid
    line: int
    headings: list[str]
    labelled: bool
    width: int
    titles: dict[int, str]
    recognised: int
    evenness: float
    merit: tuple[float, ...]


def find_layout(grids: Sequence[Grid], names: Names, options: Options) -> TableLayout | None:
    """Choose the grid with the most known headings, then the most even rows."""
    layouts: list[TableLayout] = []
    faults = []
    for grid in grids:
        try:
            layout = _layout(grid, names, options)
        except InputError as fault:
            faults.append(fault)
        else:
            layouts += [layout] if layout else []
    layouts = [one for one in layouts if not any(_cuts_words(one, other) for other in layouts)]
    best = max(layouts, key=lambda layout: layout.merit, default=None)
    if faults and (best is None or not (best.recognised or best.width > 1)):
        raise faults[0]
    return best


def _cuts_words(layout: TableLayout, other: TableLayout) -> bool:
    """Tell whether `layout` splits at spaces the headings that `other` has already separated."""
    gap = layout.grid.separator
    if not gap.startswith(" ") or other.grid.separator in (gap, " "):
        return False
    same_row = other.labelled and other.line == layout.line
    return same_row and other.width > 1 and other.evenness >= layout.evenness


def _sample(grid: Grid) -> list[Record]:
    """Read the first rows.

    A fault in the data is ignored here, and reported by the full reading.
    """
    rows: list[Record] = []
    filled = (record for record in grid.records() if "".join(record[1]).strip())
    try:
        for line, cells in islice(filled, _SAMPLE_ROWS):
            check_width(line, len(cells))
            rows.append((line, [clean(cell) for cell in cells]))
    except InputError:
        if not rows:
            raise
    return rows


def _layout(grid: Grid, names: Names, options: Options) -> TableLayout | None:
    rows = _sample(grid)
    if not rows:
        return None
    if grid.separator.startswith(" "):
        rows = [(line, _without_hash(cells, names)) for line, cells in rows]
    body = [row for row in rows if not "".join(row[1]).startswith(("#", "```"))] or rows
    widths = Counter(_extent(cells) for _line, cells in body)
    usual = max(widths, key=lambda width: (width > 1 and widths[width], width))
    recognised, (line, cells) = _heading_row(rows, body, usual, names, options)
    labelled = recognised > 0 or not (_figures(cells) or _is_data(cells))
    if labelled and _cut_wrongly(grid, cells):
        return None
    data = [row for number, row in body if number > line or (number == line and not labelled)]
    width = len(cells) if labelled else max(_extent(row) for row in data)
    even = sum(_extent(row) <= width <= len(row) or width > len(row) > 1 for row in data)
    figures = sum(map(_figures, data)) / max(1, sum(map(_filled, data)))
    several = (_filled(cells) if labelled else width) > 1
    evenness = (even + 1) / (len(data) + 1)
    return TableLayout(
        grid=grid,
        line=line if labelled else line - 1,
        headings=_unique(cells if labelled else [""] * width),
        labelled=labelled,
        width=_extent(cells) if labelled and grid.separator == "," else width,
        titles={number: " ".join(title) for number, title in rows if number < line},
        recognised=recognised,
        evenness=evenness,
        merit=(recognised, several, evenness, 0 if labelled else figures),
    )


def _heading_row(
    rows: list[Record], body: list[Record], usual: int, names: Names, options: Options
) -> tuple[int, Record]:
    """Return the row with the most known headings above the data, or else the first full row."""
    mapped = {fold(heading) for heading in options.mapping.values()} - {""}
    best, merit = None, (0, 0)
    for row in rows:
        cells = row[1]
        known = sum(fold(cell) in mapped or bool(names.claims(cell)) for cell in set(cells) if cell)
        full = _filled(cells) > usual / 2
        if known and (full or known > 1 or _filled(cells) == 1 == usual):
            if (known, _filled(cells)) > merit:
                best, merit = row, (known, _filled(cells))
        elif full and _figures(cells) > 1:
            break
    if best:
        return merit[0], best
    return 0, next((row for row in body if _extent(row[1]) >= usual or _is_data(row[1])), body[0])


def _is_data(cells: list[str]) -> bool:
    words = " ".join(cells).split()
    return _figures(words) == len(words) > 0


def _cut_wrongly(grid: Grid, headings: list[str]) -> bool:
    """Tell whether headings were wrongly split at spaces.

    Spaces separate them only if nothing else does.
    """
    return grid.separator.startswith(" ") and any(
        mark in heading for heading in headings for mark in ",;|"
    )


def _without_hash(cells: list[str], names: Names) -> list[str]:
    """Remove the “#” before headings, which numerical programs write as a comment: “# x y”."""
    commented = cells[0] == "#" and len(cells) > 1 and all(map(names.claims, cells[1:]))
    return cells[1:] if commented else cells


def _unique(cells: list[str]) -> list[str]:
    headings: list[str] = []
    for number, cell in enumerate(cells, 1):
        heading = " ".join(cell.split()) or _("column %(number)d") % {"number": number}
        headings.append(f"{heading} #{number}" if heading in headings else heading)
    return headings


def _extent(cells: list[str]) -> int:
    return max((index for index, cell in enumerate(cells, 1) if cell), default=0)


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _figures(cells: list[str]) -> int:
    return sum(bool(_FIGURE.fullmatch(cell)) for cell in cells)
