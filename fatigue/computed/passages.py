"""Compute each train's passage over a detail, for the pages and the API."""

from dataclasses import dataclass

import numpy as np

from fatigue.computed import lines
from fatigue.computed.response import Response, given_cycles
from fatigue.computed.sources import model_of
from fatigue.inputs.detail_inputs import DetailInputs
from mechanics.cycles import Cycles
from mechanics.passages import severity
from traffic.flows import Flow


@dataclass(frozen=True)
class Passage:
    """A single passage over the member as first built. `cycles` is None if they are unknown."""

    number: int  # the flow's place in the bridge's traffic
    flow: Flow
    source: str  # "computed", "given" or "missing"
    factor: float | None
    cycles: Cycles | None
    damage: float | None  # on the detail's own curve
    count: float  # passages until today

    @property
    def weight(self) -> float:
        """Rank a passage by the damage that it has done. Those with unknown cycles come first."""
        return np.inf if self.cycles is None else severity(self.cycles) ** 5 * self.count


def response_of(case: DetailInputs) -> Response | None:
    model = model_of(case.detail)
    return lines.response(model) if model else None


def passages(case: DetailInputs) -> list[Passage]:
    """List the passages over a detail, with the most damaging first."""
    response = response_of(case)
    spectra = [each.given for each in case.detail.train_spectra.all()]
    life = np.array([min(case.service.start, case.now), case.now])
    found = []
    for number, flow in enumerate(case.traffic.flows if case.traffic else ()):
        cycles, factor = given_cycles(spectra, flow, "direct"), None
        source = "missing" if cycles is None else "given"
        if cycles is None and response:
            source, cycles, factor = "computed", response.cycles(flow), response.factor(flow)
        damage = None if cycles is None else case.resistance.damage(cycles)
        count = float(flow.rate.between(life)[0])
        found.append(Passage(number, flow, source, factor, cycles, damage, count))
    return sorted(found, key=lambda each: -each.weight)
