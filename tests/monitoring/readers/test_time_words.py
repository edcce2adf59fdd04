"""Columns of words that belong to the time. The expected times are those that were written."""

from datetime import UTC, datetime, timedelta

import pytest

from monitoring.readers import AmbiguityError, ReadOptions, open_files

START = datetime(2024, 3, 14, 11, 30, tzinfo=UTC)
TIMES = [START + timedelta(minutes=20 * at) for at in range(60)]  # past noon and midnight


def times(folder, heading, layout, options=None):
    rows = (f"{time:{layout}},{at % 7}.5\n" for at, time in enumerate(TIMES))
    (path := folder / "log.csv").write_text(f"{heading},G\n{''.join(rows)}")
    file = next(open_files(path, options or ReadOptions(), path.name))
    assert [channel.name for channel in file.layout.channels] == ["G"]
    return [time for block in file.blocks() for time in block.times], file.layout.options


@pytest.mark.parametrize(
    ("heading", "layout", "hours_behind"),
    [
        ("Date,Time,AM/PM", "%m/%d/%Y,%I:%M:%S,%p", 0),
        ("Time,Half", "%Y-%m-%d %I:%M:%S,%p", 0),
        ("Year,Month,Day,Hour,Minute,Half", "%Y,%m,%d,%I,%M,%p", 0),
        ("Date,Time,UTC offset", "%Y-%m-%d,%H:%M:%S,-05:00", 5),
        ("Time,Zone", "%Y-%m-%d %H:%M:%S,America/Sao_Paulo", 3),
    ],
)
def test_the_half_of_the_day_and_the_zone_may_have_a_column(
    tmp_path, heading, layout, hours_behind
):
    expected = [time.timestamp() + 3600 * hours_behind for time in TIMES]
    found, options = times(tmp_path, heading, layout)
    assert found == expected
    assert times(tmp_path, heading, layout, options)[0] == expected


def test_a_zone_with_several_meanings_is_a_question(tmp_path):
    with pytest.raises(AmbiguityError, match="EST"):
        times(tmp_path, "Time,Zone", "%Y-%m-%d %H:%M:%S,EST")
