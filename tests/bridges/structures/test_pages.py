import pytest
from django.urls import reverse

from bridges.structures import generating
from bridges.structures.models import StructuralModel
from bridges.structures.parts import PARTS
from tests.helpers import factories
from tests.helpers import frame_samples as samples

OFFERED = {field.name: field.initial for field in generating.FIELDS if field.initial is not None}


@pytest.mark.parametrize("kind", generating.KINDS)
def test_the_form_as_offered_makes_a_model_that_stands(site, bridge, work, kind):
    url = reverse("structure-generate", args=[bridge.pk])
    site.post(url, {"name": "Model", "kind": kind, **OFFERED})
    work()
    model = StructuralModel.objects.get()
    page = site.get(model.get_absolute_url()).content.decode()
    assert page.count("data-member=") == len(model.members)
    assert "The first vertical mode is at" in page


def test_importing_leads_from_one_table_to_the_next(site, bridge):
    response = site.post(reverse("structure-create", args=[bridge.pk]), {"name": "Girder"})
    table = {"part": "nodes", "text": "name,x (m),y (m)\nA,0,0\nB,9,0\n"}
    assert site.post(response.url, table, follow=True).context["form"].initial["part"] == "members"


@pytest.mark.parametrize("key", PARTS)
def test_a_row_saved_as_it_is_shown_does_not_change(site, bridge, key):
    model = samples.store(bridge, samples.eccentric(samples.truss(load=50)))
    assert site.get(reverse("structure-table", args=[model.pk, key])).status_code == 200
    url = reverse("structure-record", args=[model.pk, key, 0])
    shown = {field.name: field.value() for field in site.get(url).context["form"]}
    posted = {
        name: value for name, value in shown.items() if value is not None and value is not False
    }
    assert site.post(url, posted | {"digest": model.digest}).status_code == 302
    assert StructuralModel.objects.get().frame == model.frame


def test_thicker_plates_change_the_area(site, bridge):
    model = samples.store(bridge)
    fields = model.sections[0] | {"flange": 50, "digest": model.digest}
    site.post(reverse("structure-record", args=[model.pk, "sections", 0]), fields)
    area = StructuralModel.objects.get().frame.sections[0].area
    assert area == pytest.approx((2 * 350 * 50 + 750 * 8) * 1e-6)


@pytest.mark.parametrize(
    ("digest", "text"), [(None, "there is no section VS 850x188"), ("old", "changed meanwhile")]
)
def test_a_row_in_use_or_from_an_old_page_is_not_deleted(site, bridge, digest, text):
    model = samples.store(bridge)
    url = reverse("structure-record", args=[model.pk, "sections", 0])
    response = site.post(url, {"delete": "", "digest": digest or model.digest}, follow=True)
    assert text in response.content.decode()
    assert StructuralModel.objects.get().sections == model.sections


def test_a_members_name_stays_text_and_still_opens(site, bridge):
    model, name = samples.store(bridge), "<b>a/b&c</b>"
    model.members[0]["name"] = name
    model.save()
    response = site.get(model.get_absolute_url())
    assert name not in response.content.decode()
    url = next(m["url"] for m in response.context["drawing"]["members"] if m["name"] == name)
    assert site.get(url).context["member"].name == name


def test_viewers_and_other_lines_cannot_change_a_model(client, bridge):
    model = samples.store(bridge)
    client.force_login(factories.make_user("viewer"))
    assert client.post(reverse("structure-springs", args=[model.pk])).status_code == 403
    client.force_login(factories.make_user(lines=[]))
    assert client.get(model.get_absolute_url()).status_code == 404
    assert client.post(reverse("structure-record", args=[model.pk, "nodes", 0])).status_code == 404
