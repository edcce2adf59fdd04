"""What a screening says: its reasons, its assumptions, and the fact that it needs most."""

from django.utils.translation import gettext

from bridges.design_loads import DesignLoad
from core.names import local_name
from core.notices import NoticeKind, Severity, gettext_noop
from core.numbers import percent, significant
from mechanics import curves
from traffic import catalogue

# Beyond ten lives, a figure only says that the member would have cracked long ago.
_MOST_SHOWN = 10


def share(life_used: float) -> str:
    """Word a life used to two figures, which is more than a screening can tell."""
    if life_used > _MOST_SHOWN:
        return gettext("over %s") % f"{significant(100 * _MOST_SHOWN)}\u202f%"
    if life_used < 0.01:
        return gettext("under %s") % "1\u202f%"
    # Just under the limit of a band, it must not be rounded up to it.
    life_used = min(life_used, 0.99) if life_used < 1 else life_used
    return f"{significant(100 * life_used, 1 if life_used < 0.095 else 2)}\u202f%"


def share_range(low: float, high: float) -> str:
    least, most = share(low), share(high)
    return least if least == most else gettext("%(low)s to %(high)s") % {"low": least, "high": most}


def _range(ends: tuple[float, float]) -> str:
    return share_range(*ends)


def _load(key: str) -> str:
    return str(DesignLoad(key).label)


def _curve(key: str) -> str:
    return local_name(curves.get(key))


def _makeup(key: str) -> str:
    return (catalogue.mixes().get(key) or catalogue.get(key)).name


_INFO = Severity.INFO

# Why there is no estimate.
OTHER_MATERIAL = NoticeKind(
    "screening.other_material",
    gettext_noop("Screening covers only steel and reinforced concrete."),
    _INFO,
)
CULVERT = NoticeKind(
    "screening.culvert", gettext_noop("Screening does not cover culverts under fill."), _INFO
)
LACKS = NoticeKind("screening.lacks", gettext_noop("The inventory does not give: %(facts)s."))
FAILED = NoticeKind(
    "screening.failed", gettext_noop("The estimate cannot be made: %(cause)s"), Severity.ERROR
)

# Why the bridge ranks where it does.
MAIN_MEMBERS = NoticeKind("screening.main_members", gettext_noop("The main members"), _INFO)
FLOOR_MEMBERS = NoticeKind("screening.floor_members", gettext_noop("The floor members"), _INFO)
LIFE = NoticeKind(
    "screening.life",
    gettext_noop("%(members)s may have used %(range)s of their fatigue life."),
    range=_range,
)
LIFE_AND_WEAKNESSES = NoticeKind(
    "screening.life_and_weaknesses",
    gettext_noop(
        "%(members)s may have used %(range)s of their fatigue life, and the bridge ranks higher "
        "for: %(weaknesses)s."
    ),
    range=_range,
)
WEIGHT = NoticeKind(
    "screening.weight",
    gettext_noop("Within its band, the estimate counts %(weight)g times for %(weakness)s."),
    _INFO,
)
NO_REDUNDANCY = NoticeKind("screening.no_redundancy", gettext_noop("no redundancy"))
POOR_CONDITION = NoticeKind("screening.poor_condition", gettext_noop("poor condition"))
HEAVY_TRAFFIC = NoticeKind("screening.heavy_traffic", gettext_noop("heavy traffic"))
LONG_DETOUR = NoticeKind("screening.long_detour", gettext_noop("a long detour"))
OLD_WELDS = NoticeKind("screening.old_welds", gettext_noop("welds from before 1975"))
LIKELY_OLD_WELDS = NoticeKind(
    "screening.likely_old_welds", gettext_noop("possible welds from before 1975")
)
OLD_BARS = NoticeKind(
    "screening.old_bars", gettext_noop("possible high-yield bars from before 1965")
)
DISTORTION = NoticeKind(
    "screening.distortion",
    gettext_noop(
        "Welded girders from before 1985 may also crack by distortion at their cross frames. The "
        "estimate does not include that."
    ),
)

# What was assumed.
FROM_RATING = NoticeKind(
    "screening.from_rating",
    gettext_noop("The stress is worked back from the rating factor of %(factor)s for %(load)s."),
    _INFO,
    factor=significant,
    load=_load,
)
RATING_METHOD_ASSUMED = NoticeKind(
    "screening.rating_method_assumed",
    gettext_noop("The rating is treated as one by allowable stress, which widens the range."),
)
FROM_LOAD = NoticeKind(
    "screening.from_load",
    gettext_noop("There is no rating, so the members are taken as fully used by %(load)s."),
    _INFO,
    load=_load,
)
LOAD_ASSUMED = NoticeKind(
    "screening.load_assumed",
    gettext_noop(
        "The design load is unknown. The usual load of the era, %(load)s, is assumed, which "
        "widens the range."
    ),
    load=_load,
)
COUNTRY_UNKNOWN = NoticeKind(
    "screening.country_unknown",
    gettext_noop(
        "The country is unknown. General design rules are assumed, which widens the range."
    ),
)
COUNTRY_WITHOUT_ERA = NoticeKind(
    "screening.country_without_era",
    gettext_noop(
        "The country %(country)s has no design era for this bridge. General design rules are "
        "assumed, which widens the range."
    ),
)
ERA_UNCONFIRMED = NoticeKind(
    "screening.era_unconfirmed",
    gettext_noop("The stresses and curves of the design era are unconfirmed."),
)
LATER_ERA = NoticeKind(
    "screening.later_era",
    gettext_noop(
        "The estimate is for members renewed in %(year)d under the rules of that time, since "
        "that gives more damage than the original members do."
    ),
    _INFO,
)
CURVE = NoticeKind(
    "screening.curve",
    gettext_noop("The weakest detail is assumed to be: %(curve)s."),
    curve=_curve,
)
CONSTRUCTION_UNKNOWN = NoticeKind(
    "screening.construction_unknown",
    gettext_noop("The inventory does not say whether the steel is riveted or welded."),
)
TYPE_UNKNOWN = NoticeKind(
    "screening.type_unknown",
    gettext_noop("The type is unknown. The bridge is taken as girders with no floor beams."),
)
MEAN_SPAN = NoticeKind(
    "screening.mean_span",
    gettext_noop("The longest span is unknown, so the mean span of %(span)g m is used."),
)
FLOOR_SPAN = NoticeKind(
    "screening.floor_span", gettext_noop("The floor members are assumed to span %(span)g m.")
)
FLOOR_ONLY = NoticeKind(
    "screening.floor_only",
    gettext_noop("Only the floor is screened. Arches, cables and hangers are not."),
)
CONTINUOUS = NoticeKind(
    "screening.continuous",
    gettext_noop("The continuous spans are taken as one simple span, which widens the range."),
)
YEAR_ASSUMED = NoticeKind("screening.year_assumed", gettext_noop("The year of opening is assumed."))
RECONSTRUCTED = NoticeKind(
    "screening.reconstructed",
    gettext_noop(
        "Only the low end of the range takes the members as new at the reconstruction of %(year)d."
    ),
)
STRESS_DOUBT = NoticeKind(
    "screening.stress_doubt",
    gettext_noop("The range allows for a stress that is %(factor)g times higher or lower."),
    _INFO,
)
DEFAULT_TRAFFIC = NoticeKind(
    "screening.default_traffic",
    gettext_noop(
        "There is no traffic history. The busiest track or lane is assumed to carry %(count)s "
        "passages a day of: %(makeup)s."
    ),
    count=significant,
    makeup=_makeup,
)
HEAVIER_AXLES = NoticeKind(
    "screening.heavier_axles",
    gettext_noop("The axle loads are multiplied by %(factor)g for North American trains."),
)
LORRY_SHARE = NoticeKind(
    "screening.lorry_share",
    gettext_noop("Lorries are assumed to be %(share)s of the vehicles."),
    share=percent,
)
PAST_GROWTH = NoticeKind(
    "screening.past_growth",
    gettext_noop(
        "The traffic is assumed to have grown by %(growth)s a year. The high end of the range "
        "takes today's count in every year."
    ),
    growth=percent,
)
FILLED_YEARS = NoticeKind(
    "screening.filled_years",
    gettext_noop("Some years of the traffic history are estimated from other years."),
)
UNKNOWN_YEARS = NoticeKind(
    "screening.unknown_years",
    gettext_noop(
        "The traffic of %(years)d years is unknown. Only the high end of the range counts them, "
        "each as the worst known year."
    ),
)

# The facts that a screening may want.
MATERIAL = NoticeKind("screening.wants_material", gettext_noop("the material"), _INFO)
SPAN = NoticeKind("screening.wants_span", gettext_noop("the longest span"), _INFO)
COUNT = NoticeKind(
    "screening.wants_count", gettext_noop("the passages a day, or a traffic history"), _INFO
)
TYPE = NoticeKind("screening.wants_type", gettext_noop("the type of structure"), _INFO)
YEAR = NoticeKind("screening.wants_year", gettext_noop("the year of opening"), _INFO)
RATING = NoticeKind("screening.wants_rating", gettext_noop("a calculated load rating"), _INFO)
DESIGN_LOAD = NoticeKind("screening.wants_design_load", gettext_noop("the design load"), _INFO)
COUNTRY = NoticeKind(
    "screening.wants_country", gettext_noop("the country and its design rules"), _INFO
)
CONSTRUCTION = NoticeKind(
    "screening.wants_construction", gettext_noop("whether it is riveted or welded"), _INFO
)
HISTORY = NoticeKind("screening.wants_history", gettext_noop("the traffic of past years"), _INFO)
RENEWAL = NoticeKind(
    "screening.wants_renewal",
    gettext_noop("whether the members were replaced in %(year)d"),
    _INFO,
)
SECTION = NoticeKind("screening.wants_section", gettext_noop("the members' real sections"), _INFO)


def caveat() -> str:
    """Say what a screening is not. Every page and document that shows one repeats it."""
    return gettext(
        "Screening is a rough estimate from the inventory, to choose which bridges to assess "
        "first. It never sets the class, and it cannot show that a bridge is safe. It has not been "
        "validated against bridges that cracked."
    )
