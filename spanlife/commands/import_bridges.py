"""`spanlife import-bridges`: an inventory from a file."""

import argparse
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from core.errors import InputError

if TYPE_CHECKING:
    from bridges.exchange.importing import Report

HELP = "Import bridges, members and details from a table, a GIS file or a US inventory."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE")
    add("--json", action="store_true", help="print the counts, errors and notes as JSON")
    add("--dry-run", action="store_true", help="report, and write nothing")
    add("--skip-bad-rows", action="store_true", help="import the good rows although some are bad")
    add("--line", metavar="CODE", help="the line for bridges without one")
    add("--carries", choices=("rail", "road"), help="for new bridges, if the file does not say")
    add("--crs", default="", metavar="EPSG:CODE", help="the system of projected coordinates")
    pairs: dict[str, Any] = {"type": _pair, "action": "append", "default": []}
    add("--mapping", metavar="COLUMN=HEADING", help="as in code=Asset; may be repeated", **pairs)
    add("--units", metavar="COLUMN=UNIT", help="as in length=ft; may be repeated", **pairs)
    add("--decimal", default="", help="point or comma")
    add("--date-order", default="", metavar="ORDER", help="dmy or mdy")
    add("--separator", default="", help="comma, semicolon, tab, bar or space")
    add("--encoding", default="", help="such as cp1250")
    add("--sheet", default="", help="a workbook's sheet, or a file in a zip")


def _pair(text: str) -> tuple[str, str]:
    column, sign, value = text.partition("=")
    if not sign:
        raise argparse.ArgumentTypeError(f"“{text}” has no equals sign")
    return column.strip(), value.strip()


def run(arguments: argparse.Namespace) -> int:
    report = _import(arguments)
    for cause in report.causes:
        print(f"{report.inventory.name}: {cause}", file=sys.stderr)
    if report.refused:
        print(
            f"Nothing was imported. Correct the bad rows ({report.rejected}), "
            "or add --skip-bad-rows.",
            file=sys.stderr,
        )
    if arguments.json:
        print(json.dumps(report.as_json()))
    else:
        _print(report)
    return 1 if report.problems and not arguments.skip_bad_rows else 0


def _import(arguments: argparse.Namespace) -> "Report":
    from spanlife.startup import start

    start()

    from bridges.exchange.importing import import_inventory
    from bridges.exchange.reading import read_inventory
    from bridges.models import Line
    from core.tables import Options

    line = Line.objects.filter(code=arguments.line).first() if arguments.line else None
    if arguments.line and not line:
        raise InputError(f"There is no line with the code “{arguments.line}”.")
    plain = ("decimal", "date_order", "separator", "encoding", "sheet")
    options = Options(
        **{name: getattr(arguments, name) for name in plain},
        mapping=dict(arguments.mapping),
        units=dict(arguments.units),
    )
    try:
        with arguments.file.open("rb") as file:
            inventory = read_inventory(file, options, crs=arguments.crs)
    except OSError as error:
        raise InputError(f"{arguments.file}: {error.strerror or error}.") from None
    return import_inventory(
        inventory,
        line=line,
        carries=arguments.carries or "",
        skip_bad_rows=arguments.skip_bad_rows,
        dry_run=arguments.dry_run,
    )


def _print(report: "Report") -> None:
    for note in report.notes:
        print(f"Note: {note}")
    if report.refused:
        return
    for model, drafts in report.drafts.items():
        if drafts:
            tally = report.tally(model)
            kind = model._meta.verbose_name_plural.capitalize()
            print(
                f"{kind}: {tally.created} new, {tally.changed} changed, {tally.unchanged} as before"
            )
    if report.rejected:
        print(f"Bad rows: {report.rejected}")
    if not report.written:
        print("This was a dry run: nothing was written.")
