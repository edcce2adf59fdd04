import json
from datetime import date

import pytest
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from core import notices
from core.errors import InputError
from core.notices import KINDS, LOADERS, TEXT, NoticeKind


@pytest.fixture(autouse=True, scope="module")
def _every_kind():
    for load in LOADERS:
        load()


def test_a_code_cannot_be_declared_twice():
    with pytest.raises(ValueError, match="declared twice"):
        NoticeKind("signal.spikes", "Another message.")


def test_a_missing_value_fails_where_the_notice_is_made():
    with pytest.raises(TypeError, match="needs at"):
        KINDS["signal.spikes"](count=1)


def test_words_and_numbers_follow_the_reader():
    notice = KINDS["signal.dead_once"](length=150.0, at=12.5).about("G").about("a.csv")
    assert str(notice) == "a.csv: G: Dead for 2.5 min from 12.5 s: the value does not change."
    with translation.override("pt-br"):
        assert "2,5 min" in str(notice)
        assert "12,5 s" in str(notice)
        assert "Dead" not in str(notice)


def test_notices_that_read_alike_are_equal():
    kind = KINDS["wim.many_rejected"]
    assert len(notices.once([kind(share=0.12341), kind(share=0.12344), kind(share=0.2)])) == 2


_VALUES = st.recursive(
    st.none() | st.integers() | st.floats() | st.text() | st.dates(),
    lambda inner: st.lists(inner, max_size=3) | st.builds(lambda text: TEXT(text=text), inner),
    max_leaves=5,
)


@given(_VALUES, st.text())
def test_a_notice_comes_back_from_json_unchanged(value, subject):
    notice = TEXT(text=value).about(subject).followed_by(TEXT(text=date(2020, 1, 2)))
    text = json.dumps(notice.stored(), allow_nan=False, sort_keys=True)
    assert json.loads(text, object_hook=notices.revived) == notice
    assert notices.read([json.loads(text), notice.described()]) == [notice, notice]


def test_old_texts_and_unknown_codes_still_show():
    later = {"code": "later.release", "severity": "error", "values": {"count": 3}}
    assert notices.texts(notices.read(["5 % of %s", later])) == [
        "5 % of %s",
        "later.release {'count': 3}",
    ]


def test_an_error_keeps_the_notice_that_it_was_raised_with():
    notice = KINDS["hot_spot.not_described"]()
    assert (notices.cause(InputError(notice)), str(InputError(notice))) == (notice, str(notice))
    assert notices.cause(ValueError("No notice.")) == "No notice."
