"""Files from real loggers. Names, units, rates and starts are those in their headers."""

import pytest

from tests.helpers.logger_samples import read_whole, utc

DIGITAL = "07/09/2012 06:58:23 PM - Digital Input - All Data/Dev1_port3_line7 - line 0"
# File: channels, the first one, its rate and rows, and the start.
FILES = {
    "unibw_support_load_01_DMS_CN_100Hz.csv": (
        1,
        ("DMS_CN", "um/m"),
        100,
        72000,
        "2022-11-04 09:20:05",
    ),
    "openlab_MD_2025_05_06_12_05_10.txt": (
        13,
        ("DMS_1 CH=4", "µm/m"),
        5,
        10398,
        "2025-05-06 11:30:30",
    ),
    "catman_2byteJob1.bin": (8, ("poti5k", "Ohm"), 300, 100, "2022-04-12 13:32:09"),
    "catman_Example_Catman_Data.bin": (10, ("TE037", "°C"), 20, 12164, "2021-11-04 13:39:11"),
    "toa5_ingestr_weather.dat": (21, ("BattV_Min", "Volts"), 1 / 86400, 1272, "2014-11-02"),
    "tdms_raw1.tdms": (7, ("First  Channel", "Volts"), 50000, 2000, "2016-12-15 22:35:21"),
    "tdms_Digital_Input.tdms": (3, (DIGITAL, ""), 2000, 20000, "2012-07-09 23:58:24"),
    "lvm_short.lvm": (2, ("Excitation (Trigger)", "Newtons"), 25600, 10, "2013-02-19 09:51:40"),
    "lvm_with_empty_fields.lvm": (7, ("Dev0/Ai0", ""), 1000, 7, "2016-08-11 15:37:48"),
}


@pytest.mark.parametrize("name", FILES)
def test_opens_with_the_right_channels_units_and_rate(real_file, name):
    count, first, rate, rows, start = FILES[name]
    file = read_whole(real_file(name))
    assert (len(file.channels), file.channels[0], len(file.first)) == (count, first, rows)
    assert file.rates[0] == pytest.approx(rate, rel=1e-8)
    assert file.layout.start.replace(microsecond=0) == utc(start)
