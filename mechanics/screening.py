"""Work a beam's stress back from its design or its rating, and run traffic over the beam."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from mechanics import dynamic_factors, moving_loads
from mechanics.arrays import Floats, Ints
from mechanics.axles import Axles
from mechanics.curves import Curve
from mechanics.fleet import Fleet
from mechanics.influence import Beam, Effect, beam_line
from mechanics.passages import Stresses, static_cycles
from mechanics.timeline import Rate

# Rating method: the factors on live load and on dead load at the inventory level (unconfirmed).
LOAD_FACTORS = {"load_factor": (2.17, 1.3), "lrfr": (1.75, 1.25)}


def live_load_stress(
    strength: float,
    dead_over_live: float,
    rating_factor: float = 1.0,
    factors: tuple[float, float] = (1.0, 1.0),
) -> float:
    """Compute the stress from the design live load with its impact, in MPa.

    The member is taken as fully used: f · (γ_L · RF + γ_D · r) equals its strength.

    Parameters
    ----------
    strength : float
        The allowable stress, or the yield strength if the loads are factored, in MPa.
    dead_over_live : float
        The ratio r of the dead-load moment to the live-load moment with impact.
    rating_factor : float
        The inventory rating factor RF. It is 1 for a member that just carries its design load.
    factors : tuple of float
        The factors γ_L on live load and γ_D on dead load. See `LOAD_FACTORS`.
    """
    demand = factors[0] * rating_factor + factors[1] * dead_over_live
    if not (strength > 0 and demand > 0 and min(rating_factor, dead_over_live) >= 0):
        raise ValueError("the strength and the loads must be positive")
    return strength / demand


@lru_cache(maxsize=4096)
def midspan_line(span: float) -> Stresses:
    """Return the influence line of the moment at the middle of a simple span, given in m."""
    return Stresses(beam_line(Beam((span,)), Effect.MOMENT, span / 2))


@lru_cache(maxsize=16384)
def midspan_moment(load: Axles, span: float) -> float:
    """Compute the greatest moment in kN·m that a load gives at the middle of a span in m."""
    return moving_loads.envelope(load, midspan_line(span).main)[1]


@dataclass(frozen=True)
class ScreeningFlow:
    """One train or lorry at a speed in km/h on one track, with its passages a year.

    With a `fleet`, the cycles are those of its weighed vehicles.
    """

    axles: Axles
    speed: float
    rate: Rate
    track: int = 1
    fleet: Fleet | None = None


@dataclass(frozen=True, eq=False)
class MomentCycles:
    """The moment ranges in kN·m of one passage of each stream, with the dynamic factor."""

    ranges: Floats
    counts: Floats
    streams: Ints
    size: int

    @classmethod
    def of(
        cls, streams: Sequence[ScreeningFlow], span: float, dynamic_factor: str
    ) -> "MomentCycles":
        """Roll the streams over a simple span. Bridges of one span share the counted passages.

        Parameters
        ----------
        streams : sequence of Stream
            At least one.
        span : float
            In m.
        dynamic_factor : str
            A key of `mechanics.dynamic_factors` that needs only the length and the speed.
        """
        line, factor = midspan_line(span), dynamic_factors.get(dynamic_factor)
        passages = [
            each.fleet.cycles(line, "direct")
            if each.fleet
            else static_cycles(each.axles, (line,), "direct")
            for each in streams
        ]
        factors = np.array([factor(dynamic_factors.Conditions(span, s.speed)) for s in streams])
        owners = np.repeat(np.arange(len(streams)), [len(each.ranges) for each in passages])
        ranges = np.concatenate([each.ranges for each in passages]) * factors[owners]
        return cls(ranges, np.concatenate([each.counts for each in passages]), owners, len(streams))

    def damage(self, curve: Curve, stresses: Floats) -> Floats:
        """Compute Miner's sum of one passage, as `[stream, stress]`.

        Parameters
        ----------
        curve : Curve
            The S-N curve.
        stresses : array
            Trial values of the stress that a moment of 1 kN·m gives, in MPa.
        """
        return curve.damage_of_groups(self.ranges, self.counts, self.streams, self.size, stresses)
