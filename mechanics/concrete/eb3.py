"""The fatigue rule of the Brazilian EB-3/65 for reinforcement (Lobo Carneiro 1966), in kgf/cm²."""

YEAR = 1965
MPA_PER_KGF_CM2 = 0.0980665
# The rule multiplies live load by 1.2 in the yield form, and not in the range form.
LIVE_LOAD_FACTOR = 1.2
MODULAR_RATIO = 15.0
YIELD_STRESS = {"CA-24": 2400, "CA-32": 3200, "CA-40": 4000, "CA-50": 5000, "CA-60": 6000}


def usable_yield(
    first: float,
    second: float,
    steel_yield: float,
    psi: float = 1.0,
    *,
    tight_bend: bool = False,
    shear: bool = False,
) -> float:
    """Compute the yield stress that design may use under repeated load, in kgf/cm².

    Parameters
    ----------
    first, second : float
        The two extreme moments or shear forces, with their signs, in any one unit.
    steel_yield : float
        Yield stress of the steel, in kgf/cm².
    psi : float
        The factor ψ, from 0.75 for light traffic to 1. It is 1 for slabs.
    tight_bend : bool
        Whether the bars are tightly bent, as stirrups are.
    shear : bool
        Whether the two extremes are shear forces.

    References
    ----------
    EB-3/65, in Lobo Carneiro (1966).
    """
    if not 0.75 <= psi <= 1:
        raise ValueError(f"ψ must be from 0.75 to 1, not {psi}")
    larger, smaller = sorted((first, second), key=abs, reverse=True)
    if larger * smaller < 0:
        smaller = 0.0 if shear else smaller / 2
    if larger == smaller:
        return steel_yield
    base = 2800 if tight_bend or shear else 3600
    return min(base * larger / (psi * (larger - smaller)), steel_yield)


def range_limit(*, tight_bend: bool) -> float:
    """Return the largest stress range allowed in service, in kgf/cm².

    Parameters
    ----------
    tight_bend : bool
        Whether the bars are tightly bent, as stirrups are.

    References
    ----------
    EB-3/65, in Lobo Carneiro (1966).
    """
    return 1400.0 if tight_bend else 1800.0


def may_lack_fatigue_check(designed: int, grade: str) -> bool:
    """Tell whether high-yield bars were designed before 1965, when no rule asked for a check."""
    return designed < YEAR and YIELD_STRESS.get(grade, 0) >= 4000
