"""Notice that a logger's clock has gone back, so that new samples look like a repeated file."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime

from core.errors import InputError
from core.notices import Notice
from monitoring.counting import stored_files
from monitoring.models import Recording, Tally
from monitoring.notices import OTHER_SAMPLES
from monitoring.readers.repeated_hour import has_other_samples
from monitoring.signals.file_result import Span

# A clock that keeps itself right may step back by a few seconds.
_LONGEST_STEP = 60.0
_MOST_COMPARED = 3


def find(recording: Recording, span: Span, tallies: Iterable[Tally]) -> Notice | None:
    """Warn if an older recording of the same logger has other samples for this one's time."""
    if not recording.logger_id or not any(map(_is_overlapped, tallies)):
        return None
    start, end = (datetime.fromtimestamp(moment, UTC) for moment in span)
    older = Recording.objects.filter(logger=recording.logger_id, pk__lt=recording.pk)
    rivals = older.filter(
        status=Recording.Status.COUNTED, withdrawn=False, start__lt=end, end__gt=start
    )
    for other in rivals.order_by("start")[:_MOST_COMPARED]:
        with (
            suppress(InputError, FileNotFoundError),
            stored_files.logger_files(recording) as files,
            stored_files.logger_files(other, window=span) as others,
        ):
            if (file := next(files, None)) and has_other_samples(file, others):
                return OTHER_SAMPLES(other=other.name)
    return None


def _is_overlapped(tally: Tally) -> bool:
    return tally.overlapped_seconds > min(_LONGEST_STEP, tally.seconds)
