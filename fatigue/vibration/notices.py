"""The warnings of vibration analyses. The pages word them without loading the numerics."""

from core.notices import NoticeKind, Severity, gettext_noop
from core.numbers import significant_list

FIRST_FILE_ONLY = NoticeKind(
    "vibration.first_file_only", gettext_noop("Only the archive’s first file, %s, is analysed.")
)
GAPS = NoticeKind(
    "vibration.gaps",
    gettext_noop("The record has gaps. Only its longest unbroken part is analysed."),
)
INTERPOLATED = NoticeKind(
    "vibration.interpolated",
    gettext_noop("Missing samples that were interpolated: %d."),
    Severity.INFO,
)
TOO_LONG = NoticeKind(
    "vibration.too_long",
    gettext_noop("The record is too long for one analysis. The rest starts at %.0f s."),
)
DEAD_CHANNELS = NoticeKind(
    "vibration.dead_channels", gettext_noop("Constant or mostly invalid, and so left out: %s.")
)
UNIT_UNKNOWN = NoticeKind(
    "vibration.unit_unknown",
    gettext_noop("The unit of %s is not known. If it is acceleration, choose its unit."),
)
PEAKS_REJECTED = NoticeKind(
    "vibration.peaks_rejected",
    gettext_noop("The peaks at %s Hz do not decay as one mode does, and are left out."),
    Severity.INFO,
    frequencies=significant_list,
)
IMPLAUSIBLE = NoticeKind(
    "vibration.implausible", gettext_noop("The acceleration exceeds 5 g. Check its unit.")
)
