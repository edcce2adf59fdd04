"""Rows that hold only formatting are skipped unparsed. The oracle is the sheet as it was built."""

import io
import zipfile
from xml.etree import ElementTree

import fastexcel
from hypothesis import given
from hypothesis import strategies as st

from core.tables import Column, Kind, read_table, workbook, xlsx_bytes
from core.xlsx import without_empty_rows
from monitoring.readers import open_files

SHEET = "xl/worksheets/sheet1.xml"


@given(
    st.lists(st.tuples(st.sampled_from([0, 1, 700, 2500]), st.sampled_from([1, 3000])), max_size=4),
    st.sampled_from(["", "x:"]),
    st.booleans(),
    st.sampled_from([0, 3000]),
)
def test_rows_with_values_keep_their_numbers(runs, prefix, numbered, trailing):
    rows, expected = [], {}

    def add(cells):
        number = f' r="{len(rows) + 1}"' * numbered
        rows.append(f"<~row{number}>{cells}</~row>" if cells else f'<~row{number} s="1"/>')

    for empty, width in runs:
        for count in range(empty):
            add('<~c s="1"/>' * (count % 3))
        add('<~c s="1"/>' * (width - 1) + f"<~c><~v>{empty}</~v></~c>" + '<~c s="1"/>' * width)
        expected[len(rows)] = [str(empty)]
    for _count in range(trailing):
        add("")
    text = f'<s xmlns:x="x"><~sheetData>{"".join(rows)}</~sheetData><~rowBreaks/></s>'
    kept = b"".join(without_empty_rows(io.BytesIO(text.replace("~", prefix).encode())))
    number, found = 0, {}
    for row in ElementTree.fromstring(kept)[0]:
        number = int(row.get("r", number + 1))
        if values := list(row.itertext()):
            found[number] = values
    assert found == expected


def padded(rows, last=b""):
    """A workbook of these rows, then 50,000 empty ones, then `last`."""
    empty = b"".join(b'<row r="%d"><c r="B%d" s="0"/></row>' % (n, n) for n in range(100, 50_100))
    source, file = zipfile.ZipFile(io.BytesIO(xlsx_bytes({"Data": rows}))), io.BytesIO()
    with zipfile.ZipFile(file, "w") as copy:
        for name in source.namelist():
            end = b"</sheetData>"
            copy.writestr(name, source.read(name).replace(end, empty + last + end))
    return file.getvalue()


def test_a_table_reads_past_empty_rows_without_parsing_them(monkeypatch):
    parsed, cells = [], workbook._Workbook._cells
    monkeypatch.setattr(
        workbook._Workbook, "_cells", lambda *given: parsed.append(1) or cells(*given)
    )
    content = padded((["x"], [[1]]), b'<row r="60000"><c r="A60000"><v>2</v></c></row>')
    table = read_table(content, [Column("x", Kind.INTEGER)])
    assert (table["x"], table.lines) == ([1, 2], [2, 60_000])
    assert len(parsed) < 20_000


def test_a_logger_workbook_is_loaded_without_its_empty_rows(tmp_path, monkeypatch):
    loaded, load = [], fastexcel.read_excel
    monkeypatch.setattr(fastexcel, "read_excel", lambda data: loaded.append(data) or load(data))
    path = tmp_path / "day.xlsx"
    path.write_bytes(padded((["Time (s)", "S1 (MPa)"], [[n / 10, n % 7] for n in range(20)])))
    for file in open_files(path):
        values = [v for block in file.blocks([2]) for v in block.values[2]]
    assert values == [n % 7 for n in range(20)]
    assert zipfile.ZipFile(io.BytesIO(loaded[0])).read(SHEET).count(b"<row") < 2000
