from bridges.structures.models import StructuralModel

POST = {"name": "P", "start": "A", "end": "B", "section": "I"}
LEANING = {
    "name": "Leaning post",
    "nodes": [
        {"name": "A", "x": 0, "y": 0, "held": ["fixed"]},
        {"name": "B", "x": 0, "y": 4, "z": 0.3},
    ],
    "members": [POST],
    "sections": [{"name": "I", "depth": 400, "width": 200, "flange": 16, "web": 10}],
}


def test_an_ambiguous_member_gets_a_warning_until_its_orientation_is_set(api, bridge, work):
    made = api.post("/api/v1/structural-models/", {"bridge": bridge.pk, **LEANING}, format="json")
    address = f"/api/v1/structural-models/{made.json()['id']}/"
    work()
    found = api.get(address).json()
    assert found["status"] == "solved"
    assert [each["code"] for each in found["notices"]] == ["frame.ambiguous_lean"]
    api.patch(address, {"members": [{**POST, "orientation": "post"}]}, format="json")
    work()
    found = api.get(address).json()
    assert (found["status"], found["notices"]) == ("solved", [])
    assert StructuralModel.objects.get().frame.member["P"].orientation == "post"
