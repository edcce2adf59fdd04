"""Compute a detail's damage, DS 805 index, life used and remaining life from its ledgers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, reduce

import numpy as np

from mechanics import ds805, verdict
from mechanics.arrays import Floats, Ints
from mechanics.ds805 import InspectionClass
from mechanics.ledger import Ledger, Origin
from mechanics.resistance import Resistance

# With more of its life uncovered than this, a detail is not called safe.
MOST_UNCOVERED = 0.1


@dataclass(frozen=True)
class Term:
    """One part of a Miner sum, such as that of direct stress or of shear."""

    ledger: Ledger
    resistance: Resistance
    label: str = ""


@dataclass(frozen=True, eq=False)
class Life:
    """A detail's damage over time. Series hold the value at the end of each of the ledger's steps.

    Make one with `evaluate`. Time, sources and the age come from the first term.
    """

    terms: tuple[Term, ...]

    @property
    def ledger(self) -> Ledger:
        return self.terms[0].ledger

    @cached_property
    def _by_block(self) -> list[Floats]:
        """For each term, the damage of each block in each step."""
        return [term.ledger.damage_by_block(term.resistance) for term in self.terms]

    @cached_property
    def by_source(self) -> dict[Origin, Floats]:
        """Damage done in each step."""
        totals = dict.fromkeys(Origin, np.zeros(len(self.ledger.edges) - 1))
        for term, damage in zip(self.terms, self._by_block, strict=True):
            sources = [block.source for block in term.ledger.blocks]
            for origin in set(sources):
                totals[origin] = totals[origin] + damage[[s == origin for s in sources]].sum(axis=0)
        return totals

    @property
    def by_label(self) -> dict[str, float]:
        """The damage so far from each train or spectrum that has a name."""
        totals: dict[str, float] = {}
        for term, damage in zip(self.terms, self._by_block, strict=True):
            so_far = damage[:, self.ledger.present_life].sum(axis=1).tolist()
            for block, own in zip(term.ledger.blocks, so_far, strict=True):
                if block.label:
                    totals[block.label] = totals.get(block.label, 0.0) + own
        return totals

    @cached_property
    def damage(self) -> Floats:
        return self.ledger.accumulate(reduce(np.add, self.by_source.values()))

    @cached_property
    def index(self) -> Floats:
        return reduce(np.add, map(_index, self.terms))

    @cached_property
    def age(self) -> float:
        service = self.ledger.service
        return max(service.now - float(service.born(service.now)), 0.0)

    def now(self, series: Floats) -> float:
        """Today's value of `damage`, `index` or `used`."""
        past = series[self.ledger.present_life]
        return float(past[-1]) if len(past) else 0.0

    def to_date(self, by_step: Floats) -> float:
        """The sum over the past of the member that is in place."""
        return float(by_step[self.ledger.present_life].sum())

    @cached_property
    def peak_index(self) -> float:
        """The highest index so far. The index can fall, because its factor g falls with age."""
        return float(self.index[self.ledger.present_life].max(initial=0.0))

    @property
    def index_counts(self) -> bool:
        """Whether the index can set the life used. It is calibrated only for DS 805's curves."""
        return any(term.resistance.curve.is_ds805 for term in self.terms)

    @cached_property
    def used(self) -> Floats:
        """The life used: the damage or, on a DS 805 curve, the highest index if that is greater."""
        if not self.index_counts:
            return self.damage
        lives = np.split(self.index, np.flatnonzero(np.diff(self.ledger.born)) + 1)
        peaks = np.concatenate([np.maximum.accumulate(index) for index in lives])
        return np.maximum(self.damage, peaks)

    @property
    def life_used(self) -> float:
        """Today's value of `used`."""
        return self.now(self.used)

    @cached_property
    def uncovered(self) -> Floats:
        """The years of each step for which some term has no cycles."""
        return reduce(np.maximum, (term.ledger.uncovered for term in self.terms))

    @cached_property
    def uncovered_years(self) -> float:
        return self.to_date(self.uncovered)

    def measured_and_assumed(self, since: float) -> tuple[float, float] | None:
        """Damage a year in the measured time after `since`, and in the rest of the same steps."""
        ledger = self.ledger
        measured = ledger.cover[Origin.MEASURED]
        rest = np.diff(ledger.edges) - measured - ledger.uncovered
        both = (measured > 0) & (rest > 1e-6) & (ledger.edges[:-1] >= since)
        if not both.any():
            return None
        own = self._by_block[0][:, both]
        is_measured = np.array([block.source == Origin.MEASURED for block in ledger.blocks])
        assumed = np.average(own[~is_measured].sum(axis=0) / rest[both], weights=measured[both])
        return float(own[is_measured].sum() / measured[both].sum()), float(assumed)

    @cached_property
    def forecast_ends(self) -> float:
        """The year up to which the future is covered without a break."""
        gaps = self.uncovered[self.ledger.today :].nonzero()[0]
        return float(self.ledger.edges[self.ledger.today + gaps[0] if len(gaps) else -1])

    @property
    def inspection_class(self) -> InspectionClass:
        """The class of the detail if it has no crack."""
        return self.class_if(provisional=False)

    def class_if(self, *, provisional: bool) -> InspectionClass:
        """The class, given whether the figures rest on recordings that are too short."""
        life_used = self.life_used if self.ledger.has_data else None
        in_doubt = provisional or self.in_doubt
        return verdict.inspection_class(life_used, self.remaining_years, in_doubt=in_doubt)

    @cached_property
    def in_doubt(self) -> bool:
        """Whether the time without data is too long, or could hide a life that ends soon.

        Past years without data are tried at the mean rate so far. Coming years without data are
        tried at that rate or at the latest one, whichever is higher.
        """
        if self.uncovered_years > MOST_UNCOVERED * self.age:
            return True
        edges, now = self.ledger.edges, self.ledger.service.now
        lengths, soon = np.diff(edges), now + verdict.SHORT_LIFE
        within = np.diff(edges.clip(now, soon)) / lengths
        unknown_ahead = float(within @ self.uncovered) + max(soon - edges[-1], 0.0)
        if not (self.uncovered_years or unknown_ahead) or not self.life_used:
            return False
        mean_rate = self.life_used / (self.age - self.uncovered_years)
        with_data = (lengths - self.uncovered)[: self.ledger.today]
        last = np.flatnonzero(with_data > 1e-9)[-1]
        latest_rate = sum(row[last] for row in self.by_source.values()) / with_data[last]
        missing = self.uncovered_years * mean_rate + unknown_ahead * max(mean_rate, latest_rate)
        known = max(self.life_used, np.interp(soon, edges[1:], self.used))
        return bool(known + missing >= 1)

    def year_reaching(self, series: Floats, limit: float) -> float | None:
        """When `series` first reached or will reach `limit`, for today's member or a later one."""
        first = self.ledger.present_life.start
        over = (series[first:] >= limit).nonzero()[0]
        if not len(over):
            return None
        step, edges = first + int(over[0]), self.ledger.edges
        before = 0.0 if edges[step] == self.ledger.born[step] else series[step - 1]
        share = (limit - before) / (series[step] - before) if before < limit else 0.0
        return float(edges[step] + share * (edges[step + 1] - edges[step]))

    @cached_property
    def life_ends(self) -> float | None:
        """The year in which the life used reaches 1. None if that is past the horizon."""
        return self.year_reaching(self.used, 1.0)

    @property
    def remaining_years(self) -> float | None:
        """The time until `life_ends`, under the forecast traffic."""
        end = self.life_ends
        return None if end is None else max(end - self.ledger.service.now, 0.0)

    @property
    def class_years(self) -> dict[InspectionClass, float | None]:
        """The year in which each class begins. None if that is past the horizon."""
        years = {name: self.year_reaching(self.used, limit) for name, limit in ds805.LIMITS.items()}
        if self.life_ends is not None:
            born = float(self.ledger.edges[self.ledger.present_life.start])
            careful = max(self.life_ends - verdict.SHORT_LIFE, born)
            years[InspectionClass.CAREFUL_INSPECTION] = careful
        return years

    @property
    def forecast_complete(self) -> bool:
        """Whether the future is covered until the life ends, or else until the horizon."""
        service, left = self.ledger.service, self.remaining_years
        return self.forecast_ends >= (service.end if left is None else service.now + left)

    @property
    def remaining_years_at_mean_rate(self) -> float | None:
        """1 − D over the mean yearly damage so far (Afonso 2007, 6.2.4.4)."""
        damage, years = self.now(self.damage), self.age - self.uncovered_years
        return max(1 - damage, 0.0) * years / damage if damage > 0 and years > 0 else None


def evaluate(terms: Sequence[Term]) -> Life:
    if len(terms) == 1:
        return Life(tuple(terms))
    edges = reduce(np.union1d, (term.ledger.edges for term in terms))
    return Life(tuple(replace(term, ledger=term.ledger.refined(edges)) for term in terms))


def _index(term: Term) -> Floats:
    """The Miner sum of all ranges so far times g/r, with the g of each age (Afonso 2007, 4.4)."""
    ledger, curve = term.ledger, term.resistance.curve
    factors, scale_of_step = _factors((ledger.edges[1:] - ledger.born).tobytes(), curve.slope)
    scales = factors / curve.mean_ratio
    cycles, blocks = ledger.joined
    ranges = term.resistance.effective_ranges(cycles)
    once = curve.damage_of_groups(ranges, cycles.counts, blocks, len(ledger.blocks), scales)
    return (ledger.accumulate(ledger.repeats) * once[:, scale_of_step]).sum(axis=0)


@lru_cache(maxsize=16)  # a bridge's details mostly have the same ages
def _factors(ages: bytes, slope: float) -> tuple[Floats, Ints]:
    """The distinct safety factors, and which of them each age has."""
    return np.unique(ds805.safety_factor(np.frombuffer(ages), slope), return_inverse=True)
