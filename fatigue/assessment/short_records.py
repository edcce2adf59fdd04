"""Decide whether a detail's recordings are long enough to call it Routine."""

import math
from dataclasses import replace

import numpy as np
from django.utils.translation import ngettext

from core.i18n import decimal_mark
from core.i18n import gettext as _
from fatigue.assessment.cases import DetailCase
from mechanics.ledger import Ledger, Measured, Origin
from mechanics.life import MOST_UNCOVERED, Life
from monitoring.signals.times import duration

_ENOUGH_SECONDS, _ENOUGH_PASSAGES = 7 * 86400, 100
# Each file's time ends at its last sample, so a whole week of files is a little short of 7 days.
_NEARLY_ALL = 0.999


def shortfall(case: DetailCase) -> str:
    """Say how much more to record, if the detail's figures are provisional.

    The text is empty if the figures do not rest on extrapolated recordings, if these hold 7 days
    or 100 passages, or if an engineer has stated that they hold the heaviest traffic. Time and
    passages are not added to each other.
    """
    measured = case.measured
    if not measured.pieces or measured.stated:
        return ""
    repaired = _last_repair(case)
    recent = [piece for piece in measured.pieces if piece.at >= repaired]
    seconds, passages = _usable(case, recent)
    if max(seconds / _ENOUGH_SECONDS, passages / _ENOUGH_PASSAGES) >= _NEARLY_ALL:
        return ""
    if not _rests_on_extrapolation(case.life):
        return ""
    sentences = [_advice(seconds, math.floor(round(passages, 6)))]
    if len(recent) < len(measured.pieces):
        sentences.append(
            _("Recordings from before the last replacement or strengthening do not count for this.")
        )
    if measured.statement_lapsed:
        sentences.append(
            _("An earlier statement has lapsed, because the recordings or repairs have changed.")
        )
    return " ".join(sentences)


def _last_repair(case: DetailCase) -> float:
    """The year of the last replacement or change of stress. Minus infinity if there was none."""
    service = case.service
    years = (*service.replacements, *(year for year, _factor in service.stress_changes))
    return max((year for year in years if year <= case.now), default=-math.inf)


def _usable(case: DetailCase, pieces: list[Measured]) -> tuple[float, float]:
    """Sum the seconds and the passages that show the traffic.

    Idle, misdated and closed time shows none. Passages that cannot be turned into time are not
    extrapolated, so they do not count either.
    """
    if not pieces:
        return 0.0, 0.0
    table = np.array([(p.at, p.seconds, p.passages, p.idle, p.misdated) for p in pieces])
    years, seconds, passages, idle, misdated = table.T
    # The time of a closure is idle too, so it is taken off only once.
    share = (1 - np.maximum(idle, case.bridge_case.volume.closed(pieces))) * (1 - misdated)
    rate = case.bridge_case.passages
    timed = rate.at(years) > 0 if rate else False
    return float(share @ (seconds * (passages == 0))), float(share @ (passages * timed))


def _rests_on_extrapolation(life: Life) -> bool:
    """Tell whether the extrapolated time is more than a gap that could be left without data."""
    if not any(b.source == Origin.EXTRAPOLATED for term in life.terms for b in term.ledger.blocks):
        return False
    without = Life(tuple(replace(term, ledger=_uncovered(term.ledger)) for term in life.terms))
    edges, today = life.ledger.edges, life.ledger.today
    forecast_share = without.uncovered[today:].sum() / (edges[-1] - edges[today])
    return bool(forecast_share > MOST_UNCOVERED) or without.in_doubt


def _uncovered(ledger: Ledger) -> Ledger:
    """The ledger with its extrapolated time counted as uncovered."""
    nothing = np.zeros(len(ledger.edges) - 1)
    return replace(ledger, cover={**ledger.cover, Origin.EXTRAPOLATED: nothing})


def _advice(seconds: float, passages: int) -> str:
    if seconds and passages:
        held = _(
            "The figures are provisional: the usable recordings hold only %(time)s of continuous "
            "time and %(passages)d of the 100 passages needed."
        )
    elif passages:
        held = _(
            "The figures are provisional: the usable recordings hold only %(passages)d of the 100 "
            "passages needed."
        )
    elif seconds:
        held = _(
            "The figures are provisional: the usable recordings hold only %(time)s of the 7 days "
            "needed."
        )
    else:
        held = _("The figures are provisional: no recording shows the present traffic and stress.")
    advice = ngettext(
        "Record %(more_time)s more or %(more_passages)d more passage, or have an engineer state "
        "that the recordings hold the heaviest traffic.",
        "Record %(more_time)s more or %(more_passages)d more passages, or have an engineer state "
        "that the recordings hold the heaviest traffic.",
        _ENOUGH_PASSAGES - passages,
    )
    return f"{held} {advice}" % {
        "time": duration(seconds).replace(".", decimal_mark()),
        "passages": passages,
        "more_time": duration(_ENOUGH_SECONDS - seconds).replace(".", decimal_mark()),
        "more_passages": _ENOUGH_PASSAGES - passages,
    }
