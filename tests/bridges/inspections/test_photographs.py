import io

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image, ImageFile

from bridges.bin.models import BinEntry
from bridges.inspections import photographs
from bridges.inspections.models import Photograph
from core.errors import InputError
from tests.helpers import factories
from tests.helpers.inspection_samples import ago, inspect, picture


def displayed(upload):
    return Image.open(io.BytesIO(photographs.check(upload).display))


def test_the_copy_is_small_upright_and_without_metadata():
    exif = Image.Exif()
    exif[0x0112] = 6  # Exif orientation: turn a quarter clockwise
    shown = displayed(picture(image=Image.new("RGB", (3600, 1200)), exif=exif))
    assert (shown.size, dict(shown.getexif())) == ((600, 1800), {})


@pytest.mark.parametrize(
    ("mode", "file_format"),
    [("CMYK", "JPEG"), ("L", "JPEG"), ("P", "PNG"), ("1", "PNG"), ("LA", "PNG"), ("RGBA", "WEBP")],
)
def test_every_kind_of_colour_is_read(mode, file_format):
    assert displayed(picture("x", Image.new(mode, (30, 20)), file_format)).size == (30, 20)


def test_a_16_bit_radiograph_keeps_its_greys():
    greys = np.repeat(np.array([[20000, 40000]], dtype=np.uint16), 16, axis=1).repeat(16, axis=0)
    shown = displayed(picture("x.png", Image.fromarray(greys), "PNG"))
    assert shown.getpixel((4, 8))[0] == pytest.approx(255 / 2, abs=2)


def test_what_is_no_picture_is_refused_by_name():
    whole = picture(image=Image.effect_noise((200, 200), 50)).read()
    gif = picture(file_format="GIF").read()
    for content in (b"<svg xmlns='http://www.w3.org/2000/svg'/>", whole[: len(whole) // 2], gif):
        with pytest.raises(InputError, match=r"weld\.jpg is not a whole"):
            photographs.check(SimpleUploadedFile("weld.jpg", content))


def test_too_many_pixels_are_refused():
    with pytest.raises(InputError, match="too large"):
        photographs.check(picture("x.png", Image.new("1", (10_000, 9_000)), "PNG"))


def test_a_photograph_is_served_only_to_those_who_see_its_bridge(api, api_for, client, bridge):
    upload = picture("<b> #x.jpg")
    body = {"inspection": inspect(bridge, ago(1)).pk, "file": upload}
    made = api.post("/api/v1/photographs/", body, format="multipart").json()
    original = api.get(made["urls"]["original"], HTTP_ACCEPT="image/*")
    assert (made["name"], original.getvalue()) == ("<b> #x.jpg", upload.open().read())
    url = f"/photographs/{made['id']}/thumbnail/"
    assert client.get(url).status_code == 302
    outsider = factories.make_user(lines=[factories.make_line()])
    client.force_login(outsider)
    assert client.get(url).status_code == 404
    assert api_for(outsider).get(made["urls"]["display"]).status_code == 404
    client.force_login(factories.make_user("viewer", lines=[bridge.line]))
    assert Image.open(io.BytesIO(client.get(url).getvalue())).format == "JPEG"
    assert client.get(f"/photographs/{made['id']}/caption/").status_code == 404


def test_files_go_with_the_bridge(site, bridge, settings, django_capture_on_commit_callbacks):
    url = inspect(bridge, ago(1)).get_absolute_url()
    flawed = site.post(url, {"pictures": [picture(), SimpleUploadedFile("notes.jpg", b"text")]})
    assert "notes.jpg is not a whole" in flawed.text
    assert not Photograph.objects.exists()
    site.post(url, {"pictures": picture(), "caption": "Toe"})
    assert len(list(settings.MEDIA_ROOT.rglob("*.jpg"))) == 3
    with django_capture_on_commit_callbacks(execute=True):
        bridge.delete()
        BinEntry.objects.all().delete()
    assert not list(settings.MEDIA_ROOT.rglob("*.jpg"))


def test_a_large_picture_is_decoded_outside_the_web_process(monkeypatch):
    image = Image.new("P", (3700, 1201), 0)
    image.putpalette([255, 0, 0, 0, 0, 255])
    image.paste(1, (0, 600, 3700, 1201))
    upload = picture("x.png", image, "PNG")
    cut_short = SimpleUploadedFile("x.png", upload.read()[:-200])
    with monkeypatch.context() as patch:
        patch.setattr(ImageFile.ImageFile, "load", None)
        display = photographs.check(upload).display
        with pytest.raises(InputError, match="not a whole"):
            photographs.check(cut_short)
    shown = np.asarray(Image.open(io.BytesIO(display)))
    assert shown.shape == (585, 1800, 3)
    assert np.allclose(shown[:280], (255, 0, 0), atol=5)
    assert np.allclose(shown[305:], (0, 0, 255), atol=5)


@pytest.mark.parametrize(
    ("size", "options", "limit"),
    [
        ((5001, 5000), {"file_format": "WEBP", "lossless": True, "method": 0}, "WebP is 25"),
        ((10_001, 5000), {"progressive": True}, "progressive JPEG is 50"),
    ],
)
def test_kinds_that_are_decoded_whole_have_a_lower_limit(size, options, limit):
    with pytest.raises(InputError, match=f"weld.jpg is too large.*{limit} megapixels"):
        photographs.check(picture(image=Image.new("L", size), **options))
