"""The names and notes of the built-in curves, dynamic factors and trains, in the active language.

The numerics know no language, so each name is looked up here by the key of what it names.
"""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from core.i18n import gettext
from core.i18n import gettext_noop as _

# By a pattern for the whole key. Its groups fill the places `a` and `b` of the name.
_NAMES = {
    # S-N curves
    "en1993:(?:56-raised|45-raised|36-raised)": _("EN 1993-1-9 category %(a)s*, raised to %(b)s"),
    r"en1993:([\d.]+)": _("EN 1993-1-9 category %(a)s"),
    r"en1993:shear-([\d.]+)": _("EN 1993-1-9 shear category %(a)s"),
    r"en1993:stud-([\d.]+)": _("EN 1993-1-9 stud category %(a)s"),
    r"en1993-2025:([\d.]+)": _("EN 1993-1-9:2025 category %(a)s, welded"),
    r"en1993-2025:light-([\d.]+)": _("EN 1993-1-9:2025 category %(a)s, not welded, light notch"),
    r"en1993-2025:sharp-([\d.]+)": _("EN 1993-1-9:2025 category %(a)s, not welded, sharp notch"),
    r"en1993-2025:lattice-([\d.]+)": _(
        "EN 1993-1-9:2025 category %(a)s, lattice joint of hollow sections"
    ),
    r"en1993-2025:shear-([\d.]+)": _("EN 1993-1-9:2025 shear category %(a)s"),
    "aashto:([A-Z]['2]?)": _("AASHTO category %(a)s"),
    "arema:([A-Z]['2]?)": _("AREMA category %(a)s"),
    "bs5400:([A-Z]['2]?)": _("BS 5400 class %(a)s"),
    "arema:riveted": _("AREMA riveted members"),
    "arema:riveted-tight": _("AREMA riveted members, tight rivets"),
    "ds805:riveted": _("DS 805 riveted members"),
    "en1993:riveted": _("Riveted members, category 71 (JRC-ECCS)"),
    "en1992:bar": _("EN 1992 straight or bent bars"),
    "en1992:welded": _("EN 1992 welded bars and mesh"),
    "en1992:coupler": _("EN 1992 bar couplers"),
    "en1992:pretensioned": _("EN 1992 pretensioning, or single strands in plastic ducts"),
    "en1992:tendon": _("EN 1992 tendons, straight or curved in plastic ducts"),
    "en1992:tendon-steel-duct": _("EN 1992 tendons curved in steel ducts"),
    "en1992:tendon-coupler": _("EN 1992 tendon couplers"),
    "nbr6118:bar-16": _("NBR 6118 straight bars of 10 to 16 mm (T1)"),
    r"nbr6118:bar-([2-4]\d)": _("NBR 6118 straight bars of %(a)s mm (T1)"),
    "nbr6118:bent-16": _("NBR 6118 bars of 10 to 16 mm bent on 8 diameters (T1)"),
    r"nbr6118:bent-([2-4]\d)": _("NBR 6118 bars of %(a)s mm bent on 8 diameters (T1)"),
    "nbr6118:bent-5d": _("NBR 6118 bars under 20 mm bent on 5 diameters (T1)"),
    "nbr6118:stirrup": _("NBR 6118 stirrups up to 10 mm bent on 3 diameters (T1)"),
    "nbr6118:marine": _("NBR 6118 bars in marine class IV (T4)"),
    "nbr6118:welded": _("NBR 6118 welded or coupled bars (T4)"),
    "nbr6118:pretensioned": _("NBR 6118 straight pretensioning (T1)"),
    "nbr6118:tendon": _("NBR 6118 tendons in plastic ducts (T7)"),
    "nbr6118:tendon-steel-duct": _("NBR 6118 tendons in metal ducts (T6)"),
    "nbr6118:tendon-coupler": _("NBR 6118 tendon couplers (T5)"),
    "nbr6118-2014:tendon-curved": _("NBR 6118 curved tendons, 2014 edition (T2)"),
    "nbr6118-2014:tendon-coupler": _("NBR 6118 tendon couplers, 2014 edition (T3)"),
    "junges:bar": _("Junges' curve for reinforcing bars"),
    "classical": _("Classical stress-life curve"),
    # Dynamic factors
    "none": _("None (static)"),
    "en1991:annex-d": _("EN 1991-2 annex D, real trains"),
    "en1991:annex-c": _("EN 1991-2 annexes C and D, known frequency"),
    "en1991:phi2": _("Φ2, carefully maintained track"),
    "en1991:phi3": _("Φ3, standard track"),
    "arema:design": _("AREMA design impact"),
    "arema:speed": _("AREMA, reduced for speed"),
    "arema:girders": _("AREMA mean impact, beams and girders"),
    "arema:hangers": _("AREMA mean impact, hangers"),
    "arema:trusses": _("AREMA mean impact, truss members and lengths to 10 ft"),
    "yang": _("Yang, Liao and Lin"),
    "aashto": _("AASHTO, fatigue"),
    "modal": _("Modal analysis of a simple span"),
    "measured": _("Measured or own value"),
    # Trains, lorries and mixes
    "en1991:train-(1|2)": _("EN fatigue train %(a)s (passenger)"),
    "en1991:train-(3|4)": _("EN fatigue train %(a)s (high speed)"),
    "en1991:train-([5-8])": _("EN fatigue train %(a)s (freight)"),
    "en1991:train-(11|12)": _("EN fatigue train %(a)s (heavy freight)"),
    "en1991:train-(9)": _("EN fatigue train %(a)s (suburban)"),
    "en1991:train-(10)": _("EN fatigue train %(a)s (metro)"),
    "uic778:train-(1|3|5|8|11|15|18)": _("UIC historic train %(a)s (passenger)"),
    "uic778:train-(6|9|12|16|19)": _("UIC historic train %(a)s (express)"),
    "uic778:train-(14)": _("UIC historic train %(a)s (railcar)"),
    "uic778:train-(2|4|7|10|13|17|20|21)": _("UIC historic train %(a)s (freight)"),
    "mix:uic-(?:1876|1891|1906|1921|1936|1951|1966)": _("Historic trains of %(a)s"),
    "mix:by-era": _("The trains of each era"),
    "arema:alternate": _("AREMA alternate load"),
    "afonso:standard": _("Afonso’s standard train (3 GT22, 45 HFD)"),
    r"en1991:flm(\d)-(\d)": _("FLM%(a)s lorry %(b)s"),
    "en1991:flm3-pair": _("FLM3 with its second vehicle, centres 40 m apart"),
    "aashto:truck": _("AASHTO fatigue truck"),
    "nbr7188:tb-450": _("TB-450 on a lane 3 m wide"),
    "mix:standard": _("EN standard mix"),
    "mix:heavy": _("EN heavy mix (25 t axles)"),
    "mix:light": _("EN light mix"),
    "mix:flm4-long": _("FLM4, long distance"),
    "mix:flm4-medium": _("FLM4, medium distance"),
    "mix:flm4-local": _("FLM4, local traffic"),
    r"en1991:locomotive-(\w+)": _("EN locomotive %(a)s"),
    r"en1991:power-car-(\w+)": _("EN power car %(a)s"),
    r"en1991:end-coach-(\w+)": _("EN end coach %(a)s"),
    r"en1991:coach-(\w+)": _("EN coach %(a)s"),
    r"en1991:wagon-(\w+)": _("EN wagon %(a)s"),
    "afonso:(?:b12|g22u|g26cu|gt22)": _("%(a)s locomotive"),
    "afonso:(?:gl8|gl8-a1a|g12|g12-a1a)": _("%(a)s locomotive, %(b)s"),
    "afonso:(?:fhd|frd)": _("%(a)s box wagon"),
    "afonso:(?:hfd|had)": _("%(a)s hopper"),
    "afonso:(?:ghd|gfd|gpd|gtd)": _("%(a)s gondola"),
    "afonso:(?:ped|pdd|ppc)": _("%(a)s flat wagon"),
    "afonso:(?:tcd)": _("%(a)s tank wagon"),
}
# What fills those places where the key does not hold it.
_WORDS = {
    "en1993:56-raised": ("56", "63"),
    "en1993:45-raised": ("45", "50"),
    "en1993:36-raised": ("36", "40"),
    "mix:uic-1876": ("1876–1890",),
    "mix:uic-1891": ("1891–1905",),
    "mix:uic-1906": ("1906–1920",),
    "mix:uic-1921": ("1921–1935",),
    "mix:uic-1936": ("1936–1950",),
    "mix:uic-1951": ("1951–1965",),
    "mix:uic-1966": ("1966–1980",),
    "afonso:b12": ("B12",),
    "afonso:g22u": ("G22U",),
    "afonso:g26cu": ("G26CU",),
    "afonso:gt22": ("GT22CUM-1",),
    "afonso:gl8": ("GL8", "B-B"),
    "afonso:gl8-a1a": ("GL8", "A1A-A1A"),
    "afonso:g12": ("G12", "B-B"),
    "afonso:g12-a1a": ("G12", "A1A-A1A"),
    "afonso:fhd": ("FHD",),
    "afonso:frd": ("FRD",),
    "afonso:hfd": ("HFD",),
    "afonso:had": ("HAD",),
    "afonso:ghd": ("GHD",),
    "afonso:gfd": ("GFD",),
    "afonso:gpd": ("GPD",),
    "afonso:gtd": ("GTD",),
    "afonso:ped": ("PED",),
    "afonso:pdd": ("PDD",),
    "afonso:ppc": ("PPC",),
    "afonso:tcd": ("TCD",),
}
# The numerics give each note as a whole message, so these are listed only to be extracted.
_NOTES = (
    _("Only for starred details: one category up, with the limit at 10 million cycles."),
    _("Shear on weld throats: the code's 9 ksi at 2 million cycles, with an assumed slope."),
    _("Only for tight rivets in drilled or reamed holes, not punched ones."),
    _("Net section. The standard's own mean-stress correction is not included."),
    _("Take the category and the kind of curve from the tables of the 2025 edition."),
    _("A lower bound, on the net section."),
    _("An amplitude of 79.0 MPa at zero mean: use it with Goodman's correction."),
    _("The shares differ between editions, and rocking is taken as 20 %."),
    _("Stated for up to 200 km/h (unconfirmed), though its own types 3 and 4 run at 250."),
    _("Rocking is taken as 20 %."),
    _("Rocking is taken as 20 %. The reduction is meant for rating."),
    _("The factor shown is that on the static cycles which does equal damage at slope 5."),
)


def name_by_key(key: str) -> str | None:
    """Give the name of a built-in entry, or None if no name is listed for this key."""
    if found := _message(key):
        message, words = found
        return gettext(message) % words
    return None


def local_name(entry: Any) -> str:
    """Give the name of anything with a `key` and a `name`, or of such a dictionary or pair.

    A user's own entry keeps its name. So does a variant that has the key of a built-in entry
    under another name, such as a BS 5400 class at another probability of failure.
    """
    key, name = key_and_name(entry)
    if (found := _message(key)) and found[0] % found[1] == name:
        return gettext(found[0]) % found[1]
    return name


def key_and_name(entry: Any) -> tuple[str, str]:
    """Give an entry as the value of a notice, which `local_name` words."""
    if isinstance(entry, Mapping):
        return entry["key"], entry["name"]
    return (entry[0], entry[1]) if isinstance(entry, tuple) else (entry.key, entry.name)


def local_note(note: str) -> str:
    return gettext(note) if note in _NOTES else note


def choice_label(entry: Any) -> str:
    name = local_name(entry)
    return name if entry.confirmed else gettext("%s (unconfirmed)") % name


@lru_cache(maxsize=1024)
def _message(key: str) -> tuple[str, dict[str, str]] | None:
    for pattern, message in _NAMES.items():
        if match := re.fullmatch(pattern, key):
            return message, dict(zip("ab", _WORDS.get(key, match.groups()), strict=False))
    return None
