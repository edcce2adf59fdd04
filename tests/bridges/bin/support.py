from django.apps import apps

from bridges.bin.models import BinEntry


def snapshot(*without):
    """Every row of every table, except the change history and these models."""
    found = {}
    for model in apps.get_models(include_auto_created=True):
        if not model.__name__.startswith("Historical") and model.__name__ not in without:
            rows = model._base_manager.order_by("pk").values()
            found[model._meta.label] = [
                {name: bytes(v) if isinstance(v, memoryview) else v for name, v in row.items()}
                for row in rows
            ]
    return found


def delete(api, row):
    """Gives the entry of the bin."""
    response = api.delete(f"/api/v1/{row._meta.model_name}s/{row.pk}/")
    assert response.status_code == 204, response.data
    return BinEntry.objects.get(kind=row._meta.model_name, object_id=row.pk)


def restore(api, entry, **options):
    return api.post(f"/api/v1/bin/{entry.pk}/restore/", options, format="json")


def refusal(response):
    assert response.status_code == 409, response.data
    return response.data["error"]["message"]


def files(settings):
    return {path: path.read_bytes() for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()}
