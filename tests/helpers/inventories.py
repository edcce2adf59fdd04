"""Import inventories in tests. The sample files are synthetic."""

import io
import zipfile

from bridges.exchange.importing import import_inventory
from bridges.exchange.reading import read_inventory
from bridges.models import Bridge
from core.tables import Options
from tests.helpers.support import ROOT


def sample(name):
    return (ROOT / "tests/bridges/exchange/files" / name).read_bytes()


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def read(content, crs="", **options):
    if isinstance(content, bytes):
        content = io.BytesIO(content)
        content.name = "inventory"
    return read_inventory(content, Options(**options), crs=crs)


def load(content, crs="", carries="", skip_bad_rows=False, **options):
    inventory = read(content, crs, **options)
    return import_inventory(inventory, carries=carries, skip_bad_rows=skip_bad_rows)


def stored(*fields):
    return list(Bridge.objects.values_list(*fields, flat=len(fields) == 1))
