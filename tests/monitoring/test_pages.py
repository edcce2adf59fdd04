import re

import numpy as np
import pytest

from bridges.models import Detail
from monitoring.models import Exclusion, ReadingChoice, Recording, Sensor, Upload
from tests.helpers.factories import make_detail, make_line, make_user
from tests.monitoring.loggers import csv, cubed, fetch, gauge, named, post, stored, stress

HOUR = stress(360)


def drop(site, bridge, *contents):
    files = [named(content, f"log{n}.csv") for n, content in enumerate(contents)]
    return site.post(f"/bridges/{bridge.pk}/upload/", {"files": files}, follow=True)


def submit(site, page, button="count", *channels, **changes):
    """Posts the preview as shown, with `changes` to its fields and to each channel's row."""
    form, match = page.context["form"], page.context["match"]
    data = {field.name: field.value() for field in (*form, *match) if field.value() is not None}
    for row, chosen in zip(match.rows, channels, strict=False):
        data |= {f"{name}_{row.key}": value for name, value in chosen.items()}
    return site.post(page.request["PATH_INFO"], {**data, **changes, button: ""}, follow=True)


def test_a_bare_bridge_gets_sensors_a_detail_and_a_result(site, bridge, work):
    files = [csv({"G (µε)": HOUR, "T (°C)": HOUR / 9}, start=3600 * n) for n in range(3)]
    preview = drop(site, bridge, *files)
    assert "Count 3 files" in preview.text
    progress = submit(site, preview, "count", {"factor": 2}, modulus=200_000)
    assert "Counting 3 files" in progress.text
    work()
    assert list(bridge.sensors.values_list("channel", "unit")) == [
        ("G", "microstrain"),
        ("T", "degC"),
    ]
    detail = Detail.objects.get()
    assert stored(detail)[0] == pytest.approx(cubed(0.4 * np.tile(HOUR, 3)), rel=2e-5)
    assert "See damage over time" in site.get(progress.request["PATH_INFO"]).text
    assert "had been uploaded before" in drop(site, bridge, files[0]).text


def test_an_unknown_unit_is_asked_for_and_then_known(site, api, bridge, work):
    preview = drop(site, bridge, csv({"G (Dehn.)": HOUR}))
    assert "Choose the unit of at least one channel" in submit(site, preview).text
    submit(site, preview, "count", {"unit": "MPa"})
    post(api, bridge, csv({"G (Dehn.)": HOUR}, start=3600))
    work()
    assert stored(Detail.objects.get())[1] == 7200


def test_a_unit_against_the_sensors_must_be_settled(site, detail, work):
    gauge(detail, unit="MPa")
    preview = drop(site, detail.bridge, csv({"G (um/m)": HOUR}))
    assert "This field is required" in submit(site, preview).text
    submit(site, preview, "count", {"unit": "change"})
    work()
    assert stored(detail)[0] == pytest.approx(cubed(0.21 * HOUR), rel=2e-5)


def test_a_renamed_channel_is_matched_to_its_sensor(site, detail, work):
    sensor = gauge(detail)
    preview = drop(site, detail.bridge, csv({"CH_1": HOUR}))
    submit(site, preview, "count", {"unit": f"sensor:{sensor.pk}"})
    work()
    assert (Sensor.objects.get().aliases, stored(detail)[1]) == ("CH_1", 3600)


def test_an_ambiguous_date_is_asked_once_for_the_bridge(site, detail, work):
    gauge(detail)
    first, second = (
        csv({"G": HOUR}, start=n).replace(b"2024-03-15T", b"03/07/2024 ") for n in (0, 3600)
    )
    question = drop(site, detail.bridge, first)
    assert ('type="radio"' in question.text, 'name="count"' in question.text) == (True, False)
    answered = submit(site, question, "read", date_order="mdy", time_zone="Etc/GMT+3")
    assert "2024-03-07 03:00:00 UTC" in answered.text
    submit(site, answered)
    assert "2024-03-07 04:00:00 UTC" in drop(site, detail.bridge, second).text
    site.post(f"/reading-choices/{ReadingChoice.objects.get().pk}/delete/")
    assert not ReadingChoice.objects.exists()


def test_a_file_without_times_is_asked_its_rate(site, detail, work):
    gauge(detail)
    question = drop(site, detail.bridge, "\n".join(["G", *map(str, HOUR)]).encode())
    assert "How many samples" in question.text
    assert "cannot be" in submit(site, question, "read", rate=-1).text
    submit(site, question, rate=2, stands_for="passages", passages=3)
    work()
    assert stored(detail)[1:] == (0, 3)


def test_whole_numbers_of_time_are_asked_their_unit(site, api, detail, work):
    gauge(detail)
    content = "\n".join(["time,G", *(f"{n},{value}" for n, value in enumerate(HOUR))]).encode()
    posted = post(api, detail.bridge, content)
    work(may_fail=True)
    assert "“time_unit”: s, ms, us, min" in fetch(api, posted)["error"]
    question = site.get(f"/recordings/{posted['id']}/reading/")
    assert 'type="radio" name="time_unit" value="s"' in question.text
    submit(site, submit(site, question, "read", time_unit="s"))
    work()
    assert stored(detail)[1] == 360


def test_a_new_loggers_channels_are_not_left_without_a_detail_unawares(site, detail, work):
    bridge = detail.bridge
    gauge(detail)
    submit(site, drop(site, bridge, csv({"A (MPa)": HOUR})))
    spare, namesake = make_detail(bridge), make_detail(bridge, name="b")
    submit(site, drop(site, bridge, csv({"B (MPa)": HOUR})))
    preview = drop(site, bridge, csv({"C (MPa)": HOUR}))
    assert "Choose a detail for at least one" in submit(site, preview).text
    progress = submit(site, preview, "count", {"detail": "none"})
    work()
    assert [stored(each)[1] for each in (Detail.objects.get(name="A"), namesake)] == [3600, 3600]
    assert "Choose details" in site.get(progress.request["PATH_INFO"]).text
    review = site.get(f"/recordings/{bridge.recordings.first().pk}/reading/")
    submit(site, review, "count", {"detail": spare.pk})
    work()
    assert stored(spare)[1] == 3600


def test_files_of_two_kinds_are_checked_in_turn_and_can_be_discarded(
    site, bridge, django_capture_on_commit_callbacks
):
    first = drop(site, bridge, b"\x00\x01 not a logger's", csv({"G (MPa)": HOUR}))
    assert "One file of another kind comes next" in first.text
    kept = Recording.objects.get(name="log0.csv").file
    with django_capture_on_commit_callbacks(execute=True):
        second = submit(site, first, "discard")
    assert ("Count the file" in second.text, kept.storage.exists(kept.name)) == (True, False)


def test_a_bad_factor_saves_nothing(site, bridge):
    page = submit(site, drop(site, bridge, csv({"G (MPa)": HOUR})), "count", {"factor": 0})
    assert "cannot be zero" in page.text
    assert (Sensor.objects.count(), Detail.objects.count()) == (0, 0)


def test_failed_files_are_corrected_together(site, api, bridge, work):
    posted = [post(api, bridge, csv({"G (MPa)": HOUR}, start=n)) for n in (0, 3600)]
    work(may_fail=True)
    submit(site, site.get(f"/recordings/{posted[0]['id']}/reading/"))
    work()
    assert stored(Detail.objects.get())[1] == 7200


def test_gauges_are_edited_and_kept_to_the_bridge(site, detail):
    own, foreign = gauge(detail), gauge(make_detail())
    url = f"/details/{detail.pk}/gauges/"
    assert site.post(url, {"sensor_0": foreign.pk, "factor_0": 1}).status_code == 200
    twice = {"sensor_0": own.pk, "factor_0": 1, "sensor_1": own.pk, "factor_1": 2}
    assert "listed twice" in site.post(url, twice).text
    site.post(url, {"sensor_0": own.pk, "factor_0": -1.5})
    assert detail.gauges.get().factor == -1.5
    assert site.post(f"/sensors/{own.pk}/delete/").status_code == 200
    assert Sensor.objects.filter(pk=own.pk).exists()


def test_a_moment_is_written_in_one_way_only(site, bridge):
    url, interval = f"/bridges/{bridge.pk}/exclusions/new/", {"end": "2024-03-07 10:00:01.5"}
    interval["reason"] = "Works"
    assert "Write the time as in" in site.post(url, interval | {"start": "03/07/2024 10:00"}).text
    site.post(url, interval | {"start": "2024-03-07 10:00"})
    shown = site.get(f"/exclusions/{Exclusion.objects.get().pk}/edit/").text
    assert re.findall(r'value="(2024.*?)"', shown) == [
        "2024-03-07 10:00:00",
        "2024-03-07 10:00:01.500000",
    ]


@pytest.fixture
def urls(site, detail, work):
    """Every page of a bridge that has one of everything, with markup in the channel's name."""
    bridge, sensor = detail.bridge, gauge(detail, "<i>G</i>")
    submit(site, drop(site, bridge, csv({"<i>G</i>": HOUR})), time_zone="UTC")
    interval = {"start": "2024-03-15T00:10", "end": "2024-03-15T00:20", "reason": "Works"}
    site.post(f"/bridges/{bridge.pk}/exclusions/new/", interval)
    work()
    recording = Recording.objects.get()
    return [
        *(f"/bridges/{bridge.pk}/{p}/" for p in ("monitoring", "upload", "sensors/new")),
        *(f"/sensors/{sensor.pk}/{p}/" for p in ("signal", "edit", "delete")),
        *(f"/recordings/{recording.pk}/{p}" for p in ("", "reading/", "delete/")),
        f"/details/{detail.pk}/gauges/",
        f"/exclusions/{Exclusion.objects.get().pk}/edit/",
        f"/upload/{Upload.objects.get().pk}/",
    ]


def test_every_page_opens_and_keeps_names_as_text(site, urls):
    for url in ("/upload/", *urls):
        page = site.get(url)
        assert (url, page.status_code, "<i>G" in page.text) == (url, 200, False)
    assert re.search(r'class="some"[^>]*2024-03-15: 49.8 min', site.get(urls[0]).text)


def test_other_lines_see_nothing_and_viewers_change_nothing(client, urls, bridge):
    recording = f"/recordings/{Recording.objects.get().pk}"
    client.force_login(make_user(lines=[make_line()]))
    assert {client.get(url).status_code for url in (*urls, f"{recording}/file/")} == {404}
    assert bridge.name not in client.get("/upload/").text
    client.force_login(make_user("viewer"))
    assert client.get(urls[0]).status_code == 200
    for url in (urls[1], f"{recording}/withdraw/", f"{recording}/reading/"):
        assert client.post(url).status_code == 403
