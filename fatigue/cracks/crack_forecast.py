"""Forecast the growth of a crack that has been found.

A time is given only if its inputs are known.
"""

import math
from datetime import date
from itertools import combinations, pairwise
from typing import Any

from django.utils.translation import gettext as _

from bridges.inspections.condition import CrackState
from core.notices import Notice
from fatigue.assessment.cases import DetailCase
from fatigue.cracks.fracture import Fracture, day_of, day_text, millimetres
from fatigue.cracks.models import CrackStatus
from fatigue.cracks.notices import FASTER_THAN_MODEL, ONCE_LONGER, UNEXPECTED_GROWTH
from mechanics.cracks.growth import Path
from mechanics.timeline import decimal_year

_FIGURES = (
    *("length", "depth", "measured_on", "length_today", "critical_length", "critical_depth"),
    *("limited_by", "critical_on", "years_left", "interval_share", "safe_interval_years"),
    *("due", "growth_ratio"),
)


class CrackForecast:
    """The forecast of one crack. `summary` and `curves` can be stored as JSON."""

    def __init__(self, case: DetailCase, state: CrackState) -> None:
        self._case, self._last_seen = case, decimal_year(state.last_seen)
        self.warnings: list[Notice] = []
        self.curves: dict[str, Any] = {}
        self.summary: dict[str, Any] = {
            "crack": state.crack.pk,
            "name": state.crack.name,
            **dict.fromkeys(_FIGURES),
            "faster_than_model": False,
            "measurements": [
                {"date": seen.date.isoformat(), "method": seen.method, "length": seen.length}
                for seen in state.sightings
            ],
        }
        # Sightings of one day are in order of length, so the longest of each day is kept.
        self._lengths = {seen.date: seen.length for seen in state.sightings if seen.length}
        if not self._lengths:
            self._conclude(CrackStatus.INCOMPLETE, _("Its length has not been measured."))
            return
        self._day, self._length = max(self._lengths), max(self._lengths.values())
        self.summary.update(length=self._length, measured_on=self._day.isoformat())
        if self._length > self._lengths[self._day]:
            self._warn(ONCE_LONGER())
        try:
            self._forecast(Fracture(case, decimal_year(self._day)))
        except ValueError as error:
            self._conclude(CrackStatus.INCOMPLETE, str(error))

    def _forecast(self, fracture: Fracture) -> None:
        start, speed = decimal_year(self._day), self._ratio_to_law(fracture)
        explained = math.isfinite(speed)
        path = fracture.path(self._length, start, speed if explained else 1.0)
        known, now = fracture.known_until(start), max(self._case.now, start)
        self.summary.update(
            depth=fracture.depth(self._length),
            critical_length=fracture.critical_length,
            critical_depth=fracture.depth(fracture.critical_length),
            limited_by=fracture.critical.limit.value,
            growth_ratio=speed if explained else None,
            faster_than_model=speed > 1,
        )
        if path.reached is not None and path.reached <= now:
            self._critical(fracture, path.reached)
        elif known <= now:
            reason = _("Nothing gives the loading from %s on.") % day_text(known)
            return self._without_time(CrackStatus.UNCOVERED, reason, fracture, path)
        elif not explained or path.size_at(known) <= path.sizes[0]:
            reason = _(
                "The stresses and the threshold cannot explain this crack's growth. Look for "
                "distortion, secondary bending or corrosion, or lower the threshold."
            )
            return self._without_time(CrackStatus.UNEXPLAINED, reason, fracture, path)
        else:
            self._growing(fracture, path, known)
        self.curves["forecast"] = _drawn(fracture, path, max(known, start))

    def _without_time(
        self, status: CrackStatus, reason: str, fracture: Fracture, path: Path
    ) -> None:
        """Give the result for a crack whose time left is unknown.

        Missing inputs must not delay the inspection, so what is known still gives an upper bound.
        """
        self._conclude(status, reason)
        start, pace = decimal_year(self._day), self._fastest_growth(fracture.model.length_tolerance)
        by_pace = (fracture.critical_length - self._length) / pace if pace > 0 else math.inf
        left = min((path.reached or math.inf) - start, by_pace)
        due = start + fracture.model.interval_share * left
        if due < self._last_seen + 1:  # the plan asks for a look after a year in any case
            text = _("Even on what is known, it must be measured again by %s.") % day_text(due)
            sentence = f"{self.summary['sentence']} {text}"
            self.summary.update(due=day_of(due).isoformat(), sentence=sentence)

    def _fastest_growth(self, tolerance: float) -> float:
        """Return the fastest growth between two measurements, in mm a year."""
        seen = [(decimal_year(day), length) for day, length in self._lengths.items()]
        paces = ((b - tolerance - a) / (end - t) for (t, a), (end, b) in combinations(seen, 2))
        return max(paces, default=0.0)

    def _critical(self, fracture: Fracture, reached: float) -> None:
        day = self._day.isoformat()
        self.summary.update(critical_on=day_of(reached).isoformat(), years_left=0.0)
        self.summary.update(safe_interval_years=0.0, due=day)
        words = {
            "length": millimetres(fracture.critical_length, down=True),
            "day": day_text(reached),
        }
        text = _(
            "It may have reached its critical length of %(length)s by %(day)s. Restrict the "
            "traffic or repair it now."
        )
        self._conclude(CrackStatus.CRITICAL, text % words)

    def _growing(self, fracture: Fracture, path: Path, known: float) -> None:
        start, now, share = float(path.years[0]), self._case.now, fracture.model.interval_share
        end = min(path.reached or known, known)
        interval = share * (end - start)
        due = day_of(start + interval)
        self.summary.update(
            length_today=path.size_at(now) * fracture.geometry.length_per_size,
            interval_share=share,
            safe_interval_years=interval,
            due=due.isoformat(),
        )
        words = {
            "length": millimetres(fracture.critical_length, down=True),
            "day": day_text(end),
            "due": day_text(start + interval),
            "share": f"{100 * share:g}\u202f%",
        }
        if end == path.reached:
            self.summary.update(critical_on=day_of(end).isoformat(), years_left=end - now)
            status, text = (
                CrackStatus.GROWING,
                _("It reaches its critical length of %(length)s on %(day)s."),
            )
        else:
            status = CrackStatus.BEYOND_FORECAST
            text = _("It stays below the critical %(length)s until the forecast ends on %(day)s.")
        advice = _("Measure it again by %(due)s, after %(share)s of that time.")
        self._conclude(status, f"{text % words} {advice % words}")

    def _ratio_to_law(self, fracture: Fracture) -> float:
        """Find the largest ratio of the measured growth to that of the law.

        It compares consecutive measurements, and the first with the last.
        """
        days = list(self._lengths)
        largest = fracture.geometry.largest
        smallest = fracture.size(min(self._lengths.values()))
        if len(days) < 2 or smallest >= largest:
            return 1.0
        growth = fracture.growth(smallest, largest)

        def between(first: date, last: date) -> float:
            size = fracture.size(self._lengths[first])
            later = fracture.size(self._lengths[last] - fracture.model.length_tolerance)
            return growth.speed_to_reach(size, decimal_year(first), later, decimal_year(last))

        speed = max(between(*pair) for pair in {*pairwise(days), (days[0], days[-1])})
        start, end = decimal_year(days[0]), decimal_year(days[-1])
        expected = growth.path(fracture.size(self._lengths[days[0]]), start, end)
        self.curves["expected"] = _drawn(fracture, expected, end)
        if speed == math.inf:
            self._warn(UNEXPECTED_GROWTH())
        elif speed > 1:
            self._warn(FASTER_THAN_MODEL(speed=speed))
        return speed

    def _conclude(self, status: CrackStatus, sentence: str) -> None:
        if self.summary["due"] is None:
            sentence = _("No time can be given. %s") % sentence
        self.summary.update(status=status.value, sentence=sentence)

    def _warn(self, warning: Notice) -> None:
        self.warnings.append(warning.about(self.summary["name"]))


def _drawn(fracture: Fracture, path: Path, until: float) -> dict[str, list[float]]:
    kept = path.years <= until
    lengths = path.sizes[kept] * fracture.geometry.length_per_size
    return {"years": path.years[kept].tolist(), "lengths": lengths.tolist()}
