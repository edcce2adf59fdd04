"""Find each column in the table, by the user's mapping or by its heading."""

import re
from collections.abc import Sequence

from core.i18n import gettext as _
from core.tables.columns import Column, Options
from core.tables.grid import fold, shorten
from core.tables.headings import Names
from core.tables.layout import TableLayout
from core.tables.results import Question

_HEADINGS_IN_MESSAGE = 20


def match_columns(
    layout: TableLayout, columns: Sequence[Column], options: Options, positional: bool
) -> tuple[dict[int, Column], Question | None]:
    """Give the columns by position, and the first question that the user must answer."""
    headings = layout.headings
    found, problems = _as_mapped(headings, columns, options)
    free = [column for column in columns if column.name not in options.mapping]
    if layout.labelled:
        problems += _by_heading(headings, free, found)
    elif positional:
        places = (index for index in range(len(headings)) if index not in found)
        found |= dict(list(zip(places, free, strict=False)))
        if len(found) < len(headings) and not options.mapping:
            problems.append((columns[0].name, _("There are more columns than expected.")))
    problems += [
        (column.name, _("No column was recognised as “%(name)s”.") % {"name": column.name})
        for column in columns
        if column.required and column not in found.values()
    ]
    if not found:
        problems.append((columns[0].name, _("No column was recognised.")))
    found = dict(sorted(found.items()))
    if not problems:
        return found, None
    name, problem = problems[0]
    advice = _(
        "Name the column so in a row of headings, or set the option “mapping” for “%(name)s” "
        "to one of: %(headings)s."
    ) % {"name": name, "headings": ", ".join(map(shorten, headings[:_HEADINGS_IN_MESSAGE]))}
    return found, Question(problem, advice, "mapping", headings, name)


def _as_mapped(
    headings: list[str], columns: Sequence[Column], options: Options
) -> tuple[dict[int, Column], list[tuple[str, str]]]:
    by_name = {column.name: column for column in columns}
    found: dict[int, Column] = {}
    problems = [
        (
            columns[0].name,
            _("“%(name)s” is not one of the columns %(names)s.")
            % {"name": shorten(name), "names": ", ".join(by_name)},
        )
        for name in (*options.mapping, *options.units)
        if name not in by_name
    ]
    for name, heading in options.mapping.items():
        if not heading or name not in by_name:
            continue
        index = _place(headings, heading)
        if index is None:
            problems.append((name, _("There is no heading “%s”.") % shorten(heading)))
        elif index in found:
            problems.append((name, _("“%s” is mapped to two columns.") % shorten(heading)))
        else:
            found[index] = by_name[name]
    return found, problems


def _place(headings: list[str], wanted: str) -> int | None:
    """Find a column by its heading, in any letter case, or by its number from 1."""
    if wanted in headings:
        return headings.index(wanted)
    alike = [index for index, heading in enumerate(headings) if fold(heading) == fold(wanted)]
    if len(alike) == 1:
        return alike[0]
    numbers = [str(number) for number in range(1, len(headings) + 1)]
    return numbers.index(wanted) if wanted in numbers else None


def _by_heading(
    headings: list[str], columns: Sequence[Column], found: dict[int, Column]
) -> list[tuple[str, str]]:
    """Match columns by heading and add them to `found`, best aliases first.

    Two headings that match equally well are a problem.
    """
    names = Names(columns)
    claims = [
        (rank, index, column)
        for index, heading in enumerate(headings)
        for rank, column in names.claims(re.sub(rf" #{index + 1}$", "", heading))
    ]
    claims.sort(key=lambda claim: claim[:2])
    problems = []
    taken: dict[str, tuple[int, int]] = {}
    for rank, index, column in claims:
        if index in found:
            continue
        if column.name not in taken:
            found[index] = column
            taken[column.name] = rank, index
        elif taken[column.name][0] == rank:
            rivals = {"first": headings[taken[column.name][1]], "second": headings[index]}
            message = _("Both “%(first)s” and “%(second)s” may be “%(name)s”.")
            problems.append((column.name, message % (rivals | {"name": column.name})))
    return problems
