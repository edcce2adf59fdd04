"""The figures and series that an assessment stores of a detail's life."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from mechanics.curves import Curve


@dataclass(frozen=True)
class SourceTotal:
    """The years that one source of cycles describes, and the damage that it gives to date."""

    years: float
    damage: float


@dataclass(frozen=True)
class BinnedSpectrum:
    """The cycles to date: each bin's mean range in MPa, with partial factors, count and damage."""

    ranges: list[float]
    counts: list[float]
    damage: list[float]


@dataclass(frozen=True, kw_only=True)
class StoredLife:
    """The life of a detail, as `DetailAssessment.results` holds it. Dates are decimal years.

    The names of the fields are the keys of the stored JSON, so they must not change. A new field
    needs a default, which older assessments then have.
    """

    now: float
    age: float  # of the member that is in place today, in years
    curve: Curve  # as it was when the assessment was made
    load_factor: float
    strength_factor: float
    mean_stress: str
    safety_factor: float  # g of DS 805
    life_at_mean_rate: float | None  # the years left, at the mean rate of damage so far
    year_damage_1: float | None
    life_ends: float | None = None  # release 1.0.0 did not store it
    class_years: dict[str, float | None]  # when each class is first reached
    forecast_ends: float
    forecast_complete: bool
    uncovered_years: float  # of the past, with no data
    sources: dict[str, SourceTotal]  # by the value of `mechanics.ledger.Origin`

    # The limits of the time steps. The three series have a value at the end of each step.
    edges: list[float]
    past_steps: int
    damage: list[float]
    index: list[float]
    life_used: list[float] | None = None  # release 1.0.0 did not store it
    replaced: list[float]

    # These lists have a value for each past year, from `first_year` on.
    first_year: int
    uncovered: list[float]
    by_source: dict[str, list[float]]

    by_label: dict[str, float]  # the damage to date of each train or spectrum
    spectrum: BinnedSpectrum

    @classmethod
    def read(cls, results: Mapping[str, Any]) -> "StoredLife | None":
        """Read the stored JSON. A detail whose life was not computed gives None."""
        if "edges" not in results:
            return None
        known = {each.name: results[each.name] for each in fields(cls) if each.name in results}
        curve = results["curve"]
        known |= {
            "curve": Curve(**curve | {name: tuple(curve[name]) for name in ("slopes", "knees")}),
            "sources": {name: SourceTotal(**part) for name, part in results["sources"].items()},
            "spectrum": BinnedSpectrum(**results["spectrum"]),
        }
        return cls(**known)

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {
            "curve": curve_fields(self.curve),
            "sources": {name: vars(part) for name, part in self.sources.items()},
            "spectrum": vars(self.spectrum),
        }

    @property
    def used(self) -> list[float]:
        """The series of the life used. An assessment of release 1.0.0 gives its damage."""
        return self.damage if self.life_used is None else self.life_used

    @property
    def sources_in_use(self) -> dict[str, SourceTotal]:
        return {name: part for name, part in self.sources.items() if part.years or part.damage}


def curve_fields(curve: Curve) -> dict[str, Any]:
    return {each.name: getattr(curve, each.name) for each in fields(curve)}
