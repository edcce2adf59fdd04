"""The warnings of calibrations. The pages word them without loading the numerics."""

from core.notices import NoticeKind, Severity, gettext_noop

VEHICLE_NOT_SEEN = NoticeKind(
    "weighing.vehicle_not_seen",
    gettext_noop("No passage alone on the bridge has the axle spacings of “%s”."),
)
LANE_NOT_CALIBRATED = NoticeKind(
    "weighing.lane_not_calibrated",
    gettext_noop("%(lane)s is not calibrated: %(cause)s."),
    Severity.ERROR,
)
TOO_FEW_WEIGHTS = NoticeKind(
    "weighing.too_few_weights",
    gettext_noop("An accuracy class needs at least %d weights of each kind."),
)
STRAY_RUNS = NoticeKind(
    "weighing.stray_runs",
    gettext_noop(
        "Runs that are flagged or over 15 %% out: %d. If they are other vehicles with like "
        "spacings, say when the known one ran."
    ),
)
LINE_TOO_SHORT = NoticeKind(
    "weighing.line_too_short",
    gettext_noop("The line has not died away at an end. Make it longer, or move its start."),
)
