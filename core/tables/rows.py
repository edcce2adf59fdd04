"""Recognise the rows that are not data: comments, totals, rules and units."""

import re
from collections.abc import Mapping, Sequence

from core.tables.columns import Column, Kind
from core.tables.grid import clean, fold
from core.tables.headings import unit_factor
from core.tables.layout import TableLayout

_TOTAL = re.compile(
    r"(sub|grand)?totals?|totalgeral|totais|sum|soma|(gesamt|zwischen)?summe"
    r"|(ins)?gesamt(ergebnis)?|(total|soma|summe)\d{8}|average|mean|media|mittelwert"
)
_REMARK = re.compile(r"#|//|```|(source|notes?|fonte|notas?|obs|quelle|hinweis)\s*:", re.IGNORECASE)
_RULE = re.compile(r"[-=_:+|\s]*[-=_]{3}[-=_:+|\s]*")


def is_not_data(cells: Sequence[str], layout: TableLayout, columns: Mapping[int, Column]) -> bool:
    """Tell whether a row is a comment, a total, a ruled line or a repeat of the headings.

    A row that could be data is never one: a bridge may have the code “#12” or the name “Total”.
    """
    first = next(index for index, cell in enumerate(cells) if cell.strip())
    start = cells[first].strip()
    if start[0].isdigit() or (start[1:2].isdigit() and start[0] == "-"):
        return False
    others = [index for index in range(first + 1, len(cells)) if cells[index].strip()]
    is_text = {index for index, column in columns.items() if column.kind is Kind.TEXT}
    if _REMARK.match(start):
        if not others:
            return layout.width > 1 or first not in is_text
        prose = start[:2] in ("#", "# ", "//")
        ragged = bool(layout.grid.separator) and len(cells) != len(layout.headings)
        wordy = not any(cells[index].strip()[0].isdigit() for index in others)
        return prose and (ragged or first not in is_text or (wordy and len(is_text) < 2))
    if _TOTAL.fullmatch(fold(start)):
        return not any(re.search(r"[^\W\d]", cells[index]) for index in is_text & set(others))
    if start[0] in "-=_:+|":
        return len(line := "".join(cells)) < 500 and bool(_RULE.fullmatch(line))
    return layout.labelled and all(
        index < len(layout.headings) and clean(cells[index]) == layout.headings[index]
        for index in (first, *others)
    )


def units_in_row(cells: Sequence[str], columns: Mapping[int, Column]) -> dict[int, str]:
    """Return the units by column position, if this row holds units and no data."""
    texts = {index: clean(cells[index]) for index in columns if index < len(cells)}
    units = {index: text for index, text in texts.items() if text and columns[index].numeric}
    known = [
        index
        for index, text in units.items()
        if unit_factor(columns[index], text) is not None or re.fullmatch(r"[(\[]\D.*[)\]]", text)
    ]
    only_dashes = set(texts.values()) - {""} in ({"-"}, {"–"})
    has_figures = any(texts[index][:1].isdigit() for index in texts.keys() - known)
    if has_figures or not (known or only_dashes):
        return {}
    return {index: text.strip("()[] ") for index, text in units.items()}
