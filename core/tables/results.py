"""The results of reading a table: its values, its bad rows, or a question for the user."""

from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import Any

from core.errors import InputError
from core.i18n import gettext as _
from core.tables.causes import by_cause, repetition

_ERRORS_IN_MESSAGE = 20


@dataclass(frozen=True)
class RowError:
    """A fault in one row. `column` is the heading as the user wrote it, or empty."""

    line: int
    column: str
    message: str

    def __str__(self) -> str:
        if self.column:
            return _("Line %(line)d, column “%(column)s”: %(message)s") % vars(self)
        return _("Line %(line)d: %(message)s") % vars(self)


class TableError(InputError):
    """A table has bad rows. The message gives each cause once; `errors` holds them all."""

    def __init__(self, name: str, errors: Sequence[RowError]) -> None:
        self.errors = sorted(errors, key=lambda error: error.line)
        causes = by_cause(self.errors)
        lines = [
            f"{cause[0]} {repetition([error.line for error in cause])}".rstrip()
            for cause in causes[:_ERRORS_IN_MESSAGE]
        ]
        if more := sum(map(len, causes[_ERRORS_IN_MESSAGE:])):
            lines.append(_("There are %(count)d more faults.") % {"count": more})
        super().__init__(f"{name}: " + "\n".join(lines))


class Question(InputError):
    """The table can be read in more than one way, and a field of Options decides.

    `advice` ends the message and says which option to set; a page shows a field instead.
    `column` is set for the options that go by column, `mapping` and `units`.
    """

    def __init__(
        self, problem: str, advice: str, option: str, choices: Sequence[str], column: str = ""
    ) -> None:
        super().__init__(f"{problem} {advice}")
        self.advice = advice
        self.option = option
        self.choices = list(choices)
        self.column = column


class Row(dict[str, Any]):
    """A good row's values by column name; None where a cell is empty or a column absent."""

    def __init__(self, line: int, values: Any) -> None:
        super().__init__(values)
        self.line = line


@dataclass
class Table:
    """The values of the good rows, column by column, and the errors of the bad rows.

    `table["x"]` is a column as a list, and iterating gives Rows. `mapping` has the heading of
    each column that was found. `notes` say what was skipped or assumed: show them to the user.
    """

    name: str
    mapping: dict[str, str]
    notes: list[str]
    values: dict[str, list[Any]]
    lines: list[int] = field(default_factory=list)
    errors: list[RowError] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, column: str) -> list[Any]:
        return self.values[column]

    def __iter__(self) -> Iterator[Row]:
        for line, *cells in zip(self.lines, *self.values.values(), strict=True):
            yield Row(line, zip(self.values, cells, strict=True))

    def reject(self, line: int, column: str, message: str) -> None:
        """Records a fault that the caller found. `column` is a column's name, or empty."""
        self.errors.append(RowError(line, self.mapping.get(column, column), message))

    def without(self, lines: Set[int]) -> "Table":
        """Give the table without the rows on these lines."""
        if not lines:
            return self
        kept = [index for index, line in enumerate(self.lines) if line not in lines]
        values = {name: [cells[index] for index in kept] for name, cells in self.values.items()}
        return replace(self, values=values, lines=[self.lines[index] for index in kept])

    def check(self) -> None:
        """Raises TableError if any row is bad."""
        if self.errors:
            raise TableError(self.name, self.errors)
