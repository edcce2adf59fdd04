"""Small tables of weigh-in-motion records, and their import."""

from django.core.files.uploadedfile import SimpleUploadedFile

LORRIES = """\
Timestamp,Lane,Speed (km/h),Axle 1 (kN),Axle 2 (kN),Axle 3 (kN),Spacing 1 (m),Spacing 2 (m)
2024-03-04 08:00:00,1,80,60,120,,14,
2024-03-04 14:00:00,1,70,100,200,,14,
2024-03-04 20:00:00,2,90,150,150,150,12,12
2024-03-05 08:00:00,2,90,8,7,,2.6,
"""


def post(api, content, **fields):
    content = content.encode() if isinstance(content, str) else content
    data = {"name": "Station", "mode": "road", "file": SimpleUploadedFile("wim.csv", content)}
    return api.post("/api/v1/wim-data-sets/", data | fields, format="multipart")


def imported(api, work, content, **fields):
    response = post(api, content, **fields)
    assert response.status_code == 202, response.data
    work()
    return api.get(f"/api/v1/wim-data-sets/{response.data['id']}/").json()
