"""ETag and If-Match, and the lock under which a row is changed or deleted."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.db import transaction
from django.utils.http import parse_etags
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers
from rest_framework.generics import RetrieveUpdateAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from core.row_state import digest, editable_values, lock

WRITES = ("PUT", "PATCH", "DELETE")


class PreconditionFailed(exceptions.APIException):
    status_code = 412
    default_code = "precondition_failed"


def etag_of(row: Any, serializer: Any) -> str:
    """Compute the ETag of a row from what users can edit, nested rows included.

    A new result does not change it.
    """
    values = editable_values(row)
    for name, field in serializer.fields.items():
        is_nested = isinstance(field, serializers.BaseSerializer) and name not in values
        if is_nested and not (field.read_only or field.write_only):
            nested = getattr(row, field.source, None)
            values[name] = None if nested is None else field.to_representation(nested)
    return f'"{digest([row._meta.label, row.pk, values])}"'


def require_match(request: Request, etag: str | None) -> None:
    """Refuse a request whose If-Match names another state. `etag` is None if there is no row."""
    header = request.headers.get("If-Match", "").strip()
    if not header:
        return
    # A proxy that compresses a response marks its tag as weak, and a program may drop the quotes.
    given = {tag.removeprefix("W/") for tag in parse_etags(header)} or {f'"{header}"'}
    if etag is None or not given & {"*", etag}:
        raise PreconditionFailed(
            _("It was changed after you read it, so nothing was done. Read it again.")
        )


def tag(response: Response, etag: str) -> Response:
    # Results change under the same tag, so no cache may use it to answer "not modified".
    response["ETag"], response["Cache-Control"] = etag, "no-store"
    return response


class ETagMixin:
    """Send a row with its ETag, and lock the row while a view set changes or deletes it.

    So a change is checked against the current row, and leaves the other fields as they are now.
    """

    action: str
    request: Any
    get_serializer: Any
    _etag = ""

    @property
    def has_etag(self) -> bool:
        """Whether the present action sends or takes an ETag."""
        changes = ("update", "partial_update", "destroy")
        is_editable = any(hasattr(self, name) for name in changes)
        return is_editable and self.action in ("retrieve", "create", *changes)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)  # type: ignore[misc]
        if self.has_etag and request.method in WRITES:
            # Wrapping the handler also covers the view sets that write their own.
            method = str(request.method).lower()
            setattr(self, method, partial(self._under_lock, getattr(self, method)))

    def get_object(self) -> Any:
        row = super().get_object()  # type: ignore[misc]
        if self.has_etag and self.action == "retrieve":
            self._etag = etag_of(row, self.get_serializer())
        return row

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        if response.status_code in (200, 201, 202) and self.has_etag:
            made = getattr(getattr(response.data, "serializer", None), "instance", None)
            if self.action == "create" and hasattr(made, "pk"):
                self._etag = etag_of(made, response.data.serializer)
            if self._etag:
                tag(response, self._etag)
        return super().finalize_response(request, response, *args, **kwargs)  # type: ignore[misc]

    def _under_lock(
        self, handler: Callable[..., Response], request: Request, *args: Any, **kwargs: Any
    ) -> Response:
        row = self.get_object()
        if request.method != "DELETE":
            request.data  # noqa: B018 (read the body now, while nobody waits for the lock)
        with transaction.atomic():
            lock(row)
            if "If-Match" in request.headers:
                require_match(request, etag_of(row, self.get_serializer()))
            response = handler(request, *args, **kwargs)
            if request.method != "DELETE":
                row.refresh_from_db()
                self._etag = etag_of(row, self.get_serializer())
        return response


class SingleRowView(RetrieveUpdateAPIView[Any]):
    """Read and change a table that has one row, which `current()` of its model gives."""

    has_etag = True

    def get_object(self) -> Any:
        return self.get_serializer_class().Meta.model.current()  # type: ignore[attr-defined]

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return tag(super().retrieve(request, *args, **kwargs), self._etag())

    @transaction.atomic
    def update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        if not (row := self.get_object())._state.adding:
            lock(row)
        require_match(request, self._etag())
        return tag(super().update(request, *args, **kwargs), self._etag())

    def _etag(self) -> str:
        return etag_of(self.get_object(), self.get_serializer())
