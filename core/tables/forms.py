"""A form for a table file or pasted text, with the options that settle how it is read."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

from django import forms
from django.utils.functional import cached_property
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core.errors import InputError
from core.forms import Form, Section
from core.tables import stored_uploads
from core.tables.columns import Column, Options
from core.tables.reader import TableReader, open_table
from core.tables.results import Question, Table

_AUTOMATIC = ("", _("Work it out"))
_LEAVE_OUT = "-"
_OPTIONS = ("decimal", "date_order", "separator", "encoding", "sheet", "time_zone")
_PREFIXES = {"mapping": "column_", "units": "unit_"}


def _choice(label: Any, *choices: tuple[str, Any]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[_AUTOMATIC, *choices], required=False)


class TableForm(Form):
    """A form that takes a table.

    Subclass it and call `read_table` in `clean`, where an InputError shows on the form.

    When the form comes back it keeps the file, and asks the reader's question in a field.
    """

    # The fields under “How the table is written”.
    folded_options: tuple[str, ...] = _OPTIONS

    file = forms.FileField(label=_("File"), required=False, help_text=_("CSV, text or xlsx."))
    text = forms.CharField(
        label=_("Or paste the table"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6, "spellcheck": "false"}),
    )
    kept_file = forms.CharField(required=False, widget=forms.HiddenInput)
    decimal = _choice(
        _("Decimal mark"), ("point", _("Point: 1,234.5")), ("comma", _("Comma: 1.234,5"))
    )
    date_order = _choice(
        _("Date order"), ("dmy", _("Day first: 31/01/2024")), ("mdy", _("Month first: 01/31/2024"))
    )
    separator = _choice(
        _("Separator"),
        *(("comma", _("Comma")), ("semicolon", _("Semicolon")), ("tab", _("Tab"))),
        *(("space", _("Spaces")), ("bar", _("Vertical bar"))),
    )
    encoding = forms.CharField(
        label=_("Encoding"), required=False, max_length=40, help_text=_("Such as cp1250 or gbk.")
    )
    sheet = forms.CharField(label=_("Sheet"), required=False, max_length=100)
    time_zone = forms.CharField(
        label=_("Time zone"),
        required=False,
        max_length=60,
        help_text=_("For times without an offset, such as Europe/Berlin."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self._asked: list[str] = []
        self._by_column: list[str] = []
        self._is_kept = False

    @property
    def has_table(self) -> bool:
        return bool(self["file"].data or self._pasted or self["kept_file"].data)

    @property
    def _pasted(self) -> str:
        text = self["text"].data or ""
        return text if text.strip() else ""

    @cached_property
    def table_source(self) -> str | IO[bytes]:
        """Return the uploaded file, the pasted text, or the file of the previous attempt."""
        upload = self["file"].data
        if upload and self._pasted:
            raise InputError(_("Give a file or pasted text, not both."))
        if not self.has_table:
            raise InputError(_("Choose a file or paste a table."))
        return upload or self._pasted or stored_uploads.fetch(self["kept_file"].data, self.user)

    @property
    def options(self) -> Options:
        plain = {name: self.cleaned_data.get(name, "") for name in _OPTIONS}
        mapping = self._answers("mapping")
        return Options(
            **plain,
            mapping={name: "" if value == _LEAVE_OUT else value for name, value in mapping.items()},
            units=self._answers("units"),
        )

    def read_table(
        self, columns: Sequence[Column], *, positional: bool = False, check: bool = True
    ) -> Table:
        """Read the request's table with `core.tables.read_table`."""
        with self.open_table(columns, positional=positional) as reader:
            table = reader.read()
        if check:
            table.check()
        return table

    @contextmanager
    def open_table(
        self, columns: Sequence[Column], *, positional: bool = False
    ) -> Iterator[TableReader]:
        """Open the form's table with `core.tables.open_table`."""
        with (
            self.asking(),
            open_table(self.table_source, columns, self.options, positional=positional) as reader,
        ):
            self.offer_columns(columns, reader.headings, reader.mapping)
            yield reader

    @contextmanager
    def asking(self) -> Iterator[None]:
        """Catch a question about the table, and show the field that answers it."""
        try:
            yield
        except Question as question:
            raise InputError(self.ask(question)) from None

    def ask(self, question: Question) -> str:
        """Show the field that answers the question, and return the message for the user."""
        name = _PREFIXES.get(question.option, question.option) + question.column
        if question.option == "units":
            self._offer_unit(question.column, question.choices)
        elif question.option == "sheet":
            self.fields[name].widget = forms.Select(choices=_pairs(question.choices))
        elif question.option == "encoding":
            self[name].help_text = ", ".join(question.choices)
        self._asked.append(name)
        return str(question).removesuffix(question.advice) + str(_("Please choose below."))

    def offer_columns(
        self, columns: Sequence[Column], headings: Sequence[str], found: dict[str, str]
    ) -> None:
        """Adds a field for each column, in which the user picks its heading."""
        mapped, units = self._answers("mapping"), self._answers("units")
        for column in columns:
            name = column.name
            recognised = found.get(name) if name not in mapped else None
            automatic = (
                _("Recognised: %s") % recognised if recognised else _("Not found: choose a heading")
            )
            choices = [("", _AUTOMATIC[1] if name in mapped else automatic), *_pairs(headings)]
            choices += [] if column.required else [(_LEAVE_OUT, _("Do not read"))]
            self._offer(f"column_{name}", _label(name), choices)
            if name in units or (name in found and len(column.units) > 1):
                self._offer_unit(name, list(column.units) or ["1"])

    def _offer_unit(self, name: str, units: Sequence[str]) -> None:
        label = _("%s: unit") % _label(name)
        self._offer(f"unit_{name}", label, [("", _("As in the table")), *_pairs(units)])

    def _offer(self, name: str, label: str, choices: list[tuple[str, Any]]) -> None:
        # The form remembers a field once it has been read, so that field is changed, not replaced.
        field = self.fields.get(name)
        if isinstance(field, forms.ChoiceField):
            field.choices = choices
        else:
            self.fields[name] = forms.ChoiceField(label=label, choices=choices, required=False)
        if name not in self._by_column:
            self._by_column.append(name)

    def _answers(self, option: str) -> dict[str, str]:
        prefix = self.add_prefix(_PREFIXES[option])
        own = {self.add_prefix(name) for name in self.base_fields}
        return {
            key.removeprefix(prefix): value
            for key, value in self.data.items()
            if key.startswith(prefix) and key not in own and value
        }

    def keep_file(self) -> None:
        """Store the file, so that the user can send the form again without choosing it again."""
        if self._is_kept:
            return
        self._is_kept = True
        key = self.add_prefix("kept_file")
        if upload := self["file"].data:
            self.data[key] = "" if self._pasted else stored_uploads.keep(upload, self.user)  # type: ignore[index]
        elif self._pasted:
            self.data[key] = ""  # type: ignore[index]
        if self.data.get(key):
            self["file"].help_text = _("Your file is kept. Choose one only to replace it.")

    def add_error(self, field: str | None, error: Any) -> None:
        self.keep_file()
        lines = str(error).splitlines() if isinstance(error, str | InputError) else error
        super().add_error(field, lines)

    def _clean_form(self) -> None:
        try:
            super()._clean_form()  # type: ignore[misc]
        except InputError as error:
            self.add_error(None, error)

    def layout(self) -> list[dict[str, Any]]:
        def unasked(names: Sequence[str]) -> tuple[str, ...]:
            return tuple(name for name in names if name not in self._asked)

        self.sections = (
            Section("", tuple(self._asked)),
            *type(self).sections,
            Section(_("Columns and units"), unasked(self._by_column), folded=True),
            Section(_("How the table is written"), unasked(self.folded_options), folded=True),
        )
        groups = super().layout()
        return sorted(groups, key=lambda group: group["section"] is not self.sections[0])


def _pairs(values: Sequence[str]) -> list[tuple[str, Any]]:
    return [(value, value) for value in values]


def _label(name: str) -> str:
    return str(capfirst(name.replace("_", " ")))
