"""An engineer's statement that short recordings hold the heaviest traffic."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridges.inputs import AssessmentInput
from bridges.models import Bridge

LONGEST_REASON = 1000


class TrafficStatement(AssessmentInput):
    """An engineer's statement that recordings hold the heaviest traffic.

    It is never edited or deleted, only withdrawn. See `monitoring.spectra.statements`.
    """

    parents = ("bridge",)

    bridge = models.ForeignKey(
        Bridge, models.CASCADE, related_name="traffic_statements", verbose_name=_("bridge")
    )
    reason = models.TextField(_("reason"), max_length=LONGEST_REASON)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, editable=False, related_name="+"
    )
    # The name stays when the account is renamed or deleted.
    name = models.CharField(_("stated by"), max_length=301, editable=False)
    time = models.DateTimeField(_("stated on"), default=timezone.now, editable=False)
    # For each detail's id, a digest of its recordings and repairs at that time.
    digests = models.JSONField(default=dict, editable=False)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("statement on the heaviest traffic")
        verbose_name_plural = _("statements on the heaviest traffic")

    def __str__(self) -> str:
        return f"{self.name}, {self.time:%Y-%m-%d}"

    def get_absolute_url(self) -> str:
        return f"{reverse('bridge-monitoring', args=[self.bridge_id])}#statements"

    @property
    def detail_ids(self) -> list[int]:
        return sorted(map(int, self.digests))
