"""Rules for dates and times in a cell. The patterns work in both Python and Polars."""

import re
import unicodedata

# In English, Portuguese, Spanish, German, Dutch and Danish.
_MONTH_NAMES = (
    "january janeiro enero januari jänner janner",
    "february fevereiro febrero februari",
    "march março marco marzo märz maerz mrz maart mrt marts",
    "april abril",
    "may maio mayo mei maj",
    "june junho junio",
    "july julho julio",
    "augustus agosto",
    "september setembro septiembre",
    "october outubro octubre oktober",
    "november novembro noviembre",
    "december dezembro diciembre dezember",
)
# A name may be shortened down to three letters.
MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
# Names such as CST and BST stand for different zones in different countries, so they are not here.
ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "BRT": -3}

_MONTH = f"(?:{'|'.join(sorted(MONTHS, key=len, reverse=True))})"
_DATE = (
    rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?(?P<a>[0-9]{{1,4}}|{_MONTH})(?P<mark>[-/. ]) ?"
    rf"(?P<b>[0-9]{{1,2}}|{_MONTH})[-/., ] ?(?P<c>[0-9]{{1,4}})"
)
ZONE = (
    rf"(?P<zone>{'|'.join(ZONE_HOURS)})? ?"
    r"(?:(?P<sign>[+-])(?P<zone_H>[01]?[0-9])(?::?(?P<zone_M>[0-5][0-9]))?)?"
)
TIME_OF_DAY = (
    r"(?P<H>[0-9]{1,2}):(?P<M>[0-9]{2})(?::(?P<S>[0-9]{1,2})(?P<f>[.,:][0-9]+)?)?"
    rf" ?(?P<half>[ap]\.?m\.?)? ?{ZONE}"
)
# After a date, 10.05.30 is a time too, as Danish and Finnish computers write it.
_TIME_AFTER_DATE = TIME_OF_DAY.replace("):(", ")[:.](").replace("(?::(", "(?:[:.](")
# The groups a, b and c are the parts of the date in the order in which they are written.
TIMESTAMP = rf"(?i)^{_DATE}(?:(?:[T_-]|,?\s+){_TIME_AFTER_DATE})?$"

_COMPACT_DATE = r"^((?:1[6-9]|2[01])[0-9]{2})([01][0-9])([0-3][0-9])"
# Applied in turn, these bring other spellings into the form of TIMESTAMP.
REWRITES = (
    (rf"{_COMPACT_DATE}([T_ -]?[0-9]{{6}})([0-9]{{3}})$", r"\1\2\3\4.\5"),
    (rf"{_COMPACT_DATE}[T_ -]?([0-9]{{2}})([0-9]{{2}})([0-9]{{2}})", r"\1-\2-\3 \4:\5:\6"),
    (rf"{_COMPACT_DATE}[T_ -]?([0-9]{{2}})([0-9]{{2}})$", r"\1-\2-\3 \4:\5"),
    (rf"{_COMPACT_DATE}[.,]0+$", r"\1\2\3"),
    (rf"{_COMPACT_DATE}($|[T_ -])", r"\1-\2-\3\4"),
    (r"(?i)([0-9])(?:st|nd|rd|th|º|o)([ ,])", r"\1\2"),
    (r"(?i) (?:de|of) ", " "),
    (r"(?i)^([0-9]{1,2})([a-zäç]{3,})([0-9]{2})", r"\1 \2 \3"),
    (r"^([0-9]{4})_([0-9]{2})_([0-9]{2})", r"\1-\2-\3"),
    (r"([0-9][T_ ])([0-9]{2})[-_]([0-9]{2})[-_]([0-9]{2})", r"\1\2:\3:\4"),
    (r"^([0-9]{2,4}-[0-9]{2}-[0-9]{2,4})-([0-9]{2})-([0-9]{2})-([0-9]{2})", r"\1 \2:\3:\4"),
    # C's ctime and the command `date` put the year last: Thu Mar 14 08:00:50 UTC 2024.
    (
        r"(?i)^((?:[a-z]{3} )?[a-z]{3}) +([0-9]{1,2}) ([0-9]{2}:[0-9:.]+(?: [a-z]+)?) ([0-9]{4})$",
        r"\1 \2 \4 \3",
    ),
)
_MAX_LENGTH = 80


def tidy(cell: str) -> str:
    """Bring a cell into the form that TIMESTAMP and TIME_OF_DAY match."""
    text = unicodedata.normalize("NFKC", cell[:_MAX_LENGTH]).strip()
    for pattern, replacement in REWRITES:
        text = re.sub(pattern, replacement, text)
    return text


def match_timestamp(cell: str) -> re.Match[str] | None:
    """Match a date, with or without a time of day."""
    return re.match(TIMESTAMP, cell) or re.match(TIMESTAMP, tidy(cell))


def match_time_of_day(cell: str) -> re.Match[str] | None:
    """Match a time of day that has no date."""
    return re.fullmatch(f"(?i){TIME_OF_DAY}", unicodedata.normalize("NFKC", cell).strip())


def possible_orders(match: re.Match[str]) -> tuple[str, ...]:
    """Return the orders of day, month and year that the shape of a date allows."""
    if not match["a"].isdigit():
        return ("mdy",)
    if len(match["a"]) == 4:
        return ("ymd",)
    if not match["b"].isdigit():
        return ("dmy",)
    has_short_year = len(match["c"]) == 2 and match["mark"] == "-"
    return ("dmy", "mdy", "ymd") if has_short_year else ("dmy", "mdy")


def seconds_of_day(match: re.Match[str]) -> float | None:
    """Seconds since midnight, or None for an impossible time. 24:00 is the end of the day."""
    hour, minute, second = (int(match[part] or 0) for part in "HMS")
    if half := (match["half"] or "").lower():
        if hour > (23 if half[0] == "p" else 12):
            return None
        hour = hour % 12 + 12 * (half[0] == "p")
    seconds = hour * 3600 + minute * 60 + second + float(f"0.{(match['f'] or '.0')[1:]}")
    return seconds if minute < 60 and second <= 60 and seconds < 86401 else None


def utc_offset(match: re.Match[str]) -> int | None:
    """Seconds ahead of UTC by the groups of ZONE, or None if no zone is stated."""
    if match["sign"]:
        size = int(match["zone_H"]) * 3600 + int(match["zone_M"] or 0) * 60
        return -size if match["sign"] == "-" else size
    return ZONE_HOURS[match["zone"].upper()] * 3600 if match["zone"] else None
