"""Each expected value is what the synthetic file was written with."""

import io
from datetime import timedelta

import numpy as np
import polars as pl
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from nptdms import ChannelObject, TdmsWriter

from core.errors import InputError
from monitoring.readers import AmbiguityError, table
from tests.helpers.logger_samples import catman_binary, csijson, read_whole, tob1, utc

NOON = utc("2025-03-01 12:00")
TOA5 = """"TOA5","Span2","CR6","1","CR6.Std.12","CPU:a.CR6","2","Fast"
"TIMESTAMP","RECORD","Strain(1)","Strain(2)","State"
"TS","RN","microstrain","microstrain",""
"","","Smp","Smp","Smp"
"2025-03-01 12:00:00",0,1.5,7,"ok"
"2025-03-01 12:00:00.05",1,"NAN",8,"ok"
"2025-03-01 12:00:00.1",2,-7999,9,"ok"
"""
CATMAN = """HBM_CATMAN_DATAFILE_40

01.03.2025
12:05
CHANNELS: 4
SEPARATOR: 9
MAXLINES: 5

Time  1 - fast\tSG 1\tTime  2 - slow\tAir
s\tµm/m\ts\t°C
T0 =01.03.2025 12:00:00\tT0 =01.03.2025 12:00:00\tT0 =01.03.2025 12:00:00\tT0 =01.03.2025 12:00:00
dt =5 ms\tdt =5 ms\tdt =1000 ms\tdt =1000 ms

0,00\t1,500\t0\t20,125\t
0,01\t-1000000\t1\t20,250\t
0,01\t2,500\t\t\t
0,02\t3,500\t\t\t
60,00\t4,500\t\t\t
"""
LVM_HEAD = """LabVIEW Measurement\t
Separator\tTab
Decimal_Separator\t,
X_Columns\t{}
***End_of_Header***
"""
LVM_SEGMENT = """\t
Channels\t1\t
Samples\t2\t
Date\t2025/03/01\t
Time\t12:00:{}\t
Y_Unit_Label\tStrain\t
X0\t{}\t
Delta_X\t0,5\t
***End_of_Header***\t\t
X_Value\tSG1\tComment
{}\t1,5E-5\tfirst train
{}\tNaN
"""


def tdms(*segments):
    saved = io.BytesIO()
    with TdmsWriter(saved) as writer:
        for channels in segments:
            writer.write_segment([ChannelObject(*channel) for channel in channels])
    return saved.getvalue()


def waveform(step):
    start = np.datetime64("2025-03-01T12:00:00")
    return {"wf_increment": step, "wf_start_time": start, "unit_string": "strain"}


def workbook(**sheets):
    saved = io.BytesIO()
    options = {"default_date_format": "dd/mm/yyyy hh:mm:ss.000", "remove_timezone": True}
    with xlsxwriter.Workbook(saved, options) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return saved.getvalue()


def parquet(frame):
    saved = io.BytesIO()
    frame.write_parquet(saved)
    return saved.getvalue()


STAMPS = [NOON + timedelta(milliseconds=10 * n) for n in range(6)]
STRAINS = [1.23456789012e-7 * n for n in (1, -2, 3, 5, 4, 6)]
SHEET = [["Time", "SG1 (m/m)"], *zip(STAMPS, STRAINS, strict=True)]


def test_toa5(read):
    file = read(TOA5)
    assert file.channels == [("Strain(1)", "microstrain"), ("Strain(2)", "microstrain")]
    assert (file.layout.start, file.rates, file.first) == (NOON, [20, 20], [1.5, None, None])


def test_toa5_downloads_joined_or_saved_by_a_spreadsheet(read):
    assert len(read(TOA5 + TOA5.replace("CPU:a", "CPU:b")).first) == 6
    resaved = TOA5.replace('"', "").replace(",", ";").replace("1.5", "1,5")
    assert read(resaved).first == [1.5, None, None]


def test_catman_text_with_two_rates_rounded_times_and_a_pause(read):
    file = read(CATMAN.encode("cp1252"))
    assert (file.channels, file.rates) == ([("SG 1", "µm/m"), ("Air", "°C")], [200, 1])
    assert (file.layout.start, file.first) == (NOON, [1.5, None, 2.5, 3.5, 4.5])
    assert file.elapsed == pytest.approx([0, 0.005, 0.01, 0.015, 60], abs=0.006)
    assert file.elapsed[:4] == [0, 0.005, 0.01, 0.015]
    assert file.values["Air"].tolist() == [20.125, 20.25]


@pytest.mark.parametrize(("storage", "error"), [(0, 0), (1, 1e-5), (2, 200 / 32767)])
def test_catman_binary_in_each_precision(read, monkeypatch, storage, error):
    monkeypatch.setattr(table, "_BLOCK_VALUES", 1)
    strain, time = 100 * np.sin(np.arange(2400)), np.arange(2400) / 300
    channels = [("Zeit 1", "s", 1000 / 300, time), ("DMS", "µm/m", 1000 / 300, strain)]
    file = read(catman_binary([*channels, ("Luft", "°C", 1000, [20, 21])], storage))
    assert (file.channels, file.rates) == ([("DMS", "µm/m"), ("Luft", "°C")], [300, 1])
    assert (file.layout.start, file.values["Luft"].tolist()) == (NOON, [20, 21])
    assert file.first == pytest.approx(strain, abs=error)
    assert file.elapsed == pytest.approx(time, abs=1e-6)


def test_tdms_waveforms_of_two_rates_in_segments(read):
    segment = [
        ("Fast", "SG", np.arange(4.0), waveform(0.01)),
        ("Slow", "SG", np.ones(1), waveform(1.0)),
    ]
    file = read(tdms(segment, segment))
    assert (file.channels, file.rates) == ([("Fast/SG", "strain"), ("Slow/SG", "strain")], [100, 1])
    assert (file.layout.start, file.first) == (NOON, [0, 1, 2, 3] * 2)
    assert len(file.values["Slow/SG"]) == 2


def test_tdms_with_a_time_channel(read):
    stamps = np.datetime64("2025-03-01T12:00:00", "us") + np.arange(3) * 500_000
    file = read(tdms([("G", "Time", stamps), ("G", "SG (MPa)", np.arange(3, dtype="i2"))]))
    assert (file.channels, file.layout.start, file.rates) == ([("SG", "MPa")], NOON, [2])


def test_a_tdms_file_cut_short_says_so(read):
    file = read(tdms([("G", "SG", np.arange(10.0), waveform(0.01))])[:-16])
    assert (file.first, "cut short" in file.notes) == (list(range(8)), True)


@pytest.mark.parametrize(
    ("x_columns", "first", "second"),
    [
        ("No", ("00", "0", "", ""), ("10", "0", "", "")),
        ("No", ("00", "0", "", ""), ("00", "10", "", "")),
        ("One", ("00", "0", "0", "0,5"), ("10", "10", "10", "10,5")),
    ],
)
def test_lvm_segments_keep_their_own_times(read, x_columns, first, second):
    content = LVM_HEAD.format(x_columns) + LVM_SEGMENT.format(*first) + LVM_SEGMENT.format(*second)
    file = read(content.replace("\n", "\r\n"))
    assert (file.channels, file.rates, file.layout.start) == ([("SG1", "Strain")], [2], NOON)
    assert (file.first, file.elapsed) == ([1.5e-5, None] * 2, [0, 0.5, 10, 10.5])
    with pytest.raises(InputError, match="Line 17, column 2"):
        read(content.replace("NaN", "x", 1))


def test_a_workbook_keeps_every_digit_and_its_row_numbers(read):
    file = read(workbook(Notes=[["Load test"]], Data=[[], ["Title"], *SHEET]))
    assert (file.channels, file.layout.start, file.rates) == ([("SG1", "m/m")], NOON, [100])
    assert file.first == pytest.approx(STRAINS, rel=1e-14, abs=0)
    with pytest.raises(InputError, match="Line 10, column 2: “broken”"):
        read(workbook(Data=[[], ["Title"], *SHEET, [NOON, "broken"]]))


def test_a_workbook_with_date_and_time_apart(read):
    rows = [[stamp.date(), stamp.time(), 1.234] for stamp in STAMPS]
    file = read(workbook(Data=[["Date", "Time", "SG1"], *rows]))
    assert (file.layout.start, file.rates, file.first[0]) == (NOON, [100], 1.234)


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory(read):
    with pytest.raises(InputError, match="million cells"):
        read(workbook(Data=[*SHEET, *[[]] * 5000, [None] * 3000 + [1]]))


def test_two_sheets_of_numbers_are_a_question(read):
    content = workbook(North=SHEET, South=SHEET[:-1])
    with pytest.raises(AmbiguityError, match="North, South"):
        read(content)
    assert len(read(content, sheet="South").first) == 5


@pytest.mark.parametrize("zone", [None, "UTC", "Asia/Tokyo"])
def test_parquet(read, zone):
    stamps = pl.Series(STAMPS).dt.convert_time_zone(zone or "UTC").dt.replace_time_zone(zone)
    columns = {"Time": stamps, "SG1 (MPa)": [1, None, 3, 4, 5, 6], "tags": [[1]] * 6}
    file = read(parquet(pl.DataFrame(columns)))
    assert (file.channels, file.layout.start, file.rates) == ([("SG1", "MPa")], NOON, [100])
    assert file.first == [1, None, 3, 4, 5, 6]


SAMPLES = [
    TOA5.encode(),
    CATMAN.encode(),
    (LVM_HEAD.format("No") + LVM_SEGMENT.format("00", "0", "", "")).encode(),
    b"Date;Time;A (MPa)\n31.01.2025;10:00:00;1,5\n31.01.2025;10:00:01;2,5\n",
    catman_binary([("Time", "s", 10, [0, 0.01]), ("A", "MPa", 10, [1, 2])], 2),
    tdms([("G", "SG", np.arange(4.0), waveform(0.01))]),
    workbook(Data=SHEET),
    tob1([("A", "MPa", "FP2", ">H")], [[5], [7]]),
    csijson([("A", "MPa")], [[5], [7]]),
    b"101,2025,60,1200,0,1.5\n101,2025,60,1200,.5,2\n101,2025,60,1200,1,-.5\n",
    parquet(pl.DataFrame({"t (s)": [0.0, 0.1], "A": [1.0, 2.0]})),
]


@settings(max_examples=120)
@given(st.sampled_from(SAMPLES), st.floats(0, 1), st.binary(max_size=2), st.booleans())
def test_a_damaged_file_is_read_or_refused_but_never_crashes(
    tmp_path_factory, sample, place, new, cut
):
    at, path = int(place * len(sample)), tmp_path_factory.getbasetemp() / "damaged"
    path.write_bytes(sample[:at] + (b"" if cut else new + sample[at + len(new) :]))
    try:
        outcome = read_whole(path).layout.name
    except InputError as error:
        outcome = str(error)
    assert outcome.startswith("damaged")


def event(second, step=0.01, size=4, **properties):
    start = np.datetime64("2025-03-01T12:00:00") + np.timedelta64(round(1000 * second), "ms")
    own = waveform(step) | {"wf_start_time": start, **properties}
    return [("G", "SG", np.arange(1.0, size + 1), own), ("G", "Note", np.array(["a"] * 2), {})]


@settings(max_examples=20, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(st.integers(1, 30), st.sampled_from([0, 1, 7200])), min_size=1, max_size=5)
)
def test_tdms_segments_keep_their_own_starts(tmp_path_factory, events):
    segments, expected, second = [], [], 0.0
    for size, pause in events:
        segments.append(event(second, size=size))
        expected += [second + row / 100 for row in range(size)]
        second += size / 100 + pause
    (path := tmp_path_factory.getbasetemp() / "events.tdms").write_bytes(tdms(*segments))
    file = read_whole(path)
    assert (file.layout.start, file.elapsed) == (NOON, pytest.approx(expected, abs=2e-6))


@pytest.mark.parametrize(
    ("segments", "message"),
    [
        ([event(0, wf_xunit_string="Hz")], "runs over “Hz”, which is not time"),
        ([event(0), event(60, step=0.1)], "changes its rate or its unit"),
        ([event(0, **{"NI_Scale[0]_Scale_Type": "Map Ranges"})], "“Map Ranges”"),
    ],
)
def test_a_tdms_channel_that_would_be_misread_is_refused_or_left_out(read, segments, message):
    with pytest.raises(InputError, match=message):
        read(tdms(*segments))
    file = read(tdms(*segments, [("G", "Good", np.ones(3), waveform(0.01))]))
    assert (file.channels, message in file.notes) == ([("Good", "strain")], True)


@pytest.mark.parametrize(
    ("damage", "samples"),
    [
        (lambda whole, _first: whole + bytes(500), 200),
        (lambda whole, _first: whole + b"damaged tail " * 9, 200),
        (lambda whole, _first: whole[:-400] + bytes(900), 150),
        (lambda whole, first: whole[: first + 28].ljust(len(whole), b"\xee"), 100),
    ],
)
def test_a_damaged_tdms_tail_loses_nothing_before_it(read, damage, samples):
    segment = event(0, size=100)[:1]
    file = read(damage(tdms(segment, segment), len(tdms(segment))))
    assert (file.first, "cut short" in file.notes) == (([*range(1, 101)] * 2)[:samples], True)


@pytest.mark.parametrize(("rate", "segments"), [(1024, 2), (1024, 1), (50_000 / 30, 2)])
def test_a_rounded_lvm_step_is_restored(read, rate, segments):
    top = LVM_SEGMENT[: LVM_SEGMENT.index("{}\t1,5E-5")].replace("0,5", f"{1 / rate:.6f}")
    parts = (top.format("00", n * 5000 / rate) + "\t1\n" * 5000 for n in range(segments))
    file = read(LVM_HEAD.format("No") + "".join(parts).replace(".", ","))
    assert file.elapsed == pytest.approx(np.arange(5000 * segments) / rate, abs=5e-6)


def test_times_of_day_in_a_workbook_of_1904(read):
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved, {"date_1904": True}) as book:
        sheet = book.add_worksheet()
        day, clock = (book.add_format({"num_format": own}) for own in ("yyyy-mm-dd", "hh:mm:ss"))
        sheet.write_row(0, 0, ["Date", "Time", "SG1"])
        for row in range(1, 5):
            sheet.write_datetime(row, 0, NOON.date(), day)
            sheet.write_number(row, 1, 0.5 + (row - 1) / 86400, clock)
            sheet.write_number(row, 2, row % 2)
    file = read(saved.getvalue())
    assert (file.layout.start, file.rates) == (NOON, [1])


@pytest.mark.parametrize(
    ("head", "name"),
    [
        (b'"TOB3","Span2"\r\n\0\1', "Campbell TOB3"),
        (b"|CF,2,1,1;|CK,1,3,1,1;\0\1", "imc"),
        (b"MULTI_STREAM_FILE_VER02105\0\1", "Dewesoft"),
        (b"    -1\n    58b     1     2          11\nNONE\n\0\1", "UFF"),
    ],
)
def test_another_format_is_named_with_a_way_out(read, head, name):
    with pytest.raises(InputError, match=f"{name}.*(?i:export|convert)"):
        read(head)
