"""Sum the counted pieces of a detail by month.

The sums are stored as they are made, each with a digest of the pieces in it, and count only while
that holds. So a new file costs the reading of its own cycles, and a withdrawal, a late file or a
repair that of one month's.
"""

import hashlib
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple, NoReturn

import numpy as np
from django.db import IntegrityError, transaction
from django.db.models import F
from django.utils.translation import gettext as _

from bridges.inputs import mark_stale
from bridges.models import Bridge, Detail, Repair
from core.errors import InputError
from mechanics import histogram
from mechanics.arrays import Floats, Ints
from mechanics.cycles import Cycles
from mechanics.ledger import Measured
from mechanics.timeline import decimal_year
from monitoring.counting import cycle_files
from monitoring.models import Month, Piece, Recording
from monitoring.spectra.record_quality import RecordQuality

_DAY = 86400
_BATCH = 100
_ATTEMPTS = 5
_SUMS = ("piece_count", "digest", "start", "seconds", "passages", "histogram", "residue")


class _Key(NamedTuple):
    """The properties that pieces must have in common to be summed."""

    detail_id: int
    since: date
    dated: bool
    triggered: bool


class _ChangedError(Exception):
    """A recording was counted again or deleted while its pieces were being read."""


def measured(
    details: Sequence[Detail], quality: Mapping[int, RecordQuality]
) -> dict[int, list[Measured]]:
    """Read the monthly sums of each detail that has pieces.

    It takes a fixed number of queries unless a month has changed.

    Raises InputError if counted cycles are lost, after having their recording counted again.
    """
    rows = list(Repair.objects.filter(member__in={each.member_id for each in details}))
    repairs = {d.pk: sorted(r.date for r in rows if r.applies_to(d)) for d in details}
    for _attempt in range(_ATTEMPTS):
        with suppress(_ChangedError):
            by_detail = groupby(_current(repairs), attrgetter("detail_id"))
            return {pk: _chained(list(own), repairs[pk], quality.get(pk)) for pk, own in by_detail}
    raise InputError(_("Its recordings are waiting to be counted again."))


def _current(repairs: dict[int, list[date]]) -> list[Month]:
    """Return the details' months, by detail and in time order."""
    wanted = dict(_piece_ids(repairs))
    stored = {_key(month): month for month in Month.objects.filter(detail__in=repairs)}
    if gone := [month.pk for key, month in stored.items() if key not in wanted]:
        Month.objects.filter(pk__in=gone).delete()
    behind: dict[date, list[_Sum]] = defaultdict(list)
    for key, ids in wanted.items():
        month = stored.get(key)
        if month is None or month.digest != _digest(ids[: month.piece_count]):
            month = stored[key] = Month(**key._asdict(), piece_count=0, seconds=0, passages=0)
        if month.piece_count < len(ids):
            behind[key.since].append(_Sum(month, ids))
    # The details share their files, so each month is summed for all of them at once.
    for since in sorted(behind):
        _catch_up(behind.pop(since))
    return sorted((stored[key] for key in wanted), key=attrgetter("detail_id", "start"))


def _key(month: Month) -> _Key:
    return _Key(month.detail_id, month.since, month.dated, month.triggered)


def _digest(ids: Ints) -> str:
    """Hash a month's pieces.

    Their ids are enough, because a piece never changes and its id is never used again.
    """
    return hashlib.sha256(ids.astype("<i8").tobytes()).hexdigest()


def _piece_ids(repairs: dict[int, list[date]]) -> Iterator[tuple[_Key, Ints]]:
    """Return the pieces of each month, in time order."""
    pieces = Piece.objects.filter(detail__in=repairs, recording__withdrawn=False)
    rows = pieces.values_list("detail_id", "start", "pk", "dated", "passages").iterator(10_000)
    table = np.fromiter(rows, np.dtype((np.float64, 5)))
    for detail, dates in repairs.items():
        own = table[table[:, 0] == detail]
        _detail, starts, ids, dated, passages = own[np.lexsort((own[:, 2], own[:, 1]))].T
        days = (starts // _DAY).astype("M8[D]")
        since = days.astype("M8[M]").astype("M8[D]")
        for repaired in map(np.datetime64, dates):
            since[(since < repaired) & (days >= repaired)] = repaired
        kinds = 4 * since.astype(np.int64) + 2 * (dated > 0) + (passages > 0)
        for kind, first in zip(*np.unique(kinds, return_index=True), strict=True):
            key = _Key(detail, since[first].item(), bool(dated[first]), bool(passages[first]))
            yield key, ids[kinds == kind].astype(np.int64)


@dataclass
class _Loaded:
    piece: Piece
    cycles: Cycles
    residue: Floats


class _Sum:
    """The sum of a month, which adds those of the pieces `ids` that it does not yet hold."""

    def __init__(self, month: Month, ids: Ints) -> None:
        self.month, self._ids = month, ids
        self.lacking: list[int] = ids[month.piece_count :].tolist()

    def add(self, loaded: list[_Loaded]) -> None:
        from mechanics.rainflow import Counter  # keeps the compiler out of the site's start-up

        month, counter = self.month, Counter()
        cycles = [each.cycles for each in loaded]
        if month.piece_count:
            cycles.append(histogram.from_bytes(month.histogram))
        else:
            month.start = loaded[0].piece.start
        counter.feed(np.concatenate([_residue(month), *(each.residue for each in loaded)]))
        month.histogram = histogram.to_bytes(
            histogram.compress(Cycles.join([*cycles, counter.drain()]))
        )
        month.residue = counter.residue.astype("<f8").tobytes()
        month.seconds += 0 if month.triggered else sum(each.piece.seconds for each in loaded)
        month.passages += sum(each.piece.passages for each in loaded)
        month.piece_count += len(loaded)
        month.digest = _digest(self._ids[: month.piece_count])


def _catch_up(sums: list[_Sum]) -> None:
    for first in range(0, max(len(each.lacking) for each in sums), _BATCH):
        batches = [(each, each.lacking[first : first + _BATCH]) for each in sums]
        loaded = _load([pk for _each, ids in batches for pk in ids])
        for each, ids in batches:
            if ids:
                each.add([loaded[pk] for pk in ids])
    # Whoever writes last, the digest tells the truth. A detail may have been deleted meanwhile.
    rows = [each.month for each in sums]
    for row in rows:
        row.pk = None
    with suppress(IntegrityError), transaction.atomic():
        Month.objects.bulk_create(
            rows, update_conflicts=True, unique_fields=_Key._fields, update_fields=_SUMS
        )


def _load(ids: list[int]) -> dict[int, _Loaded]:
    pieces = Piece.objects.annotate(file=F("recording__cycle_file")).in_bulk(ids)
    if len(pieces) < len(ids):
        raise _ChangedError
    by_file = defaultdict(list)
    for piece in pieces.values():
        by_file[piece.file].append(piece)
    loaded, lost = {}, []
    for name, own in by_file.items():
        try:
            for piece, found in zip(own, cycle_files.read(name, own), strict=True):
                loaded[piece.pk] = _Loaded(piece, *found)
        except cycle_files.LostError:
            lost.append(name)
    if lost:
        _count_again(lost)
    return loaded


def _count_again(lost: list[str]) -> NoReturn:
    """Mark recordings whose cycles are lost to be counted again, unless they were just replaced."""
    with transaction.atomic():
        recordings = Recording.objects.filter(cycle_file__in=lost)
        if not recordings.update(fingerprint="lost"):
            raise _ChangedError
        mark_stale(Bridge.objects.filter(pk__in=recordings.values("bridge")))
    raise InputError(_("Its recordings are waiting to be counted again."))


def _residue(month: Month) -> Floats:
    return np.frombuffer(month.residue, "<f8")


def _chained(
    months: list[Month], repairs: list[date], quality: RecordQuality | None
) -> list[Measured]:
    """Chain the residues from one repair to the next. What stays open counts as half cycles."""
    from mechanics.rainflow import Counter

    cycles = [histogram.from_bytes(month.histogram) for month in months]
    still_open = [at for at, month in enumerate(months) if month.residue]
    for _repairs, era in groupby(still_open, lambda at: bisect_right(repairs, months[at].since)):
        counter, places = Counter(), list(era)
        for at in places:
            counter.feed(_residue(months[at]))
            closed = counter.finish() if at == places[-1] else counter.drain()
            cycles[at] = histogram.compress(Cycles.join([cycles[at], closed]))
    years = [decimal_year(datetime.fromtimestamp(month.start, UTC)) for month in months]
    shares = quality.shares(months) if quality else [(0.0, 0.0)] * len(months)
    return [
        Measured(at, month.seconds, month.passages, own, *share)
        for at, month, own, share in zip(years, months, cycles, shares, strict=True)
    ]
