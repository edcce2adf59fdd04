"""Decide whether a detail's recordings are long enough to call it Routine."""

import math
from dataclasses import replace

import numpy as np

from core.notices import Notice, NoticeKind, Severity, gettext_noop
from fatigue.assessment.cases import DetailCase
from mechanics.ledger import Ledger, Measured, Origin
from mechanics.life import MOST_UNCOVERED, Life
from monitoring.signals.time_wording import duration

_ENOUGH_SECONDS, _ENOUGH_PASSAGES = 7 * 86400, 100
# Each file's time ends at its last sample, so a whole week of files is a little short of 7 days.
_NEARLY_ALL = 0.999

_BEFORE_REPAIR = NoticeKind(
    "provisional.before_repair",
    gettext_noop(
        "Recordings from before the last replacement or strengthening do not count for this."
    ),
    Severity.INFO,
)
_STATEMENT_LAPSED = NoticeKind(
    "provisional.statement_lapsed",
    gettext_noop(
        "An earlier statement has lapsed, because the recordings or repairs have changed."
    ),
    Severity.INFO,
)
_TIME_AND_PASSAGES = NoticeKind(
    "provisional.time_and_passages",
    gettext_noop(
        "The figures are provisional: the usable recordings hold only %(time)s of continuous time"
        " and %(passages)d of the 100 passages needed."
    ),
    time=duration,
)
_FEW_PASSAGES = NoticeKind(
    "provisional.few_passages",
    gettext_noop(
        "The figures are provisional: the usable recordings hold only %(passages)d of the 100 "
        "passages needed."
    ),
)
_SHORT_TIME = NoticeKind(
    "provisional.short_time",
    gettext_noop(
        "The figures are provisional: the usable recordings hold only %(time)s of the 7 days "
        "needed."
    ),
    time=duration,
)
_NO_RECORDING = NoticeKind(
    "provisional.no_recording",
    gettext_noop("The figures are provisional: no recording shows the present traffic and stress."),
)
_RECORD_ONE_MORE = NoticeKind(
    "provisional.record_one_more",
    gettext_noop(
        "Record %(more_time)s more or 1 more passage, or have an engineer state that the "
        "recordings hold the heaviest traffic."
    ),
    Severity.INFO,
    more_time=duration,
)
_RECORD_MORE = NoticeKind(
    "provisional.record_more",
    gettext_noop(
        "Record %(more_time)s more or %(more_passages)d more passages, or have an engineer state "
        "that the recordings hold the heaviest traffic."
    ),
    Severity.INFO,
    more_time=duration,
)


def shortfall(case: DetailCase) -> Notice | None:
    """Say how much more to record, if the detail's figures are provisional.

    There is no warning if the figures do not rest on extrapolated recordings, if these hold 7 days
    or 100 passages, or if an engineer has stated that they hold the heaviest traffic. Time and
    passages are not added to each other.
    """
    measured = case.measured
    if not measured.pieces or measured.stated:
        return None
    repaired = _last_repair(case)
    recent = [piece for piece in measured.pieces if piece.at >= repaired]
    seconds, passages = _usable(case, recent)
    if max(seconds / _ENOUGH_SECONDS, passages / _ENOUGH_PASSAGES) >= _NEARLY_ALL:
        return None
    if not _rests_on_extrapolation(case.life):
        return None
    warning = _advice(seconds, math.floor(round(passages, 6)))
    if len(recent) < len(measured.pieces):
        warning = warning.followed_by(_BEFORE_REPAIR())
    if measured.statement_lapsed:
        warning = warning.followed_by(_STATEMENT_LAPSED())
    return warning


def _last_repair(case: DetailCase) -> float:
    """Return the year of the last replacement or change of stress.

    Minus infinity if there was none.
    """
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
    """Return the ledger with its extrapolated time counted as time without data."""
    nothing = np.zeros(len(ledger.edges) - 1)
    return replace(ledger, cover={**ledger.cover, Origin.EXTRAPOLATED: nothing})


def _advice(seconds: float, passages: int) -> Notice:
    if seconds and passages:
        held = _TIME_AND_PASSAGES(time=seconds, passages=passages)
    elif passages:
        held = _FEW_PASSAGES(passages=passages)
    else:
        held = _SHORT_TIME(time=seconds) if seconds else _NO_RECORDING()
    more = _ENOUGH_PASSAGES - passages
    advice = _RECORD_ONE_MORE if more == 1 else _RECORD_MORE
    return held.followed_by(advice(more_time=_ENOUGH_SECONDS - seconds, more_passages=more))
