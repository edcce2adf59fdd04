"""Find uploads that were accepted and then failed.

They are a warning until they are corrected or dismissed.
"""

from collections.abc import Iterable

from django.db import transaction
from django.db.models import QuerySet
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from core.errors import InputError
from core.notices import Notice, NoticeKind, gettext_noop, sentences
from monitoring.models import Recording

_FILES_NAMED, _LONGEST_CAUSE = 3, 200

_FAILED_ONE = NoticeKind(
    "upload.failed_one",
    gettext_noop(
        "1 uploaded file could not be counted. The result leaves it out, and may be too "
        "favourable. %(causes)s"
    ),
    causes=sentences,
)
_FAILED_MANY = NoticeKind(
    "upload.failed_many",
    gettext_noop(
        "%(count)d uploaded files could not be counted. The result leaves them out, and may be "
        "too favourable. %(causes)s"
    ),
    causes=sentences,
)


def of_bridge(bridge: int) -> QuerySet[Recording]:
    """List the failed uploads of a bridge, newest first."""
    rows = Recording.objects.unmended().filter(bridge=bridge).select_related("job")
    return rows.only("bridge", "name", "status", "withdrawn", "error", "job")


def summary(bridge: int) -> tuple[int, Notice | str]:
    """Count a bridge's failed uploads, and give the warning about them, which may be empty."""
    failed = list(of_bridge(bridge))
    if not failed:
        return 0, ""
    kind = _FAILED_ONE if len(failed) == 1 else _FAILED_MANY
    return len(failed), kind(count=len(failed), causes=list(map(_cause, failed[:_FILES_NAMED])))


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
