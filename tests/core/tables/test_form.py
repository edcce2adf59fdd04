import os

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from core.tables import Column, Kind
from core.tables.forms import TableForm


class SizesForm(TableForm):
    def clean(self):
        self.table = self.read_table([Column("size", Kind.NUMBER, required=True)])


def upload(text):
    return {"file": SimpleUploadedFile("sizes.csv", text.encode())}


def test_a_question_is_answered_without_sending_the_file_again():
    asked = SizesForm({}, upload("size\n1,234"))
    assert "sizes.csv: Line 2" in asked.non_field_errors()[0]
    assert [field.name for field in asked.layout()[0]["fields"]] == ["decimal"]
    assert "is kept" in asked["file"].help_text
    answered = SizesForm({"kept_file": asked["kept_file"].value(), "decimal": "comma"})
    assert answered.is_valid()
    assert answered.table["size"] == [1.234]


def test_each_cause_is_an_error_of_its_own():
    first, second = SizesForm({"text": "size\nbig\n1\nsmall\nn/a"}).non_field_errors()
    assert first.endswith("“big” is not a number. 2 rows have this fault: 2, 4.")
    assert "Line 5" in second


@pytest.mark.parametrize(
    ("data", "files", "cause"),
    [({"text": " "}, {}, "Choose a file"), ({"text": "size\n1"}, upload("size\n2"), "not both")],
)
def test_there_must_be_one_table(data, files, cause):
    assert cause in SizesForm(data, files).non_field_errors()[0]


def test_kept_files_do_not_pile_up(settings):
    SizesForm({}, upload("old")).is_valid()
    (old,) = (settings.MEDIA_ROOT / "kept-tables").iterdir()
    os.utime(old, (0, 0))
    SizesForm({}, upload("new")).is_valid()
    assert [path.read_text() for path in old.parent.iterdir()] == ["new"]
