"""Only an engineer of the bridge's line may model it, copy it or confirm its values."""

import pytest

from bridges.models import Detail
from tests.helpers.factories import make_line, make_user

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(("role", "status"), [("viewer", 403), ("engineer", 404)])
def test_viewers_and_other_lines_are_refused(client, api_for, riveted, post, role, status):
    bridge, sister = riveted(), riveted()
    post(bridge, "model")
    before = list(Detail.objects.values())
    user = make_user(role, None if role == "viewer" else [make_line()])
    client.force_login(user)
    pages = [f"/bridges/{bridge.pk}/{page}/" for page in ("model", "copy", "details")]
    for path in (*pages, f"/lines/{bridge.line_id}/details/"):
        assert client.get(path).status_code == status
        assert client.post(path, {"sisters": sister.pk}).status_code == status
    bodies = {"model": {}, "copy": {"sisters": [sister.pk]}, "confirm": {"values": ["curve"]}}
    for action, body in bodies.items():
        path = f"/api/v1/bridges/{bridge.pk}/{action}/"
        assert api_for(user).post(path, body, format="json").status_code == status
    assert list(Detail.objects.values()) == before


@pytest.mark.parametrize("odd", ["9" * 30, "nan", "²", ""])
def test_odd_values_get_a_page_and_change_nothing(site, riveted, post, odd):
    bridge = riveted()
    post(bridge, "model")
    before = list(Detail.objects.values())
    for page in ("model", "copy", "details"):
        path = f"/bridges/{bridge.pk}/{page}/"
        fields = site.get(path, {"q": odd, "page": odd}).context["form"].fields
        fields = [*fields, *site.get(path).context["form"].fields, "seen", f"{odd}-state"]
        assert site.post(path, dict.fromkeys(fields, odd)).status_code == 200
    assert list(Detail.objects.values()) == before
