from fatigue.computed.models import StressModel
from tests.helpers import factories


def changes(client, path, **options):
    return client.get(f"/api/v1/{path}/history/", **options).json()["results"]


def test_the_api_gives_keys_in_every_language_and_the_page_words(api, site, bridge):
    api.patch(f"/api/v1/bridges/{bridge.pk}/", {"carries": "road", "synthetic": True})
    latest = changes(api, f"bridges/{bridge.pk}", HTTP_ACCEPT_LANGUAGE="pt-br")[0]
    assert latest["kind"] == "bridge"
    assert {c["field"]: c["new"] for c in latest["changes"]} == {
        "carries": "road",
        "synthetic": "true",
    }
    assert "<del>No</del> → Yes" in site.get(f"/bridges/{bridge.pk}/history/").text


def test_a_row_without_a_name_goes_by_its_parents(api, detail):
    StressModel.objects.create(detail=detail, span=10, section_modulus=0.03)
    latest = changes(api, f"bridges/{detail.bridge.pk}")[0]
    assert (latest["kind"], latest["name"]) == ("stress_model", detail.name)


def test_a_line_does_not_follow_a_bridge_onto_another_line(api, line, bridge):
    gone = factories.make_member(factories.make_bridge(line=line), name="Of a deleted bridge")
    gone.bridge.delete()
    bridge.line = factories.make_line()
    bridge.save()
    factories.make_member(bridge, name="Of the other line")
    names = {change["name"] for change in changes(api, f"lines/{line.pk}")}
    assert {bridge.name, "Of a deleted bridge"} <= names
    assert "Of the other line" not in names
