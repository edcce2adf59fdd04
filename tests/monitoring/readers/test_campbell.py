"""Each expected value is what the synthetic file was written with."""

import io
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import InputError
from monitoring.readers import AmbiguityError, limits
from tests.helpers.logger_samples import csijson, read_whole, tob1, utc

NOON = utc("2025-03-01 12:00")
STRAIN = ("SG1", "microstrain", "IEEE4", "<f")
ROWS = [[1.5], [-2.25], [3.0]]
JSON = csijson([STRAIN[:2]], ROWS)


def test_tob1_with_every_usual_type(read):
    fields = [
        ("State", "", "ASCII(4)", "4s"),
        STRAIN,
        ("SG2", "microstrain", "FP2", ">H"),
        ("Peak", "TS", "SecNano", "8s"),
        ("Wide", "MPa", "IEEE8", "<d"),
        ("Count", "", "UINT2", ">H"),
        ("Long", "", "LONG", "<i"),
    ]
    # FP2 by Campbell's definition: 0x44D2 is +1234 / 10², 0xA4D2 is -1234 / 10, and 0x9FFE is NAN.
    rows = [
        [b"ok", 1.5, 0x44D2, b"", 0.1, 258, -7],
        [b"ok", np.nan, 0xA4D2, b"", 0.2, 65535, 8],
        [b"ok", -3, 0x9FFE, b"", 0.3, 1, -(2**31)],
    ]
    file = read(tob1(fields, rows))
    assert (file.layout.format, file.layout.start) == ("Campbell TOB1", NOON)
    assert file.rates == [100] * 5
    expected = {
        **{"SG1": [1.5, np.nan, -3], "SG2": [12.34, -123.4, np.nan], "Wide": [0.1, 0.2, 0.3]},
        **{"Count": [258, np.nan, 1], "Long": [-7, 8, np.nan]},
    }
    np.testing.assert_equal(file.values, {name: np.array(v) for name, v in expected.items()})


@pytest.mark.parametrize("tail", [b"\1\2\3", bytes(100)])
def test_a_tob1_file_cut_short_or_padded_with_zeros_says_so(read, tail):
    file = read(tob1([STRAIN], ROWS) + tail)
    assert (file.first, "cut short" in file.notes) == ([1.5, -2.25, 3], True)


def test_a_csijson_file_cut_short_says_so(read):
    file = read(JSON[:-8])
    assert (file.first, "cut short" in file.notes) == ([1.5, -2.25], True)


@pytest.mark.parametrize(("make", "field"), [(tob1, STRAIN), (csijson, STRAIN[:2])])
def test_joined_files_need_the_same_fields(read, make, field):
    first = make([field], ROWS)
    file = read(first + make([field], ROWS, "2025-03-01 12:01"), time_zone="Etc/GMT+3")
    assert (file.layout.start, file.elapsed[2:4]) == (utc("2025-03-01 15:00"), [0.02, 60])
    with pytest.raises(InputError, match=r"second head.* other"):
        read(first + make([("SG2", *field[1:])], ROWS))


def test_csijson_with_invalid_values_and_text(read):
    fields = [("SG1", "µm/m"), ("State", ""), ("On", "")]
    rows = [[1, "ok", True], ["NAN", "ok", True], [None, "ok", False], ["2.5", "ok", True]]
    file = read(csijson(fields, rows, indent=2, sort_keys=True).decode().encode("utf-16"))
    assert (file.channels, file.rates, file.layout.start) == ([("SG1", "µm/m")], [100], NOON)
    assert file.first == [1, None, None, 2.5]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (JSON.replace(b"[-2.25]", b"[1, 2]"), "Record 2 does not have the 1 values"),
        (JSON.replace(b"[-2.25]", b"[1 2]"), "damaged after record 1"),
        (JSON.replace(b"-2.25", b'"broken"'), "Line 2, column 3: “broken” is not a number"),
        (JSON.replace(b'"fields"', b'"others"'), "no readable “head”"),
        (tob1([STRAIN], ROWS).replace(b"IEEE4", b"FP4"), "type “FP4” is not read"),
        (tob1([STRAIN], ROWS)[:100], "fewer than its five lines"),
    ],
    ids=range(6),
)
def test_a_fault_is_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_zip_keeps_csijson_and_leaves_out_other_json(read):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("fast.json", JSON)
        archive.writestr("site.json", '{"bridge": 1}')
    file = read(packed.getvalue())
    assert (file.first, "site.json" in file.notes) == ([1.5, -2.25, 3], True)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.lists(st.floats(-5000, 5000, width=32), min_size=12, max_size=60),
    st.sampled_from([0.001, 0.05, 600]),
    st.integers(700, 900),
)
def test_both_formats_give_back_any_signal_in_pieces_of_any_size(
    tmp_path_factory, signal, step, piece
):
    path, rows = tmp_path_factory.getbasetemp() / "campbell", [[value] for value in signal]
    for content in (tob1([STRAIN], rows, step=step), csijson([STRAIN[:2]], rows, step=step)):
        path.write_bytes(content)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(limits, "MIB", piece)
            file = read_whole(path)
        assert (file.first, file.layout.start) == (signal, NOON)
        assert file.elapsed == pytest.approx(step * np.arange(len(signal)), abs=2e-6)


def mixed(count, first="101,2025,60,1200", others=""):
    rows = (f"{first},{n / 4:g},{n % 5 - 0.5:g}\r\n".replace("0.", ".") for n in range(count))
    return "".join(row + others * (n % 4 == 0) for n, row in enumerate(rows))


def test_mixed_arrays_ask_which_array_and_keep_their_line_numbers(read):
    content = mixed(12, others="60,2025,60,1200,12.6,20.1,3\r\n").replace(",3.5\r", ",-6999\r", 1)
    with pytest.raises(AmbiguityError, match="arrays 101, 60") as asked:
        read(content)
    file = read(content, **{asked.value.option: "101"})
    assert (file.channels, file.rates, file.layout.start) == ([("column 6", "")], [4], NOON)
    assert file.first[:6] == [-0.5, 0.5, 1.5, 2.5, None, -0.5]
    with pytest.raises(InputError, match="Line 6, column 6"):
        read(content.replace("-6999", "1e"), sheet="101")


def test_mixed_arrays_early_in_january_are_not_a_month_and_a_day(read):
    assert read(mixed(12, "101,2025,3,14")).layout.start == utc("2025-01-03 00:14")


def test_mixed_arrays_without_a_year_or_seconds(read):
    times = ["365,2330", "365,2400", *(f"1,{h * 100 + m}" for h in range(6) for m in (0, 30))]
    rows = (f"7,{time},{n % 3}.5\n" for n, time in enumerate(times[:2] + times[3:]))
    file = read("".join(rows), start="2023-12-31T23:30")
    assert (file.channels, file.layout.start) == ([("column 4", "")], utc("2023-12-31 23:30"))
    assert file.elapsed == [1800 * n for n in range(13)]
