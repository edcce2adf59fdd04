"""Inspections, repairs and spectra, dated from today."""

import io
from datetime import timedelta

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from PIL import Image

from bridges.inspections.models import Finding, Inspection
from bridges.models import Repair
from fatigue.models import GivenSpectrum

# Cycles a year of 100 MPa that leave a category 71 detail of 1970 far inside each class.
SAFE, YEARLY = 100, 100_000


def ago(days):
    return timezone.now().date() - timedelta(days=days)


def inspect(bridge, day, **fields):
    return Inspection.objects.create(bridge=bridge, date=day, **fields)


def find(detail, day, kind="crack", **fields):
    inspection = inspect(detail.bridge, day, whole_bridge=False)
    return Finding.objects.create(inspection=inspection, detail=detail, kind=kind, **fields)


def repair(detail, day, kind="replacement", **fields):
    return Repair.objects.create(member=detail.member, kind=kind, date=day, **fields)


def load(detail, cycles, **fields):
    bins = [{"range": 100.0, "cycles": cycles, "mean": 0.0}]
    defaults = {"name": "Given", "bins": bins, **fields}
    return GivenSpectrum.objects.update_or_create(detail=detail, defaults=defaults)[0]


def picture(name="weld.jpg", image=None, file_format="JPEG", **options):
    buffer = io.BytesIO()
    (image or Image.new("RGB", (60, 40), "grey")).save(buffer, file_format, **options)
    return SimpleUploadedFile(name, buffer.getvalue())
