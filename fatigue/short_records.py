"""Decide whether a detail's recordings are long enough to call it Routine."""

from core.i18n import gettext as _
from fatigue.cases import DetailCase
from mechanics.ledger import Origin

_ENOUGH_SECONDS, _ENOUGH_PASSAGES = 7 * 86400, 100


def shortfall(case: DetailCase) -> str:
    """Say how much more to record. The text is empty if the recordings are long enough."""
    if not any(block.source == Origin.EXTRAPOLATED for block in case.life.ledger.blocks):
        return ""
    pieces = case.measured.pieces
    seconds = sum(piece.seconds * (1 - piece.idle) for piece in pieces if not piece.passages)
    if seconds >= _ENOUGH_SECONDS or sum(piece.passages for piece in pieces) >= _ENOUGH_PASSAGES:
        return ""
    return _("Record at least 7 days or 100 passages.")
