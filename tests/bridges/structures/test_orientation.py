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


def test_an_ambiguous_member_is_a_fault_until_its_orientation_is_set(api, bridge, work):
    made = api.post("/api/v1/structural-models/", {"bridge": bridge.pk, **LEANING}, format="json")
    address = f"/api/v1/structural-models/{made.json()['id']}/"
    work(may_fail=True)
    assert "Member P: it leans by 7.5 %" in api.get(address).json()["fault"]
    api.patch(address, {"members": [{**POST, "orientation": "post"}]}, format="json")
    work()
    assert api.get(address).json()["status"] == "solved"
    assert StructuralModel.objects.get().frame.member["P"].orientation == "post"
