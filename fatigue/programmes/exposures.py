"""Read the stored results of bridges as the exposures that a programme works on."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from itertools import islice
from typing import Any

import numpy as np
from django.db.models import QuerySet

from bridges.inspections.condition import crack_state, with_sightings
from bridges.inspections.models import Crack
from bridges.models import Bridge, Detail, Member, Repair
from fatigue.common.classes import Class
from fatigue.common.stored_life import StoredLife
from fatigue.models import DetailAssessment
from fatigue.planning.models import ClassReview
from fatigue.planning.rules import REPEATED
from fatigue.programmes import required
from fatigue.programmes.models import PriceList, RiskDoubt, strengthenings
from fatigue.scenarios.models import BridgeEffect
from fatigue.screening.models import Band
from mechanics.arrays import Floats
from mechanics.programmes.cracking import (
    CrackHazard,
    DetailExposure,
    beta_from_life_used,
    probability_of,
)
from mechanics.programmes.strategies import MemberExposure
from mechanics.timeline import decimal_year, to_datetime

_BATCH = 100
_SLOPE = 3
# A screening cannot show that a bridge has no fatigue at all.
_LEAST_SCREENED = 0.05


@dataclass(frozen=True)
class MemberAtRisk:
    """An exposure with its names. `member` is None for what is not assessed of a bridge."""

    exposure: MemberExposure
    member: Member | None = None
    worst_detail: int | None = None
    stress_factor: float | None = None
    scenario: int | None = None


@dataclass
class BridgeAtRisk:
    bridge: Bridge
    members: list[MemberAtRisk] = field(default_factory=list)
    doubts: set[str] = field(default_factory=set)
    inspections: list[date] = field(default_factory=list)
    # Each detail with open cracks, and their number.
    cracked: list[tuple[Detail, int]] = field(default_factory=list)


@dataclass(frozen=True)
class _TriedStrengthening:
    scenario: int
    stress_factor: float
    damage_ratio: float


class ExposureReader:
    """Read bridges in batches. `edges` are today and the end of each year, as decimal years."""

    def __init__(self, prices: PriceList, as_of: datetime, edges: Floats) -> None:
        self._prices, self._today, self._edges = prices, as_of.date(), edges
        self._now, self._first_year = float(edges[0]), int(edges[1]) - 1
        self._tried: dict[int, _TriedStrengthening] = {}

    def read(self, bridges: QuerySet[Bridge]) -> Iterator[BridgeAtRisk]:
        self._tried = _tried_strengthenings(bridges)
        rows = bridges.select_related("assessment", "next_inspection", "screening")
        remaining = iter(rows.defer("assessment__inputs"))
        while batch := list(islice(remaining, _BATCH)):
            details = defaultdict(list)
            own = Detail.objects.filter(member__bridge__in=batch).order_by("pk")
            for detail in own.select_related("member__bridge", "reliability", "crack_analysis"):
                details[detail.member.bridge_id].append(detail)
            current = DetailAssessment.objects.filter(assessment__current_for__in=batch)
            results = {row.detail_id: row for row in current.defer("inputs", "warnings")}
            counted = Repair.objects.filter(
                member__bridge__in=batch, planned=True, proposed=False, date__gt=self._today
            )
            planned = set(counted.values_list("member__bridge", flat=True))
            waiting = ClassReview.objects.filter(bridge__in=batch, status=ClassReview.Status.OPEN)
            under_review = set(waiting.values_list("bridge", flat=True))
            cracks = _open_cracks(batch)
            for bridge in batch:
                found = self._bridge(bridge, details[bridge.pk], results, cracks)
                if bridge.pk in under_review:
                    found.doubts.add(RiskDoubt.REVIEW)
                if bridge.pk in planned:
                    found.doubts.add(RiskDoubt.PLANNED)
                yield found

    def _bridge(
        self,
        bridge: Bridge,
        details: list[Detail],
        results: dict[int, DetailAssessment],
        cracks: Counter[int],
    ) -> BridgeAtRisk:
        found = BridgeAtRisk(bridge)
        assessed = [(detail, results[detail.pk]) for detail in details if detail.pk in results]
        last_year = int(self._edges[-1]) - 1
        intervals = self._shorter_intervals(assessed)
        found.inspections = list(
            required.inspection_days(bridge, intervals, self._today, last_year)
        )
        years = np.array([max(day.year - self._first_year, 0) for day in found.inspections], int)
        by_year = np.bincount(years, minlength=len(self._edges) - 1)
        blank = self._blank(bridge, by_year.astype(np.float64))

        by_member: dict[Member, dict[int, DetailExposure]] = defaultdict(dict)
        for detail in details:
            result, count = results.get(detail.pk), cracks[detail.pk]
            if result and (result.provisional or result.assumed):
                found.doubts.add(RiskDoubt.PROVISIONAL)
            if count or (result and (result.life_used is not None or result.damage is not None)):
                life = result.life if result else None
                by_member[detail.member][detail.pk] = self._detail(detail, life, count, found)
        found.members = [self._member(member, own, blank) for member, own in by_member.items()]

        assessment = getattr(bridge, "assessment", None)
        if details and (assessment is None or assessment.stale):
            found.doubts.add(RiskDoubt.STALE)
        judged = [r for _detail, r in assessed if r.inspection_class != Class.NOT_ASSESSED]
        lacks_floor = assessment is not None and assessment.floor_not_assessed
        if (not details or len(judged) < len(details) or lacks_floor) and (
            rest := self._unassessed(found, details)
        ):
            found.members.append(MemberAtRisk(replace(blank, details=[rest], assessed=False)))
        return found

    def _blank(self, bridge: Bridge, inspections: Floats) -> MemberExposure:
        """Give what the members of a bridge have in common."""
        prices = self._prices
        base = prices.rail_failure if bridge.carries == Bridge.Carries.RAIL else prices.road_failure
        # A bridge that nobody has declared redundant is taken as fracture-critical.
        share = prices.redundant_collapse if bridge.fracture_critical is False else prices.collapse
        return MemberExposure(
            [], share / 100, base + prices.failure_per_metre * length_of(bridge), inspections
        )

    def _member(
        self, member: Member, details: dict[int, DetailExposure], blank: MemberExposure
    ) -> MemberAtRisk:
        # One scenario must speak for the whole member, because one repair is planned for it.
        tried = [self._tried[pk] for pk in details if pk in self._tried]
        newest = max(tried, key=lambda each: each.scenario, default=None)
        factor = newest.stress_factor if newest else self._prices.stress_factor

        def pace(pk: int) -> float:
            own = self._tried.get(pk)
            is_tried = own and newest and own.scenario == newest.scenario
            return own.damage_ratio if own and is_tried else factor**_SLOPE

        exposed = [replace(each, strengthened_pace=pace(pk)) for pk, each in details.items()]
        worst = max(details, key=lambda pk: details[pk].hidden)
        exposure = replace(blank, details=exposed)
        return MemberAtRisk(exposure, member, worst, factor, newest.scenario if newest else None)

    def _detail(
        self, detail: Detail, life: StoredLife | None, open_cracks: int, found: BridgeAtRisk
    ) -> DetailExposure:
        reliability = getattr(detail, "reliability", None)
        history = reliability.results.get("history", []) if reliability else []
        if life and life.forecast_ends < min(life.edges[-1], self._edges[-1]):
            found.doubts.add(RiskDoubt.FORECAST)
        # Without data β stops falling, which must not read as the end of all cracking.
        history = [row for row in history if life and row["year"] + 1 <= life.forecast_ends]
        # After a change of the inputs, a newer assessment may know better than an older β.
        if life and reliability and len(history) > 1 and not reliability.stale:
            years = np.array([row["year"] + 1.0 for row in history])
            betas = np.array([row["beta"] for row in history])
            years, betas = np.append(life.edges[0], years), np.append(betas.max(), betas)
            kept = np.append(np.diff(years) > 0, True)
            hazard = CrackHazard.from_betas(years[kept], betas[kept])
            exposure = self._with_life(hazard, probability_of(reliability.beta), life)
        else:
            exposure = self._estimated(detail, life)
            if reliability and not reliability.stale and reliability.beta is not None:
                # A β from part of the life has no history, but the true β is lower still.
                hidden = max(exposure.hidden, probability_of(reliability.beta))
                exposure = replace(exposure, hidden=hidden)
            if not open_cracks:
                found.doubts.add(RiskDoubt.NO_RELIABILITY)
        analysis = getattr(detail, "crack_analysis", None)
        analysis = None if analysis is None or analysis.stale else analysis
        if open_cracks:
            cracks = analysis.cracks if analysis else []
            found.cracked.append((detail, open_cracks))
            times = [_critical_year(crack) for crack in cracks] or [None]
            if None in times:
                found.doubts.add(RiskDoubt.CRACK)
            return replace(exposure, critical=min(year or self._now for year in times))
        if analysis and (beta := (analysis.update or {}).get("beta_after")) is not None:
            return replace(exposure, hidden=probability_of(beta))
        return exposure

    def _estimated(self, detail: Detail, life: StoredLife | None) -> DetailExposure:
        """Estimate β from the life used. Time without data is taken to be like the rest."""
        if life is None or not any(life.used):
            is_known = life is not None and not life.uncovered_years and life.forecast_complete
            used = 0.0 if is_known else self._prices.unknown_life_used / 100
            return self._steady(decimal_year(detail.member.in_service), used)
        years, used_by = np.array(life.edges), np.array([0.0, *life.used])
        if life.uncovered_years or not life.forecast_complete:
            covered = max(life.age - life.uncovered_years, 1e-3)
            to_date = used_by[life.past_steps] * life.age / covered
            return self._steady(
                life.now - life.age, to_date or self._prices.unknown_life_used / 100
            )
        betas = beta_from_life_used(used_by)
        hidden = probability_of(betas[life.past_steps])
        kept = years <= life.forecast_ends
        return self._with_life(CrackHazard.from_betas(years[kept], betas[kept]), hidden, life)

    def _with_life(self, hazard: CrackHazard, hidden: float, life: StoredLife) -> DetailExposure:
        used, ahead = np.array([0.0, *life.used]), slice(life.past_steps, None)
        rates = np.diff(used[ahead]) / np.diff(life.edges[ahead])
        rates = rates[np.array(life.edges[ahead][:-1]) < self._edges[-1]]
        so_far = used[life.past_steps] / life.age if life.age > 0 else 0
        pace = float(np.median(rates)) / so_far if rates.size and so_far > 0 else 1.0
        return DetailExposure(hazard, hidden, life.now - life.age, max(pace, 1.0))

    def _steady(self, born: float, used: float, upper_ratio: float = 1.0) -> DetailExposure:
        """Take a detail that has used this share of its life at a steady rate."""
        age = max(self._now - born, 1.0)
        born = self._now - age
        years = np.arange(born, self._edges[-1] + 1)
        betas = beta_from_life_used(used * (years - born) / age, upper_ratio)
        hidden = probability_of(float(beta_from_life_used(np.array(used), upper_ratio)))
        return DetailExposure(CrackHazard.from_betas(years, betas), hidden, born)

    def _unassessed(self, found: BridgeAtRisk, details: list[Detail]) -> DetailExposure | None:
        """Stand in for whatever is not assessed, with the screening or an assumed life used."""
        bridge = found.bridge
        born, screening = decimal_year(bridge.opened), getattr(bridge, "screening", None)
        if screening and screening.stale:
            found.doubts.add(RiskDoubt.STALE)
        if screening and screening.estimate is not None:
            found.doubts.add(RiskDoubt.SCREENED)
            used = max(screening.estimate, _LEAST_SCREENED)
            return self._steady(born, used, max((screening.high or 0) / used, 1.0))
        if screening and screening.band == Band.NOT_APPLICABLE and not details:
            found.doubts.add(RiskDoubt.NOT_APPLICABLE)
            return None
        found.doubts.add(RiskDoubt.UNKNOWN)
        return self._steady(born, self._prices.unknown_life_used / 100)

    def _shorter_intervals(
        self, assessed: list[tuple[Detail, DetailAssessment]]
    ) -> dict[int, date]:
        """Give the day from which a class or a low β calls for each interval, in months."""
        starts: dict[int, list[date]] = defaultdict(list)
        for detail, result in assessed:
            class_years = result.life.class_years if result.life else {}
            for found, (months, _reason) in REPEATED.items():
                # A crack calls for yearly inspection only until it is repaired.
                if result.severity >= found.severity and not result.cracked:
                    starts[months].append(self._today)
                elif (year := class_years.get(found)) is not None:
                    starts[months].append(to_datetime(max(year, self._now)).date())
            reliability = getattr(detail, "reliability", None)
            update = getattr(getattr(detail, "crack_analysis", None), "update", None) or {}
            if reliability and reliability.below_target:
                is_credited = any(each["counted"] for each in update.get("inspections", ()))
                due = update["due"] if is_credited else self._today.isoformat()
                if due:
                    starts[required.LOW_BETA_MONTHS].append(date.fromisoformat(due))
        return {months: min(days) for months, days in starts.items()}


def length_of(bridge: Bridge) -> float:
    """Give the length in metres that a failure is priced by, or 0 if it is not known."""
    return bridge.length or (bridge.longest_span or 0) * (bridge.spans or 1)


def _open_cracks(bridges: list[Bridge]) -> Counter[int]:
    """Count each detail's open cracks in the records, which can be newer than its results."""
    cracks = with_sightings(Crack.objects.filter(detail__member__bridge__in=bridges))
    return Counter(crack.detail_id for crack in cracks if crack_state(crack).is_open)


def _critical_year(crack: dict[str, Any]) -> float | None:
    """Give the year in which a crack may be critical, or None if its growth is not known."""
    if crack["critical_on"]:
        return decimal_year(date.fromisoformat(crack["critical_on"]))
    return math.inf if crack["status"] == "beyond_forecast" else None


def _tried_strengthenings(bridges: QuerySet[Bridge]) -> dict[int, _TriedStrengthening]:
    """Find, for each detail, the newest up-to-date scenario that strengthens it."""
    tried = {}
    rows = strengthenings().filter(bridges__bridge__in=bridges).distinct().order_by("scenario")
    for comparison in rows.select_related("scenario"):
        scenario = comparison.scenario
        effects = BridgeEffect.objects.filter(comparison=comparison, bridge__in=bridges)
        for details in () if comparison.stale else effects.values_list("details", flat=True):
            for each in details:
                if each["damage_ratio"] is not None and each["damage_ratio"] < 1:
                    tried[each["detail"]] = _TriedStrengthening(
                        scenario.pk, scenario.stress_factor or 1, each["damage_ratio"]
                    )
    return tried
