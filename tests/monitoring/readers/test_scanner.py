"""The compiled pass against Python's float and datetime, and against the general pass."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import InputError
from monitoring.readers import splitting, text
from monitoring.readers.plain_rows import scan_plain_rows
from monitoring.readers.text import TextPiece


def scan(lines, numeric=(1,), textual=None, marks=(",", ".")):
    piece = TextPiece("".join(f"{line}\n" for line in lines).encode(), 1, len(lines), 1.0)
    return scan_plain_rows(
        piece, splitting.split_line(lines[0], marks[0]), marks, numeric, textual or {}
    )


@pytest.mark.parametrize("form", ["{!r}", "{:.3f}", "{:+.6E}", "{:.18e}", "{:.12g}"])
def test_numbers_are_rounded_as_float_rounds_them(form):
    random = np.random.default_rng(1)
    values = random.normal(size=20_000) * 10.0 ** random.integers(-25, 12, 20_000)
    cells = [form.format(value) for value in values.tolist()]
    assert scan(cells)[1].to_list() == [float(cell) for cell in cells]


@given(st.text('0123456789.,-+eE "naNAif\t', max_size=7))
def test_a_cell_is_read_rightly_or_declined(cell):
    cells = scan(["1,2", f"1,{cell}"], numeric=(1, 2))
    if cells and (value := cells[2][1]) is not None:
        expected = float(cell.strip().strip('"'))
        assert value == expected or (np.isnan(value) and not np.isfinite(expected))


@given(st.datetimes(datetime(1970, 1, 1), datetime(2099, 12, 31)))  # noqa: DTZ001
def test_times_are_read_as_datetime_writes_them(moment):
    forms = {"ymd": "%FT%T.%f", "dmy": "%d.%m.%Y %T.%f", "mdy": "%m/%d/%Y %I:%M:%S.%f %p"}
    for order, form in forms.items():
        assert scan([moment.strftime(form)], (), {1: order})[1][0] == moment


@pytest.mark.parametrize(
    "line",
    [
        "",
        ",",
        "2025-01-31 10:00",
        "2025-01-31 10:00,1,2",
        "2025-02-29 10:00,1",
        "2025-01-31 10:00Z,1",
    ],
)
def test_what_is_not_clean_is_declined(line):
    assert scan(["2025-01-31 10:00,1", line], (2,), {1: "ymd"}) is None


@pytest.fixture
def small_pieces(monkeypatch):
    """Makes a small file take the path of a large one, and counts the pieces that were clean."""
    clean = []

    def spy(*arguments):
        cells = scan_plain_rows(*arguments)
        clean.append(cells is not None)
        return cells

    def apply():
        monkeypatch.setattr(text, "FIRST_PIECE_BYTES", 101)
        monkeypatch.setattr(splitting, "WORTH_COMPILING", 300)
        monkeypatch.setattr("monitoring.readers.delimited.PIECE_BYTES", 997)
        monkeypatch.setattr("monitoring.readers.plain_rows.scan_plain_rows", spy)
        return clean

    return apply


def rows(form):
    start = datetime.fromisoformat("2025-01-31 23:59:50")
    cells = ["1.5", "-20.25", "NAN", "3", "7999", "1e-3", "0.125"]
    return "".join(
        form.format(
            start + timedelta(seconds=n / 4), cells[n % 7], cells[n % 5], "" if n % 9 else n
        )
        for n in range(200)
    )


@pytest.mark.parametrize(
    "content",
    [
        "Time,A,B,C\n" + rows("{:%F %T.%f},{},{},{}\n"),
        "Time,A,B\r\n" + rows('"{:%FT%T.%f}+01:00", {}, "{}",\r\n'),
        "Date;Time;A;B\n" + rows("{0:%d/%m/%Y;%T.%f};{1};{2}\n").replace(".", ","),
        "Date Time A B\n" + rows("  {:%F %T.%f}   {}\t{} \n"),
        ("Time\tNote\tA\tB\r\n" + rows("{:%T.%f}\tµ ok\t{}\t{}\r\n")).encode("utf-16"),
    ],
    ids=["plain", "quoted", "two columns", "spaces", "utf-16"],
)
def test_both_passes_give_the_same(read, small_pieces, content):
    general = read(content, time_zone="Europe/Berlin")
    clean = small_pieces()
    quick = read(content, time_zone="Europe/Berlin")
    assert clean
    assert all(clean)
    assert quick.layout == general.layout
    for name, values in general.values.items():
        np.testing.assert_array_equal(quick.values[name], values)
        np.testing.assert_allclose(quick.times[name], general.times[name], rtol=0, atol=1e-6)


def test_a_fault_deep_in_a_large_file_has_its_line(read, small_pieces):
    lines = ("Time,A,B\n" + rows("{:%F %T.%f},{},{}\n")).splitlines()
    lines[150] += "x"
    small_pieces()
    with pytest.raises(InputError, match="Line 151, column 3"):
        read("\r\n".join(lines))
