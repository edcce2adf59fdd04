"""A database row with the changes that an import would make to it."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import CharField
from django.utils.translation import gettext as _

from bridges.exchange.columns import FIELDS
from core.single_line import validate_single_line
from core.tables.grid import clean
from core.tables.writer import fit_cell


def _same(old: Any, new: Any) -> bool:
    """Compare two values, to the 15 figures that a spreadsheet keeps."""
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-14)
    return old == new


def _reads_as(stored: Any, given: Any) -> bool:
    """Tell whether a cell is the stored text, cut short or without its invisible characters."""
    return isinstance(stored, str) and given in (clean(stored), clean(fit_cell(stored)))


class RowFault(Exception):
    """Why a row cannot be imported: messages by column."""

    def __init__(self, **messages: str) -> None:
        super().__init__(messages)
        self.messages = messages


@dataclass(eq=False)
class Draft:
    """`given` holds the values that the file has set so far, each with the place that set it."""

    row: Any
    is_new: bool
    given: dict[str, tuple[Any, str]] = field(default_factory=dict)
    before: dict[str, Any] = field(default_factory=dict)
    # For a row of an extension, the column of each field that goes by another name.
    renamed: Mapping[str, str] = field(default_factory=dict)

    @property
    def changes(self) -> dict[str, tuple[Any, Any]]:
        """The old and the new value of each field that differs."""
        pairs = {name: (old, getattr(self.row, name)) for name, old in self.before.items()}
        return {name: (old, new) for name, (old, new) in pairs.items() if not _same(old, new)}

    @contextmanager
    def trying(self, values: dict[str, Any], place: str) -> Iterator[None]:
        """Set the values, and undo that if they or the rest of their row are at fault."""
        self._check_agreement(values)
        fresh = {name: value for name, value in values.items() if name not in self.given}
        old = {name: getattr(self.row, name) for name in fresh}
        try:
            changed = {k: v for k, v in fresh.items() if not _reads_as(old[k], v)}
            self._set(changed)
            if fresh:
                self._validate(fresh, changed)
            yield
        except RowFault:
            self._set(old)
            raise
        self.before |= old
        self.given |= {name: (value, place) for name, value in fresh.items()}

    def _set(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            setattr(self.row, name, value)

    def _check_agreement(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            earlier, place = self.given.get(name, (value, ""))
            if earlier != value:
                message = _("“%(value)s” differs from “%(earlier)s” (%(place)s).")
                facts = {"value": value, "earlier": earlier, "place": place}
                raise self._fault({name: [message % facts]})

    def _validate(self, values: dict[str, Any], changed: dict[str, Any]) -> None:
        """Run the model's checks, except those of relations, which would each cost a query."""
        faults = {}
        for name, value in values.items():
            model_field = self.row._meta.get_field(name)
            try:
                if not model_field.is_relation:
                    model_field.clean(value, self.row)
                if name in changed and isinstance(model_field, CharField):
                    validate_single_line(value)
            except ValidationError as error:
                faults[name] = error.messages
        try:
            if not faults:
                self.row.clean()
        except ValidationError as error:
            faults = error.message_dict
        if faults:
            raise self._fault(faults)

    def _fault(self, messages: dict[str, list[str]]) -> RowFault:
        own = FIELDS.get(type(self.row), {})
        columns = {**{name: column for column, name in own.items()}, **self.renamed}
        return RowFault(**{columns.get(name, name): " ".join(m) for name, m in messages.items()})
