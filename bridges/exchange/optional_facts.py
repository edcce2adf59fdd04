"""Check the optional facts of a table. One that cannot be used is left out, with a note."""

import re
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from bridges.exchange.columns import OPTIONAL_FACTS
from core.tables import Table
from core.tables.grid import fold, shorten

_COUNTRIES = {
    name: code
    for code, names in {
        "BR": "bra brasil brazil",
        "DE": "deu deutschland germany alemanha",
        "GB": "uk gbr unitedkingdom greatbritain england scotland wales",
        "PT": "prt portugal",
        "US": "usa unitedstates unitedstatesofamerica estadosunidos eua",
    }.items()
    for name in names.split()
}
_EXAMPLES = 10


def check_facts(table: Table) -> None:
    _convert(table, "country", _country)
    _convert(table, "last_inspected", _past_date)
    for column in OPTIONAL_FACTS & table.mapping.keys() if "member" in table.mapping else ():
        stated = {
            pair for pair in zip(table["code"], table[column], strict=True) if pair[1] is not None
        }
        if len(stated) > len({code for code, _value in stated}):
            table.values[column] = [None] * len(table)
            note = _("Column “%s” was left out, because it differs among the rows of a bridge.")
            table.notes.append(note % table.mapping[column])
    if any(value is not None for value in table["condition"]):
        note = _("Column “%s” was read on the scale from 0 (failed) to 9 (excellent).")
        table.notes.append(note % table.mapping["condition"])


def _country(text: str) -> str | None:
    return _COUNTRIES.get(fold(text)) or (
        text.upper() if re.fullmatch("[A-Za-z]{2}", text) else None
    )


def _past_date(day: Any) -> Any:
    return day if day.year >= 1900 and day <= timezone.localdate() else None


def _convert(table: Table, column: str, convert: Any) -> None:
    converted = {value: convert(value) for value in dict.fromkeys(table[column]) if value}
    table.values[column] = [converted.get(value) for value in table[column]]
    if lost := [shorten(str(value)) for value, new in converted.items() if new is None]:
        table.notes.append(
            _("In column “%(column)s”, these were not understood and were left out: %(values)s.")
            % {"column": table.mapping[column], "values": ", ".join(lost[:_EXAMPLES])}
        )
