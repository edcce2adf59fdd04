"""The warnings of reliability. The pages word them without loading the numerics."""

from core.notices import NoticeKind, Severity, gettext_noop
from core.numbers import percent

SAMPLING_ERROR = NoticeKind(
    "reliability.sampling_error",
    gettext_noop("The samples ran out with an error of up to %s on the probability of failure."),
    error=percent,
)
LESS_CORROSION = NoticeKind(
    "reliability.less_corrosion",
    gettext_noop("The changed variables give less corrosion than was measured, so β is too high."),
)
FAILED = NoticeKind("reliability.failed", "%(cause)s", Severity.ERROR)
