"""Import and export the tables of a structural model."""

from dataclasses import dataclass, field, replace
from typing import Any

from django.utils.translation import gettext as _

from bridges.structures import records
from bridges.structures.models import StructuralModel
from bridges.structures.parts import PARTS, Field
from bridges.structures.records import Record
from core.errors import InputError
from core.tables import Column, Kind, Options, Question, Table, read_table, xlsx_bytes
from core.tables.reader import Source

WORKBOOK = "workbook"  # every table at once, from the sheets of these names

_KINDS = {float: Kind.NUMBER, int: Kind.INTEGER, bool: Kind.BOOLEAN}
# A wrong guess at any other unit could pass unseen, so the table or the user must state it.
_USUAL_UNITS = ("m", "mm", "°")
_JOINTS = {"fixed": "rigid", "welded": "rigid", "hinge": "hinged", "pin": "pinned"}
_ESSENTIAL = ("nodes", "members", "sections")


@dataclass
class ImportedTables:
    tables: dict[str, list[Record]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add(self, key: str, table: Table, z_up: bool = False) -> None:
        """Add the rows of one table. Raises InputError, which lists every bad row."""
        records.check_size(key, len(table))
        rows = []
        seen: dict[str, int] = {}
        for row in table:
            try:
                record = records.tidy(key, row)
            except InputError as error:
                table.reject(row.line, "", str(error))
                continue
            if "name" in record and seen.setdefault(record["name"], row.line) != row.line:
                text = _("“%(name)s” is already on line %(line)d.")
                table.reject(
                    row.line, "name", text % {"name": row["name"], "line": seen[row["name"]]}
                )
            rows.append(_with_y_up(record) if z_up and key == "nodes" else record)
        table.check()
        self.tables[key] = rows
        self.notes += table.notes

    def store(self, model: StructuralModel) -> None:
        """Replaces the tables. They may not fit the others yet: the model's page then says why."""
        for key, rows in self.tables.items():
            setattr(model, key, rows)
        model.save()


def columns(key: str) -> list[Column]:
    return [_column(each) for each in PARTS[key].fields]


def read_workbook(source: Source, options: Options, z_up: bool = False) -> ImportedTables:
    """Read all tables from a workbook.

    An absent sheet empties its table. Raises InputError unless the sheets make a complete frame.
    """
    content = source.read() if hasattr(source, "read") else source
    if not (isinstance(content, bytes) and content.startswith(b"PK")):
        raise InputError(_("This is not an xlsx workbook. Import one table at a time instead."))
    imported = ImportedTables({key: [] for key in PARTS})
    for key in PARTS:
        try:
            table = read_table(
                content, columns(key), replace(options, sheet=key), name=key, check=False
            )
        except Question as question:
            if question.option == "sheet" and key not in _ESSENTIAL:
                continue
            raise
        imported.add(key, table, z_up)
    records.to_frame(imported.tables)
    return imported


def export(model: StructuralModel, key: str) -> tuple[list[str], list[list[Any]]]:
    """Return headings and rows that can be imported again unchanged."""
    fields = PARTS[key].fields
    headings = [f"{each.name} ({each.unit})" if each.unit else each.name for each in fields]
    rows = [[cell(record.get(each.name)) for each in fields] for record in getattr(model, key)]
    return headings, rows


def workbook(model: StructuralModel) -> bytes:
    keys = [key for key in PARTS if key in _ESSENTIAL or getattr(model, key)]
    return xlsx_bytes({key: export(model, key) for key in keys})


def cell(value: Any) -> Any:
    return ", ".join(value) if isinstance(value, list) else value


def _column(each: Field) -> Column:
    return Column(
        each.name,
        _KINDS.get(each.kind, Kind.TEXT),
        aliases=(*each.aliases, str(each.label)),
        required=each.required,
        one_line=True,
        units=each.units,
        unit_required=bool(each.unit) and each.unit not in _USUAL_UNITS,
        choices={**{name: name for name in each.choices}, **_JOINTS} if each.choices else {},
    )


def _with_y_up(node: Record) -> Record:
    """Turns a node from axes with z upwards into ours, without mirroring the frame."""
    swap = str.maketrans("yz", "zy")
    turned = {k.translate(swap) if k.startswith("spring_") else k: v for k, v in node.items()}
    turned |= {"y": node.get("z", 0.0), "z": 0.0 - node["y"]}
    if "held" in node:
        turned["held"] = [direction.translate(swap) for direction in node["held"]]
    return turned
