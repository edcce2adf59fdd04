"""Spellings of the units of strain, stress and time, for tables and logger files alike."""

import re
import unicodedata

from core.errors import InputError
from core.i18n import gettext as _

UNITS = ("MPa", "ksi", "microstrain", "strain")
STEEL_MODULUS = 210_000.0
MPA_PER_KSI = 6.894757293168361

_MICRO = r"(?:u|micro|mikro|(?:x|\*)?(?:10\^?\(?-0?6\)?|1?e-0?6)\*?)"
_RATIO = r"(?:strains?|m/m|mm/mm|in/in|inch/inch|ε|eps|epsilon|def|dehnung)"
# Matched against the spelling in lower case, without spaces.
_SPELLINGS = {
    "MPa": re.compile(r"mpa|megapascals?|n/mm\^?2|n\*?mm\^?-2|mn/m\^?2|n/sqmm"),
    "ksi": re.compile(r"ksi|kips?/in\^?2|kpsi"),
    "microstrain": re.compile(rf"{_MICRO}{_RATIO}|ue|ustr?n?|microns?/m|strain\*?x?1e-6"),
    "strain": re.compile(_RATIO),
}
SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0, "d": 86400.0}
_TIME_SPELLINGS = {
    "s": r"s|secs?|seconds?|sek\.?|sekunden|seg|segundos?",
    "ms": r"ms|msecs?|milliseconds?",
    "us": r"us(ec)?|microseconds?",
    "ns": r"ns|nanoseconds?",
    "min": r"mins?|minutes?|minutos?",
    "h": r"h|hrs?|hours?|horas",
    "d": r"d|days?|dias",
}
_BRACKETED = re.compile(r"(.*\S)\s*(?:\(([^()]*)\)|\[([^\[\]]*)\]|\{([^{}]*)\})", re.DOTALL)
_SUFFIXED = re.compile(r"(.*?\S)(?:\s+in\s+|\s*,\s*|\s+/\s+|\s+)(\S+)")


def plain_spelling(spelling: str) -> str:
    """Write a unit in plain characters, without spaces or brackets. Its letter case is kept."""
    # "Â" and "Î¼" are what a program leaves that took UTF-8 for a Windows code page.
    text = spelling.replace("Â", "").replace("Î¼", "u").replace("Îµ", "ε")
    text = re.sub(r"\s+", "", unicodedata.normalize("NFKC", text)).strip("()[]{}")
    return text.translate(str.maketrans("μΜɛ−×·", "uUε-x*"))


def parse(spelling: str | None) -> str | None:
    """Return the key in UNITS that `spelling` means, or None for any other or an unknown unit."""
    text = plain_spelling(spelling or "")
    if text == "mPa":
        return None
    text = text.lower().replace("micro-", "micro")
    return next((key for key, known in _SPELLINGS.items() if known.fullmatch(text)), None)


def time_unit(spelling: str) -> str | None:
    """Return the key in SECONDS that `spelling` means, or None if it is not a unit of time."""
    text = plain_spelling(spelling).lower()
    return next((key for key, known in _TIME_SPELLINGS.items() if re.fullmatch(known, text)), None)


def to_mpa(unit: str, modulus: float = STEEL_MODULUS) -> float:
    """Return the factor that turns a value in `unit` into MPa, with Young's modulus in MPa."""
    key = parse(unit)
    if key is None:
        raise InputError(
            _("“%(unit)s” is not a known unit of strain or stress. Choose one of %(units)s.")
            % {"unit": unit, "units": ", ".join(UNITS)}
        )
    return {"MPa": 1.0, "ksi": MPA_PER_KSI, "microstrain": modulus * 1e-6, "strain": modulus}[key]


def split_heading(heading: str) -> tuple[str, str]:
    """Split a heading into name and unit: "DMS_CN (um/m)" gives ("DMS_CN", "um/m").

    An index, as in "Strain(3)", is part of the name. So is the bare word "strain", which says
    what was measured and not in which unit.
    """
    heading = heading.strip()
    if match := _BRACKETED.fullmatch(heading):
        unit = match[match.lastindex or 0].strip()
        if not re.fullmatch(r"[\d,\s]+", unit):
            return match[1], unit
    elif (match := _SUFFIXED.fullmatch(heading)) and _is_definite(match[2]):
        return match[1], match[2]
    elif _is_definite(unit := heading.rpartition("_")[2]):
        return heading, unit
    elif _is_definite(unit := heading.partition("/")[2]):
        return heading.partition("/")[0], unit
    return heading, ""


def _is_definite(word: str) -> bool:
    return parse(word) not in (None, "strain")
