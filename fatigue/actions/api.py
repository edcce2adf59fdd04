"""Actions and their comments in the API."""

from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import decorators, mixins, serializers
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.models import Bridge
from core.api.negotiation import AnyAccept
from core.api.serializers import ModelSerializer, Serializer
from core.api.viewsets import ReadOnlyViewSet
from core.models import User
from core.paging import KeysFirstPagination
from core.scoping import visible
from core.tables.writer import CONTENT_TYPES
from fatigue.actions import editing, listing
from fatigue.actions.adding import add_action
from fatigue.actions.models import LONGEST_TEXT, Action, ActionComment, ActionState
from fatigue.programmes import action_costs
from fatigue.programmes.models import PriceList

_MOST_AT_ONCE = 1000
_LARGEST_ID = 2**62


class _AssigneeField(serializers.IntegerField):
    """The id of a user whom the caller may assign."""

    def __init__(self, **kwargs: Any) -> None:
        help_text = "A user's id, from `actions/assignees/`."
        super().__init__(**{"allow_null": True, "help_text": help_text, **kwargs})

    def to_representation(self, value: Any) -> int:
        return value.pk

    def to_internal_value(self, data: Any) -> Any:
        pk = min(max(super().to_internal_value(data), 0), _LARGEST_ID)
        present = getattr(getattr(self.parent, "instance", None), "assignee", None)
        if present and present.pk == pk:
            return present
        if user := editing.assignees(self.context["request"].user).filter(pk=pk).first():
            return user
        raise serializers.ValidationError(_("There is no such user to assign."))


class ActionSerializer(ModelSerializer):
    assignee = _AssigneeField(required=False)
    assignee_name = serializers.CharField(
        source="assignee.username", read_only=True, allow_null=True
    )
    bridge_code = serializers.CharField(source="bridge.code", read_only=True)
    line = serializers.IntegerField(source="bridge.line_id", read_only=True, allow_null=True)
    place = serializers.CharField(read_only=True, help_text="Empty for the whole bridge.")
    overdue = serializers.BooleanField(
        read_only=True, help_text="Past its date and not closed, whatever its `state`."
    )
    record_deleted = serializers.BooleanField(
        read_only=True, help_text="The inspection or repair that closed it has been deleted."
    )
    currency = serializers.SerializerMethodField(help_text="That of the table of prices.")
    cost_is_example = serializers.SerializerMethodField(
        help_text="The cost comes from prices that the owner has not confirmed."
    )
    comment = serializers.CharField(
        write_only=True,
        required=False,
        allow_blank=True,
        max_length=LONGEST_TEXT,
        help_text="Kept with the change. Deferring or dismissing needs one.",
    )

    class Meta:
        model = Action
        fields = [
            *("id", "bridge", "bridge_code", "line", "member", "detail", "place", "kind", "title"),
            *("reason", "due", "overdue", "assignee", "assignee_name", "state", "deferred_until"),
            *("cost", "automatic", "created", "closed", "inspection", "repair", "record_deleted"),
            *("currency", "cost_is_example", "comment"),
        ]
        read_only_fields = ["member"]
        validators: list[Any] = []
        extra_kwargs = {
            "automatic": {"help_text": "The results made it, and only they close it."},
            "closed": {"help_text": "Null while the work is still owed."},
        }

    @cached_property
    def _prices(self) -> PriceList:
        return PriceList.current()

    def get_currency(self, action: Action) -> str:
        return self._prices.currency

    def get_cost_is_example(self, action: Action) -> bool:
        return action_costs.is_example(action, self._prices)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        is_set_aside = attrs.get("state") in (ActionState.DEFERRED, ActionState.DISMISSED)
        # A new `reason` that comes with such a state is the reason for setting the action aside.
        if is_set_aside and isinstance(self.instance, Action) and "comment" not in attrs:
            given = attrs.pop("reason", "")
            attrs["comment"] = "" if given == self.instance.reason else given
        attrs = super().validate(attrs)
        values = {name: value for name, value in attrs.items() if name != "comment"}
        if self.instance:
            editing.check(self.instance, values, attrs.get("comment", ""))
        elif attrs.get("state", ActionState.OPEN) != ActionState.OPEN or attrs.get(
            "deferred_until"
        ):
            raise serializers.ValidationError({"state": _("A new action is still to do.")})
        else:
            bridge = Bridge.objects.filter(pk=attrs["bridge"].pk)
            editing.check_assignee(attrs.get("assignee"), bridge)
        return attrs

    def create(self, validated_data: dict[str, Any]) -> Action:
        comment = validated_data.pop("comment", "")
        action = add_action(**{"kind": Action().kind, "reason": "", **validated_data})
        if comment:
            author = self.context["request"].user.username
            ActionComment.objects.create(action=action, author=author, text=comment)
        return action

    def update(self, instance: Action, validated_data: dict[str, Any]) -> Action:
        comment = validated_data.pop("comment", "")
        editing.apply(instance, validated_data, self.context["request"].user, comment)
        return instance


class ActionCommentSerializer(Serializer):
    id = serializers.IntegerField(read_only=True)
    time = serializers.DateTimeField(read_only=True)
    author = serializers.CharField(read_only=True, help_text="Empty where Spanlife wrote it.")
    state = serializers.CharField(read_only=True, help_text="The state that it set, if any.")
    text = serializers.CharField(max_length=LONGEST_TEXT)


class AssignmentSerializer(Serializer):
    actions = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=_LARGEST_ID),
        allow_empty=False,
        max_length=_MOST_AT_ONCE,
    )
    assignee = _AssigneeField()

    def validate_actions(self, ids: list[int]) -> Any:
        actions = visible(Action, self.context["request"].user).filter(pk__in=ids)
        if missing := set(ids) - set(actions.values_list("pk", flat=True)):
            raise serializers.ValidationError(_("There is no action %d.") % min(missing))
        return actions


class AssignedCountSerializer(serializers.Serializer[Any]):
    assigned = serializers.IntegerField(
        help_text="Closed actions, and those that had this assignee, do not count."
    )


class AssigneeSerializer(serializers.ModelSerializer[User]):
    class Meta:
        model = User
        fields = ["id", "username"]


class ActionViewSet(mixins.CreateModelMixin, mixins.UpdateModelMixin, ReadOnlyViewSet):
    """The work that the results call for and that people add, the earliest first."""

    queryset = listing.with_names(Action.objects.all())
    serializer_class = ActionSerializer
    filterset_class = listing.ActionFilter
    pagination_class = KeysFirstPagination

    @extend_schema(request=AssignmentSerializer, responses=AssignedCountSerializer)
    @decorators.action(detail=False, methods=["post"])
    def assign(self, request: Request) -> Response:
        """Give several actions to one user, or to nobody. If one is refused, none changes."""
        given = AssignmentSerializer(data=request.data, context={"request": request})
        given.is_valid(raise_exception=True)
        try:
            count = editing.assign(**given.validated_data, user=request.user)
        except ValidationError as error:
            raise serializers.ValidationError(error.message_dict) from None
        return Response({"assigned": count})

    @extend_schema(responses=AssigneeSerializer(many=True), filters=False)
    @decorators.action(detail=False)
    def assignees(self, request: Any) -> Response:
        """The users whom you may assign. A viewer may assign nobody."""
        users = editing.assignees(request.user) if request.user.is_engineer else User.objects.none()
        page = self.paginate_queryset(users)
        return self.get_paginated_response(AssigneeSerializer(page, many=True).data)

    @extend_schema(
        parameters=[OpenApiParameter("file_format", enum=list(CONTENT_TYPES), default="csv")],
        responses={(200, media): OpenApiTypes.BINARY for media in CONTENT_TYPES.values()},
        filters=True,
    )
    @decorators.action(detail=False, content_negotiation_class=AnyAccept)
    def export(self, request: Request) -> HttpResponse:
        """Download the actions that match the filters."""
        actions = self.filter_queryset(self.get_queryset())
        return listing.export(actions, request.query_params.get("file_format", "csv"))

    @extend_schema(methods=["GET"], responses=ActionCommentSerializer(many=True), filters=False)
    @extend_schema(
        methods=["POST"], request=ActionCommentSerializer, responses={201: ActionCommentSerializer}
    )
    @decorators.action(detail=True, methods=["get", "post"], permission_classes=[IsAuthenticated])
    def comments(self, request: Any, pk: str) -> Response:
        """The comments and changes, the oldest first. Viewers may add a comment too."""
        action = self.get_object()
        if request.method != "POST":
            page = self.paginate_queryset(action.comments.all())
            return self.get_paginated_response(ActionCommentSerializer(page, many=True).data)
        given = ActionCommentSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        made = action.comments.create(author=request.user.username, **given.validated_data)
        return Response(ActionCommentSerializer(made).data, status=201)
