"""Recordings whose signal was dropped, and which therefore cannot be counted again.

Their cycles stay in the results. The first of their `parts` holds "counted_with", a digest of the
settings for each detail, and "outdated", the details whose settings have changed since.
`monitoring.spectra.record_quality` warns of those, and does not let them show a detail as safe.
"""

from typing import Any

from django.utils.translation import gettext as _

from core.errors import InputError
from core.jobs.run import saving
from monitoring.counting import cycle_files
from monitoring.counting.instrumentation import Instrumentation
from monitoring.models import Recording


def parts_to_keep(recording: Recording, setup: Instrumentation) -> list[dict[str, Any]]:
    """The recording's parts, with a note of the settings that it was counted with."""
    first, *others = recording.parts
    return [{**first, "counted_with": setup.detail_digests(recording)}, *others]


def keep_cycles(recording: Recording, setup: Instrumentation) -> None:
    """Instead of counting again, note for which details the cycles no longer fit the settings.

    Raises InputError if the cycles are lost too.
    """
    if not recording.parts:
        raise recording.dropped_error()
    if recording.cycle_file:
        try:
            cycle_files.read(str(recording.cycle_file.name), recording.pieces.all())
        except cycle_files.LostError:
            text = _("The cycles of %s are lost, and its signal was dropped. Restore a backup.")
            raise InputError(text % recording.name) from None
    first, *others = recording.parts
    now = setup.detail_digests(recording)
    outdated = [pk for pk, then in first["counted_with"].items() if now.get(pk) != then]
    with saving():
        Recording.objects.filter(pk=recording.pk).update(
            parts=[{**first, "outdated": outdated}, *others],
            fingerprint=setup.fingerprint(recording),
        )
