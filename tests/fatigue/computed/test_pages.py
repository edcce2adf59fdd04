import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from fatigue.computed.models import StressModel, TrainSpectrum
from tests.fatigue.computed.support import give_traffic, record
from tests.helpers import factories

BEAM = {"structure": "simple", "span": 5, "effect": "moment", "section_modulus": 0.008}
BEAM |= {"fibre": "bottom", "load_share": 1, "dynamic_factor": "none"}
BEAM |= {"direction": "both", "stress_ratio": 1}
SPECTRUM = {"state": "any", "per": "train", "passage": "single", "component": "direct"}


def url(name, row):
    return reverse(name, args=[row.pk])


def test_the_short_form_leads_to_lines_trains_and_steps(site, detail):
    assert "A span and a section modulus are enough" in site.get(url("detail-model", detail)).text
    page = site.post(url("stress-model-edit", detail), BEAM, follow=True).text
    assert "Give the bridge its traffic" in page
    give_traffic(detail.bridge)
    page = site.get(url("detail-model", detail)).text
    assert "σ = M/W, W = 0.00800 m³" in page
    assert len(site.get(url("detail-model", detail)).context["passages"]) == 8
    card = site.get(url("detail-passage", detail), {"flow": 4}).context
    # Three axles of 225 kN at 1.8 m: 225·(1.25 + 2·0.35) kN·m.
    assert max(card["figure"]["data"][0]["y"]) == pytest.approx(438.75 / 8, rel=1e-3)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"span": ""}, "span"),
        ({"span": -5}, "span"),
        ({"section_modulus": 0}, "section_modulus"),
        ({"section_modulus": 8000}, "section_modulus"),
        ({"section_modulus": ""}, "section_modulus"),
        ({"position": 6}, "position"),
        ({"position": 0}, "position"),  # no moment at a pinned end
        ({"structure": "fixed"}, "position"),
        ({"structure": "continuous", "spans": "10,10", "position": 5}, "spans"),
        ({"structure": "continuous", "spans": "10 x 3", "position": 5}, "spans"),
        ({"structure": "continuous", "spans": "10 nan", "position": 5}, "spans"),
        ({"structure": "continuous", "spans": "9 9", "stiffness": "1", "position": 5}, "stiffness"),
        ({"effect": "reaction", "position": 2, "area": 1}, "position"),
        ({"effect": "shear"}, "inertia"),
        ({"dynamic_factor": "yang"}, "frequency"),
        ({"dynamic_factor": "measured"}, "dynamic_value"),
    ],
)
def test_a_fault_shows_on_its_field(site, detail, change, field):
    response = site.post(url("stress-model-edit", detail), BEAM | change)
    assert field in response.context["form"].errors
    assert not StressModel.objects.exists()


@pytest.mark.parametrize("spans", ["18 + 24.5 + 18", "18; 24,5; 18", "18, 24.5, 18", "18 24.5 18"])
def test_spans_as_people_type_them(site, detail, spans):
    data = BEAM | {"structure": "continuous", "spans": spans, "position": 30}
    site.post(url("stress-model-edit", detail), data)
    assert StressModel.objects.get().spans == [18, 24.5, 18]


def test_an_uploaded_line_is_kept_when_the_form_is_saved_again(site, detail):
    edit, data = url("stress-model-edit", detail), BEAM | {"ordinate": "moment"}
    assert "Give the influence line" in site.post(f"{edit}?kind=table", data).text
    file = SimpleUploadedFile("line.csv", b"x;ordinate\n0;0\n2,5;1,25\n5;0\n")
    assert "read in m" in site.post(f"{edit}?kind=table", data | {"file": file}, follow=True).text
    errors = site.post(edit, data | {"dynamic_factor": "nbr7187"}).context["form"].errors
    assert list(errors) == ["determinant_length"]
    site.post(edit, data | {"load_share": 0.5})
    model = StressModel.objects.get()
    assert (model.table, model.load_share) == (
        {"position": [0, 2.5, 5], "moment": [0, 1.25, 0]},
        0.5,
    )


def test_a_track_gets_one_line_that_the_section_can_carry(site, detail):
    model = StressModel.objects.create(detail=detail, span=5, section_modulus=0.008)
    add, data = (
        url("track-line-create", model),
        {"track": 2, "load_share": 0.3, "ordinate": "axial"},
    )
    own = data | {"own_line": "on", "text": "0 0\n2 1\n4 0"}
    assert "the stress model needs: area" in site.post(add, own).text
    assert site.post(add, own | {"ordinate": "moment"}).status_code == 302
    assert "already has its own line" in site.post(add, data).text
    site.post(url("track-line-edit", model.tracks.get()), data)
    assert model.tracks.get().table == {}


def test_a_spectrum_must_say_whether_it_is_in_ranges(site, detail):
    give_traffic(detail.bridge)
    add = url("train-spectrum-create", detail)
    data = SPECTRUM | {"train": "en1991:train-5", "content": "spectrum", "text": "40 2"}
    assert "measure" in site.post(add, data).context["form"].errors
    page = site.post(add, data | {"measure": "amplitude"}, follow=True).text
    assert TrainSpectrum.objects.get().given.cycles.max_range == 80
    assert page.count("Cycles unknown") == 7
    assert "already have a spectrum" in site.post(add, data | {"measure": "range"}).text


@pytest.mark.parametrize(
    ("content", "rows"), [("history", [[50, 1, 25], [20, 1, 30]]), ("nothing", [])]
)
def test_a_history_is_counted_and_no_damage_can_be_stated(site, detail, content, rows):
    data = SPECTRUM | {"content": content, "measure": "amplitude", "text": "0\n50\n20\n40\n0"}
    assert site.post(url("train-spectrum-create", detail), data, follow=True).redirect_chain
    spectrum = TrainSpectrum.objects.get()
    assert (spectrum.cycles, spectrum.measure) == (rows, "range")
    assert site.post(url("train-spectrum-delete", spectrum)).url == url("detail-model", detail)


def test_a_recording_is_compared_and_its_ratio_applied(site, detail, tmp_path):
    StressModel.objects.create(detail=detail, span=5, section_modulus=0.008, dynamic_factor="none")
    record(detail, tmp_path, 0.8)
    assert "0.800 times" in site.get(url("detail-model", detail)).text
    assert "This ratio is applied" in site.post(url("stress-model-ratio", detail), follow=True).text
    assert StressModel.objects.get().stress_ratio == pytest.approx(0.8, abs=1e-3)


def test_viewers_only_look_and_other_lines_see_nothing(client, detail):
    model = StressModel.objects.create(detail=detail, span=5, section_modulus=0.008)
    client.force_login(factories.make_user("viewer"))
    assert "Edit the model" not in client.get(url("detail-model", detail)).text
    changes = [url(name, detail) for name in ("stress-model-edit", "stress-model-ratio")]
    changes += [url("train-spectrum-create", detail), url("track-line-create", model)]
    assert {client.post(each).status_code for each in changes} == {403}
    client.force_login(factories.make_user(lines=[]))
    assert {client.post(each).status_code for each in changes} == {404}
    assert client.get(url("detail-model", detail)).status_code == 404
    assert client.get(url("detail-passage", detail)).status_code == 404


def test_a_spectrum_is_edited_in_place_or_replaced_by_a_file(site, detail):
    spectrum = TrainSpectrum.objects.create(
        detail=detail, measure="range", cycles=[[92.364, 1.125]]
    )
    edit = url("train-spectrum-edit", spectrum)
    shown = site.get(edit).context["form"]["text"].value()
    data = SPECTRUM | {"content": "spectrum", "measure": "range"}
    site.post(edit, data | {"text": f"{shown}\r\n10,2,0"})
    assert TrainSpectrum.objects.get().cycles == [[92.364, 1.125, 0], [10, 2, 0]]
    shown = site.get(edit).context["form"]["text"].value()
    site.post(edit, data | {"text": shown, "file": SimpleUploadedFile("s.csv", b"range,n\n7,3")})
    assert TrainSpectrum.objects.get().cycles == [[7, 3, 0]]
