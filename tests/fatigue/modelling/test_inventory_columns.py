"""The inventory's import and export carry the stress model, and the marks of assumed values."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from bridges.models import Bridge, Detail, Member
from fatigue.computed.models import StressModel, TrackLine
from tests.helpers import frame_samples
from tests.helpers.routes import body

pytestmark = pytest.mark.django_db

HEAD = "code,opened,member,detail,curve"


@pytest.fixture
def upload(api):
    def send(content, name="inventory.csv", status=200):
        content = content.encode() if isinstance(content, str) else content
        file = SimpleUploadedFile(name, content)
        response = api.post("/api/v1/inventory/import/", {"file": file}, format="multipart")
        assert response.status_code == status, response.data
        return response.data

    return send


def export(site, file_format="csv"):
    return body(site.get("/export/", {"format": file_format}))


def described():
    return {
        (model.detail.member.name, model.detail.name): (
            model.detail.assumed,
            {k: v for k, v in vars(model).items() if k not in ("_state", "id", "detail_id")},
            [(own.track, own.load_share) for own in model.tracks.all()],
        )
        for model in StressModel.objects.all()
    }


def test_three_columns_give_a_stress_model(upload):
    text = (
        f"{HEAD},span,section_modulus (cm³),load_share\nA,1930,Girder,Midspan,en1993:71,12,8000,0.5"
    )
    assert upload(text)["stress_models"]["created"] == 1
    model = StressModel.objects.get()
    assert (model.span, model.section_modulus, model.load_share) == pytest.approx((12, 0.008, 0.5))
    assert Bridge.objects.get().longest_span is None
    upload("code,member,detail,load_share\nA,Girder,Midspan,0.6")
    assert [each.load_share for each in model.history.all()] == [0.6, 0.5]


def test_without_a_models_columns_span_is_still_the_bridges(upload):
    upload(f"{HEAD},span,direction,area\nA,1930,Girder,Midspan,en1993:71,12,North,300")
    assert Bridge.objects.get().longest_span == 12
    assert not StressModel.objects.exists()


@pytest.mark.parametrize("file_format", ["csv", "xlsx", "geojson"])
def test_an_export_comes_back_whole_and_still_assumed(site, riveted, post, upload, file_format):
    bridge = riveted(lane_count=2)
    post(bridge, "model", bridge_type="through_girder", continuous_spans=2)
    before, exported = described(), export(site, file_format)
    assert upload(exported, f"i.{file_format}")["stress_models"]["unchanged"] == len(before)
    Member.objects.all().delete()
    upload(exported, f"i.{file_format}")
    assert TrackLine.objects.exists()
    assert described() == before


def test_a_file_adds_marks_and_never_removes_one(upload):
    for cell in ("curve; section", "", "span"):
        upload(f"{HEAD},assumed\nA,1930,Girder,Midspan,en1993:71,{cell}")
    assert Detail.objects.get().assumed == ["span", "section", "curve"]


@pytest.mark.parametrize(
    ("column", "cell", "named"),
    [
        ("section_modulus", "8000", "section_modulus"),
        ("load_share", "0.5", "section_modulus"),
        ("load_share,table", "1,[1", "table"),
        ("load_share,structure", "1,frame", "structure"),
        ("section_modulus,model_spans", "0.1,ten", "model_spans"),
        ("section_modulus,track_shares", "0.1,99=1", "track_shares"),
        ("section_modulus,assumed", "0.1,yes", "assumed"),
    ],
)
def test_a_bad_cell_is_named_and_nothing_is_written(api, column, cell, named):
    text = f"{HEAD},span,{column}\nA,1930,Girder,Midspan,en1993:71,12,{cell}"
    response = api.post("/api/v1/inventory/import/", {"text": text, "skip_bad_rows": True})
    assert [error["column"] for error in response.data["errors"]] == [named]
    assert not Bridge.objects.exists()


def test_a_model_that_a_row_cannot_hold_is_left_out_and_left_alone(site, detail, upload):
    frame = frame_samples.store(detail.bridge)
    StressModel.objects.create(detail=detail, structure="frame", frame=frame)
    assert upload(export(site))["stress_models"] == {"created": 0, "updated": 0, "unchanged": 0}
    assert StressModel.objects.get().frame == frame
