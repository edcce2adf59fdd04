"""A compiled scanner for lines that hold only plain numbers and times.

General CSV parsers spend most of their time on the timestamps; this reads them in passing.
Positions are unsigned, which spares each access a check for a negative index.
"""
# ruff: noqa: SIM109 (numba compiles `in` to a loop)

from fractions import Fraction

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from mechanics._jit import jit
from mechanics.arrays import Floats, Ints

Bytes = NDArray[np.uint8]
_At = np.uint64

SKIP, NUMBER, CLOCK, YMD, DMY, MDY = range(6)
EMPTY = -np.inf

_ONE, _TWO, _THREE = _At(1), _At(2), _At(3)
_ZERO, _TEN = np.uint64(ord("0")), np.uint64(10)
_LINE_FEED, _RETURN, _TAB, _SPACE, _QUOTE, _PLUS, _MINUS, _COLON, _POINT, _COMMA = b'\n\r\t "+-:.,'
_SLASH, _T, _E, _A, _P, _M = b"/teapm"
_NAN, _INF = int.from_bytes(b"nan"), int.from_bytes(b"inf")
_HASH, _PERCENT, _BANG = b"#%!"
_LOWER = 32
_MOST_DIGITS = 19
_MOST_EXPONENT = 60
_EXACT_POWERS = np.array([10.0**n for n in range(23)])
_SIGNS = np.array([1.0, -1.0])
_POWERS = [Fraction(10) ** n for n in range(-_MOST_EXPONENT, _MOST_EXPONENT + 1)]
_POWER_HIGH = np.array([float(power) for power in _POWERS])
_POWER_LOW = np.array([float(power - Fraction(float(power))) for power in _POWERS])
_MONTH_DAYS = np.array([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_DAYS_BEFORE = np.cumsum(_MONTH_DAYS)


# Helpers allocate nothing, so they can do without counting references to the arrays.
_helper = register_jitable(_nrt=False, error_model="numpy", forceinline=True)


@jit
def scan(
    data: Bytes, separator: int, decimal: int, roles: Ints, zone: Bytes, out: Floats, empty: Ints
) -> bool:
    """Fills a row of `out` for each column that is not skipped, and counts its empty cells.

    `data` ends with a line feed, `roles` has one entry for each cell of a line, and every time
    ends with `zone`. Times come as microseconds since 1970 or since midnight.
    """
    return _lines(data, separator, decimal, roles, zone, out, empty)


@_helper
def _lines(
    data: Bytes, separator: int, decimal: int, roles: Ints, zone: Bytes, out: Floats, empty: Ints
) -> bool:
    at, last = _At(0), len(roles) - 1
    for row in range(out.shape[1]):
        if data[at] == _HASH or data[at] == _PERCENT or data[at] == _BANG or data[at] == _SLASH:
            return False
        slot, filled = _At(0), False
        for column in range(last + 1):
            role = roles[_At(column)]
            if role == NUMBER:
                value, end = _plain(data, at, decimal if decimal != separator else -1)
                if end and data[end] == (_LINE_FEED if column == last else separator):
                    out[slot, _At(row)] = value
                    at, slot, filled = end + _ONE, slot + _ONE, True
                    continue
            value, at = _cell(data, at, role, separator, decimal, zone, column == last)
            if not at:
                return False
            if role != SKIP:
                out[slot, _At(row)] = value
                if value == EMPTY:
                    empty[slot] += 1
                filled |= value != EMPTY
                slot += _ONE
        if not filled:
            return False
    return True


@_helper
def _plain(data: Bytes, at: _At, decimal: int) -> tuple[float, _At]:
    """A number such as -12.5, as nearly all cells are, and where it ends; 0 for any other."""
    negative = data[at] == _MINUS
    start = at + _At(negative)
    digits, point = _digits(data, start, np.uint64(0))
    if data[point] != decimal:
        return 0.0, _At(0)
    digits, end = _digits(data, point + _ONE, digits)
    if not _ONE < end - start <= _At(16):
        return 0.0, _At(0)
    return np.int64(digits) / _EXACT_POWERS[end - point - _ONE] * _SIGNS[_At(negative)], end


@_helper
def _cell(
    data: Bytes, at: _At, role: int, separator: int, decimal: int, zone: Bytes, is_last: bool
) -> tuple[float, _At]:
    """The value, and where the next cell begins; 0 if this one is not clean."""
    quoted = False
    if data[at] <= _QUOTE:
        while data[at] == _SPACE or (data[at] == _TAB and separator != _TAB):
            at += _ONE
        if separator == _SPACE and data[at] <= _RETURN:
            return EMPTY, _At(0)
        quoted = data[at] == _QUOTE
        at += _At(quoted)
    value = EMPTY
    if role == SKIP:
        while data[at] != (_QUOTE if quoted else separator) and data[at] > _RETURN:
            at += _ONE
    elif data[at] != separator and data[at] > _QUOTE:
        if role == NUMBER:
            value, at = _number(data, at, decimal if quoted or decimal != separator else -1)
        else:
            value, at = _moment(data, at, role, separator, zone)
        if value == EMPTY:
            return EMPTY, _At(0)
    if data[at] == separator and not (is_last or quoted):
        return value, at + _ONE
    return value, _past_cell(data, at, quoted, separator, is_last)


@_helper
def _past_cell(data: Bytes, at: _At, quoted: bool, separator: int, is_last: bool) -> _At:
    """Where the next cell or line begins, or 0 if this one does not end as it should."""
    if quoted and data[at] != _QUOTE:
        return _At(0)
    at += _At(quoted)
    end = at
    while data[at] == _SPACE or data[at] == _RETURN or (data[at] == _TAB and separator != _TAB):
        at += _ONE
    if separator == _SPACE and not is_last:
        return at if at > end else _At(0)
    return at + _ONE if data[at] == (_LINE_FEED if is_last else separator) else _At(0)


@_helper
def _digits(data: Bytes, at: _At, value: np.uint64) -> tuple[np.uint64, _At]:
    digit = np.uint64(data[at]) - _ZERO
    while digit < _TEN:
        value = value * _TEN + digit
        at += _ONE
        digit = np.uint64(data[at]) - _ZERO
    return value, at


@_helper
def _integer(data: Bytes, at: _At, most: int) -> tuple[int, _At]:
    """-1 unless there are from 1 to `most` digits."""
    value, end = _digits(data, at, np.uint64(0))
    return (int(np.int64(value)) if at < end <= at + _At(most) else -1), end


@_helper
def _number(data: Bytes, at: _At, decimal: int) -> tuple[float, _At]:
    """NaN for NAN and INF; EMPTY for anything else that is not a plain number."""
    negative = data[at] == _MINUS
    start = at + _At(negative | (data[at] == _PLUS))
    digits, at = _digits(data, start, np.uint64(0))
    count, exponent = int(np.int64(at - start)), 0
    if data[at] == decimal:
        point = at + _ONE
        digits, at = _digits(data, point, digits)
        exponent = -int(np.int64(at - point))
        count -= exponent
    if not 0 < count <= 15 or data[at] | _LOWER == _E:
        value, at = _long_or_special_number(data, start, at, digits, count, exponent)
        return (-value if negative and value != EMPTY else value), at
    return np.int64(digits) / _EXACT_POWERS[_At(-exponent)] * (1 - 2 * negative), at


@_helper
def _long_or_special_number(
    data: Bytes, start: _At, at: _At, digits: np.uint64, count: int, exponent: int
) -> tuple[float, _At]:
    if not count:
        if at != start or at + _THREE >= len(data):
            return EMPTY, at
        word = (data[at] << 16 | data[at + _ONE] << 8 | data[at + _TWO]) | 0x202020
        return (np.nan, at + _THREE) if word == _NAN or word == _INF else (EMPTY, at)
    while start < at and data[start] <= _ZERO:
        count -= data[start] == _ZERO
        start += _ONE
    if data[at] | _LOWER == _E:
        sign = data[at + _ONE]
        power, at = _integer(data, at + _ONE + _At((sign == _MINUS) | (sign == _PLUS)), 3)
        if power < 0:
            return EMPTY, at
        exponent += -power if sign == _MINUS else power
    if count > _MOST_DIGITS or abs(exponent) > _MOST_EXPONENT:
        return EMPTY, at
    return _scaled(digits, exponent), at


@_helper
def _scaled(digits: np.uint64, exponent: int) -> float:
    """digits × 10^exponent, worked to 106 bits (Dekker 1971) so that it rounds as float() does."""
    high = np.float64(digits)
    low = np.float64(np.int64(digits - np.uint64(high)))
    power = _POWER_HIGH[exponent + _MOST_EXPONENT]
    product = high * power
    (a, b), (c, d) = _halves(high), _halves(power)
    error = ((a * c - product) + a * d + b * c) + b * d
    return product + (error + (high * _POWER_LOW[exponent + _MOST_EXPONENT] + low * power))


@_helper
def _halves(value: float) -> tuple[float, float]:
    spread = value * 134217729.0
    high = spread - (spread - value)
    return high, value - high


@_helper
def _moment(data: Bytes, at: _At, role: int, separator: int, zone: Bytes) -> tuple[float, _At]:
    days = 0
    if role != CLOCK:
        days, at = _date(data, at, role)
        if days < 0:
            return EMPTY, at
        has_time = data[at] | _LOWER == _T or (data[at] == _SPACE and separator != _SPACE)
        if not has_time:
            return (EMPTY if len(zone) else days * 86400e6), at
        at += _ONE
    microseconds, at = _time(data, at, separator)
    for byte in zone:
        if data[at] != byte:
            return EMPTY, at
        at += _ONE
    return (EMPTY if microseconds < 0 else days * 86400e6 + microseconds), at


@_helper
def _date(data: Bytes, at: _At, role: int) -> tuple[int, _At]:
    """Days since 1970, or -1."""
    first, at = _integer(data, at, 4)
    mark = data[at]
    if not _MINUS <= mark <= _SLASH:  # - . /
        return -1, at
    second, at = _integer(data, at + _ONE, 2)
    if data[at] != mark:
        return -1, at
    third, at = _integer(data, at + _ONE, 4)
    year, month, day = first, second, third
    if role != YMD:
        year, month, day = (third, second, first) if role == DMY else (third, first, second)
    year += 2000 if 10 <= year < 70 else 0
    if not (1970 <= year < 2100 and 1 <= month <= 12):
        return -1, at
    leap = year % 4 == 0
    if not 1 <= day <= _MONTH_DAYS[month] + (leap and month == 2):
        return -1, at
    before = (year - 1970) * 365 + (year - 1969) // 4 + _DAYS_BEFORE[month - 1]
    return before + (leap and month > 2) + day - 1, at


@_helper
def _time(data: Bytes, at: _At, separator: int) -> tuple[int, _At]:
    """Microseconds since midnight, or -1."""
    hour, at = _integer(data, at, 2)
    if data[at] != _COLON:
        return -1, at
    minute, at = _integer(data, at + _ONE, 2)
    second = fraction = 0
    if data[at] == _COLON:
        second, at = _integer(data, at + _ONE, 2)
        if data[at] == _POINT or (data[at] == _COMMA and separator != _COMMA):
            start = at + _ONE
            fraction, at = _integer(data, start, 9)
            if fraction < 0:
                return -1, at
            fraction = int(fraction * 1e6 / _EXACT_POWERS[at - start])
    half = data[at + _ONE] | _LOWER if data[at] == _SPACE and separator != _SPACE else 0
    if (half == _A or half == _P) and data[at + _TWO] | _LOWER == _M and hour >= 0:
        if hour > (23 if half == _P else 12):
            return -1, at
        hour, at = hour % 12 + 12 * (half == _P), at + _THREE
    if not (0 <= hour < 24 and 0 <= minute < 60 and 0 <= second < 60):
        return -1, at
    return ((hour * 60 + minute) * 60 + second) * 1_000_000 + fraction, at
