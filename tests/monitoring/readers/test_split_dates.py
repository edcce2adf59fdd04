"""Dates in compact numbers or in several columns. The standard library writes each moment."""

from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import InputError
from monitoring.readers import AmbiguityError
from tests.helpers.logger_samples import read_whole, utc

START = utc("2024-02-28 23:58:50")
# A heading, and the format of its cells. A "~" drops the zeros that lead the next number.
LAYOUTS = [
    ("Date,Time", "%Y%m%d,%H:%M:%S"),
    ("Datum,Uhrzeit", "%d%m%Y,%H%M%S"),
    ("JJJJMMTT,HHMMSS", "%Y%m%d,~%H%M%S"),
    ("Date (yymmdd),Time (hhmmss)", "%y%m%d,~%H%M%S"),
    ("Date,Hour,Minute,Second", "%Y-%m-%d,~%H,~%M,~%S"),
    ("Time,Day,Month,Year", "%H:%M:%S,~%d,~%m,%Y"),
    ("Ano,Mês,Dia,Hora,Minuto,Segundo", "%y,%m,%d,%H,%M,%S"),
    ("Year,Month,Day,Time", "%Y,%b,%d,%I:%M:%S %p"),
    ("Year_RTM,Day_RTM,Hour_Minute_RTM,Seconds_RTM", "%Y,~%j,~%H%M,~%S"),
    ("Year,DOY,hhmm,sec", "%Y,~%j,~%H%M,~%S"),
    ("YYYY,MM,DD,hh,mm,ss", "%Y,%m,%d,%H,%M,%S"),
    ("Vuosi,Kuukausi,Päivä,Tunti,Minuutti,Sekunti", "%Y,~%m,~%d,~%H,~%M,~%S"),
    ("TIMESTAMP_START,Second", "%Y%m%d%H%M,~%S"),
    ("Time,Second", "%Y-%m-%d %H:%M,~%S"),
    ("Date,Time", "%d%b%y,%H:%M:%S"),
    ("Time", "%Y_%m_%d_%H-%M-%S"),
    ("Stamp", "%Y%m%d%H%M%S000"),
    ("", "%Y,~%m,~%d,~%H,~%M,~%S"),
    ("", "%d,%m,%Y,%H:%M:%S"),
    ("", "%Y,~%j,~%H,~%M,~%S"),
    ("", "%Y%m%d,%H%M%S"),
]


def written(moment, layout):
    cells = f"{moment:{layout}}".split(",")
    return ",".join(str(int(cell[1:])) if cell[0] == "~" else cell for cell in cells)


def table(heading, cells):
    rows = "".join(f"{cell},{(-1) ** n * (n % 7 + 0.25)}\n" for n, cell in enumerate(cells))
    return f"{heading},SG1\n{rows}" if heading else rows


def moments(start=START, step=1, count=150):
    return [start + timedelta(seconds=step * n) for n in range(count)]


@pytest.mark.parametrize(("heading", "layout"), LAYOUTS)
def test_a_usual_layout(read, heading, layout):
    times = [*moments(), *moments(START + timedelta(days=3))]
    content = table(heading, [written(moment, layout) for moment in times])
    file = read(content)
    assert [own.tolist() for own in file.times.values()] == [[t.timestamp() for t in times]]
    assert read(content, **vars(file.layout.options)).layout.start == START


@settings(max_examples=50, derandomize=True, deadline=None)
@given(
    st.sampled_from(LAYOUTS),
    st.datetimes(datetime(1995, 1, 1), datetime(2045, 1, 1)),  # noqa: DTZ001
    st.sampled_from([1, 7, 60, 600, 3600]),
)
def test_any_moment_is_read_rightly_or_asked_about(tmp_path_factory, layout, start, step):
    times = moments(start.replace(microsecond=0, tzinfo=UTC), step, 70)
    path = tmp_path_factory.getbasetemp() / "split.csv"
    path.write_text(table(layout[0], [written(t, layout[1]) for t in times]), encoding="utf-8")
    try:
        readings = [read_whole(path)]
    except AmbiguityError as asked:
        readings = [read_whole(path, **{asked.option: choice}) for choice in asked.choices]
    expected = [[time.timestamp() for time in times]]
    assert expected in ([own.tolist() for own in file.times.values()] for file in readings)


@pytest.mark.parametrize(
    ("heading", "first", "step"),
    [
        ("Time", 739_325 + 1 / 3, 1 / 86400),  # MATLAB's datenum of 14 March 2024 is 739325
        ("Time (days)", 45_365 + 1 / 3, 1 / 86400),
        ("MJD", 60_383 + 1 / 3, 1 / 86400),
        ("Time", 2_460_383.5 + 1 / 3, 1 / 86400),
        ("Time (s)", 3_793_248_000, 1),  # 43,903 days and 8 hours after 1904
    ],
)
def test_serial_days(read, heading, first, step):
    file = read(table(heading, [first + n * step for n in range(20)]))
    assert (file.layout.start, file.rates) == (utc("2024-03-14 08:00"), [1])


def test_milliseconds_in_a_column_of_their_own(read):
    cells = [f"{t:%F %T},{t.microsecond // 1000}" for t in moments(step=0.25)]
    file = read(table("Time,ms", cells))
    assert (file.channels, file.rates, file.elapsed[1]) == ([("SG1", "")], [4], 0.25)


def test_dates_without_a_year_keep_their_gaps(read):
    content = table("Month,Day,Time", ["12,31,23:59:59", "1,1,00:00:00", "1,3,00:00:00"])
    file = read(content)
    assert (file.layout.dated, file.elapsed, "no year" in file.notes) == (
        False,
        [0, 1, 172801],
        True,
    )
    assert read(content, start="2023-12-31T23:59:59").layout.start == utc("2023-12-31 23:59:59")


@pytest.mark.parametrize(
    ("heading", "layout", "answers"),
    [
        ("Date,Time", "%y%m%d,%H:%M:%S", {"date_order": "ymd"}),
        ("Date,Time", "%Y%m%d,~%H%M%S", {"time_unit": "hhmmss"}),
        ("", "%y,%m,%d,%H,%M,%S", {"time_columns": (1, 2, 3, 4, 5, 6), "date_order": "ymd"}),
    ],
)
def test_what_may_be_read_in_two_ways_is_asked(read, heading, layout, answers):
    start = utc("2024-03-14 08:00")
    content, given = table(heading, [written(t, layout) for t in moments(start, count=30)]), {}
    for option, answer in answers.items():
        with pytest.raises(AmbiguityError) as asked:
            read(content, **given)
        assert asked.value.option == option
        given[option] = answer
    file = read(content, **given)
    assert (file.layout.start, file.rates) == (start, [1])


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Date,Time (s)", "20240314,{}.5"),
        ("Date,Time (s)", "2024-03-14,{}.5"),
        ("Year,Time (s)", "2024,{}.5"),
        ("Hour,Time (s)", "8,{}.5"),
        ("Date,Time", "7,08:00:{:02}"),
        ("Date,Time", "14/03,08:00:{:02}"),
        ("When", "17104032{:02}"),
    ],
)
def test_a_doubtful_column_is_never_dropped_or_counted_without_a_question(read, heading, cell):
    content = table(heading, [cell.format(n) for n in range(20)])
    with pytest.raises(AmbiguityError) as asked:
        read(content)
    assert asked.value.option == "time_columns"
    for choice in asked.value.choices:
        assert read(content, time_columns=choice).channels[-1] == ("SG1", "")


def test_a_date_alone_needs_the_rate(read):
    content = table("Date", ["20240314"] * 3 + ["20240316"] * 2)
    with pytest.raises(AmbiguityError, match="sampling rate"):
        read(content)
    assert read(content, rate=2).elapsed == [0, 0.5, 1, 172800, 172800.5]


def test_parts_beside_a_whole_time_are_not_channels(read):
    file = read(table("Time,Year,DOY", [f"{t:%F %T,%Y,%j}" for t in moments()]))
    assert (file.channels, "not channels: 2, 3" in file.notes) == ([("SG1", "")], True)


def test_readings_are_not_taken_for_a_date(read):
    rows = [f"{n / 10},{2020 + n * 7 % 5},{n * 5 % 12 + 1},{n * 11 % 28 + 1}" for n in range(50)]
    assert len(read(table("Time (s),A,Min,Max", rows)).channels) == 4
    assert len(read(table("", rows)).channels) == 4


def test_an_impossible_part_is_named(read):
    cells = [written(moment, "%Y,%m,%d,%H:%M:%S") for moment in moments()]
    cells[100] = "2024,2,30,00:00:30"
    with pytest.raises(InputError, match="Line 102, columns 1, 2, 3, 4: “2024, 2, 30, 00:00:30”"):
        read(table("Year,Month,Day,Time", cells))
