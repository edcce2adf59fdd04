"""The catalogue of design eras: the built-in ones, and those that users give in their place.

No design standard of the time was consulted, so every built-in era is unconfirmed.
"""

from functools import cache

from bridges.models import Bridge
from fatigue.screening.models import EARLIEST_YEAR, Era

# Each row: first year, usual load, impact rule, allowable stress and yield strength of steel,
# the same of reinforcing bars (all in MPa), and whether steel bridges were usually welded.
_BUILT_IN = {
    ("US", "road", "AASHO, AASHTO"): (
        (EARLIEST_YEAR, "h15", "aasho", 97, 179, 110, 228, False),
        (1905, "h15", "aasho", 110, 207, 110, 228, False),
        (1936, "h15", "aasho", 124, 228, 124, 228, False),
        (1944, "hs20", "aasho", 124, 228, 138, 276, False),
        (1963, "hs20", "aasho", 138, 248, 138, 276, True),
        (1975, "hs20", "aasho", 186, 345, 165, 414, True),
        (2007, "hl93", "aasho", 186, 345, 165, 414, True),
    ),
    ("US", "rail", "AREA, AREMA"): (
        (EARLIEST_YEAR, "e40", "area1906", 110, 207, 110, 228, False),
        (1906, "e50", "area1906", 110, 207, 110, 228, False),
        (1920, "e60", "area1920", 110, 207, 110, 228, False),
        (1935, "e72", "area1935", 124, 228, 124, 228, False),
        (1948, "e72", "area1948", 124, 228, 138, 276, False),
        (1968, "e80", "arema", 138, 248, 138, 276, True),
        (1975, "e80", "arema", 138, 248, 165, 414, True),
    ),
    ("BR", "road", "NB-6, NBR 7188"): (
        (EARLIEST_YEAR, "nb6_1943", "flat", 120, 240, 120, 240, False),
        (1960, "class36", "nbr7188", 140, 240, 240, 500, True),
        (1975, "class36", "nbr7188", 140, 250, 240, 500, True),
        (1984, "class45", "nbr7188", 190, 345, 280, 500, True),
    ),
    ("BR", "rail", "Afonso (2007), NB-7, NBR 7189"): (
        (EARLIEST_YEAR, "tb16", "nbr7187", 140, 240, 120, 240, False),
        (1943, "tb20", "nbr7187", 140, 240, 120, 240, False),
        (1960, "tb20", "nbr7187", 140, 240, 240, 500, True),
        (1975, "tb20", "nbr7187", 140, 250, 240, 500, True),
        (1985, "tb270", "nbr7187", 190, 345, 280, 500, True),
    ),
    ("DE", "rail", "Preußen 1901, DR 1922, UIC 71"): (
        (EARLIEST_YEAR, "prussian_a", "none", 88, 220, 100, 220, False),
        (1908, "prussian_b", "none", 88, 220, 100, 220, False),
        (1922, "german_n", "german1922", 137, 235, 120, 220, False),
        (1955, "german_n", "german1922", 137, 235, 200, 420, True),
        (1975, "lm71", "phi2", 160, 235, 240, 420, True),
    ),
    ("GB", "rail", "RA, RU"): (
        (EARLIEST_YEAR, "ra5", "none", 88, 220, 110, 230, False),
        (1923, "ra8", "german1922", 124, 230, 124, 230, False),
        (1955, "ra10", "german1922", 140, 235, 140, 250, True),
        (1978, "lm71", "phi2", 160, 235, 230, 410, True),
    ),
    # For other countries, loads of middle weight with the usual European stresses.
    ("", "rail", ""): (
        (EARLIEST_YEAR, "prussian_a", "none", 88, 220, 100, 220, False),
        (1922, "prussian_b", "german1922", 137, 235, 120, 220, False),
        (1960, "prussian_b", "german1922", 140, 235, 200, 420, True),
        (1975, "lm71", "phi2", 160, 235, 240, 420, True),
    ),
    ("", "road", ""): (
        (EARLIEST_YEAR, "class24", "flat", 120, 220, 120, 220, False),
        (1960, "class36", "nbr7188", 140, 235, 200, 420, True),
        (1975, "class45", "nbr7188", 190, 345, 240, 420, True),
        (2010, "lm1", "none", 240, 355, 300, 500, True),
    ),
}
_COLUMNS = (
    *("first_year", "design_load", "impact", "allowable_stress", "yield_strength"),
    *("bar_allowable_stress", "bar_yield_strength", "welded"),
)
# Welds were designed for their stress range from this year on.
MODERN_WELDS_FROM = 1975
# The curves of rivets, of older welds and of later welds.
_AMERICAN_CURVES = ("aashto:D", "aashto:E'", "aashto:C'")
_EUROPEAN_CURVES = ("en1993:riveted", "en1993:40", "en1993:80")


@cache
def built_in() -> dict[str, Era]:
    """Return the built-in eras by their key, as unsaved rows that must not be changed."""
    eras = []
    for (country, carries, source), rows in _BUILT_IN.items():
        riveted, old_weld, new_weld = _AMERICAN_CURVES if country == "US" else _EUROPEAN_CURVES
        for row in rows:
            era = Era(country=country, carries=carries, source=source, bar_curve="en1992:bar")
            for name, value in zip(_COLUMNS, row, strict=True):
                setattr(era, name, value)
            era.riveted_curve = riveted
            era.welded_curve = new_weld if era.first_year >= MODERN_WELDS_FROM else old_weld
            eras.append(era)
    return {era.key: era for era in eras}


class Eras:
    """All eras as they stand now. Making it takes one query."""

    def __init__(self) -> None:
        own = list(Era.objects.all())
        self.state = [[getattr(era, field.attname) for field in era._meta.fields] for era in own]
        merged = built_in() | {era.key: era for era in own}
        self.all = sorted(merged.values(), key=lambda e: (e.country, e.carries, e.first_year))

    def find(self, key: str) -> Era | None:
        return next((era for era in self.all if era.key == key), None)

    def since_opening(self, bridge: Bridge) -> list[Era]:
        """Return the era in which a bridge opened, and then every later one.

        The eras for any country serve the years before the first era of the bridge's country.
        """
        suited = [era for era in self.all if era.carries == bridge.carries]
        own = [era for era in suited if era.country == bridge.country]
        general = [
            e for e in suited if not e.country and (not own or e.first_year < own[0].first_year)
        ]
        chain = general + own
        begun = sum(era.first_year <= bridge.opened.year for era in chain)
        return chain[max(begun - 1, 0) :]
