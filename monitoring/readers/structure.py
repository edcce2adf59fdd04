"""Finds the separator, the header and the first row of data in the head of a text file."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import polars as pl

from core import units
from core.errors import InputError
from core.i18n import gettext as _
from monitoring.readers import limits, numbers, timestamps
from monitoring.readers.options import AmbiguityError
from monitoring.readers.splitting import is_comment, split_line

TIME_NAME = re.compile(
    r"(?i)(?:(?:elapsed|relative|rel\.?|absolute|abs\.?|unix|epoch|utc|local|test|run|sample"
    r"|scan|mess|total)[ _]?)?(?:t|time|zeit|tid|tijd|temps|tempo|tiempo|czas|date|datum|data hora"
    r"|date[ _/&-]?time|time[ _]?stamp|zeitstempel|ts|elapsed|epoch|seconds?|secs?|x_value"
    r"|uhrzeit|datenum|mjd|serial[ _]?(?:date|time)|(?:excel|matlab)[ _]?(?:date|time))"
    r"(?:[ _]+(?:elapsed|utc|local|\d+(?: +- .*)?|- .*))?"
    r"(?:[ _/,]+(?:in )?(?P<unit>[mµun]?s|secs?|seconds|min|h))?"
)
TIME_WORD = re.compile(r"(?i)time|date|zeit|datum|hora|tempo|stamp|hour|^(?:utc|gmt|data)")
COUNTER_NAME = re.compile(
    r"(?i)record|recnbr|rn|number|index|idx|row|#|no\.?|nr\.?|id"
    r"|(?:sample|scan)(?:[ _]?(?:no\.?|nr|number|id))?|unnamed: 0|__index_level_0__"
)
_PROSE = re.compile(
    r"(?i)of|the|by|from|with|for|on|is|was|are|and|taken|von|der|und|mit|de|do|da|em|[|=:*~-]+"
)
BIN = (
    r"^[\[(]?(?P<low>\d+(?:[.,]\d+)?) ?(?:-|–|to|bis|\.\.) ?(?P<high>\d+(?:[.,]\d+)?)[\])]?$"
    r"|^(?:>=?|≥) ?(?P<above>\d+(?:[.,]\d+)?)$|^(?:<=?|≤) ?(?P<below>\d+(?:[.,]\d+)?)$"
)
_OTHER_UNIT = re.compile(
    r"(?i)[\[(].*[\])]|-|%|units?|ts|rn|(?:utc|gmt)(?: ?[+-][\d:]+)?"
    r"|secs?|seconds|min|h|[mµμuk]?(?:s|m|v|a|n|g|pa|hz|nm)"
    r"|(?:°|deg ?)[cf]?|volts?|cycles|counts?|\w{1,3}/\w{1,3}(?:\^?2)?|[ymdhs:./ -]{5,}[f0]*"
)
_COMPACT_STAMP = re.compile(r"(?:199|20\d)\d[01]\d[0-3]\d[0-2]\d[0-5]\d[0-6]\d(?:[.,]\d+|\d{3})?")
_PROCESSING = {"Smp", "Avg", "Min", "Max", "Tot", "Std"}
_BODY_LINES = 60
_LOOK_AHEAD = 20


@dataclass(frozen=True)
class Structure:
    separator: str
    names: list[str]  # "" where the file gives none
    units: list[str]
    header_line: int  # 0 if there is none
    data_line: int
    notes: tuple[str, ...] = ()


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> str:
    """One of missing, stamp, date, clock, number, bin and text."""
    cell = unicodedata.normalize("NFKC", cell)
    if numbers.is_missing(cell):
        return "missing"
    if numbers.is_number(cell) and cell.count(".") < 2 and not _COMPACT_STAMP.fullmatch(cell):
        return "number"
    if kind := timestamps.kind_of(cell):
        return kind
    if numbers.is_number(re.sub(r"(?<=\d) (?=\d{3})", "", cell)):
        return "number"
    return "bin" if re.match(BIN, cell) else "text"


def column_kinds(rows: Sequence[Sequence[str]], width: int) -> list[str]:
    """What each column mostly holds."""
    kinds = []
    for column in range(width):
        found = Counter(kind_of(row[column]) for row in rows if column < len(row))
        del found["missing"]
        # Spreadsheets write midnight as a bare date.
        found["stamp"] += found.pop("date", 0) if found["stamp"] else 0
        found["number"] *= 2
        kinds.append(found.most_common(1)[0][0] if found.total() else "missing")
    return kinds


def find_structure(head: list[str], separator: str | None, header_line: int | None) -> Structure:
    after_header = head[header_line or 0 :]
    lines = [line for line in after_header if re.search(r"\d", line) and not is_comment(line)]
    lines = lines[-2 * _BODY_LINES :]
    numeric = [
        line
        for line in lines
        if len(re.findall(r"\d", line[:200])) > len(re.findall("[a-z]", line[:200]))
    ]
    if len(numeric) > 4 and numeric[-1] in lines[-_LOOK_AHEAD:]:
        lines = numeric  # a preamble may be longer than the table
    body = lines[len(lines) // 2 :][-_BODY_LINES:]
    if not body:
        raise _no_data()
    separator = separator or _find_separator(head, body)
    body_rows = [split_line(line, separator) for line in body]
    width = Counter(map(len, body_rows)).most_common(1)[0][0]
    limits.check_columns(width)
    kinds = column_kinds(body_rows, width)
    start = _find_data(head, separator, kinds, header_line)
    above = {
        index: _heading_cells(head[index], separator, kinds)
        for index in range(max(start - 100, 0), start)
        if head[index].strip(f' \t"{separator}') and not head[index].startswith(("sep=", "```"))
    }
    if header_line is None:
        is_timed = _begins_with_time(body_rows, kinds)
        likely = {
            index: cells
            for index, cells in above.items()
            if not _is_remark(head[index], cells, separator, width, is_timed)
        }
        names_at = _find_names(likely, kinds, separator)
    else:
        names_at = header_line - 1
    if names_at < 0:
        return Structure(separator, [""] * width, [""] * width, 0, start + 1)
    names = _heading_cells(head[names_at], separator, kinds)
    limits.check_columns(len(names))
    below = {index: cells for index, cells in above.items() if index > names_at}
    start = next(
        (index for index, cells in below.items() if _is_flawed_row(cells, kinds, head[index])),
        start,
    )
    below = {index: cells for index, cells in below.items() if index < start}
    units_at = next((index for index, cells in below.items() if _is_row_of_units(cells)), None)
    skipped = [index + 1 for index in below if index != units_at and not is_comment(head[index])]
    notes = [_("Line %d, between the names and the data, was skipped.") % n for n in skipped[:3]]
    names += [""] * (width - len(names))
    names, stated = _names_and_units(names, [] if units_at is None else below[units_at], notes)
    return Structure(separator, names, stated, names_at + 1, start + 1, tuple(notes))


def _no_data() -> InputError:
    return InputError(_("The file has no rows of numbers."))


def _find_separator(head: list[str], body: list[str]) -> str:
    if declared := re.fullmatch(r'"?sep=([\t;,|])"?', head[0].strip(" ")):
        return declared[1]

    def share_of_values(separator: str) -> float:
        cells = [cell for line in body[-10:] for cell in split_line(line, separator)]
        return sum(kind_of(cell) != "text" for cell in cells) / len(cells)

    def splits(separator: str) -> bool:
        return 2 * sum(len(split_line(line, separator)) > 1 for line in body) > len(body)

    for separator in "\t;|":
        if splits(separator) and (share := share_of_values(separator)):
            return " " if separator == "\t" and share < 1 == share_of_values(" ") else separator
    if all(
        re.fullmatch(r"\s*[-+]?\d+(,\d+([eE][-+]?\d+)?)?\s*", line) for line in body[:-1] or body
    ):
        return _comma_or_one_column(head)
    if splits(",") and (not splits(" ") or share_of_values(",") >= share_of_values(" ")):
        return ","
    if splits(" ") and share_of_values(" "):
        return " "
    return ";" if any("," in line for line in body) else ","  # one column


def _comma_or_one_column(head: list[str]) -> str:
    """Decide whether lines such as "12,5" hold one number or two."""
    pairs = [line.split(",") for line in head if re.fullmatch(r"\s*[-+]?\d+,[-+\deE]+\s*", line)]
    titles = [line for line in head if any(map(str.isalpha, re.sub(r"\d[eE]", "", line)))]
    titles = [line for line in titles if not numbers.is_missing(line.rpartition(",")[2].strip())]
    if not pairs:
        return ","
    if titles and len(split_line(titles[-1], ",")) != 2:
        return ";"
    if titles:
        return ","
    if any(re.match(r"0\d", second) for _first, second in pairs):
        return ";"
    steps = {float(after[0]) - float(before[0]) for before, after in pairwise(pairs)}
    if len(pairs) > 2 and len(steps) == 1 and steps.pop() > 0:
        return ","
    raise AmbiguityError(
        _("“%s” may be one number or two. Choose the separator.") % ",".join(pairs[0]),
        "separator",
        {",": _("Two columns"), ";": _("One column with a decimal comma")},
    )


def _find_data(head: list[str], separator: str, kinds: list[str], header_line: int | None) -> int:
    if not {"number", "stamp", "date", "clock"} & set(kinds):
        raise _no_data()
    rows = (
        (index, split_line(line, separator))
        for index, line in enumerate(head)
        if index >= (header_line or 0) and not is_comment(line)
    )
    first = next((index for index, cells in rows if _is_data(cells, kinds)), None)
    if first is None:
        raise _no_data()
    if header_line is None and len(kinds) > 1:
        # Numbers in a preamble can look like a row. A new line of names further down tells.
        lines = head[: min(first + _LOOK_AHEAD, len(head) - 1)]
        named = [
            at
            for at, line in enumerate(lines)
            if _is_row_of_names(split_line(line, separator), kinds)
        ]
        later = [at for at in named if at > first and head[at] not in head[:first]]
        cells = map(kind_of, split_line(head[first], separator))
        is_flawed = ("number", "text") in zip(kinds, cells, strict=False)
        if later and (is_flawed or first < named[0] <= first + 2):
            return _find_data(head, separator, kinds, later[0] + 1)
    return first


def _is_data(cells: list[str], kinds: list[str]) -> bool:
    found = [(kind, kind_of(cell)) for kind, cell in zip(kinds, cells, strict=False)]
    found = [(kind, own) for kind, own in found if kind not in ("text", "missing")]
    if not found or (len(cells) == 1 and sum(kind != "missing" for kind in kinds) > 1):
        return False
    if times := [own for kind, own in found if kind in ("stamp", "date", "clock")]:
        return all(own in ("stamp", "date", "clock") for own in times)
    if len(kinds) == 1:
        # A flawed first value must not pass for a heading.
        flawed = re.fullmatch(r"[^\s:=]* ?-?\d+[.,]\d+ ?\w*", cells[0])
        return bool(flawed) or (cells[0].strip("-") != "" and found[0][1] != "text")
    fitting = [own in (kind, "missing") for kind, own in found]
    return fitting[0] and 2 * sum(fitting) >= len(fitting) and any(k == own for k, own in found)


def _is_flawed_row(cells: list[str], kinds: list[str], line: str) -> bool:
    """Whether a line is faulty data ("about 0.5, 12") and not a remark ("Gauge factor, 2.1")."""
    pairs = zip(kinds, map(kind_of, cells), strict=False)
    if all(map(numbers.is_missing, cells)) and any(cell.strip("-") for cell in cells):
        return True
    has_number = ("number", "number") in pairs
    return has_number and bool(re.search(r"\d|^$", cells[0])) and not is_comment(line)


def _heading_cells(line: str, separator: str, kinds: list[str]) -> list[str]:
    line = re.sub(r"^\s*(#+|%|//)\s*(?=[^\s,;])", "", line)
    # Only full-width forms are folded: µ and ² stay as written.
    line = re.sub("[（）［］]", lambda match: unicodedata.normalize("NFKC", match[0]), line)
    cells = split_line(line, separator)
    if separator != " " or len(kinds) == 1:
        return [line.strip(' "')] if separator == " " else cells
    joined = re.findall(r'"[^"]*"|\S+(?: +[\[(][^\])]*[\])])?', line)
    has_two_times = "date" in kinds and "clock" in kinds
    listed = re.split(r"\s*[,;|]\s*", line.strip(" ,;|"))
    for attempt in (listed, joined, cells, re.split(r"\s{2,}|\t", line.strip())):
        attempt = [cell.strip('"') for cell in attempt]
        if len(attempt) == len(kinds):
            return attempt
        if has_two_times and len(attempt) == len(kinds) - 1:
            return [*attempt[: kinds.index("clock")], "", *attempt[kinds.index("clock") :]]
    return cells


def _is_row_of_names(cells: list[str], kinds: list[str]) -> bool:
    named = [cells[i] if i < len(cells) else "" for i, kind in enumerate(kinds) if kind == "number"]
    return bool(named) and all(kind_of(cell) in ("text", "bin") for cell in named)


def _is_row_of_units(cells: list[str]) -> bool:
    stated = [cell for cell in cells if cell]
    known = sum(bool(units.parse(cell) or _OTHER_UNIT.fullmatch(cell)) for cell in stated)
    return 2 * known + (len(stated) > 2) > len(stated) and not set(stated) <= _PROCESSING


def _begins_with_time(rows: list[list[str]], kinds: list[str]) -> bool:
    if len(kinds) < 2 or kinds[0] != "number":
        return False
    cells = [row[0].replace(",", ".") for row in rows if row]
    values = numbers.NumberStyle().parse(pl.Series(cells, dtype=pl.String))[0]
    return timestamps.is_time_axis(values.drop_nulls().to_numpy())


def _is_remark(line: str, cells: list[str], separator: str, width: int, is_timed: bool) -> bool:
    """Whether a line is a sentence or a comment, which only happens to split like the rows."""
    is_marked = re.match(r'\s*"?(?:#|%|//|!)\s*\w', line) is not None
    if width == 1 or not cells or not (is_marked or separator == " "):
        return False
    if separator == " " and len(cells) > width and any(map(_PROSE.fullmatch, cells)):
        return True
    names, stated = zip(*map(units.split_heading, cells), strict=True)
    has_unit = any(units.parse(unit) or units.time_unit(unit) for unit in (*stated, *cells[1:]))
    if has_unit and len(cells) == width:
        return False
    if separator == " " and any(map(_PROSE.fullmatch, cells)):
        return True
    if not is_marked or _is_row_of_units(cells):
        return False
    first = names[0]
    if len(first) <= 2 or TIME_WORD.search(first) or TIME_NAME.fullmatch(first):
        return separator == " " and len(cells) > width
    is_wordy = any(len(name.split()) > 3 for name in names)
    return is_timed or is_wordy or len(list(filter(None, cells))) > width


def _find_names(above: dict[int, list[str]], kinds: list[str], separator: str) -> int:
    """The index of the line that is most like a row of names, or -1."""
    needed = max(index for index, kind in enumerate(kinds) if kind not in ("text", "missing")) + 1
    values = [index for index in range(needed) if kinds[index] == "number"] or [needed - 1]
    wide = {
        index: cells
        for index, cells in above.items()
        if len(cells) >= needed and 2 * sum(bool(cells[i]) for i in values) >= len(values)
        if not re.search(r"[:=]$|\w: |\w ?= ?\d", cells[0]) or TIME_NAME.match(cells[0])
    }
    if not wide:
        _check_short_header(above, needed, separator)
        return -1

    def likeness(index: int) -> tuple[bool, ...]:
        cells = wide[index]
        return (
            not (index - 1 in wide and _is_row_of_units(cells))
            and not set(cells) <= {"", *_PROCESSING},
            any(TIME_NAME.fullmatch(units.split_heading(cell)[0]) for cell in cells)
            and not any(timestamps.kind_of(cell) for cell in cells),
            _is_row_of_names(cells, kinds),
            len({cells[i] for i in values}) == len(values),
        )

    return max(reversed(wide), key=likeness)


def _check_short_header(above: dict[int, list[str]], needed: int, separator: str) -> None:
    index, cells = max(above.items(), default=(0, []))
    if len(cells) > 1 and separator != " " and all(kind_of(cell) == "text" for cell in cells):
        raise InputError(
            _(
                "Line %(line)d names %(named)d columns, but the rows below it have %(found)d. "
                "Check the separator and the decimal mark, or choose the header line."
            )
            % {"line": index + 1, "named": len(cells), "found": needed}
        )


def _names_and_units(
    headings: list[str], unit_row: list[str], notes: list[str]
) -> tuple[list[str], list[str]]:
    names, stated = [], []
    for index, heading in enumerate(headings):
        name, unit = units.split_heading(heading)
        below = re.sub(r"^[\[(](.*)[\])]$", r"\1", unit_row[index]) if index < len(unit_row) else ""
        if units.parse(unit) and units.parse(below) not in (None, units.parse(unit)):
            notes.append(
                _("%(name)s states two units, %(one)s and %(other)s. Choose its unit.")
                % {"name": name, "one": unit, "other": below}
            )
            unit = ""
        elif below.strip("-") and not units.parse(unit):
            # With a row of units, "SG1 (top)" is all name.
            name, unit = (name if unit in (below, "-") else heading), below
        names.append(name)
        stated.append(unit)
    return names, stated
