"""Synthetic files, each of a kind that real loggers write, through the command and an upload.

Signal SG1 has 55.5 cycles and a largest range of 108.066 MPa, by the `rainflow` package with
E = 210,000 MPa. The starts and rates are those that the files were written with.
"""

import json
from pathlib import Path

import pytest
from django.urls import reverse

from monitoring.models import Recording
from spanlife.cli import main
from tests.helpers.logger_samples import csijson, read_whole, tob1, utc
from tests.monitoring import loggers

CASES = Path(__file__).with_name("cases")
EIGHT = utc("2024-03-14 08:00")


def count(capsys, name, *arguments):
    main(["count", str(CASES / name), "--json", *arguments])
    out, err = capsys.readouterr()
    return err or json.loads(out)


@pytest.mark.parametrize(
    ("name", "start", "rate", "last"),
    [
        ("date_yyyymmdd_two_days.csv", EIGHT, 1 / 60, 3 * 86400 + 199 * 60),
        ("date_yyyymmdd_one_day.csv", EIGHT, 10, 19.9),
        ("year_month_day_time.csv", EIGHT, 1 / 60, 3 * 86400 + 199 * 60),
        ("stamp_with_fraction.csv", utc("2024-03-14 08:00:50"), 10, 19.9),
        ("zone_in_heading.csv", utc("2024-03-14 13:00"), 1 / 60, 3 * 86400 + 199 * 60),
        ("matlab_datenum.csv", EIGHT, 10, 19.9),
        ("cut_in_metadata.tdms", EIGHT, 100, 1.99),
        ("strain.mat", None, 10, 19.9),
    ],
)
def test_sg1_with_its_times(capsys, name, start, rate, last):
    file = read_whole(CASES / name)
    assert (file.layout.start, file.rates) == (start, [pytest.approx(rate)])
    assert file.elapsed[-1] == pytest.approx(last)
    (channel,) = count(capsys, name, "--unit", "microstrain")["channels"]
    assert (channel["name"], channel["cycles"]) == ("SG1", 55.5)
    assert channel["max_range"] == pytest.approx(108.066)


@pytest.mark.parametrize(
    ("name", "channels", "rate"),
    [
        ("strain.h5", ["SG1"], None),
        ("campbell_array.dat", ["column 6", "column 7"], 10),
        ("axis_in_ms.tdms", ["SG1"], 10),
        ("comment_lines.txt", ["column 2", "column 3", "column 4"], 100),
    ],
)
def test_channels_and_rates(capsys, name, channels, rate):
    found = count(capsys, name, "--unit", "microstrain")["channels"]
    assert [(channel["name"], channel["rate"]) for channel in found] == [
        (c, rate) for c in channels
    ]


def test_a_tdms_file_cut_in_its_metadata_says_so(capsys):
    assert "cut short" in " ".join(count(capsys, "cut_in_metadata.tdms")["notes"])


def test_the_parts_of_a_date_can_be_given(capsys):
    found = count(capsys, "year_month_day_time.csv", "--time-columns", "1,2,3,4")["channels"]
    assert [channel["rate"] for channel in found] == [pytest.approx(1 / 60)]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("unsupported_scale.tdms", "scale of the type “Reciprocal”"),
        ("uff58.uff", "Universal File (UFF)"),
        ("strain.mf4", "MDF4"),
        ("toa5_header_changes.dat", "Line 106 belongs to a second header, which has other columns"),
        ("stacked_sensors.csv", "Column 3 names a sensor for each row"),
    ],
)
def test_a_refusal_names_its_cause(capsys, name, message):
    assert message in count(capsys, name, "--rate", "10", "--unit", "MPa")


def sample(name):
    rows = [[value] for value in read_whole(CASES / "strain.mat").first]
    if name == "tob1":
        return tob1([("SG1", "microstrain", "IEEE4", "<f")], rows, "2024-03-14 08:00", 0.1)
    if name == "csijson":
        return csijson([("SG1", "microstrain")], rows, "2024-03-14 08:00", 0.1)
    return (CASES / name).read_bytes()


@pytest.mark.parametrize(
    ("name", "channel", "seconds", "options"),
    [
        ("date_yyyymmdd_two_days.csv", "SG1", 12_000, {}),
        ("three_events.tdms", "SG1", 6, {}),
        ("campbell_array.dat", "column 6", 20, {}),
        ("strain.mat", "SG1", 20, {"start": "2024-03-14T08:00"}),
        ("strain.h5", "SG1", 20, {"start": "2024-03-14T08:00", "rate": 10}),
        ("tob1", "SG1", 20, {}),
        ("csijson", "SG1", 20, {}),
    ],
)
def test_upload(api, site, work, detail, name, channel, seconds, options):
    loggers.gauge(detail, channel, unit="microstrain")
    posted = loggers.post(api, detail.bridge, sample(name), name, options=json.dumps(options))
    work()
    recording = Recording.objects.get(pk=posted["id"])
    assert (recording.start, loggers.stored(detail)[1]) == (EIGHT, pytest.approx(seconds))
    assert max(c["max_range"] or 0 for c in recording.channels) == pytest.approx(108.066)
    page = site.get(reverse("recording-reading", args=[recording.pk]))
    assert page.context["preview"].question is None
    assert channel in [shown.channel.name for shown in page.context["preview"].channels]
