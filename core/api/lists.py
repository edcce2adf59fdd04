"""Create or change many rows in one request: either all of them, or none."""

from collections.abc import Callable
from typing import Any

from django.core import exceptions as django_errors
from django.db import transaction
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.etags import PreconditionFailed, etag_of
from core.errors import InputError
from core.row_state import lock

MOST_ITEMS = 1000
UPDATE_LIST = "update_list"
_LARGEST_ID = 10**18


class ListWriteMixin:
    """Let a view set take a JSON list of rows in POST and in PATCH.

    Each item goes through the same serializer and hooks as a single row. It is saved before the
    next is checked, so items are also checked against each other.
    """

    get_queryset: Any
    get_serializer: Any
    check_object_permissions: Any
    perform_create: Any
    perform_update: Any

    @classmethod
    def as_view(cls, actions: Any = None, **options: Any) -> Any:
        if actions and actions.get("post") == "create":
            actions = {**actions, "patch": UPDATE_LIST}
        return super().as_view(actions, **options)  # type: ignore[misc]

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        if not isinstance(request.data, list):
            return super().create(request, *args, **kwargs)  # type: ignore[misc]

        def create_one(item: dict[str, Any]) -> Any:
            serializer = self.get_serializer(data=item)
            serializer.is_valid(raise_exception=True)
            self.perform_create(serializer)
            return serializer.data

        return Response(_all_or_none(_items(request), create_one), status=201)

    def update_list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Change many rows: all of them, or none. Each item has an `id` and the fields to change.

        An item may also have the `etag` that was read with its row. Errors are listed by the
        item's position, counted from 0. A POST to this address takes a list, too.
        """
        items = _items(request)
        ids = [item["id"] for item in items if _has_id(item)]
        rows = {row.pk: row for row in self.get_queryset().filter(pk__in=ids)}

        def update_one(item: dict[str, Any]) -> Any:
            row = rows.pop(item["id"], None) if _has_id(item) else None
            if row is None:
                message = _("Give the id of a row that exists, and give each row only once.")
                raise exceptions.ValidationError({"id": message})
            self.check_object_permissions(request, row)
            etag = item.get("etag")
            if etag and str(etag).strip('"') != etag_of(row, self.get_serializer()).strip('"'):
                raise PreconditionFailed(
                    _("It was changed after you read it, so nothing was done. Read it again.")
                )
            fields = {name: value for name, value in item.items() if name not in ("id", "etag")}
            serializer = self.get_serializer(row, data=fields, partial=True)
            serializer.is_valid(raise_exception=True)
            self.perform_update(serializer)
            return serializer.data

        with transaction.atomic():
            # Always in one order, so that two requests cannot each wait for the other.
            for pk in sorted(rows):
                lock(rows[pk])
            return Response(_all_or_none(items, update_one))


def _has_id(item: Any) -> bool:
    return isinstance(item, dict) and type(item.get("id")) is int and 0 < item["id"] < _LARGEST_ID


def _items(request: Request) -> list[Any]:
    items: Any = request.data
    if not isinstance(items, list) or not 0 < len(items) <= MOST_ITEMS:
        raise exceptions.ValidationError(_("Send a JSON list of 1 to %d items.") % MOST_ITEMS)
    return items


@transaction.atomic
def _all_or_none(items: list[Any], write: Callable[[dict[str, Any]], Any]) -> list[Any]:
    """Write each item and return the answers, or raise the errors of all items by position."""
    answers = []
    errors: dict[str, Any] = {}
    for position, item in enumerate(items):
        try:
            if not isinstance(item, dict):
                raise exceptions.ValidationError(_("Each item must be a JSON object."))
            with transaction.atomic():
                answers.append(write(item))
        except (exceptions.ValidationError, django_errors.ValidationError) as error:
            errors[str(position)] = serializers.as_serializer_error(error)
        except InputError as error:
            errors[str(position)] = [str(error)]
        except (django_errors.PermissionDenied, PreconditionFailed) as error:
            raise type(error)(f"{position}: {error}") from None
    if errors:
        raise exceptions.ValidationError(errors)
    return answers
