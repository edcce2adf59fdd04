"""Campbell Scientific TOA5: four lines of station, names, units and processing, then rows."""

import re

from core.errors import InputError
from core.i18n import gettext as _
from monitoring.readers import campbell
from monitoring.readers.base import LoggerFile
from monitoring.readers.delimited import TextTable
from monitoring.readers.options import ReadOptions
from monitoring.readers.splitting import split_line
from monitoring.readers.structure import Structure
from monitoring.readers.text import TextFile

_SIGNATURE = re.compile(r'"?TOA5"? ?([,;\t])')


def recognises(text: TextFile) -> bool:
    return _SIGNATURE.match(text.head[0]) is not None


def read(name: str, text: TextFile, options: ReadOptions) -> LoggerFile:
    separator = _SIGNATURE.findall(text.head[0])[0]
    header = [at for at, line in enumerate(text.head[:12]) if line.strip()][:4]
    if len(header) < 4:
        raise InputError(_("The TOA5 header has fewer than its four lines."))
    names, units, processing = (split_line(text.head[at], separator) for at in header[1:])
    units, processing = ((row + [""] * len(names))[: len(names)] for row in (units, processing))
    structure = Structure(separator, names, units, header[1] + 1, header[3] + 2)
    table = TextTable(text, structure, options.decimal or ("." if separator == "," else None))
    return campbell.open_table(table.opened(name, "Campbell TOA5", options), processing)
