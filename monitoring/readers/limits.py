"""How large a logger file may be. Each limit is far above what loggers write."""

from core.errors import InputError
from core.i18n import gettext as _

MIB = 1024**2
GIB = 1024**3

MAX_FILE_BYTES = 64 * GIB
MAX_UNPACKED_BYTES = 64 * GIB
MAX_MEMBERS = 10_000
MAX_LINE_BYTES = MIB
MAX_COLUMNS = 4096
MAX_HISTOGRAM_ROWS = 2_000_000
# A sheet is loaded whole.
MAX_SHEET_CELLS = 12_000_000
MAX_WORKBOOK_BYTES = 500 * MIB
# So is a MATLAB file of version 5, and each packed chunk of an HDF5 file.
MAX_ARRAY_BYTES = 500 * MIB
# Measurements pack to a tenth or so. Small files may pack as well as they like.
_MAX_PACKING_RATIO = 500
RATIO_FREE_BYTES = 64 * MIB


def check_file(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(_("The file is larger than the limit of %s.") % size_text(MAX_FILE_BYTES))


def check_unpacked(unpacked: int, packed: int) -> None:
    if unpacked > MAX_UNPACKED_BYTES:
        raise InputError(
            _("The file unpacks to more than the limit of %s.") % size_text(MAX_UNPACKED_BYTES)
        )
    if unpacked > max(RATIO_FREE_BYTES, _MAX_PACKING_RATIO * packed):
        raise InputError(
            _("The file unpacks to more than %d times its size, which is the limit.")
            % _MAX_PACKING_RATIO
        )


def check_columns(count: int) -> None:
    if count > MAX_COLUMNS:
        raise InputError(
            _("The file has %(count)d columns; the limit is %(limit)d.")
            % {"count": count, "limit": MAX_COLUMNS}
        )


def size_text(size: int) -> str:
    return f"{size / GIB:.3g} GiB" if size >= GIB else f"{size / MIB:.3g} MiB"
