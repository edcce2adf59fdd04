"""The built-in catalogues' names and notes in the active language.

The numerics know no language and build most names from parts, so the names are matched here.
"""

import re
from functools import lru_cache

from core.i18n import gettext


def _(message: str) -> str:
    """Marks a message for extraction."""
    return message


# Each placeholder stands for one word.
_NAMES = (
    # S-N curves
    _("EN 1993-1-9 category %(a)s*, raised to %(b)s"),
    _("EN 1993-1-9 category %(a)s"),
    _("EN 1993-1-9 shear category %(a)s"),
    _("EN 1993-1-9 stud category %(a)s"),
    _("EN 1993-1-9:2025 category %(a)s, welded"),
    _("EN 1993-1-9:2025 category %(a)s, not welded, light notch"),
    _("EN 1993-1-9:2025 category %(a)s, not welded, sharp notch"),
    _("EN 1993-1-9:2025 category %(a)s, lattice joint of hollow sections"),
    _("EN 1993-1-9:2025 shear category %(a)s"),
    _("AASHTO category %(a)s"),
    _("AREMA category %(a)s"),
    _("BS 5400 class %(a)s"),
    _("AREMA riveted members"),
    _("AREMA riveted members, tight rivets"),
    _("DS 805 riveted members"),
    _("Riveted members, category 71 (JRC-ECCS)"),
    _("EN 1992 straight or bent bars"),
    _("EN 1992 welded bars and mesh"),
    _("EN 1992 bar couplers"),
    _("EN 1992 pretensioning, or single strands in plastic ducts"),
    _("EN 1992 tendons, straight or curved in plastic ducts"),
    _("EN 1992 tendons curved in steel ducts"),
    _("EN 1992 tendon couplers"),
    _("NBR 6118 straight bars of 10 to 16 mm (T1)"),
    _("NBR 6118 straight bars of %(a)s mm (T1)"),
    _("NBR 6118 bars of 10 to 16 mm bent on 8 diameters (T1)"),
    _("NBR 6118 bars of %(a)s mm bent on 8 diameters (T1)"),
    _("NBR 6118 bars under 20 mm bent on 5 diameters (T1)"),
    _("NBR 6118 stirrups up to 10 mm bent on 3 diameters (T1)"),
    _("NBR 6118 bars in marine class IV (T4)"),
    _("NBR 6118 welded or coupled bars (T4)"),
    _("NBR 6118 straight pretensioning (T1)"),
    _("NBR 6118 tendons in plastic ducts (T7)"),
    _("NBR 6118 tendons in metal ducts (T6)"),
    _("NBR 6118 tendon couplers (T5)"),
    _("NBR 6118 curved tendons, 2014 edition (T2)"),
    _("NBR 6118 tendon couplers, 2014 edition (T3)"),
    _("Junges' curve for reinforcing bars"),
    _("Classical stress-life curve"),
    _("Only for starred details: one category up, with the limit at 10 million cycles."),
    _("Shear on weld throats: the code's 9 ksi at 2 million cycles, with an assumed slope."),
    _("Only for tight rivets in drilled or reamed holes, not punched ones."),
    _("Net section. The standard's own mean-stress correction is not included."),
    _("Take the category and the kind of curve from the tables of the 2025 edition."),
    _("A lower bound, on the net section."),
    _("An amplitude of 79.0 MPa at zero mean: use it with Goodman's correction."),
    # Dynamic factors
    _("None (static)"),
    _("EN 1991-2 annex D, real trains"),
    _("EN 1991-2 annexes C and D, known frequency"),
    _("Φ2, carefully maintained track"),
    _("Φ3, standard track"),
    _("AREMA design impact"),
    _("AREMA, reduced for speed"),
    _("AREMA mean impact, beams and girders"),
    _("AREMA mean impact, hangers"),
    _("AREMA mean impact, truss members and lengths to 10 ft"),
    _("Yang, Liao and Lin"),
    _("AASHTO, fatigue"),
    _("Modal analysis of a simple span"),
    _("Measured or own value"),
    _("The shares differ between editions, and rocking is taken as 20 %."),
    _("Stated for up to 200 km/h (unconfirmed), though its own types 3 and 4 run at 250."),
    _("Rocking is taken as 20 %."),
    _("Rocking is taken as 20 %. The reduction is meant for rating."),
    _("The factor shown is that on the static cycles which does equal damage at slope 5."),
    # Trains, lorries and mixes
    _("EN fatigue train %(a)s (passenger)"),
    _("EN fatigue train %(a)s (high speed)"),
    _("EN fatigue train %(a)s (freight)"),
    _("EN fatigue train %(a)s (heavy freight)"),
    _("EN fatigue train %(a)s (suburban)"),
    _("EN fatigue train %(a)s (metro)"),
    _("UIC historic train %(a)s (passenger)"),
    _("UIC historic train %(a)s (express)"),
    _("UIC historic train %(a)s (railcar)"),
    _("UIC historic train %(a)s (freight)"),
    _("Historic trains of %(a)s"),
    _("The trains of each era"),
    _("The years, speeds and shares of the historic trains are assumed."),
    _("AREMA alternate load"),
    _("Afonso’s standard train (3 GT22, 45 HFD)"),
    _("FLM%(a)s lorry %(b)s"),
    _("FLM3 with its second vehicle, centres 40 m apart"),
    _("AASHTO fatigue truck"),
    _("TB-450 on a lane 3 m wide"),
    _("EN standard mix"),
    _("EN heavy mix (25 t axles)"),
    _("EN light mix"),
    _("FLM4, long distance"),
    _("FLM4, medium distance"),
    _("FLM4, local traffic"),
    _("EN locomotive %(a)s"),
    _("EN power car %(a)s"),
    _("EN end coach %(a)s"),
    _("EN coach %(a)s"),
    _("EN wagon %(a)s"),
    _("%(a)s locomotive"),
    _("%(a)s locomotive, %(b)s"),
    _("%(a)s box wagon"),
    _("%(a)s hopper"),
    _("%(a)s gondola"),
    _("%(a)s flat wagon"),
    _("%(a)s tank wagon"),
    _("The axle spacings of the Brazilian rolling stock are assumed."),
    _("The layout of the NBR 7189 loads is unconfirmed."),
    _(
        "FLM1 is unconfirmed: 0.7 times the axles and 0.3 times the "
        "distributed load of load model 1, on a first lane 3 m wide."
    ),
)


def local_name(name: str) -> str:
    """Any other text, such as the name of a user's curve, stays as it is."""
    if found := _match(name):
        message, words = found
        return gettext(message) % words if words else gettext(message)
    return name


def choice_label(name: str, confirmed: bool) -> str:
    name = local_name(name)
    return name if confirmed else gettext("%s (unconfirmed)") % name


@lru_cache(maxsize=1024)
def _match(name: str) -> tuple[str, dict[str, str]] | None:
    for message in _NAMES:
        pattern = re.sub(r"%\\\((\w)\\\)s", r"(?P<\1>[^ ]+)", re.escape(message))
        if match := re.fullmatch(pattern, name):
            return message, match.groupdict()
    return None
