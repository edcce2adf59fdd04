"""The fatigue evaluation of AASHTO's Manual for Bridge Evaluation (2018), section 7.

Traffic is in trucks a day in one lane. The factors R_R and R_s, and the floor of R_p, are
unconfirmed: no public source was found for them.
"""

import math

from mechanics.timeline import DAYS_PER_YEAR

_LIFE_LEVELS = ("minimum", "evaluation_1", "evaluation_2", "mean")
_RESISTANCE_FACTORS = {
    "A": (1.0, 1.5, 2.2, 2.9),
    "B": (1.0, 1.3, 1.7, 2.0),
    "B'": (1.0, 1.3, 1.6, 1.9),
    "C": (1.0, 1.3, 1.7, 2.1),
    "C'": (1.0, 1.3, 1.7, 2.1),
    "D": (1.0, 1.3, 1.7, 2.0),
    "E": (1.0, 1.2, 1.4, 1.6),
    "E'": (1.0, 1.3, 1.6, 1.9),
}
_STRESS_FACTORS = {"simple": 1.0, "refined": 0.95, "refined_weighed": 0.90, "measured": 0.85}
# The load factor of Fatigue I over that of Fatigue II.
LARGEST_OVER_EFFECTIVE = 1.75 / 0.80
_FOOT = 0.3048


def resistance_factor(category: str, level: str) -> float:
    """Look up the resistance factor R_R, which multiplies the cycles available.

    Parameters
    ----------
    category : str
        Detail category, from A to E'.
    level : {"minimum", "evaluation_1", "evaluation_2", "mean"}
        The kind of life that is wanted.

    References
    ----------
    AASHTO MBE (2018), section 7 (unconfirmed).
    """
    return _RESISTANCE_FACTORS[category][_LIFE_LEVELS.index(level)]


def stress_factor(analysis: str, level: str) -> float:
    """Look up the factor R_s on the stress range, for how well the stress is known.

    Parameters
    ----------
    analysis : {"simple", "refined", "refined_weighed", "measured"}
        How the stress was found.
    level : str
        The kind of life. The mean life takes no reduction.

    References
    ----------
    AASHTO MBE (2018), section 7 (unconfirmed).
    """
    return 1.0 if level == "mean" else _STRESS_FACTORS[analysis]


def multiple_presence(span: float, trucks_per_day: float, lanes: int) -> float:
    """Compute the multiple presence factor R_p, which is at least 1.

    Parameters
    ----------
    span : float
        Span, in m.
    trucks_per_day : float
        Trucks a day in all lanes.
    lanes : int
        Number of lanes.

    References
    ----------
    AASHTO MBE (2018), section 7.
    """
    return max(0.988 + 6.87e-5 * span / _FOOT + 4.01e-6 * trucks_per_day + 0.0107 / lanes, 1.0)


def used_cycles(first: float, now: float, age: float, cycles_per_truck: float = 1.0) -> float:
    """Compute the cycles used so far, N1, for traffic that grew at a steady rate.

    Parameters
    ----------
    first, now : float
        Trucks a day in one lane, at the opening and today.
    age : float
        Age of the detail, in years.
    cycles_per_truck : float
        Stress cycles for each passage.

    References
    ----------
    AASHTO MBE (2018), section 7.
    """
    yearly = DAYS_PER_YEAR * cycles_per_truck * now
    if age <= 0 or math.isclose(first, now):
        return yearly * (max(age, 0.0) + 1)
    # Within a year the manual's formula would compound the whole change many times over.
    growth = math.expm1(math.log(now / first) / max(age, 1.0))
    return yearly * ((1 - first / now) / growth + 1)


def remaining_years(
    cycles_left: float, cycles_per_year: float, growth: float = 0.0, most: float | None = None
) -> float:
    """Compute the remaining life, in years.

    Parameters
    ----------
    cycles_left : float
        Cycles available less those used.
    cycles_per_year : float
        Cycles a year today.
    growth : float
        Compound growth of the traffic, as a fraction a year.
    most : float, optional
        Cycles a year at which the growth stops.

    References
    ----------
    AASHTO MBE (2018), section 7.
    """
    if cycles_left <= 0:
        return 0.0
    if cycles_per_year <= 0:
        return math.inf
    if growth == 0 or (growth > 0 and most is not None and most <= cycles_per_year):
        return cycles_left / cycles_per_year
    rise = growth / (1 + growth) * cycles_left / cycles_per_year
    if rise <= -1:  # the traffic dies away first
        return math.inf
    years = math.log1p(rise) / math.log1p(growth)
    if most is None or growth < 0:
        return years
    until_full = math.log(most / cycles_per_year) / math.log1p(growth)
    if years <= until_full:
        return years
    used_meanwhile = (most - cycles_per_year) * (1 + growth) / growth
    return until_full + (cycles_left - used_meanwhile) / most
