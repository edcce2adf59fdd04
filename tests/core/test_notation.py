"""A cell means the same in a user's table as in a logger's file.

Each cell is written from a known number or moment, which is the expected value.
"""

from datetime import UTC, datetime, timedelta, timezone

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import units
from core.errors import InputError
from core.tables import Column, Kind, Options, read_table
from core.tables.headings import unit_factor
from monitoring.readers import ReadOptions, open_files

QUICK = settings(max_examples=40, derandomize=True, deadline=None)
MONTHS = "janeiro Feb März abr MAY juni Jul. agosto Sept outubro nov Dezember"


@pytest.fixture(scope="module")
def first_block(tmp_path_factory):
    path = tmp_path_factory.mktemp("notation") / "log.csv"

    def read(text, **options):
        path.write_text(text, encoding="utf-8")
        return next(next(open_files(path, ReadOptions(separator=";", **options))).blocks())

    return read


@pytest.fixture(scope="module")
def both_numbers(first_block):
    def read(cell, decimal):
        text = f"Time (s);A (MPa)\n0;1\n1;2\n2;{cell}\n3;4\n"
        column = Column("A", Kind.NUMBER, units={"MPa": 1.0})
        options = Options(separator="semicolon", decimal={".": "point", ",": "comma"}[decimal])
        try:
            in_table = read_table(text, [column], options)["A"][2]
        except InputError:
            in_table = "error"
        try:
            in_log = first_block(text, decimal=decimal).values[2][2]
        except InputError:
            return in_table, "error"
        return in_table, in_log if in_log == in_log else None  # NaN is a gap

    return read


@QUICK
@given(
    st.integers(1, 10**9),
    st.sampled_from(".,"),
    st.sampled_from(["", "other", " ", "'", "’", "\xa0", "\u202f"]),
    st.sampled_from(["{}", "+{}", "'{}", "-{}", "−{}", "–{}", "- {}", "({})", "{}-"]),
    st.sampled_from(["", "e2", "E-03", "D+01"]),
)
def test_both_read_a_number_alike(both_numbers, cents, decimal, thousands, sign, power):
    thousands = {".": ",", ",": "."}[decimal] if thousands == "other" else thousands
    digits = f"{cents // 100:_}".replace("_", thousands) + f"{decimal}{cents % 100:02}"
    expected = float(f"{cents / 100:.2f}{power.replace('D', 'e')}")
    expected *= 1 if sign in ("{}", "+{}", "'{}") else -1
    assert both_numbers(sign.format(digits + power), decimal) == (expected, expected)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("(5)", -5),
        *((cell, None) for cell in ("n/a", "k.A.", "NULL", "--", "missing", "NaN")),
        *((cell, "error") for cell in ("-5-", "5²", "1.2.3", "1,23,4", "5 kg", "five", "(-5)")),
    ],
)
def test_both_agree_on_what_is_empty_and_what_is_wrong(both_numbers, cell, expected):
    assert both_numbers(cell, ".") == (expected, expected)


@QUICK
@given(
    st.datetimes(datetime(1971, 1, 1), datetime(2090, 1, 1)),  # noqa: DTZ001
    st.sampled_from(
        [
            *("%Y-%m-%dT", "%Y/%m/%d ", "%d.%m.%Y ", "%d/%m/%Y, ", "%Y%m%d ", "%a, %d %b %Y "),
            *("%d de MONTH de %Y ", "MONTH %d, %Y ", "%d%b%Y ", "%B %dth %Y "),
        ]
    ),
    st.sampled_from(["%H:%M:%S", "%H:%M:%S,000", "%H.%M.%S", "%I:%M:%S %p", "%I:%M:%S\u202f%p"]),
    st.sampled_from([("", 0), ("Z", 0), (" CET", 1), ("-03:30", -3.5), (" GMT-5", -5)]),
)
def test_both_read_a_moment_alike(first_block, moment, day, clock, zone):
    moment = moment.replace(microsecond=0, tzinfo=timezone(timedelta(hours=zone[1])))
    cell = f"{moment:{day}{clock}}{zone[0]}".replace("MONTH", MONTHS.split()[moment.month - 1])
    text = f"Time;A (MPa)\n{cell};1\n"
    options = Options(separator="semicolon", date_order="dmy")
    table = read_table(text, [Column("Time", Kind.DATETIME)], options)
    assert [row["Time"] for row in table] == [moment.astimezone(UTC)]
    assert first_block(text, date_order="dmy").times[0] == moment.timestamp()


@pytest.mark.parametrize(
    ("spelling", "is_mpa"),
    [("N/mm²", True), ("N·mm⁻²", True), ("MN/m^2", True), ("megapascal", True), ("mPa", False)],
)
def test_both_know_the_same_spellings_of_a_unit(spelling, is_mpa):
    in_table = unit_factor(Column("A", Kind.NUMBER, units={"MPa": 1.0}), spelling)
    assert (in_table == 1, units.parse(spelling) == "MPa") == (is_mpa, is_mpa)
