"""Rarer spellings of a time. Each expected time is the one that the file was written with."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest


def table(heading, spell, start):
    moments = [start + timedelta(seconds=at) for at in range(20)]
    rows = "".join(f"{spell(moment)},{at}.5\n" for at, moment in enumerate(moments))
    return f"{heading},G\n{rows}", [moment.timestamp() for moment in moments]


def times(file):
    return np.concatenate([block.times for block in file.blocks()])


@pytest.mark.parametrize("start", [(2024, 3, 14, 23, 59, 50), (2024, 3, 4, 10, 11, 12)])
@pytest.mark.parametrize(
    ("heading", "form"),
    [
        ("Time", "%Y-%m-%d-%H-%M-%S"),
        ("Time", "%Y-%j %H:%M:%S"),
        ("Time", "%Y-%jT%H:%M:%SZ"),
        ("Date,Time", "%Y-%j,%H:%M:%S"),
        ("Date,Time", "%d.%m.%y,%H.%M.%S"),
        ("Date,Time", "%Y-%m-%d,%H.%M.%S.000"),
        ("Time", "%a %b %d %H:%M:%S UTC %Y"),
        ("Time", "ctime"),
    ],
)
def test_the_spelling_gives_the_moment(opened, heading, form, start):
    spell = datetime.ctime if form == "ctime" else lambda moment: moment.strftime(form)
    content, expected = table(heading, spell, datetime(*start, tzinfo=UTC))
    file = opened(content)
    assert [channel.name for channel in file.layout.channels] == ["G"]
    assert times(file).tolist() == expected


def test_a_dotted_time_alone_runs_past_midnight(opened):
    start = datetime(1970, 1, 1, 23, 59, 50, tzinfo=UTC)
    content, expected = table("Time", lambda moment: f"{moment:%H.%M.%S}", start)
    file = opened(content)
    assert (file.layout.dated, times(file).tolist()) == (False, expected)


def test_dotted_dates_stay_dates(opened):
    file = opened("Time,G\n10.03.24,1.5\n11.03.24,2.5\n12.03.24,3.5\n")
    assert file.layout.start == datetime(2024, 3, 10, tzinfo=UTC)
