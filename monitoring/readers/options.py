"""The options that correct how a logger file is read."""

import codecs
import math
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from datetime import datetime, timedelta, timezone, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

from core.errors import InputError
from core.i18n import gettext as _

SEPARATORS = ("\t", ";", ",", "|", " ")
_DECIMAL_MARKS = (".", ",")
DATE_ORDERS = ("dmy", "mdy", "ymd")
_TIME_UNITS: tuple[str, ...] = ("s", "ms", "us", "ns", "min", "h", "d")
_TIME_UNITS += ("excel", "matlab", "julian", "mjd", "labview", "hhmm", "hhmmss")
_COLUMN_LIST = r"[0-9]{1,5}(,[0-9]{1,5})*"
_CONTENTS = ("signal", "histogram")


class AmbiguityError(InputError):
    """The file can be read in more than one way, so a reading option must be set.

    Parameters
    ----------
    message : str
        Names the file and says what is ambiguous.
    option : str
        The parameter of `ReadOptions` that settles it.
    choices : mapping of str to str
        Each value that the option may take, with its label.
    """

    def __init__(self, message: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = dict(choices)  # value: label


@dataclass(frozen=True)
class ReadOptions:
    """How to read a logger file. An option that is None is found from the file.

    Parameters
    ----------
    encoding : str, optional
        Text encoding, such as "utf-8".
    separator : str, optional
        A tab, semicolon, comma, vertical bar or space. A space stands for any run of spaces.
    decimal : {".", ","}, optional
        The decimal mark.
    header_line : int, optional
        The line that holds the names, counted from 1. It is 0 if there is none.
    time_columns : tuple of int, optional
        The columns that hold the time, counted from 1: one, several with the parts of a date and
        a time, or none.
    time_unit : str, optional
        What a time column of plain numbers holds: "s", "ms", "us", "ns", "min", "h" or "d"; the
        calendar "excel", "matlab", "julian", "mjd" or "labview"; or the digits "hhmm" or "hhmmss".
    date_order : {"dmy", "mdy", "ymd"}, optional
        Order of day, month and year.
    time_zone : str, optional
        An IANA name such as "America/Sao_Paulo", or an offset such as "UTC+05:30", for times that
        state no zone.
    rate : float, optional
        Sampling rate in Hz, for a file without times.
    start : str, optional
        Start in ISO 8601, for a file without dates.
    sheet : str, optional
        Name of the sheet in a workbook, or the id of an array in Campbell's mixed arrays.
    content : {"signal", "histogram"}, optional
        Whether the file holds samples or counted cycles.
    period : float, optional
        Seconds that a histogram stands for, where the file does not say.
    repeated_hour : {"first", "second"}, optional
        Which pass a file is, if all of it lies in the hour that comes twice in autumn.
    """

    encoding: str | None = None
    separator: str | None = None  # " " stands for any run of spaces
    decimal: str | None = None
    header_line: int | None = None  # the line of names; 0 if there is none
    time_columns: tuple[int, ...] | None = None  # one, the parts of a date and a time, or none
    time_unit: str | None = None  # of a time column that holds plain numbers
    date_order: str | None = None
    time_zone: str | None = None  # an IANA name, for times that state no zone
    rate: float | None = None  # Hz, for a file without times
    start: str | None = None  # ISO 8601, for a file without dates
    sheet: str | None = None
    content: str | None = None
    period: float | None = None  # seconds that a histogram stands for, where it does not say
    repeated_hour: str | None = None

    def __post_init__(self) -> None:
        # The choices of an AmbiguityError give columns as text, such as "1,2" or "0".
        text: object = self.time_columns
        if isinstance(text, str) and re.fullmatch(_COLUMN_LIST, text):
            object.__setattr__(self, "time_columns", tuple(filter(None, map(int, text.split(",")))))
        for name, value in self.to_json().items():
            try:
                valid = _CHECKS[name](value)
            except (ValueError, TypeError, LookupError, OSError):
                valid = False
            if not valid:
                raise InputError(
                    _("The reading option %(name)s cannot be “%(value)s”.")
                    % {"name": name, "value": value}
                )

    def to_json(self) -> dict[str, Any]:
        """The options that are set."""
        return {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in asdict(self).items()
            if value is not None
        }

    @classmethod
    def from_json(cls, given: Mapping[str, Any] | None) -> "ReadOptions":
        """Make options from the output of `to_json`. Raises InputError at a bad one.

        Parameters
        ----------
        given : mapping or None
            Values by the name of the option. An empty text counts as not set.
        """
        if not isinstance(given, Mapping | None):
            raise InputError(_("The reading options must be an object of names and values."))
        given = given or {}
        if unknown := set(given) - {field.name for field in fields(cls)}:
            raise InputError(_("There is no reading option “%s”.") % min(unknown))
        values: dict[str, Any] = {
            name: tuple(value) if isinstance(value, list) else value
            for name, value in given.items()
            if value != ""
        }
        return cls(**values)


class FirstReleaseOptions(ReadOptions):
    """Options under which the time is only looked for where release 1.0.0 looked for it."""


def zone_named(name: str) -> tzinfo | None:
    """The zone of an IANA name, or of an offset such as "UTC+05:30". None if there is none."""
    if offset := re.fullmatch(r"UTC([+-])(0[0-9]|1[0-4]):([0-5][0-9])", name):
        size = timedelta(hours=int(offset[2]), minutes=int(offset[3]))
        return timezone(size if offset[1] == "+" else -size)
    try:
        return ZoneInfo(name)
    except (ValueError, LookupError, OSError):
        return None


def _is_positive(value: Any) -> bool:
    return not isinstance(value, bool) and 0 < value < math.inf


def _are_time_columns(value: Any) -> bool:
    return (
        isinstance(value, list)
        and len(set(value)) == len(value) <= 7
        and all(type(c) is int and c > 0 for c in value)
    )


_CHECKS: dict[str, Any] = {
    "encoding": lambda value: codecs.lookup(value) and "a".encode(value),
    "separator": SEPARATORS.__contains__,
    "decimal": _DECIMAL_MARKS.__contains__,
    "header_line": lambda value: type(value) is int and value >= 0,
    "time_columns": _are_time_columns,
    "time_unit": _TIME_UNITS.__contains__,
    "date_order": DATE_ORDERS.__contains__,
    "time_zone": zone_named,
    "rate": _is_positive,
    "start": lambda value: 1900 < datetime.fromisoformat(value).year < 2200,
    "sheet": lambda value: isinstance(value, str),
    "content": _CONTENTS.__contains__,
    "period": _is_positive,
    "repeated_hour": ("first", "second").__contains__,
}
