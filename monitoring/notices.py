"""The warnings of counting recordings. The pages word them without loading the numerics."""

from core.notices import NoticeKind, Severity, gettext_noop
from monitoring.signals.time_wording import duration

SEVERAL_GAUGES = NoticeKind(
    "histogram.several_gauges",
    gettext_noop("Not counted: the histograms of several gauges cannot be added."),
    Severity.ERROR,
)
NO_CYCLES = NoticeKind(
    "histogram.no_cycles", gettext_noop("Dead channel: it counted no cycles."), Severity.ERROR
)
IMPOSSIBLE_RANGES = NoticeKind(
    "histogram.impossible_ranges",
    gettext_noop("Impossible ranges, beyond 2000 MPa, are left out. Check the unit."),
)
NOT_FILTERED = NoticeKind(
    "histogram.not_filtered",
    gettext_noop("The sensor's filters cannot be applied to counted cycles."),
)
UNUSED = NoticeKind(
    "recording.unused", gettext_noop("No detail takes its stress from these channels yet.")
)
OVERLAP = NoticeKind(
    "recording.overlap",
    gettext_noop("Overlap: %s was already recorded, and counts once."),
    length=duration,
)
OTHER_SAMPLES = NoticeKind(
    "recording.other_samples",
    gettext_noop(
        "It has other samples than “%(other)s” for the same time, and they are not counted. "
        "Correct the clock of the recordings that are wrongly dated."
    ),
    Severity.ERROR,
)
NO_SENSOR = NoticeKind("recording.no_sensor", gettext_noop("No sensor matches its channels."))
UNDATED = NoticeKind(
    "recording.undated",
    gettext_noop("It has no date, so it is placed at its upload and an overlap cannot be seen."),
)
LOOKS_TRIGGERED = NoticeKind(
    "recording.looks_triggered",
    gettext_noop(
        "It looks triggered but stands for continuous time, which overstates the damage. If the "
        "logger waits for traffic, give the number of passages."
    ),
)
SHARED_CHANNEL = NoticeKind(
    "recording.shared_channel",
    gettext_noop(
        "Several sensors have the channel %s. It was counted for the one without a logger, or else "
        "the oldest. If that is wrong, withdraw the file, and send it as its logger's data."
    ),
)
CHANNEL_MISSING = NoticeKind(
    "recording.channel_missing",
    gettext_noop("Not counted: the file has no channel %s."),
    Severity.ERROR,
)
CLOCKS_DIFFER = NoticeKind(
    "recording.clocks_differ",
    gettext_noop("Not counted: its gauges are not sampled at the same moments."),
    Severity.ERROR,
)
SLOW_SAMPLING = NoticeKind(
    "recording.slow_sampling",
    gettext_noop("It has a sample only every %s, which misses the peaks of passing traffic."),
    step=duration,
)
GAUGE_DEAD = NoticeKind(
    "recording.gauge_dead",
    gettext_noop("A gauge was dead for %s, so that time has no data."),
    length=duration,
)
