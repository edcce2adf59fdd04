"""The columns that a caller expects in a table, and the options for reading it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum


class Kind(StrEnum):
    TEXT = "text"
    NUMBER = "number"
    INTEGER = "integer"
    BOOLEAN = "boolean"
    DATE = "date"
    DATETIME = "datetime"
    TIME = "time"
    # Text such as 1957-1989, for the caller to interpret. A whole date in it comes as ISO.
    PERIOD = "period"


@dataclass(frozen=True)
class Column:
    """A column that a caller wants.

    `aliases` are other headings for it, best first; case, accents and punctuation do not count.
    A `required` column must be there, with a value in every row.
    `units` maps each accepted unit to the factor that gives the caller's unit. Where the table
    names none, the first is used and noted, or with `unit_required` the user is asked.
    A column with the unit “°” also takes degrees, minutes and seconds.
    `choices` maps each accepted spelling of a text to the value it stands for. With
    `lenient`, other text gives the one choice that it mentions, or else nothing and a note.
    In a `lenient` column of any kind, what cannot be read is left out with a note.
    `minimum` and `maximum` are inclusive, in the caller's unit.
    With `year_alone`, a date may be a year or a month, and stands for its first day.
    With `one_line`, the lines of a cell's text are joined with spaces.
    """

    name: str
    kind: Kind = Kind.TEXT
    aliases: tuple[str, ...] = ()
    required: bool = False
    units: Mapping[str, float] = field(default_factory=dict)
    unit_required: bool = False
    choices: Mapping[str, str] = field(default_factory=dict)
    lenient: bool = False
    minimum: float | None = None
    maximum: float | None = None
    year_alone: bool = False
    one_line: bool = False

    @property
    def numeric(self) -> bool:
        return self.kind in (Kind.NUMBER, Kind.INTEGER)


@dataclass(frozen=True)
class Options:
    """The user's options for reading a table. An empty option is detected from the table.

    `decimal` is "point" or "comma", `date_order` "dmy" or "mdy", and `separator` a key of
    SEPARATORS. `mapping` gives a column's heading, or "" to leave the column out, and `units`
    its unit, both by the column's name.
    """

    encoding: str = ""
    separator: str = ""
    decimal: str = ""
    date_order: str = ""
    time_zone: str = ""
    sheet: str = ""
    mapping: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)


SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
DECIMALS = ("point", "comma")
DATE_ORDERS = ("dmy", "mdy")
