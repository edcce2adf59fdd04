"""Run a programme: evaluate each member's strategies, choose among them, and store the result."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from core.charts import plain
from core.errors import InputError
from core.freshness import lock_if_unchanged
from core.jobs.run import Run
from core.version import VERSION
from fatigue.programmes import choices
from fatigue.programmes.exposures import BridgeAtRisk, ExposureReader, MemberAtRisk, length_of
from fatigue.programmes.models import ChoiceRule, PriceList, Programme, ProgrammeResult, RiskDoubt
from mechanics.arrays import Floats
from mechanics.programmes import selection
from mechanics.programmes.strategies import Economics, Outcomes, Task, Work, evaluate, worthwhile
from mechanics.timeline import decimal_year

# The time limits of the search, for the programme and for each other point of its curve.
_SECONDS, _SECONDS_A_POINT = 30, 3
_SHARES_OF_BUDGET = (0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3)

Row = dict[str, Any]


def run_programme(programme: Programme, run: Run) -> None:
    as_of, inputs = timezone.now(), programme.inputs_digest()
    if programme.first_year < as_of.year:
        raise InputError(_("The programme's first year has passed. Edit it, or make a new one."))
    figures = _Optimiser(programme, PriceList.current(), as_of, run.progress).figures()
    with run.saving():
        # An adopted programme keeps the result that was adopted.
        if lock_if_unchanged(programme, lambda row: (row.digest, row.adopted)):
            stamp = {"programme_digest": programme.digest, "inputs_digest": inputs}
            stamp |= {"software_version": VERSION}
            ProgrammeResult.objects.update_or_create(
                programme=programme, defaults={"as_of": as_of, "figures": plain(figures), **stamp}
            )


def _economics(programme: Programme, prices: PriceList, as_of: datetime) -> Economics:
    ends = programme.first_year + 1.0 + np.arange(max(prices.risk_years, programme.years))
    return Economics(
        edges=np.append(decimal_year(as_of), ends),
        years=programme.years,
        prices={
            Work.INSPECT: prices.close_inspection,
            Work.MONITOR: prices.monitoring,
            Work.STRENGTHEN: prices.strengthening,
            Work.REPLACE: prices.replacement,
            Work.ASSESS: prices.assessment,
            Work.REPAIR_CRACK: prices.crack_repair,
        },
        discount_rate=prices.discount_rate / 100,
        fracture=prices.fracture / 100,
        routine_detection=prices.routine_detection / 100,
        close_detection=prices.close_detection / 100,
        monitor_detection=prices.monitor_detection / 100,
        assess_benefit=prices.assess_benefit / 100,
    )


def _urgency(item: Row) -> tuple[bool, str]:
    """Put crack repairs first, and then inspections by the plan's date."""
    return item["kind"] != Work.REPAIR_CRACK, item["plan"][0] if item.get("plan") else "9999"


@dataclass(frozen=True)
class _MemberOptions:
    owner: BridgeAtRisk
    at_risk: MemberAtRisk
    outcomes: Outcomes
    # The risk with only the required work, and with no work at all.
    required_risk: float
    idle_risk: float

    @property
    def place(self) -> Row:
        member = self.at_risk.member
        return {
            "bridge": self.owner.bridge.pk,
            "member": member and member.pk,
            "member_name": member.name if member else "",
        }


class _Optimiser:
    def __init__(
        self,
        programme: Programme,
        prices: PriceList,
        as_of: datetime,
        progress: Callable[[float], None],
    ) -> None:
        self._programme, self._prices, self._progress = programme, prices, progress
        self._economics = _economics(programme, prices, as_of)
        self._budgets = np.array(programme.budget_by_year)
        self._choices = defaultdict(list)
        for choice in programme.choices:
            self._choices[choice["bridge"]].append(choice)

        self._bridges: list[BridgeAtRisk] = []
        self._members: list[_MemberOptions] = []
        count = programme.bridges.count()
        for found in ExposureReader(prices, as_of, self._economics.edges).read(programme.bridges):
            self._bridges.append(found)
            self._members += [self._options(found, member) for member in found.members]
            progress(0.5 * len(self._bridges) / max(count, 1))
        self._knapsack = selection.Knapsack.of([m.outcomes for m in self._members], programme.years)

        self._required_work = [item for found in self._bridges for item in self._required(found)]
        self._required_cost = self._by_year(self._required_work)
        self._committed = self._required_cost + sum(m.outcomes.spending[0] for m in self._members)
        self._required_value = float(self._required_cost @ self._discounts)

    @property
    def _discounts(self) -> Floats:
        return self._economics.discounts[: self._programme.years]

    def _options(self, owner: BridgeAtRisk, at_risk: MemberAtRisk) -> _MemberOptions:
        own, first = self._choices[owner.bridge.pk], self._programme.first_year
        place = {"bridge": owner.bridge.pk, "member": at_risk.member and at_risk.member.pk}
        fixed = [
            Task(choice["year"] - first, Work(choice["kind"]))
            for choice in own
            if choice["rule"] == ChoiceRule.FIX and choice["member"] == place["member"]
        ]

        def allowed(task: Task) -> bool:
            work = {**place, "kind": task.work, "year": first + task.year}
            return not any(choices.forbids(choice, work) for choice in own)

        exposure, economics = at_risk.exposure, self._economics
        outcomes = worthwhile(exposure, economics, fixed, allowed)
        plain_risk = (evaluate(exposure, [frozenset()], economics) if fixed else outcomes).risk[0]
        idle_risk = evaluate(exposure, [frozenset()], economics, idle=True).risk[0]
        return _MemberOptions(owner, at_risk, outcomes, plain_risk, idle_risk)

    def _required(self, found: BridgeAtRisk) -> Iterator[Row]:
        bridge, first = found.bridge, self._programme.first_year
        common = {"bridge": bridge.pk, "required": True, "fixed": False, "risk_removed": None}
        for detail, count in found.cracked:
            yield common | {
                **{"kind": Work.REPAIR_CRACK.value, "year": first, "count": count},
                **{"member": detail.member_id, "member_name": detail.member.name},
                **{"detail": detail.pk, "detail_name": detail.name},
                "cost": count * self._prices.crack_repair,
            }
        plan = getattr(bridge, "next_inspection", None)
        counts = Counter(max(day.year, first) for day in found.inspections)
        for order, (year, count) in enumerate(counts.items()):
            if year in self._programme.calendar:
                is_planned = order == 0 and plan and max(plan.due.year, first) == year
                yield common | {
                    **{"kind": Work.INSPECT.value, "year": year, "count": count},
                    **{"member": None, "member_name": "", "detail": None, "is_next": order == 0},
                    "cost": count * self._prices.inspection,
                    "plan": [plan.due.isoformat(), plan.reason] if plan and is_planned else None,
                }

    def _by_year(self, work: list[Row]) -> Floats:
        costs = np.zeros(self._programme.years)
        for item in work:
            costs[item["year"] - self._programme.first_year] += item["cost"]
        return costs

    def _free(self, budgets: Floats) -> Floats:
        return np.maximum(budgets - self._committed, 0)

    def figures(self) -> Row:
        knapsack = self._knapsack
        best, curve = self._solve()
        rows = (best.picks - knapsack.nothing).tolist()
        chosen = list(zip(self._members, rows, strict=True))
        work = [item for member, row in chosen for item in self._chosen(member, row)]
        work.sort(key=lambda item: -item["risk_removed"])
        work = [*sorted(self._required_work, key=_urgency), *work]
        objective, costs = best.objective + self._required_value, self._by_year(work)
        worst = selection.worst_first(knapsack, self._free(self._budgets))
        unfunded = filter(None, (self._unfunded(member, row) for member, row in chosen))
        bridges = self._bridge_rows(chosen)
        return {
            "currency": self._prices.currency,
            "example_prices": self._prices.are_examples,
            "prices": self._prices.figures,
            "risk_until": int(self._economics.edges[-1]) - 1,
            "risk": knapsack.risk[best.picks].sum(),
            "uncertain_risk": sum(row["risk"] or 0 for row in bridges if row["doubts"]),
            "risk_doing_nothing": sum(member.idle_risk for member in self._members),
            "risk_required_only": sum(member.required_risk for member in self._members),
            "risk_worst_first": knapsack.risk[worst].sum(),
            "cost": costs.sum(),
            "discounted_cost": costs @ self._discounts,
            "expected_repairs": sum(member.outcomes.repairs[row] for member, row in chosen),
            "objective": objective,
            "objective_worst_first": knapsack.objective[worst].sum() + self._required_value,
            "gap": round((best.objective - best.bound) / objective, 9) if objective else 0.0,
            "years": self._years(work, costs),
            "unfunded": sorted(unfunded, key=lambda row: -row["net_benefit"]),
            "curve": curve,
            "bridges": bridges,
            "without_length": sum(not length_of(each.bridge) for each in self._bridges),
            "choices": self._choice_rows(),
        }

    def _solve(self) -> tuple[selection.Selection, list[Row]]:
        """Solve for rising budgets. Each starts from the one before, so none can come out worse."""
        knapsack, curve = self._knapsack, []
        found: dict[float, selection.Selection] = {}
        # A budget of zero cannot be scaled, so its curve goes by what all useful work would cost.
        wanted = sum(
            m.outcomes.spending[m.outcomes.objective.argmin()].sum() for m in self._members
        )
        step = np.full(
            self._programme.years, round(self._committed.mean() + wanted / len(self._budgets))
        )
        known: list[selection.Picks] = []
        for done, share in enumerate(_SHARES_OF_BUDGET):
            self._progress(0.5 + 0.5 * done / len(_SHARES_OF_BUDGET))
            budgets = share * (self._budgets if self._budgets.any() else step)
            is_own = bool((budgets == self._budgets).all())
            free = self._free(budgets)
            best = selection.optimise(
                knapsack, free, _SECONDS if is_own else _SECONDS_A_POINT, known
            )
            found.setdefault(is_own, best)
            known = [best.picks]
            curve.append(
                {
                    "yearly_budget": budgets.mean(),
                    "risk": knapsack.risk[best.picks].sum(),
                    "objective": best.objective + self._required_value,
                    "risk_worst_first": knapsack.risk[selection.worst_first(knapsack, free)].sum(),
                }
            )
        return found[True], curve

    def _years(self, work: list[Row], costs: Floats) -> list[Row]:
        shortfalls = np.maximum(self._committed - self._budgets, 0)
        columns = zip(self._budgets, costs, self._required_cost, shortfalls, strict=True)
        return [
            {
                "year": year,
                **dict(zip(("budget", "cost", "required", "shortfall"), sums, strict=True)),
                "work": [item for item in work if item["year"] == year],
            }
            for year, sums in zip(self._programme.calendar, columns, strict=True)
        ]

    def _chosen(self, member: _MemberOptions, row: int) -> Iterator[Row]:
        """Describe each task, with the risk that would come back if it alone were left out."""
        strategy, at_risk = member.outcomes.strategies[row], member.at_risk
        if not (tasks := sorted(strategy)):
            return
        without = evaluate(at_risk.exposure, [strategy - {task} for task in tasks], self._economics)
        for task, risk in zip(tasks, without.risk, strict=True):
            yield member.place | {
                "kind": task.work.value,
                "year": self._programme.first_year + task.year,
                "detail": at_risk.worst_detail,
                "cost": self._economics.prices[task.work],
                "required": False,
                "fixed": task in member.outcomes.strategies[0],
                "risk_removed": risk - member.outcomes.risk[row],
                "crack_probability": max(each.hidden for each in at_risk.exposure.details),
                "is_cracked": any(each.critical is not None for each in at_risk.exposure.details),
                "stress_factor": at_risk.stress_factor,
                "scenario": at_risk.scenario,
            }

    def _unfunded(self, member: _MemberOptions, row: int) -> Row | None:
        """Describe the member's best strategy, if the money did not reach to it."""
        outcomes = member.outcomes
        best = int(outcomes.objective.argmin())
        missing = sorted(outcomes.strategies[best] - outcomes.strategies[row])
        if not missing or outcomes.objective[best] >= outcomes.objective[row]:
            return None
        first = self._programme.first_year
        return member.place | {
            "work": [{"kind": task.work.value, "year": first + task.year} for task in missing],
            "cost": sum(self._economics.prices[task.work] for task in missing),
            "risk_removed": outcomes.risk[row] - outcomes.risk[best],
            "net_benefit": outcomes.objective[row] - outcomes.objective[best],
            "partly_funded": bool(outcomes.strategies[row]),
        }

    def _bridge_rows(self, chosen: list[tuple[_MemberOptions, int]]) -> list[Row]:
        risks: dict[int, float] = {}
        for member, row in chosen:
            pk = member.owner.bridge.pk
            risks[pk] = risks.get(pk, 0.0) + float(member.outcomes.risk[row])
        rows: list[Row] = [
            {
                **{"bridge": each.bridge.pk, "code": each.bridge.code, "name": each.bridge.name},
                "risk": risks.get(each.bridge.pk),
                "doubts": [doubt.value for doubt in RiskDoubt if doubt in each.doubts],
            }
            for each in self._bridges
        ]
        return sorted(rows, key=lambda row: -(row["risk"] or 0))

    def _choice_rows(self) -> list[Row]:
        """Note whether each choice could be applied: its member may have lost its results."""
        places = {(m.place["bridge"], m.place["member"]) for m in self._members}
        return [
            choice
            | {
                "applied": choice["rule"] != ChoiceRule.FIX
                or (choice["bridge"], choice["member"]) in places
            }
            for choice in self._programme.choices
        ]
