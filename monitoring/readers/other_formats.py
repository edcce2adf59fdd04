"""Name the usual formats that Spanlife does not read, and say how to export from them."""

import re

from core.errors import InputError
from core.i18n import gettext as _

# A Universal File begins with -1 and the number of a data set, each right-aligned in six places.
_UFF = re.compile(rb"\s* {4}-1 *\r?\n +(?:15|18|55|58|82|151|164|24\d\d|1858)(?:b[^\n]*| *\r?)\n")


def refuse(name: str, head: bytes) -> None:
    """Raise InputError if a file with this name and these first bytes is of such a format."""
    if advice := _for_logger_file(name.lower(), head) or _for_other_file(head):
        raise InputError(advice)


def _for_logger_file(name: str, head: bytes) -> str:
    if head.startswith((b'"TOB2"', b'"TOB3"')):
        return (
            _(
                "This is a Campbell %s file from a memory card, which is not read. Convert it to "
                "TOA5 or TOB1 with CardConvert, which comes with LoggerNet and PC400."
            )
            % head[1:5].decode()
        )
    if re.match(rb"(?:MDF {5}|UnFinMF )\d\.\d", head):
        return _(
            "This is an ASAM MDF file (MDF4 or MDF3), which is not read. Export it as CSV, "
            "Parquet, HDF5 or MATLAB, from the program that recorded it or with the tool asammdf."
        )
    if re.match(rb"\|CF,\d|\|imc3,", head):
        return _(
            "This is an imc file, which is not read. Export it as CSV or MATLAB with imc FAMOS or "
            "the imc Format Converter."
        )
    is_binary = b"\0" in head
    if head.startswith(b"MULTI_STREAM_FILE") or (
        is_binary and name.endswith((".d7d", ".d7z", ".dxd", ".dxz"))
    ):
        return _(
            "This is a Dewesoft file, which is not read. Open it in DewesoftX, and export it as "
            "CSV, TDMS or MATLAB at full speed, not as reduced data."
        )
    if _UFF.match(head) and re.search(rb"[A-Za-z]{4}", head):
        return _(
            "This is a Universal File (UFF), which is not read. Export the time histories as CSV "
            "or MATLAB from the program that wrote it, or convert them with the free tool pyuff."
        )
    if is_binary and b"UniversalDataBinFile" in head[:64]:
        return _("This is a Gantner UDBF file, which is not read. Export it as CSV with GI.bench.")
    if head.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05")):
        return _("This is a classic NetCDF file, which is not read. Save it as NetCDF-4 or CSV.")
    if head.startswith(b"TDSh"):
        return _("This is the index of a TDMS file. Use the .tdms file itself.")
    return ""


def _for_other_file(head: bytes) -> str:
    if head.startswith((b"7z\xbc\xaf", b"Rar!", b"\xfd7zXZ", b"BZh9")) or head[257:262] == b"ustar":
        return _("This kind of archive is not read. Use zip or gzip.")
    if head.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff")):
        return unknown_format()
    return ""


def unknown_format() -> str:
    return _(
        "This is not a text file, nor TOB1, catman, TDMS, MATLAB, HDF5, a spreadsheet or Parquet. "
        "Export it as one of these."
    )
