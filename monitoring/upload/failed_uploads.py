"""Uploads that were accepted and then failed. They are a warning until mended or dismissed."""

from collections.abc import Iterable

from django.db import transaction
from django.db.models import QuerySet
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.errors import InputError
from monitoring.models import Recording

_FILES_NAMED, _LONGEST_CAUSE = 3, 200


def of_bridge(bridge: int) -> QuerySet[Recording]:
    """Newest first."""
    rows = Recording.objects.unmended().filter(bridge=bridge).select_related("job")
    return rows.only("bridge", "name", "status", "withdrawn", "error", "job")


def summary(bridge: int) -> tuple[int, str]:
    """Count a bridge's failed uploads, and give the warning about them, which may be empty."""
    failed = list(of_bridge(bridge))
    if not failed:
        return 0, ""
    text = ngettext(
        "%d uploaded file could not be counted. The result leaves it out, and may be too "
        "favourable.",
        "%d uploaded files could not be counted. The result leaves them out, and may be too "
        "favourable.",
        len(failed),
    )
    return len(failed), " ".join([text % len(failed), *map(_cause, failed[:_FILES_NAMED])])


def _cause(recording: Recording) -> str:
    error = (recording.failure or recording.error).removeprefix(f"{recording.name}: ")
    return f"“{recording.name}”: {Truncator(error).chars(_LONGEST_CAUSE)}"


@transaction.atomic
def dismiss(recordings: Iterable[Recording], reason: str) -> None:
    """Withdraw failed uploads with a reason. The change history keeps it, and who gave it."""
    for recording in recordings:
        if not Recording.objects.unmended().filter(pk=recording.pk).exists():
            raise InputError(_("“%s” is not a failed upload.") % recording.name)
        recording.withdrawn, recording.dismissal_reason = True, reason
        recording.save(update_fields=["withdrawn", "dismissal_reason"])
