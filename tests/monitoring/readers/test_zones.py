"""Zones that a file states, and the hour that comes twice. The offsets are those of the zones."""

import io
import json
import zipfile

import pytest

from monitoring.models import Recording
from monitoring.readers import AmbiguityError, ReadOptions, open_files
from tests.helpers.logger_samples import utc
from tests.monitoring import loggers

BERLIN = "Europe/Berlin"
ROWS = "2024-07-01 12:00:00;1\n2024-07-01 12:00:01;2\n"


@pytest.mark.parametrize(
    ("top", "start"),
    [
        ("Time (UTC+2);A", "10:00"),
        ("Time_GMT-3;A", "15:00"),
        ("Timestamp [America/Sao_Paulo];A", "15:00"),
        ("Time;A\nUTC+05:30;MPa", "06:30"),
        ("Time (EDT);A", "16:00"),
        ("Time zone: Europe/Berlin\nTime;A", "10:00"),
        ("# UTC offset (h) = -3.5\nTime;A", "15:30"),
        ("Timezone;(UTC-03:00) Brasilia\n\nTime;A", "15:00"),
        ("All times are CEST\nTime;A", "10:00"),
        ("Export time: 2024-07-02 09:00:00 UTC+9\nTime;A", "12:00"),
        ("Time;WEST CST", "12:00"),
    ],
)
def test_a_stated_zone(read, top, start):
    file = read(f"{top}\n{ROWS}")
    assert file.layout.start == utc(f"2024-07-01 {start}")
    assert read(f"{top}\n{ROWS}", **vars(file.layout.options)).layout.start == file.layout.start


def test_a_name_with_several_meanings_is_asked_and_the_choice_wins(read):
    with pytest.raises(AmbiguityError) as asked:
        read(f"Time (EST);A\n{ROWS}")
    assert list(asked.value.choices) == ["Etc/GMT+5", "America/New_York"]
    file = read(f"Time (UTC);A\n{ROWS}", time_zone=BERLIN)
    assert (file.layout.start, "as chosen" in file.notes) == (utc("2024-07-01 10:00"), True)


def test_an_unknown_zone_is_reported(read):
    assert "“Mars” is not known" in read(f"Time zone: Mars\nTime;A\n{ROWS}").notes
    assert "“GMT 05 00” is not known" in read(f"Time GMT 05 00;A\n{ROWS}").notes


def repeated_hour(seed, heading="time,G"):
    """02:00 to 03:00 came twice in Berlin on this day, from 00:00 and from 01:00 UTC."""
    values = loggers.stress(360, seed)
    rows = (f"2024-10-27 02:{n // 6:02}:{n % 6}0,{value}\n" for n, value in enumerate(values))
    return f"{heading}\n{''.join(rows)}".encode()


def test_an_archive_holds_both_passes_of_the_repeated_hour(write):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, seed in zip("abc", (1, 1, 2), strict=True):
            archive.writestr(f"{name}.csv", repeated_hour(seed))
    files = open_files(write(packed.getvalue()), ReadOptions(time_zone=BERLIN))
    assert [file.layout.start.hour for file in files] == [0, 0, 1]


def test_uploads_of_the_repeated_hour_count_once_each(api, work, detail):
    loggers.gauge(detail)
    for content in (repeated_hour(1), repeated_hour(1, "Time,G"), repeated_hour(2)):
        loggers.post(api, detail.bridge, content, options=json.dumps({"time_zone": BERLIN}))
        work()
    assert [recording.start.hour for recording in Recording.objects.order_by("pk")] == [0, 0, 1]
    assert loggers.stored(detail)[1] == pytest.approx(7200)
