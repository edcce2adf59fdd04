"""Each expected value is what the file was written with, or the middle of its bin."""

import pytest

from core.errors import InputError
from monitoring.readers import AmbiguityError
from tests.helpers.logger_samples import utc

RAINFLOW = """"TOA5","Span2","CR6","1","CR6.Std.12","CPU:a.CR6","2","Hourly"
"TIMESTAMP","RECORD","SG_RFH(1,1)","SG_RFH(1,2)","SG_RFH(2,1)","SG_RFH(2,2)"
"TS","RN","microstrain","microstrain","microstrain","microstrain"
"","","RFH,2,2,-200,200","RFH,2,2,-200,200","RFH,2,2,-200,200","RFH,2,2,-200,200"
"2025-03-01 13:00:00",0,7999,0,0,2
"2025-03-01 14:00:00",1,0,3,0,0
"""


def listed(histogram):
    return list(zip(histogram.cycles.ranges, histogram.cycles.counts, strict=True))


@pytest.mark.parametrize(
    "content",
    [
        "Range (MPa),Count\n10,500\n30,0\n50,2.5\n",
        "stress_range_MPa,n\n10,500\n30,0\n50,2.5\n",
        "Schwingbreite [N/mm²];Anzahl\n10;500\n30;\n50;2,5\n",
        "Bin,From (MPa),To (MPa),Cycles,Cumulative cycles\n"
        "1,0,20,500,500\n2,20,40,0,500\n3,40,60,2.5,502.5\n",
        "Range (MPa),SG1\n0-20,500\n20-40,0\n>50,2.5\n",
        "Range (MPa),SG1,SG2\n10,500,1\n30,0,1\n50,2.5,1\n",
        "Amplitude (MPa),Mean (MPa),Cycles\n5,-3,500\n25,4,2.5\n",
        "0-20 MPa,20-40 MPa,40-60 MPa\n500,0,2.5\n",
    ],
)
def test_one_histogram_however_it_is_laid_out(opened, content):
    file = opened(content, period=3600, start="2025-03-01T12:00")
    histogram = next(file.histograms())
    assert (file.layout.channels[0].unit_key, listed(histogram)) == ("MPa", [(10, 500), (50, 2.5)])
    assert (histogram.start, histogram.seconds) == (utc("2025-03-01 12:00").timestamp(), 3600)
    with pytest.raises(InputError, match="not a signal"):
        file.blocks()


@pytest.mark.parametrize(
    "content",
    [
        "Time,SG1 0-20 (MPa),SG1 20-40 (MPa),SG1 40-60 (MPa)\n@13:00,5,0,1\n@14:00,0,2,0\n",
        "Time,Range (MPa),Count\n@13:00,10,5\n@13:00,50,1\n@14:00,30,2\n",
    ],
)
def test_a_time_ends_each_period(opened, content):
    file = opened(content.replace("@", "2025-03-01 "))
    assert file.layout.start == utc("2025-03-01 12:00")
    found = [(listed(histogram), histogram.seconds) for histogram in file.histograms()]
    assert found == [([(10, 5), (50, 1)], 3600), ([(30, 2)], 3600)]


def test_campbell_rainflow_bins_divide_the_span_of_the_input(opened):
    first, second = opened(RAINFLOW.replace("7999", "40")).histograms()
    assert (listed(first), list(first.cycles.means)) == ([(100, 40), (300, 2)], [-100, 100])
    assert (listed(second), second.seconds) == ([(300, 3)], 3600)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (RAINFLOW, "Line 5, column 3: “7999” is the logger's mark of overflow"),
        (RAINFLOW.replace("RFH,2,2,-200,200", "RFH"), "bin limits the header does not give"),
        (RAINFLOW.replace("7999,0,0,2", "0.7,0,0,0.3").replace(",3,", ",1,"), "shares"),
        ("Range (MPa),Count\n10,5\n20,-1\n", "Line 3, column 2: “-1” is not a number of cycles"),
        ("Range (MPa),Count\n10,5\n-20,1\n", "Line 3, column 1: “-20” is not a range"),
    ],
)
def test_counts_that_cannot_be_trusted_are_refused(opened, content, message):
    with pytest.raises(InputError, match=message):
        list(opened(content).histograms())


@pytest.mark.parametrize(
    "content",
    [
        "t (s),Range (MPa),Count\n0,10,1\n0.1,12,2\n0.2,11,3\n",
        "t (s),SG 1-1,SG 1-2,SG 1-3\n0,1,2,3\n0.1,2,3,4\n",
        "t (s),1-2,2-3,3-4\n0,1.25,-2,3\n0.1,2,3,4\n",
        "Top (MPa),Lower flange (MPa),Upper flange (MPa)\n1,2,3\n2,3,4\n",
    ],
)
def test_signals_with_like_names_stay_signals(opened, content):
    assert not opened(content).layout.is_histogram


def test_ranges_without_counts_are_not_taken_for_a_signal(opened):
    with pytest.raises(AmbiguityError):
        opened("Range (MPa)\n10\n20\n")


def test_stress_beside_cycles_is_a_question(opened):
    content = "Stress (MPa),Cycles\n10,500\n20,40\n"
    with pytest.raises(AmbiguityError) as asked:
        opened(content)
    kinds = [opened(content, content=kind).layout.is_histogram for kind in asked.value.choices]
    assert kinds == [True, False]
