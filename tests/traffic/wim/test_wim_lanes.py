"""A lane's number a day is its own. The records are synthetic, at a known and even rate."""

from datetime import datetime, timedelta

import pytest

from tests.helpers.wim_records import imported
from traffic.models import Period

HEAD = "Timestamp,Lane,Axle 1 (kN),Axle 2 (kN),Spacing 1 (m)\n"


def lorries(lane, a_day, days, spacings=(5,)):
    start = datetime(2024, 3, 4) + timedelta(days=days[0])  # noqa: DTZ001
    return "".join(
        f"{start + timedelta(days=n / a_day)},{lane},60,120,{spacings[n % len(spacings)]}\n"
        for n in range(round(a_day * (days[1] - days[0])) + 1)
    )


@pytest.fixture
def read(api, work, line):
    return lambda *rows: imported(api, work, HEAD + "".join(rows), line=line.pk)


def rates(data_set):
    return [lane["per_day"] for lane in data_set["contents"]["lanes"]]


@pytest.mark.parametrize("recorded", [[(0, 2)], [(6, 8)], [(0, 1), (7, 8)]])
def test_days_on_which_only_another_lane_was_recorded_do_not_count(api, read, recorded):
    data_set = read(lorries(1, 48, (0, 8)), *(lorries(2, 96, days) for days in recorded))
    assert rates(data_set) == pytest.approx([48, 96], rel=0.02)
    assert "Lane 2 has no records for 6" in " ".join(data_set["contents"]["warnings"])
    api.post(f"/api/v1/wim-data-sets/{data_set['id']}/use/", {"per_day": 300})
    amounts = Period.objects.values_list("amount", flat=True)
    assert list(amounts) == pytest.approx([100, 200], rel=0.02)


def test_a_quiet_lane_has_no_pauses(read):
    data_set = read(lorries(1, 48, (0, 8)), lorries(2, 0.5, (1, 7)), lorries(3, 144, (3, 3.01)))
    assert rates(data_set) == pytest.approx([48, 4 / 8, 2 / 8], rel=0.01)
    assert not any("no records" in text for text in data_set["contents"]["warnings"])


def test_records_that_are_left_out_count_in_their_own_lane(read):
    data_set = read(lorries(1, 144, (0, 8)), lorries(2, 12, (0, 8), spacings=(5, 0.1)))
    assert rates(data_set) == pytest.approx([144, 12], rel=0.02)


def test_a_lane_with_no_usable_record_is_named(read):
    data_set = read(lorries(1, 144, (0, 8)), lorries(2, 6, (0, 8), spacings=(0.1,)))
    assert "lane “2” are left out" in " ".join(data_set["contents"]["warnings"])
