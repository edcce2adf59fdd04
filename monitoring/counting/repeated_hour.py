"""Date an upload from the hour that comes twice in autumn, by the recordings before it."""

from contextlib import suppress

from django.db.models import QuerySet

from core.errors import InputError
from monitoring.counting import stored_files
from monitoring.models import Piece, Recording
from monitoring.readers import LoggerFile
from monitoring.readers.repeated_hour import is_second_pass

_HOUR, _DAY = 3600.0, 86400.0


def mark_if_second_pass(recording: Recording, file: LoggerFile, older: QuerySet[Piece]) -> bool:
    """Set the recording's option `repeated_hour` if an older one has other samples for its times.

    The option is stored, so that the viewer and each later count date the file alike.
    """
    if not (file.may_be_second_pass and file.layout.start):
        return False
    start = file.layout.start.timestamp()
    near = older.filter(start__range=(start - 2 * _DAY, start + _HOUR), end__gt=start)
    # Another logger may have a channel of the same name, with other samples.
    own = Recording.objects.filter(logger=recording.logger_id)
    for other in own.filter(pk__in=near.values("recording_id")):
        with suppress(InputError, FileNotFoundError), stored_files.logger_files(other) as files:
            if is_second_pass(file, files):
                recording.options = {**recording.options, "repeated_hour": "second"}
                Recording.objects.filter(pk=recording.pk).update(options=recording.options)
                return True
    return False
