"""Warnings that are stored as a code with values, and worded when they are read.

Declare a kind at the top of the module that raises it, and call it to make a notice::

    _SHORT = NoticeKind("record.short", gettext_noop("Only %(share)s has data."), share=percent)
    warnings.append(_SHORT(share=0.25))

`str(notice)` gives the words in the active language. Code decides by `notice.kind` or
`notice.severity`, and never by the words. This module needs no Django.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from numbers import Integral, Real
from typing import Any

from core.i18n import gettext, gettext_noop
from core.numbers import format_message, percent, significant

__all__ = ["KINDS", "Notice", "NoticeKind", "Severity", "gettext_noop"]

_NAMED_PLACE = re.compile(r"%\((\w+)\)")
_STORED_KEYS = {"code", "severity", "values"}


class Severity(StrEnum):
    INFO = "info"  # It says how a result was made.
    WARNING = "warning"  # The result may be wrong or incomplete.
    ERROR = "error"  # A check fails, or there is no result.


# Every kind that has been declared, by its code.
KINDS: dict[str, "NoticeKind"] = {}
# These import the modules that declare kinds, for a process that reads a code before it made one.
LOADERS: list[Callable[[], object]] = []


class NoticeKind:
    """A code, with its English message and its severity.

    `formats` gives, for a value's name, the function that words it when the notice is read. A
    message with one unnamed place, such as `%s`, takes the notice's only value. Stored notices
    name their code, so a code is never removed, and a message that needs other values takes a
    new code.
    """

    def __init__(
        self,
        code: str,
        message: str,
        severity: Severity = Severity.WARNING,
        /,
        **formats: Callable[[Any], str],
    ) -> None:
        if code in KINDS:
            raise ValueError(f"The notice code {code} is declared twice.")
        self.code, self.message, self.severity, self.formats = code, message, severity, formats
        self._names = set(_NAMED_PLACE.findall(message))
        KINDS[code] = self

    def __call__(self, **values: Any) -> "Notice":
        """Make a notice. A value is a number, a text, a date, a notice, or a list of those."""
        if missing := self._names - set(values):
            raise TypeError(f"The notice {self.code} needs {', '.join(sorted(missing))}.")
        for name, value in values.items():
            # Notices that read alike must be equal, or a page would list the same line twice.
            if isinstance(value, float) and self.formats.get(name) in (significant, percent):
                values[name] = rounded(value)
        return Notice(self.code, self.severity, _frozen_values(values))

    def words(self, values: Mapping[str, Any]) -> str:
        shown = {name: self.formats.get(name, _shown)(value) for name, value in values.items()}
        only = next(iter(shown.values()), None)
        message = gettext(self.message)
        return format_message(message, shown if self._names else only) if shown else message


@dataclass(frozen=True)
class Notice:
    """One warning. `subjects` name what it is about, such as a file and then its channel.

    `sequel` is a further sentence that belongs to it.
    """

    code: str
    severity: Severity
    items: tuple[tuple[str, Any], ...] = ()
    subjects: tuple[str, ...] = ()
    sequel: "Notice | None" = None

    @property
    def kind(self) -> NoticeKind | None:
        """The kind of the notice, or None for a code that this release does not know."""
        for load in LOADERS:
            if self.code not in KINDS:
                load()
        return KINDS.get(self.code)

    @property
    def values(self) -> dict[str, Any]:
        return dict(self.items)

    def about(self, subject: object) -> "Notice":
        """Give the same notice with a name before it. An empty name adds nothing."""
        return replace(self, subjects=(str(subject), *self.subjects)) if subject else self

    def followed_by(self, sequel: "Notice") -> "Notice":
        return replace(self, sequel=self.sequel.followed_by(sequel) if self.sequel else sequel)

    def __str__(self) -> str:
        words = self.kind.words(self.values) if self.kind else f"{self.code} {self.values}"
        return ": ".join([*self.subjects, words]) + (f" {self.sequel}" if self.sequel else "")

    def stored(self) -> dict[str, Any]:
        """Give the form that JSON can hold, which has no words in it."""
        around = {"subjects": self.subjects, "sequel": self.sequel}
        values = self.values | {name: value for name, value in around.items() if value}
        return {"code": self.code, "severity": self.severity.value, "values": stored(values)}

    def described(self) -> dict[str, Any]:
        """Give the form of the API, which adds the words in the active language."""
        return {**self.stored(), "text": str(self)}


# Text that has no code: a warning that release 1.0.0 stored, or a note from a file's reader.
TEXT = NoticeKind("text", "%(text)s")
NOTE = NoticeKind("note", "%(text)s", Severity.INFO)


def read(entries: Iterable[Any], text_as: NoticeKind = TEXT) -> list[Notice]:
    """Make notices of a list that may hold notices, their stored or API forms, and plain texts."""
    found = (
        revived({key: entry[key] for key in _STORED_KEYS}) if isinstance(entry, dict) else entry
        for entry in entries
    )
    return [each if isinstance(each, Notice) else text_as(text=str(each)) for each in found]


def revived(entry: dict[str, Any]) -> Any:
    """Give the notice that a dictionary stores, or else the dictionary. It is a JSON hook."""
    if entry.keys() != _STORED_KEYS:
        return entry
    values = dict(entry["values"])
    subjects, sequel = _frozen(values.pop("subjects", ())), _frozen(values.pop("sequel", None))
    severity = Severity(entry["severity"])
    return Notice(entry["code"], severity, _frozen_values(values), subjects, sequel)


def stored(value: Any) -> Any:
    """Copy nested lists and dictionaries, with each notice in its stored form."""
    if isinstance(value, Notice):
        return value.stored()
    if isinstance(value, dict):
        return {key: stored(each) for key, each in value.items()}
    return [stored(each) for each in value] if isinstance(value, list | tuple) else value


def cause(error: Exception) -> Notice | str:
    """Give the notice that an error was raised with, or else its text."""
    return error.args[0] if error.args and isinstance(error.args[0], Notice) else str(error)


def rounded(value: float) -> float:
    """Round a value to the three figures that are shown, so that like notices are equal."""
    return float(f"{value:.3g}")


def once(notices: Iterable[Notice]) -> list[Notice]:
    """Drop the repeated notices, and keep the order."""
    return list(dict.fromkeys(notices))


def texts(notices: Iterable[Notice | str]) -> list[str]:
    return [str(notice) for notice in notices]


def sentences(notices: Iterable[Notice | str]) -> str:
    """Word notices as one paragraph."""
    return " ".join(texts(notices))


def described(notices: Iterable[Any]) -> list[dict[str, Any]]:
    """Give the `notices` of an answer of the API."""
    return [notice.described() for notice in read(notices)]


def for_api(notices: Iterable[Any]) -> dict[str, list[Any]]:
    """Give the fields `warnings` and `notices` of an answer of the API."""
    found = read(notices)
    return {"warnings": texts(found), "notices": described(found)}


def _frozen_values(values: Mapping[str, Any]) -> tuple[tuple[str, Any], ...]:
    # Sorted, because PostgreSQL does not keep the order of keys.
    return tuple(sorted((name, _frozen(value)) for name, value in values.items()))


def _frozen(value: Any) -> Any:
    """Give a value in a form that can be hashed, and that JSON gives back unchanged."""
    if value is None or isinstance(value, Notice | bool):
        return value
    if isinstance(value, dict):
        return revived(value)
    if isinstance(value, list | tuple):
        return tuple(map(_frozen, value))
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value) if math.isfinite(value) else None
    return value.isoformat() if isinstance(value, date) else str(value)


def _shown(value: Any) -> Any:
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    return math.nan if value is None else value
