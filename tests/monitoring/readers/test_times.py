"""Expected times come from the standard library's datetime and zoneinfo."""

from datetime import timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from core.errors import InputError
from monitoring.readers import AmbiguityError, text
from tests.helpers.logger_samples import utc

BERLIN = "Europe/Berlin"


def table(stamps, heading="Time"):
    return f"{heading};A (MPa)\n" + "".join(f"{stamp};{row}\n" for row, stamp in enumerate(stamps))


def local_stamps(start, minutes, step=1):
    moments = [utc(start) + timedelta(minutes=n) for n in range(0, minutes, step)]
    return moments, [f"{moment.astimezone(ZoneInfo(BERLIN)):%F %T}" for moment in moments]


@pytest.mark.parametrize(
    "spelling",
    [
        "2025-01-31 14:05:0#.5",
        "2025-01-31T14:05:0#.500000000Z",
        "2025-01-31T15:05:0#.5+01:00",
        "2025-01-31 10:35:0#.5 -0330",
        "2025-01-31 15:05:0#.5 CET",
        "2025/01/31 14:05:0#:500",
        "31.01.2025 14:05:0#,5",
        "31.1.25 14:05:0#,5",
        "31.01.2025 14.05.0#,5",
        "31/01/2025 14:05:0#.5",
        "1/31/2025 2:05:0#.5 PM",
        "31 Jan 2025 14:05:0#.5",
        "31-Jan-25 14:05:0#.5",
        "January 31, 2025 2:05:0#.5 pm",
        "20250131T14050#.5",
        "31.01.2025;14:05:0#,5",
        "2025-01-31 00:00:00;14:05:0#.5",
        "173833230#.5",
        "173833230#500",
    ],
)
def test_spellings_of_one_moment(read, spelling):
    heading = "Date;Time" if ";" in spelling else "Time"
    file = read(table([spelling.replace("#", second) for second in "012"], heading))
    assert (file.layout.start, file.rates) == (utc("2025-01-31 14:05:00.5"), [1])


def test_a_spreadsheets_serial_days(read):
    file = read(table([45688.5 + n / 86400 for n in range(5)]))
    assert (file.layout.start, file.rates) == (utc("2025-01-31 12:00"), [1])


def test_year_to_second_in_columns_of_their_own(read):
    file = read(
        table(["2025;1;31;23;59;59.5", "2025;2;1;0;0;0"], "Year;Month;Day;Hour;Minute;Second")
    )
    assert (file.channels, file.elapsed) == ([("A", "MPa")], [0, 0.5])
    assert file.layout.start == utc("2025-01-31 23:59:59.5")


def test_fourteen_digits_are_a_date_and_time(read):
    assert read(table([20250131235959, 20250201000000])).elapsed == [0, 1]


def test_minutes_and_seconds_run_on_past_the_hour(read):
    assert read(table(["59:59.0", "59:59.5", "00:00.0"])).elapsed == [0, 0.5, 1]


def test_midnight_may_be_a_bare_date(read):
    assert read(table(["2025-01-31 23:59", "2025-02-01", "2025-02-01 00:01"])).elapsed == [
        0,
        60,
        120,
    ]


def test_times_of_day_run_on_past_midnight(read):
    file = read(table(["23:59:59", "00:00:00", "00:00:01"]))
    assert (file.layout.dated, file.elapsed) == (False, [0, 1, 2])


def test_an_ambiguous_date_is_asked(read):
    content = table(["01/02/2025 10:00:00", "01/02/2025 10:00:01"])
    with pytest.raises(AmbiguityError, match=r"2025-02-01 .day.* or 2025-01-02 .month") as asked:
        read(content)
    assert (asked.value.option, list(asked.value.choices)) == ("date_order", ["dmy", "mdy"])
    assert read(content, date_order="mdy").layout.start == utc("2025-01-02 10:00")


@pytest.mark.parametrize(("last", "month"), [("01/03", 1), ("02/02", 2), ("25/02", 2)])
def test_a_later_day_settles_the_date_order(read, last, month):
    stamps = [f"01/02/2025 {n // 3600}:{n // 60 % 60:02}:{n % 60:02}" for n in range(2500)]
    assert read(table([*stamps, f"{last}/2025 00:00:00"])).layout.start.month == month


def test_whole_numbers_without_a_unit_are_asked(read):
    with pytest.raises(AmbiguityError, match="state no unit"):
        read(table([0, 10, 20]))
    assert read(table([0, 10, 20]), time_unit="ms").rates == [100]


def test_a_day_that_does_not_exist_is_named(read):
    with pytest.raises(InputError, match="Line 3, column 1: “2025-02-30 00:00” is not a valid"):
        read(table(["2025-02-28 00:00", "2025-02-30 00:00"]))


@pytest.mark.parametrize(
    ("start", "step"),
    [
        ("2025-03-30 00:00", 1),
        ("2025-10-25 23:00", 1),
        ("2025-10-25 20:00", 60),
        ("2025-10-26 00:30", 1),  # begins in the first 02:30
        ("2025-10-26 01:30", 1),  # and in the second
    ],
)
def test_clock_changes_leave_time_running_evenly(read, monkeypatch, start, step):
    monkeypatch.setattr(text, "FIRST_PIECE_BYTES", 300)
    monkeypatch.setattr("monitoring.readers.delimited.PIECE_BYTES", 1500)
    moments, stamps = local_stamps(start, 480, step)
    file = read(table(stamps), time_zone=BERLIN)
    assert file.times["A"].tolist() == [moment.timestamp() for moment in moments]


def test_a_file_wholly_in_the_repeated_hour_says_so(read):
    assert (
        "comes twice"
        in read(table(local_stamps("2025-10-26 01:00", 60)[1]), time_zone=BERLIN).notes
    )


def test_a_time_that_the_zone_skips_is_refused(read):
    with pytest.raises(InputError, match=r"Line 3.*does not exist in Europe/Berlin"):
        read(table(["2025-03-30 01:59", "2025-03-30 02:00"]), time_zone=BERLIN)


def test_only_times_without_a_zone_get_the_note(read):
    assert "taken as UTC" in read(table(["2025-01-31 10:00", "2025-01-31 10:01"])).notes
    assert not read(table(["2025-01-31 10:00Z", "2025-01-31 10:01Z"])).notes


@pytest.mark.parametrize("rate", [20, 128, 600, 1000, 2500])
@pytest.mark.parametrize("resolution", ["ms", "s"])
def test_the_rate_survives_a_coarse_clock(read, rate, resolution):
    elapsed = (np.arange(rate // 2, 3 * rate + rate // 2) * 1e9 / rate).astype("timedelta64[ns]")
    file = read(table((np.datetime64("2025-01-31") + elapsed).astype(f"datetime64[{resolution}]")))
    assert file.rates == [pytest.approx(rate, rel=1e-3)]
    assert (np.diff(file.times["A"]) > 0).all()
