import gzip
import io
import tempfile
import zipfile

import pytest

from core.errors import InputError
from monitoring.readers import limits, open_files
from tests.helpers.logger_samples import catman_binary

CSV = b"t (s),A (MPa)\n0,1\n0.5,2\n"
BINARY = catman_binary([("A", "MPa", 500, [1, 2])])


def zipped(members):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return saved.getvalue()


@pytest.mark.parametrize("data", [CSV, BINARY], ids=["text", "binary"])
@pytest.mark.parametrize(
    "pack", [gzip.compress, lambda data: zipped({"a.gz": gzip.compress(data)})]
)
def test_a_packed_file_reads_as_itself_and_leaves_no_copy(read, monkeypatch, tmp_path, data, pack):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    assert read(pack(data)).first == [1, 2]
    assert not list(scratch.iterdir())


def test_a_zip_gives_each_logger_file_and_says_what_it_left(write):
    members = {"b/2.bin": BINARY, "1.csv": CSV, "README.txt": b"Hello", "__MACOSX/._1.csv": b"\0"}
    files = list(open_files(write(zipped(members)), name="day.zip"))
    assert [file.layout.name for file in files] == ["day.zip/1.csv", "day.zip/b/2.bin"]
    assert "README.txt" in files[0].layout.notes[0]
    assert [list(file.blocks())[-1].progress for file in files] == [1, 1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(CSV)[:-12], "damaged or cut short"),
        (zipped({"a.csv": CSV})[:-10], "damaged or cut short"),
        (zipped({}), "holds no logger file"),
        (zipped({"a.csv": CSV + b"1,x\n"}), "^log.csv/a.csv: Line 4"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(CSV)))), "nested"),
        (BINARY[:-1], "cut short"),
        (b'"TOB3","Span2"\n', "Convert it to TOA5"),
        (b"1," * 5000 + b"1\n", "5001 columns; the limit is 4096"),
        (CSV + b"1" * (limits.MIB + 1), "Line 4 is longer than the limit of 1 MiB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_says_why(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("limit", "content", "message"),
    [
        ("MAX_FILE_BYTES", CSV, "larger than the limit"),
        ("MAX_UNPACKED_BYTES", gzip.compress(CSV), "unpacks to more than the limit"),
        ("MAX_UNPACKED_BYTES", zipped({"a": CSV}), "unpacks to more than the limit"),
        ("RATIO_FREE_BYTES", zipped({"a": b"0\n" * 10**6}), "500 times its size"),
        ("MAX_MEMBERS", zipped({"a": CSV, "b": CSV}), "more than 1 files"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_limit_holds(read, monkeypatch, limit, content, message):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_thousand_channels(read):
    names = ",".join(f"SG{n} (MPa)" for n in range(1000))
    file = read(f"t (s),{names}\n" + "".join(f"{row}{',1.5' * 1000}\n" for row in range(3)))
    assert (len(file.channels), file.values["SG999"].tolist()) == (1000, [1.5] * 3)
