"""Work out what an inventory would change, row by row, without writing anything."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from bridges.exchange import extensions
from bridges.exchange.columns import FIELDS
from bridges.exchange.drafts import Draft, RowFault
from bridges.exchange.opening_years import cautious_opening
from bridges.exchange.reading import Inventory
from bridges.models import Assumed, Bridge, Detail, Line, Member, in_order
from core.scoping import visible
from core.tables import Row, RowError
from core.tables.grid import clean

KEYS_PER_QUERY = 5_000

# A table of members or details that has none of these columns only adds to known bridges.
_OF_NEW_BRIDGES = {"opened", "name", "latitude", "x", "km", "length", "longest_span", "line"}

_Step = tuple[Any, Draft, dict[str, Any]]


@dataclass(frozen=True)
class RowProblem:
    """A fault in a row. `line` is a feature's number in a GIS file; `place` says it in words."""

    sheet: str
    line: int
    place: str
    column: str
    message: str

    def __str__(self) -> str:
        where = f"{self.place}, “{self.column}”" if self.column else self.place
        return f"{where}: {self.message}"


class Plan:
    """The changes of an import. `drafts` holds the rows that the file names, by model and key.

    `user` is None on the command line. `default_line` takes bridges that would have no line.
    `progress` is told the share of the rows that is done.
    """

    def __init__(
        self,
        inventory: Inventory,
        user: Any,
        default_line: Line | None,
        progress: Callable[[float], None],
    ) -> None:
        self.drafts: dict[Any, dict[Any, Draft]] = {Line: {}, Bridge: {}, Member: {}, Detail: {}}
        self.drafts |= {model: {} for model in extensions.extra_models()}
        self.problems: list[RowProblem] = []
        self._extra_columns = [
            (each, [column.name for column in each.columns()])
            for each in extensions.EXTENSIONS.values()
        ]
        self._inventory = inventory
        self._limited = user is not None and user.limited_to_lines
        self._default_line = default_line
        self._lines = list(visible(Line, user) if self._limited else Line.objects.all())
        self._line_ids = {line.pk for line in self._lines}
        self._lines_by_text: dict[str, Line] = {}
        self._stored = self._load()
        self._describes_bridges = True
        done, total = 0, sum(map(len, inventory.tables.values()))
        for sheet, table in inventory.tables.items():
            errors = list(table.errors)
            self._describes_bridges = bool(_OF_NEW_BRIDGES & table.mapping.keys())
            for row in table:
                progress(done / total)
                done += 1
                try:
                    self._add(row, self._place(sheet, row.line))
                except RowFault as fault:
                    errors += [
                        RowError(row.line, table.mapping.get(column, column), message)
                        for column, message in fault.messages.items()
                    ]
            self.problems += [
                RowProblem(sheet, e.line, self._place(sheet, e.line), e.column, e.message)
                for e in sorted(dict.fromkeys(errors), key=lambda error: error.line)
            ]

    def _place(self, sheet: str, line: int) -> str:
        if self._inventory.counted == "feature":
            return _("Feature %d") % line
        if self._inventory.counted == "record":
            return _("Record %d") % line
        if sheet:
            return _("%(sheet)s, line %(line)d") % {"sheet": sheet, "line": line}
        return _("Line %d") % line

    def _load(self) -> dict[Any, dict[Any, Any]]:
        """Load the stored bridges that the file names, with their parts if it has any, by key."""
        tables = [table.values for table in self._inventory.tables.values()]
        codes = codes_to_load(self._inventory)
        with_parts = any(any(table.get("member", ())) for table in tables)
        lines = {line.pk: line for line in self._lines}
        stored: dict[Any, dict[Any, Any]] = {Line: {}, Bridge: {}, Member: {}, Detail: {}}
        found: list[Bridge] = []
        for start in range(0, len(codes), KEYS_PER_QUERY):
            bridges = Bridge.objects.filter(code__in=codes[start : start + KEYS_PER_QUERY])
            found += bridges.prefetch_related(*extensions.parts_of_bridges() if with_parts else ())
        stored[Bridge] = _by_visible_text(found, "code")
        for code, bridge in stored[Bridge].items():
            if bridge.line_id in lines:
                bridge.line = lines[bridge.line_id]
            for name, member in _by_visible_text(
                bridge.members.all() if with_parts else ()
            ).items():
                stored[Member][code, name] = member
                details = _by_visible_text(member.details.all())
                stored[Detail] |= {(code, name, key): each for key, each in details.items()}
        return stored

    def _add(self, row: Row, place: str) -> None:
        """Add the whole row to the plan, or none of it."""
        with ExitStack() as stack:
            steps = []
            for key, draft, values in self._steps(row):
                stack.enter_context(draft.trying(values, place))
                steps.append((key, draft))
        for key, draft in steps:
            drafts = self.drafts[type(draft.row)]
            if isinstance(draft.row, Line) and draft.is_new and key not in drafts:
                self._lines.append(draft.row)
            drafts[key] = draft

    def _steps(self, row: Row) -> Iterator[_Step]:
        values = {
            model: {
                name: row[column] for column, name in fields.items() if row.get(column) is not None
            }
            for model, fields in FIELDS.items()
        }
        code = row["code"]
        bridge = self._draft(Bridge, code)
        if self._limited and not bridge.is_new and bridge.row.line_id not in self._line_ids:
            raise RowFault(code=_("This code is taken by a bridge outside your lines."))
        is_unknown = bridge.is_new and code not in self.drafts[Bridge]
        if is_unknown and (values[Member] or values[Detail]) and not self._describes_bridges:
            raise RowFault(code=_("There is no bridge with the code “%s”.") % code)
        if values[Line]:
            key, line, fields = self._line_step(values[Line], bridge.row)
            yield key, line, fields
            values[Bridge]["line"] = line.row
        yield code, self._complete(bridge, values[Bridge]), values[Bridge]
        extra = [
            (extension, cells)
            for extension, names in self._extra_columns
            if (cells := {name: row[name] for name in names if row.get(name) is not None})
        ]
        if not (values[Member] or values[Detail] or extra):
            return
        if "name" not in values[Member]:
            raise RowFault(member=_("Name the member that this row describes."))
        member = self._draft(Member, (code, row["member"]), bridge=bridge.row)
        yield (code, row["member"]), member, values[Member]
        if values[Detail] or extra:
            key, detail, fields = self._detail_step(
                (code, row["member"]), member.row, values[Detail]
            )
            yield key, detail, fields
            for extension, cells in extra:
                yield from self._extra_steps(extension, key, detail.row, cells)

    def _extra_steps(
        self, extension: extensions.Extension, above: Any, detail: Detail, cells: dict[str, Any]
    ) -> Iterator[_Step]:
        for row, values, own_key in extension.changes(detail, cells):
            model, key = type(row), (*above, own_key)
            new = Draft(row, is_new=row.pk is None, renamed=extension.renamed[model])
            yield key, self.drafts[model].get(key, new), values

    def _draft(self, model: Any, key: Any, **parents: Any) -> Draft:
        if draft := self.drafts[model].get(key):
            return draft
        stored = self._stored[model].get(key)
        return Draft(stored or model(**parents), is_new=stored is None)

    def _complete(self, draft: Draft, values: dict[str, Any]) -> Draft:
        """Check that a bridge has what it needs, and give it the defaults that it lacks."""
        bridge = draft.row
        _settle_opening(draft, values)
        bridge.name = bridge.name or values["code"]
        if "line" not in values and bridge.line is None:
            if self._default_line:
                values["line"] = self._default_line
            elif self._limited:
                raise RowFault(line=_("Name one of your lines, here or for the whole file."))
        return draft

    def _detail_step(self, above: tuple[str, str], member: Member, values: dict[str, Any]) -> _Step:
        if "name" not in values:
            raise RowFault(detail=_("Name the detail that this row describes."))
        key = *above, values["name"]
        detail = self._draft(Detail, key, member=member)
        if not (detail.row.curve or "curve" in values):
            raise RowFault(curve=_("A new detail needs its S-N curve, such as en1993:71."))
        if "assumed" in values:
            values["assumed"] = _with_marks(detail.row, values["assumed"])
        return key, detail, values

    def _line_step(self, values: dict[str, Any], bridge: Bridge) -> _Step:
        text: str = values.pop("code", "") or values.get("name", "")
        line = self._find_line(text) if text else bridge.line or self._default_line
        if line is None and not text:
            raise RowFault(line=_("Name the line that this row describes."))
        if line is None and self._limited:
            raise RowFault(line=_("“%s” is not one of your lines.") % text)
        if line is None:
            return text, Draft(Line(name=text), is_new=True), {"code": text, **values}
        return line.code, self.drafts[Line].get(line.code) or Draft(line, is_new=False), values

    def _find_line(self, text: str) -> Line | None:
        """Find a line by its exact code, or else by its code or name in any case."""
        if text not in self._lines_by_text:
            wanted = _loosely(text)
            alike = (
                [line for line in self._lines if line.code == text]
                or [line for line in self._lines if _loosely(line.code) == wanted]
                or [line for line in self._lines if _loosely(line.name) == wanted]
            )
            if len(alike) > 1:
                raise RowFault(line=_("Several lines are called “%s”. Give its code.") % text)
            if not alike:
                return None
            self._lines_by_text[text] = alike[0]
        return self._lines_by_text[text]


def _with_marks(detail: Detail, cell: str) -> list[str]:
    """Add a cell's marks of assumed values to the detail's. A file never confirms a value."""
    keys = re.findall(r"[^\s,;]+", cell.lower())
    if not set(keys) <= set(Assumed.values):
        raise RowFault(assumed=_("Choose among: %s.") % ", ".join(Assumed.values))
    return in_order([*detail.assumed, *keys])


def _settle_opening(draft: Draft, values: dict[str, Any]) -> None:
    """Assume a year for a new bridge without one, but never in place of a known year."""
    bridge, opened = draft.row, values.get("opened")
    if opened is None:
        if bridge.opened is None:
            bridge.opened = cautious_opening(values.get("material", ""))
            bridge.opened_assumed = True
        if draft.is_new and "opened" not in draft.given:
            values.pop("opened_assumed", None)  # A file cannot confirm a year that it lacks.
        return
    # Repeating an assumed year confirms nothing: the file may be an export without the mark.
    repeats = bridge.opened_assumed and opened == bridge.opened and not draft.is_new
    is_assumed = values.setdefault("opened_assumed", repeats)
    if draft.is_new:
        return
    if is_assumed and not bridge.opened_assumed:
        del values["opened"], values["opened_assumed"]
    elif opened == bridge.opened.replace(month=1, day=1):
        del values["opened"]  # A bare year does not replace the stored day of that year.


def _by_visible_text(rows: Iterable[Any], field: str = "name") -> dict[str, Any]:
    """Index stored rows by their code or name, without padding and invisible characters.

    Where several are read alike, only the one that is written exactly so is found.
    """
    alike: dict[str, list[Any]] = {}
    for row in rows:
        alike.setdefault(clean(getattr(row, field)), []).append(row)
    return {
        text: row
        for text, twins in alike.items()
        for row in twins
        if len(twins) == 1 or getattr(row, field) == text
    }


def codes_to_load(inventory: Inventory) -> list[str]:
    """List the file's codes, and stored codes that differ only in invisible characters."""
    named = {code for table in inventory.tables.values() for code in table.values.get("code", ())}
    unusual = Bridge.objects.filter(code__regex="[^ -~]").values_list("code", flat=True)
    return sorted(named | {code for code in unusual if clean(code) in named})


def _loosely(text: str) -> str:
    return unicodedata.normalize("NFKC", clean(text)).casefold().rstrip(".")


def likely_twins(new_codes: list[str], bridges: QuerySet[Bridge]) -> list[tuple[str, str]]:
    """Find new codes that differ from stored ones only in case or leading zeros."""

    def bare(code: str) -> str:
        return re.sub(r"\b0+(?=\w)", "", _loosely(code))

    stored = {bare(code): code for code in bridges.values_list("code", flat=True)}
    return [(code, stored[bare(code)]) for code in new_codes if bare(code) in stored]
