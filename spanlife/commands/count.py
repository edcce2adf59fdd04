"""`spanlife count`: cycles and damage of a logger file, with no database."""

import argparse
import json
import math
from dataclasses import fields
from pathlib import Path

from core import units
from core.errors import InputError
from core.i18n import gettext as _
from core.notices import for_api
from monitoring.counting.without_database import FileResult, Request, count_file
from monitoring.readers import AmbiguityError, ReadOptions

HELP = "Count the stress cycles in a logger file and sum their damage. Needs no database."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE")
    add(
        "--channel",
        action="append",
        metavar="NAME|COLUMN",
        help="may be repeated; columns count from 1, the time included "
        "(default: every channel of strain or stress)",
    )
    add("--unit", type=_unit, metavar="|".join(units.UNITS), help="default: the file's")
    add(
        "--modulus",
        type=_positive,
        default=units.STEEL_MODULUS,
        metavar="MPA",
        help="Young's modulus, for strain (default: %(default)g)",
    )
    add("--rate", type=_positive, metavar="HZ", help="for a file without times")
    add("--curve", default="en1993:71", metavar="KEY", help="S-N curve (default: %(default)s)")
    add("--json", action="store_true", help="print the result as JSON")
    add = parser.add_argument_group("corrections to how the file is read").add_argument
    add("--encoding", metavar="NAME", help="such as cp1250")
    add("--separator", type=_separator, metavar="MARK", help="one of , ; | tab space")
    add("--decimal", metavar="MARK", help="a point or a comma")
    add("--header-line", type=int, metavar="N", help="the line of names; 0 if there is none")
    add("--time-columns", type=_columns, metavar="N[,N]", help="all parts of the time; 0 if none")
    add("--time-unit", metavar="UNIT", help="such as s, ms, min, excel, matlab or hhmmss")
    add("--date-order", metavar="ORDER", help="dmy, mdy or ymd")
    add("--time-zone", metavar="ZONE", help="such as Europe/Berlin (default: UTC)")
    add("--repeated-hour", metavar="PASS", help="first or second, for the hour that comes twice")
    add("--sheet", metavar="NAME", help="of a workbook, or the id of a mixed array")
    add("--content", metavar="KIND", help="signal or histogram")


def run(arguments: argparse.Namespace) -> int:
    result = _count(arguments)
    print(_as_json(result) if arguments.json else _as_text(result))
    return 0


def _count(arguments: argparse.Namespace) -> FileResult:
    given = {field.name: getattr(arguments, field.name, None) for field in fields(ReadOptions)}
    request = Request(arguments.channel or (), arguments.unit, arguments.modulus, arguments.curve)
    try:
        return count_file(arguments.file, request, ReadOptions(**given))
    except AmbiguityError as error:
        flag = "--" + error.option.replace("_", "-")
        choices = "".join(
            f'\n  {flag} "{value}"  {label}' for value, label in error.choices.items()
        )
        raise InputError(f"{error}{choices}") from error


def _as_json(result: FileResult) -> str:
    channels = [vars(each) | for_api(each.warnings) for each in result.channels]
    return json.dumps(vars(result) | {"channels": channels}, indent=2)


def _as_text(result: FileResult) -> str:
    rows = [(_("Channel"), _("Unit"), _("Samples"), _("Cycles"), _("Largest range"), _("Damage"))]
    rows += [
        (
            _printable(channel.name),
            channel.unit,
            f"{channel.samples:,}",
            f"{channel.cycles:,.1f}",
            f"{float(f'{channel.max_range:.3g}'):g} MPa",
            f"{channel.damage:.3g}",
        )
        for channel in result.channels
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = [
        "  ".join(
            f"{cell:{side}{width}}" for cell, side, width in zip(row, "<<>>>>", widths, strict=True)
        )
        for row in rows
    ]
    basis = _("Curve %(curve)s; modulus %(modulus)g MPa; unclosed cycles count as halves.")
    lines = [basis % {"curve": result.curve, "modulus": result.modulus}, *result.notes]
    lines += [
        _("Warning, %(channel)s: %(text)s") % {"channel": channel.name, "text": warning}
        for channel in result.channels
        for warning in channel.warnings
    ]
    return "\n".join([*table, "", *map(_printable, lines)])


def _printable(text: str) -> str:
    """Remove control characters, so that a name from a file cannot control the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def _unit(text: str) -> str:
    if key := units.parse(text):
        return key
    raise argparse.ArgumentTypeError(f"“{text}” is not one of {', '.join(units.UNITS)}")


def _positive(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 < number < math.inf:
        raise argparse.ArgumentTypeError(f"“{text}” is not a number above zero")
    return number


def _separator(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _columns(text: str) -> tuple[int, ...]:
    if not all(part.isdecimal() for part in text.split(",")):
        raise argparse.ArgumentTypeError(f"“{text}” is not a column number, or several with commas")
    return () if text == "0" else tuple(int(part) for part in text.split(","))
