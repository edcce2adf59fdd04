import io
import os
from datetime import UTC, datetime

import pypdf
import pytest
import typst
from django.utils import translation

from core.child_process import call_in_child
from fatigue.reports import jobs
from fatigue.reports.pdf import blocks, file_cache, typeset
from tests.fatigue.reports.support import fetch, load, pages, words

MADE = datetime(2020, 1, 1, tzinfo=UTC)


@pytest.fixture(autouse=True)
def folder(settings, tmp_path):
    settings.DATA_DIR = tmp_path
    return tmp_path / "kept-reports"


def pdf(body, **changes):
    return typeset.typeset(
        "Title", "Sub", body, **{"marks": [], "footer": "", "made": MADE} | changes
    )


def test_a_report_is_typeset_once_and_outside_the_web_process(api, detail, work, monkeypatch):
    load(detail)
    work()
    monkeypatch.setattr(typst, "compile", None)
    address = f"/api/v1/bridges/{detail.bridge.pk}/report.pdf"
    first = fetch(api, address)
    assert "Not approved" in words(first)
    with monkeypatch.context() as patch:
        patch.setattr(typeset, "call_in_child", None)
        assert fetch(api, address) == first
    api.post(f"/api/v1/assessments/{detail.bridge.assessment.pk}/approve/")
    assert "Not approved" not in words(fetch(api, address))


def test_whatever_the_pdf_shows_is_in_its_key(folder, monkeypatch):
    monkeypatch.setattr(typeset, "call_in_child", lambda *arguments: b"%%EOF")
    body = [blocks.paragraph("One")]
    for _twice in range(2):
        pdf(body)
        pdf([blocks.paragraph("Two")])
        pdf(body, marks=["Out of date"])
        pdf(body, footer="Other")
        pdf(body, made=MADE.replace(year=2021))
        with translation.override("pt-br"):
            pdf(body)
    assert len(list(folder.iterdir())) == 6


def test_a_long_document_is_set_in_parts_and_reads_as_one(monkeypatch):
    monkeypatch.setattr(typeset, "_SECTIONS_IN_A_PART", 2)
    body = [blocks.heading(f"Detail {n}", new_page=n > 1) for n in (1, 2, 3)]
    assert len(typeset._parts(body)) == 2
    content = pdf(body, marks=["Draft"])
    assert pages(content) == [
        "DRAFT Title Sub Detail 1 1 / 3",
        "Title DRAFT Detail 2 2 / 3",
        "Title DRAFT Detail 3 3 / 3",
    ]
    reader = pypdf.PdfReader(io.BytesIO(content))
    assert [reader.get_destination_page_number(mark) for mark in reader.outline] == [0, 1, 2]
    metadata = reader.root_object["/Metadata"].get_data()
    assert b"<pdfaid:part>2<" in metadata
    assert b"NPages>3<" in metadata
    assert "/OutputIntents" in reader.root_object
    assert "/ID" in reader.trailer


def test_kept_files_are_bounded_in_size_and_age(folder, monkeypatch):
    monkeypatch.setattr(file_cache, "MOST_BYTES", 10)
    for key in "abc":
        file_cache.keep(key, b"%%EOF")
    assert len(list(folder.iterdir())) == 2
    for path in folder.iterdir():
        os.utime(path, (0, 0))
    jobs.periodic()
    assert not list(folder.iterdir())


def test_a_file_cut_short_is_not_served_and_a_disk_that_refuses_does_no_harm(settings, folder):
    file_cache.keep("cut", b"%PDF-1.7")
    assert file_cache.fetch("cut") is None
    settings.DATA_DIR = folder / "cut.pdf"
    file_cache.keep("whole", b"%%EOF")
    assert file_cache.fetch("whole") is None


def test_a_child_that_dies_is_an_error():
    with pytest.raises(ChildProcessError, match="status 3"):
        call_in_child(os._exit, 3)
