"""Let a higher package add columns to a detail's row of the inventory.

`bridges` may not import the packages above it. Such a package registers an `Extension` when its
app is ready, and the import and the export then carry its columns.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from bridges.models import Detail
from core.tables import Column, Options, TableReader
from core.tables.headings import Names


class RowChange(NamedTuple):
    """The values for one row, stored or new. `key` tells it from others of its model and detail."""

    row: Any
    values: dict[str, Any]
    key: object = None


@dataclass(frozen=True)
class Extension:
    """The columns, and the two functions that turn rows into cells and cells into changes.

    `name` is the key under which an import reports its counts of the first model. `models` maps
    each model, parents first, to its lookup of the detail. `prefetch` leads from a detail to all
    their rows. `renamed` gives, by model, the column of each field that goes by another name.

    The columns are looked for only in a table of details that has one of `own_headings`. Elsewhere
    a heading such as “span” or “area” describes the bridge.
    """

    name: str
    models: Mapping[Any, str]
    prefetch: str
    columns: Callable[[], list[Column]]
    own_headings: tuple[str, ...]
    renamed: Mapping[Any, Mapping[str, str]]
    cells: Callable[[Detail], dict[str, Any]]
    changes: Callable[[Detail, dict[str, Any]], Iterable[RowChange]]


EXTENSIONS: dict[str, Extension] = {}


def register(extension: Extension) -> None:
    EXTENSIONS[extension.name] = extension


def extra_columns() -> list[Column]:
    return [column for extension in EXTENSIONS.values() for column in extension.columns()]


def columns_for(reader: TableReader, options: Options) -> list[Column]:
    """List the extra columns that this table may have, judging by its headings."""
    if "detail" not in reader.mapping:
        return []
    found = []
    for extension in EXTENSIONS.values():
        columns = extension.columns()
        names = Names([column for column in columns if column.name in extension.own_headings])
        is_mapped = any(column.name in options.mapping for column in columns)
        if is_mapped or any(list(names.claims(heading)) for heading in reader.headings):
            found += columns
    return found


def extra_models() -> dict[Any, str]:
    return {model: path for each in EXTENSIONS.values() for model, path in each.models.items()}


def counted_models() -> dict[str, Any]:
    return {name: next(iter(extension.models)) for name, extension in EXTENSIONS.items()}


def parts_of_bridges() -> list[str]:
    """List the lookups that prefetch a bridge's members and details, with their extensions."""
    details = "members__details"
    return [details, *(f"{details}__{extension.prefetch}" for extension in EXTENSIONS.values())]
