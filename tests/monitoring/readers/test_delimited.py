"""Each expected value is what the file was written with."""

import pytest

from core.errors import InputError
from monitoring.readers import AmbiguityError, ReadOptions
from tests.helpers.logger_samples import utc

PLAIN = "t (s),SG1 (µm/m)\n0,1.5\n0.01,-20.25\n0.02,3\n"
VALUES = [1.5, -20.25, 3]
LONG = "t (s),SG1 (MPa)\n" + "".join(f"{row / 10},{100 + row}.25\n" for row in range(10))


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        *(PLAIN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",\n", "\n,\n")),
        *(PLAIN.replace(",", mark) for mark in (";", "\t", "|", " ", "    ", ", ", " ; ")),
        *(PLAIN.replace(",", mark).replace(".", ",") for mark in (";", "\t", " ")),
        PLAIN.rstrip(),
        PLAIN + "\0\0\0",
        PLAIN + "Total,-15.75\n",
        PLAIN + "\nEnd of measurement\n",
        "sep=,\n" + PLAIN,
        "# " + PLAIN,
        "Bridge 7, span 2\n\nOperator,AB\nGain,2.5\n" + PLAIN,
        "1,2\n" + PLAIN,
        "Event,Type\n1,storing started\n\n" + PLAIN,
        "Clock,Girder\n" + PLAIN,
        PLAIN.replace("0.02", "# paused, 3\n0.02"),
        PLAIN.replace("0.02", "t (s),SG1 (µm/m)\n0.02"),
        "Export: 1 May\n" + PLAIN.replace("0.02", "Export: 2 May\nt (s),SG1 (µm/m)\n0.02"),
        "t,SG1\ns,µm/m\n0,1.5\n0.01,-20.25\n0.02,3\n",
        "t;SG1\n[ms];[µm/m]\n0;1,5\n10;−20,25\n20;+3E0\n",
        '"t (s)","SG1 (µm/m)"\n"0","1,5"\n"0,01","-20,25"\n"0,02","3"\n',
        "SG1 [µm/m],time_ms\n1.5,0\n-20.25,10\n3,20\n",
        ',t (s),note,SG1 (µm/m)\n0,0,ok,1.5\n1,0.01,"a, b",-20.25\n2,0.02,ok,3\n',
        "Sample rate: 100 Hz\nSG1 (µm/m)\n1,5\n-20,25\n3\n",
        "Unit: µm/m\nScan rate (kHz),0.1\nSG1\n1.5\n-20.25\n3\n",
    ],
)
def test_one_signal_however_it_was_saved(read, content):
    file = read(content)
    assert (file.channels, file.rates) == ([("SG1", "µm/m")], [100])
    assert (file.first, file.elapsed) == (VALUES, [0, 0.01, 0.02])


def test_without_a_header_an_evenly_rising_first_column_is_the_time(read):
    file = read("0 1.5 7\n0.01 -20.25 8\n0.02 3 6\n")
    assert file.channels == [("column 2", ""), ("column 3", "")]
    assert (file.first, file.rates) == (VALUES, [100, 100])


def test_bare_values_take_their_times_from_the_options(read):
    assert read("1.5\n-20.25\n3\n").times == {}
    file = read("1.5\n-20.25\n3\n", rate=50, start="2025-07-01T12:00", time_zone="Europe/Berlin")
    assert (file.layout.start, file.elapsed) == (utc("2025-07-01 10:00"), [0, 0.02, 0.04])


@pytest.mark.parametrize(
    "rows",
    [
        "Time,A\n2000-01-01 01:00:00,1\n2000-01-01 02:00:00,2\n",
        "Time,0-20 MPa,20-40 MPa,40-60 MPa\n2000-01-01 02:00,5,0,2\n2000-01-01 03:00,4,1,0\n",
    ],
)
def test_a_start_for_a_dated_file_is_not_passed_over_in_silence(opened, rows):
    layout = opened(rows, start="2025-07-01T12:00").layout
    assert layout.start == utc("2000-01-01 01:00")
    assert set(layout.notes) - set(opened(rows).layout.notes) == {
        "The file's own dates were used, not the start given."
    }


def test_the_preamble_may_give_the_start(read):
    assert read("Start time: 2025-07-01 12:00:00\n" + PLAIN).layout.start == utc("2025-07-01 12:00")


def test_gauges_may_be_numbered_or_share_a_name(read):
    assert read("Time,1,2\n0,5,6\n0.5,6,7\n1,5,6\n").channels == [("1", ""), ("2", "")]
    assert list(read("t (s),A,A\n0,5,6\n1,6,7\n").values) == ["A column 2", "A column 3"]


def test_one_column_with_three_decimals_needs_no_question(read):
    assert (
        read("A\n12.345\n13.456\n").first == read("A\n12,345\n13,456\n").first == [12.345, 13.456]
    )


def test_what_was_passed_over_is_said(read):
    assert "Line 2, between" in read(PLAIN.replace("\n0,", "\nGauge factor,2.1\n0,")).notes
    assert "not understood as a time" in read("Time,A\nnoon,1.5\nlater,2.5\n").notes


def test_a_preamble_may_be_longer_than_the_table(read):
    assert len(read("".join(f"Key {n}: value\n" for n in range(300)) + LONG).first) == 10


def test_a_first_row_of_gaps_is_a_row(read):
    assert read("A,B\nNAN,NAN\n1.5,2\n2.5,3\n").first == [None, 1.5, 2.5]


def test_a_temperature_called_t_is_not_the_time(read):
    assert read("T,SG1\n20.5,1\n20.4,2\n20.6,3\n").channels == [("T", ""), ("SG1", "")]


def test_each_time_column_serves_the_channels_after_it(read):
    file = read("Time 1 (s),A,Time 2 (s),B\n0,1,0,7\n0.1,2,0.2,8\n0.2,3,,\n")
    assert (file.rates, file.values["B"].tolist()) == ([10, 5], [7, 8])


@pytest.mark.parametrize(
    "mark", ["NAN", '"NAN"', "", "n/a", "#N/A", "-INF", "7999", "-7999", "-1000000", "9.9e37"]
)
def test_an_invalid_sample_is_a_gap(read, mark):
    assert read(PLAIN.replace("1.5", mark)).first == [None, -20.25, 3]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PLAIN.replace("-20.25", "about 20"), "log.csv: Line 3, column 2: “about 20” is not a num"),
        (PLAIN.replace("1.5", "about 20"), "Line 2, column 2"),
        (PLAIN.replace("\n0,", "\nabout 0,"), "Line 2, column 1"),
        ("SG1 (MPa)\nca. 1.5\n2.5\n3.5\n", "Line 2, column 1"),
        ("t (s),A (MPa),B (MPa)\n0,1,x\n1,2,y\n", "Line 2, column 3"),
        (LONG.replace("0.3,", ","), "Line 5, column 1: an empty cell is not a valid time"),
        (LONG.replace("103.25", "103,25"), "Line 5 has 3 values where the table has 2"),
        (PLAIN.replace(".", ",").replace("0,1", "0,0,1").replace(",3", ",3,0"), "Line 1 names 2"),
        ("t A B\n0 1 2\n0.1 1\n0.2 1 2\n0.3 1 2\n0.4 1 2\n", "Line 3 has 2 values"),
        ("t (s);A\n0;1,5\n1;2,5\n2;1.234\n3;3,5\n", "Line 4.*with “,” as the decimal mark"),
        (LONG + "t (s),SG2 (MPa)\n" + LONG.partition("\n")[2], "Line 12"),
        ("t (s),Sensor,Value (MPa)\n0,A,1\n0,B,90\n1,A,2\n1,B,91\n", "a column of its own"),
        ("0,1.5\n1,2\n2,3\n3,4\nlost,lost\n5,6\n6,7\n7,8\n8,9\n9,1\n", "Line 5"),
        ("", "empty"),
        ("t (s),SG1 (MPa)\n", "no rows of numbers"),
        ("Dear colleague,\nplease find it attached.\n", "no rows of numbers"),
        (bytes(range(256)) * 4, "not a text file"),
    ],
)
def test_a_fault_is_named_with_its_line(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_short_row_is_a_gap_and_is_said(read):
    file = read(LONG.replace("0.3,103.25", "0.3"))
    assert file.first[2:5] == [102.25, None, 104.25]
    assert "first line 5" in file.notes


@pytest.mark.parametrize("tail", ["1.0", "1.0,", "1.0,1", "1.0,110.2", "1.0,-"])
def test_a_cut_last_line_makes_no_false_cycle(read, tail):
    file = read(LONG + tail)
    assert file.first[-1] == 109.25
    assert "The last line, 12, is cut off" in file.notes


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("1.234 0.567", [1.234, 0.567]),
        ("1.234 2,5", None),
        ("1.234,5 1.235", [1234.5, 1235]),
        ("0,5 1.234 1.235", [0.5, 1234, 1235]),
        ("1,234 1,567", [1.234, 1.567]),
        ("1'234.5 2.5", [1234.5, 2.5]),
    ],
)
def test_the_data_settles_the_decimal_mark_where_it_can(read, cells, expected):
    content = "t (s);A\n" + "".join(f"{row};{cell}\n" for row, cell in enumerate(cells.split()))
    if expected:
        assert read(content).first == expected
    else:
        with pytest.raises(InputError, match="decimal mark"):
            read(content)


@pytest.mark.parametrize(
    ("content", "option", "readings"),
    [
        ("t (s);A\n0;1.234\n1;987\n", "decimal", {".": [1.234, 987], ",": [1234, 987]}),
        ("12,5\n3,25\n7,5\n", "separator", {",": [12, 3, 7], ";": [12.5, 3.25, 7.5]}),
    ],
)
def test_a_doubt_is_a_question_whose_answers_work(read, content, option, readings):
    with pytest.raises(AmbiguityError) as asked:
        read(content)
    assert asked.value.option == option
    assert {c: read(content, **{option: c}).first for c in asked.value.choices} == readings


def test_the_options_as_understood_read_the_file_again(read):
    content = "Title\nDatum;Zeit;A (MPa)\n01.02.2025;10:00:00,0;1,5\n01.02.2025;10:00:00,5;2\n"
    first = read(content)
    understood = first.layout.options.to_json()
    assert ReadOptions.from_json(understood) == first.layout.options
    assert read(content, **vars(first.layout.options)).layout.channels == first.layout.channels
    assert (understood["header_line"], understood["time_columns"]) == (2, [1, 2])


@pytest.mark.parametrize(
    "given",
    [{"rate": 0}, {"rate": "x"}, {"time_zone": "../x"}, {"encoding": "hex"}, {"colour": 1}, [1]],
)
def test_a_bad_option_is_refused(given):
    with pytest.raises(InputError, match="option"):
        ReadOptions.from_json(given)


@pytest.mark.parametrize(
    ("top", "names"),
    [
        ("# north girder log", ["column 2", "column 3"]),
        ("Test of the north girder", ["column 2", "column 3"]),
        ("% time SG1 SG2", ["SG1", "SG2"]),
        ("# Log of unit A1\n# time, SG1, SG2\n# taken at noon", ["SG1", "SG2"]),
    ],
)
def test_a_comment_is_a_heading_only_if_it_names_the_columns(read, top, names):
    file = read(top + "".join(f"\n{n / 10} {n % 3}.5 {n % 4}.5" for n in range(20)))
    assert ([name for name, _unit in file.channels], file.rates) == (names, [10, 10])


@pytest.mark.parametrize(
    "rows",
    [
        [f"{n / 10},{n % 5},{place}" for place in ("top", "low") for n in range(3000)],
        [f"{n / 10},{n % 5},{('top', 'low')[n % 2]}" for n in range(30)],
        [f"{n / 10},{n % 5},{place}" for n in range(30) for place in (1, 2)],
    ],
    ids=["one after the other", "in turn", "numbered"],
)
def test_stacked_sensors_are_refused(read, rows):
    with pytest.raises(InputError, match="Column 3 names a sensor for each row"):
        read("\n".join(["Time (s),Stress (MPa),Place", *rows]))


@pytest.mark.parametrize(("name", "times"), [("State", range(60)), ("Train", [*range(30)] * 2)])
def test_a_state_or_a_run_is_not_a_sensor(read, name, times):
    rows = (f"{time},{n % 5},{'A1' if n < 30 else 'A2'}" for n, time in enumerate(times))
    assert len(read("\n".join([f"Time (s),Stress (MPa),{name}", *rows, ""])).first) == 60
