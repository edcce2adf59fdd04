import io

import pytest

from bridges.structures.models import StructuralModel
from tests.helpers import factories
from tests.helpers import frame_samples as samples

URL = "/api/v1/structural-models/"
PLATES = "500 x 400 x 25 x 16"
TRUSS = {
    **{"kind": "plane_truss", "pattern": "warren_verticals", "span": 54, "panels": 12, "depth": 6},
    **{"pinned": True, "share": 1},
    **dict.fromkeys(("bottom_chord", "top_chord", "diagonal", "vertical"), PLATES),
}
NODES = "Node;X (mm);Y (mm);Support\nA;0;0;pinned\nB;10000;0;roller\n"
MEMBERS = "Member,From,To,Profile\nG,A,B,I800\n"
SECTIONS = "Name,h (mm),A (cm2),I (cm4)\nI800,800,200,200000\n"
PATHS = 'name,nodes,share\nRail,"A, B",1\n'


def message(response):
    assert response.status_code == 400, response.content
    return response.json()["error"]["message"]


def send(api, model, part, text, **more):
    return api.post(f"{URL}{model}/import/", {"part": part, "text": text, **more})


@pytest.fixture
def empty(api, bridge):
    return api.post(URL, {"bridge": bridge.pk, "name": "Girder"}).json()["id"]


def test_a_generated_truss_is_solved_and_has_the_chord_force_of_statics(api, bridge, work):
    made = api.post(f"{URL}generate/", {"bridge": bridge.pk, "name": "Truss", **TRUSS}).json()
    assert made["status"] == "stale"
    assert api.get(f"{URL}{made['id']}/modes/").status_code == 409
    work()
    assert api.get(f"/api/v1/jobs/{made['job']}/").json()["status"] == "done"
    found = api.get(f"{URL}{made['id']}/influence-lines/", {"member": "T5"}).json()
    axial = next(line for line in found["lines"] if line["effect"] == "axial")
    assert min(axial["y"]) == pytest.approx(-54 / 4 / 6)


def test_softer_supports_lower_the_frequency(api, bridge, work):
    url = f"{URL}{samples.store(bridge).pk}/"
    work()
    before = api.get(f"{url}modes/").json()
    assert api.post(f"{url}springs/", {"stiffness": 100}).json()["status"] == "stale"
    work()
    rigid_body = (200 / before["mass"]) ** 0.5 / 6.28319
    assert api.get(f"{url}modes/").json()["first_vertical_frequency"] == pytest.approx(
        rigid_body, rel=2e-3
    )
    assert set(before["modes"][0]["shape"]) == {node.name for node in samples.truss().nodes}


@pytest.mark.parametrize(
    ("change", "text"),
    [
        ({"panels": 11}, "even number of panels"),
        ({"piers": [10]}, "support at 10 m is not under a joint"),
        ({"diagonal": "IPE 300"}, "Diagonal: give depth x width"),
        ({"kind": "truss_bridge"}, "needs “width”"),
    ],
)
def test_wrong_parameters_are_named(api, bridge, change, text):
    given = {"bridge": bridge.pk, "name": "Truss", **TRUSS, **change}
    assert text in message(api.post(f"{URL}generate/", given))
    assert not StructuralModel.objects.exists()


def test_tables_with_their_own_headings_and_units_make_a_beam(api, empty):
    send(api, empty, "nodes", NODES)
    assert "there is no section I800" in send(api, empty, "members", MEMBERS).json()["fault"]
    send(api, empty, "sections", SECTIONS)
    assert send(api, empty, "paths", PATHS).json()["status"] == "stale"
    stress = api.get(f"{URL}{empty}/influence-lines/", {"member": "G"}).json()["lines"][0]
    assert max(stress["y"]) == pytest.approx(2.5 * 0.4 / 0.002 / 1000)


@pytest.mark.parametrize(
    ("part", "text", "fault"),
    [
        ("sections", "name,depth,area,inertia\nI,800,200,200000\n", "unit"),
        ("sections", "name,depth (mm),area (m2),inertia (m4)\nI,800,0.02,2\n", "check their units"),
        ("nodes", "name,x,y\nA,0,0\nA,1,0\n", "Line 3, column “name”: “A” is already on line 2"),
        ("nodes", "name,x,y,held\nA,0,0,up\n", "Line 2: Node A: it cannot be held in 'up'"),
        ("workbook", NODES, "not an xlsx workbook"),
    ],
)
def test_a_bad_table_is_refused_whole(api, empty, part, text, fault):
    assert fault in message(send(api, empty, part, text))
    model = StructuralModel.objects.get()
    assert model.nodes == model.sections == []


def test_a_table_with_z_upwards_is_turned(api, empty):
    send(api, empty, "nodes", "name,x,y,z,held,spring_z (kN/m)\nA,1,2,3,x ry,50\n", z_up=True)
    turned = {"name": "A", "x": 1, "y": 3, "z": -2, "held": ["x", "rz"], "spring_y": 50}
    assert StructuralModel.objects.get().nodes == [turned]


@pytest.mark.parametrize("frame", [samples.eccentric(samples.truss()), samples.bridge()])
def test_an_exported_workbook_imports_as_the_same_model(api, bridge, empty, frame):
    exported = io.BytesIO(api.get(f"{URL}{samples.store(bridge, frame).pk}/export/").content)
    exported.name = "model.xlsx"
    fields = {"part": "workbook", "file": exported}
    response = api.post(f"{URL}{empty}/import/", fields, format="multipart")
    assert response.status_code == 200, response.content
    assert StructuralModel.objects.get(pk=empty).frame == frame


def test_an_eccentricity_is_checked_against_the_frame(api, bridge):
    url = f"{URL}{samples.store(bridge).pk}/"
    offset = {"node": "L2", "member": "D2", "carrier": "B2", "along": 150}
    wrong = api.patch(url, {"eccentricities": [offset | {"carrier": "B1"}]})
    assert "member B1 does not end at node L2" in message(wrong)
    assert "alongg" in message(api.patch(url, {"eccentricities": [offset | {"alongg": 1}]}))
    assert api.patch(url, {"eccentricities": [offset]}).json()["eccentricities"] == [offset]
    assert api.put(url, api.get(url).json()).status_code == 200


def test_users_keep_to_their_role_and_lines(api_for, bridge):
    url = f"{URL}{samples.store(bridge).pk}/"
    viewer, outsider = factories.make_user("viewer"), factories.make_user(lines=[])
    assert api_for(viewer).post(f"{url}springs/", {"stiffness": 1}).status_code == 403
    assert api_for(outsider).get(f"{url}export/").status_code == 404
    given = {"bridge": bridge.pk, "name": "Other", **TRUSS}
    assert "bridge" in message(api_for(outsider).post(f"{URL}generate/", given))
