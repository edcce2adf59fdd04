"""Scenarios of corrosion and traffic growth (Junges 2017, table 18)."""

from dataclasses import dataclass

from mechanics.reliability.problem import CORROSION_RATE, CORROSION_START, ReliabilityProblem


@dataclass(frozen=True)
class GrowthScenario:
    """A case with or without corrosion, in which traffic is 1 + growth·t times today's."""

    corroding: bool
    growth: float

    @property
    def name(self) -> str:
        return f"C{self.corroding:d}G{100 * self.growth:g}"

    def applied(
        self, problem: ReliabilityProblem, since: float, until: float
    ) -> ReliabilityProblem:
        loading = problem.loading.with_growth(since, until, self.growth)
        if self.corroding:
            return ReliabilityProblem(loading, problem.variables, problem.bars)
        corrosion = (CORROSION_START, CORROSION_RATE)
        return ReliabilityProblem(
            loading, {n: v for n, v in problem.variables.items() if n not in corrosion}
        )


SCENARIOS = (
    GrowthScenario(False, 0.0),
    *(GrowthScenario(True, g) for g in (0.0, 0.01, 0.03, 0.05)),
)
