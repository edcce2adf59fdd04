"""The table that edits many details, and the values that forms start from."""

import pytest

from bridges.models import Bridge, Detail
from fatigue.computed.models import StressModel
from tests.helpers.factories import make_detail
from tests.helpers.forms import as_shown
from traffic.models import Period

pytestmark = pytest.mark.django_db


@pytest.fixture
def truss(riveted, post):
    bridge = riveted(opened_assumed=True)
    post(bridge, "model")
    return bridge


@pytest.fixture
def path(truss):
    return f"/bridges/{truss.pk}/details/"


def stringer():
    return Detail.objects.get(member__name="Stringer", name__contains="midspan")


def test_saving_the_table_as_it_is_changes_and_confirms_nothing(site, truss, path):
    before = Detail.history.count(), StressModel.history.count()
    for address in (path, f"/lines/{truss.line_id}/details/"):
        assert site.post(address, as_shown(site.get(address))).status_code == 302
    assert (Detail.history.count(), StressModel.history.count()) == before
    assert Period.objects.get().assumed
    assert Bridge.objects.get().opened_assumed


def test_typing_corrects_a_value_and_only_a_tick_confirms_it(site, path, engineer):
    pk = stringer().pk
    typed = {f"{pk}-section_modulus": "0.004", f"{pk}-curve": "en1993:56"}
    ticks = (f"{pk}-confirm_curve", "bridge-confirm_traffic", "bridge-confirm_opened")
    site.post(path, as_shown(site.get(path)) | typed | dict.fromkeys(ticks, "on"))
    detail = stringer()
    assert (detail.curve, detail.stress_model.section_modulus) == ("en1993:56", 0.004)
    assert detail.assumed == ["span", "section", "load_share"]
    assert detail.history.first().history_user == engineer
    assert (Period.objects.get().assumed, Bridge.objects.get().opened_assumed) == (False, False)


def test_a_span_and_a_modulus_give_a_detail_its_model(site, truss, path):
    bare = make_detail(truss)
    shown = as_shown(site.get(path)) | {f"{bare.pk}-span": "7"}
    assert list(site.post(path, shown).context["form"].errors) == [f"{bare.pk}-section_modulus"]
    site.post(path, shown | {f"{bare.pk}-section_modulus": "0.01"})
    assert StressModel.objects.get(detail=bare).span == 7


@pytest.mark.parametrize(
    ("column", "value"),
    [("curve", "none"), ("position", "99"), ("name", "Bottom flange at quarter span")],
)
def test_one_bad_cell_saves_nothing(site, path, column, value):
    hanger, cell = Detail.objects.get(member__name="Hanger"), f"{stringer().pk}-{column}"
    response = site.post(path, as_shown(site.get(path)) | {cell: value, f"{hanger.pk}-name": "New"})
    assert cell in response.context["form"].errors
    assert not Detail.objects.filter(name="New").exists()


def test_a_stale_table_is_refused_and_then_holds_both_edits(site, api, truss, path, engineer):
    detail = stringer()
    shown = as_shown(site.get(path)) | {f"{detail.pk}-confirm_section": "on"}
    address = f"/api/v1/stress-models/{detail.stress_model.pk}/"
    api.patch(address, {"section_modulus": 0.5}, format="json")
    added = make_detail(truss)
    refused = site.post(path, shown | {f"{detail.pk}-load_share": "0.6"})
    (change,) = refused.context["form"].other_changes
    assert (change.value, change.user) == ("0.5", engineer.username)
    assert "section" in stringer().assumed
    assert site.post(path, as_shown(refused)).status_code == 302
    model = stringer().stress_model
    assert (model.section_modulus, model.load_share) == (0.5, 0.6)
    assert Detail.objects.get(pk=added.pk).name == added.name


def test_a_change_that_the_table_does_not_show_refuses_it_too(site, path):
    for change in (
        lambda: StressModel.objects.filter(detail=stringer()).update(stress_ratio=0.5),
        lambda: Period.objects.update(amount=1),
    ):
        shown = as_shown(site.get(path))
        change()
        assert "Other values" in site.post(path, shown).text


def test_forms_start_from_what_is_known(site, riveted):
    bridge = riveted(carries="road", passages_per_day=400)
    first = make_detail(bridge, curve="en1993:56")
    second = make_detail(member=first.member, curve="aashto:E", assumed=["curve"])

    def shown(path, name):
        return site.get(path).context["form"][name].value()

    assert shown(f"/members/{first.member_id}/details/new/", "curve") == "en1993:56"
    assert shown(f"/details/{first.pk}/model/", "span") == 24
    StressModel.objects.create(detail=first, span=3, section_modulus=0.002)
    assert shown(f"/details/{second.pk}/model/edit/", "span") == 3
    assert shown(f"/bridges/{bridge.pk}/traffic/", "lorries") == 400 * 365
    assert shown(f"/bridges/{bridge.pk}/model/", "passages_per_day") == 400
