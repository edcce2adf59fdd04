"""The endpoints of loggers and of clock corrections."""

import tempfile
from pathlib import Path
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.api.negotiation import AnyAccept
from core.api.viewsets import ReadOnlyViewSet, TrackedViewSet
from core.errors import InputError
from monitoring.loggers import bodies, mending, receiving, sensor_states, serializers
from monitoring.loggers.access import SenderAuthentication, logger_to_feed
from monitoring.loggers.models import ClockCorrection
from monitoring.models import Logger


def _valid(serializer: Any, request: Request, data: Any) -> dict[str, Any]:
    checked = serializer(data=data, context={"request": request})
    checked.is_valid(raise_exception=True)
    return checked.validated_data


class LoggerViewSet(TrackedViewSet):
    """Permanent loggers, which send their own data. A new one comes with its `token`, once."""

    queryset = Logger.objects.order_by("pk")
    serializer_class = serializers.LoggerSerializer
    filterset_fields = ["bridge", "name", "paused"]

    def get_queryset(self) -> QuerySet[Any]:
        rows: Any = super().get_queryset()
        return rows.with_state() if self.action == "list" else rows

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def token(self, request: Request, pk: str) -> Response:
        """Replace the logger's token. The old one stops working."""
        logger = self.get_object()
        logger.new_token()
        logger.save(update_fields=["token_digest"])
        return Response(self.get_serializer(logger).data, headers={"Cache-Control": "no-store"})

    @extend_schema(responses=serializers.ChannelsSerializer)
    @action(detail=True)
    def channels(self, request: Request, pk: str) -> Response:
        """The state of the logger's sensors, and the channels of its files that have none."""
        return self._channels()

    @extend_schema(request=serializers.RenamingSerializer, responses=serializers.ChannelsSerializer)
    @action(detail=True, methods=["post"], url_path="rename-channel")
    def rename_channel(self, request: Request, pk: str) -> Response:
        """Say that a channel is a sensor's new name. The files that have it then count."""
        logger = self.get_object()
        mending.rename_channel(
            logger, **_valid(serializers.RenamingSerializer, request, request.data)
        )
        return self._channels()

    @extend_schema(request=None, responses=serializers.ChannelsSerializer)
    @action(detail=True, methods=["post"], url_path="accept-channels")
    def accept_channels(self, request: Request, pk: str) -> Response:
        """Say that the sensors which the latest files lack were removed, and not renamed."""
        mending.accept_channels(self.get_object())
        return self._channels()

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def retry(self, request: Request, pk: str) -> Response:
        """Count the logger's failed files again."""
        logger = self.get_object()
        mending.retry_failed(logger)
        return Response(self.get_serializer(logger).data)

    def _channels(self) -> Response:
        logger = self.get_object()
        found = {
            "sensors": sensor_states.of_loggers([logger])[logger.pk],
            "unknown_channels": mending.unknown_channels(logger),
        }
        return Response(serializers.ChannelsSerializer(found).data)


_DATA_SCHEMA: dict[str, Any] = {
    "parameters": [serializers.DataQuerySerializer],
    "request": {"application/octet-stream": bytes},
    "responses": {200: serializers.ReceiptSerializer, 202: serializers.ReceiptSerializer},
}


class DataView(APIView):
    # A session is not taken, because its check of the form would read the body.
    authentication_classes = [SenderAuthentication]
    permission_classes = ()
    content_negotiation_class = AnyAccept

    @classmethod
    def check_large_body(cls, request: HttpRequest, size: int, id: int) -> None:
        """See `core.request_bodies`."""
        user, credential = SenderAuthentication().authenticate(request) or (None, None)  # type: ignore[arg-type]
        try:
            logger_to_feed(user, credential, id)
        except Http404:
            raise exceptions.NotFound from None
        except PermissionDenied as error:
            raise exceptions.PermissionDenied(str(error)) from None
        bodies.check_size(size)

    def check_permissions(self, request: Request) -> None:
        if request.auth is None and not request.user.is_authenticated:
            raise exceptions.NotAuthenticated

    @extend_schema(**_DATA_SCHEMA, operation_id="loggers_data_create")
    def post(self, request: Request, id: int) -> Response:
        """Send a bare body, plain or gzipped, with the logger's token.

        It is a new file, a growing file again, or only new rows. Each sample counts once. The
        answer is 202 if something was new, and otherwise 200.
        """
        logger = logger_to_feed(request.user, request.auth, id)
        try:
            query = _valid(serializers.DataQuerySerializer, request, request.query_params)
            if request.content_type.startswith("multipart/"):
                raise InputError(_("Send the file as the bare body, and not as a form."))
            with tempfile.TemporaryDirectory(prefix="spanlife-") as folder:
                path = bodies.save(request.stream, Path(folder))
                receipt = receiving.receive(logger, path, **query)
        except (InputError, exceptions.APIException) as error:
            receiving.note_contact(logger, "" if logger.paused else _sentence(error))
            raise
        return Response(
            serializers.ReceiptSerializer(receipt).data, 202 if receipt.recording else 200
        )

    @extend_schema(**_DATA_SCHEMA, operation_id="loggers_data_update")
    def put(self, request: Request, id: int) -> Response:
        """The same as POST."""
        return self.post(request, id)


def _sentence(error: Exception) -> str:
    if isinstance(error, exceptions.ValidationError):
        return _("The address may have only the parameters “name” and “table”, as short texts.")
    return str(error)


class ClockCorrectionViewSet(ReadOnlyViewSet):
    """Offsets that were given to ranges of recordings."""

    queryset = ClockCorrection.objects.all()
    serializer_class = serializers.ClockCorrectionSerializer
    filterset_fields = ["bridge"]

    @extend_schema(
        request=serializers.NewClockCorrectionSerializer,
        responses={201: serializers.ClockCorrectionSerializer},
    )
    def create(self, request: Request) -> Response:
        """Correct the clock of one logger's recordings, from `first` to `last` as they arrived."""
        given = _valid(serializers.NewClockCorrectionSerializer, request, request.data)
        return Response(self.get_serializer(mending.correct_clock(**given)).data, 201)
