"""The endpoints for jobs, tokens and users."""

from functools import cached_property
from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response

from core import accounts
from core.api.access import ManagesUsers
from core.api.etags import ETagMixin
from core.api.serializers import ModelSerializer
from core.api.viewsets import ReadOnlyViewSet
from core.jobs import queueing
from core.models import Job, Token, User
from core.signin import links, two_factor


class JobSerializer(ModelSerializer):
    title = serializers.CharField(source="__str__", read_only=True)

    class Meta:
        model = Job
        fields = [
            *("id", "kind", "title", "bridge", "line", "status", "progress", "error", "result"),
            *("created", "started", "finished"),
        ]
        read_only_fields = fields
        extra_kwargs = {
            "kind": {"help_text": "A key, such as `fatigue.assess`. `title` says it in words."},
            "error": {"help_text": "Why it failed; otherwise empty."},
            "result": {"help_text": "What a job that is done gives. It depends on `kind`."},
        }


class JobViewSet(ReadOnlyViewSet):
    """Background jobs, such as counting and assessing."""

    queryset = Job.objects.all()
    serializer_class = JobSerializer
    filterset_fields = ["status", "kind", "bridge", "line"]

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """Stop a job that has not ended."""
        job = self.get_object()
        queueing.cancel(job)
        return Response(self.get_serializer(job).data)


class TokenSerializer(ModelSerializer):
    secret = serializers.CharField(
        read_only=True, default=None, allow_null=True, help_text="Given once, on creation."
    )
    descendants = serializers.SerializerMethodField(
        help_text="The working tokens that were made with this one, directly or through others."
    )

    class Meta:
        model = Token
        fields = [
            *("id", "user", "name", "hint", "secret", "parent", "descendants"),
            *("created", "expires", "revoked", "last_used"),
        ]
        read_only_fields = ["user"]
        extra_kwargs = {
            "hint": {"help_text": "The first characters of the secret."},
            "parent": {"help_text": "The token that made this one, or null."},
            "expires": {"help_text": "Null for never. No later than the token that makes it."},
            "revoked": {"help_text": "When it was revoked, or null."},
            "last_used": {"help_text": "To within five minutes."},
        }

    @cached_property
    def _descendants(self) -> dict[int, list[int]]:
        tokens = accounts.tokens_managed_by(self.context["request"].user)
        return accounts.working_descendants(tokens.exclude(parent=None))

    def get_descendants(self, token: Token) -> list[int]:
        return sorted(self._descendants[token.pk])

    def create(self, validated_data: dict[str, Any]) -> Token:
        request = self.context["request"]
        expires = validated_data.get("expires")
        # Otherwise a token that is about to expire could make one that never does.
        limit = request.auth.expires if request.auth else None
        if limit and (expires is None or expires > limit):
            expires = limit
        token, secret = Token.issue(request.user, validated_data["name"], expires, request.auth)
        token.secret = secret  # type: ignore[attr-defined]
        return token


class TokenViewSet(mixins.CreateModelMixin, viewsets.ReadOnlyModelViewSet[Token]):
    """Your API tokens. Administrators see everyone's."""

    queryset = Token.objects.none()
    serializer_class = TokenSerializer
    permission_classes = [IsAuthenticated]

    def get_queryset(self) -> QuerySet[Token]:
        return accounts.tokens_managed_by(self.request.user)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def revoke(self, request: Request, pk: str) -> Response:
        """End a token at once. The answer's `descendants` lists those that still work."""
        token = self.get_object()
        token.revoke()
        return Response(self.get_serializer(token).data)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="revoke-chain")
    def revoke_chain(self, request: Request, pk: str) -> Response:
        """End a token and every token that was made with it, directly or through others."""
        token = self.get_object()
        token.revoke(descendants=True)
        return Response(self.get_serializer(token).data)


class UserSerializer(ModelSerializer):
    password = serializers.CharField(
        write_only=True, required=False, validators=[validate_password]
    )
    two_factor = serializers.SerializerMethodField(
        help_text="Whether the user has an authenticator app."
    )
    single_sign_on = serializers.SerializerMethodField(
        help_text="Whether the provider's groups set the role and lines at each sign-in."
    )

    class Meta:
        model = User
        fields = [
            "id",
            *accounts.USER_FIELDS,
            "password",
            "two_factor",
            "single_sign_on",
            "suspended",
        ]
        extra_kwargs = {
            "suspended": {"help_text": "Inactive until they sign in as a member of a mapped group."}
        }

    @cached_property
    def _protected(self) -> set[User]:
        return set(two_factor.protected_users())

    @cached_property
    def _linked(self) -> set[User]:
        return set(links.linked_users())

    def get_two_factor(self, user: User) -> bool:
        return user in self._protected

    def get_single_sign_on(self, user: User) -> bool:
        return user in self._linked

    def validate_password(self, password: str) -> str:
        accounts.check_may_have_password(self.instance)
        return password

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        accounts.check_user_change(self.context["request"].user, self.instance, attrs)
        return attrs

    def save(self, **kwargs: Any) -> User:
        password = self.validated_data.pop("password", None)
        user = super().save(**kwargs)
        if password or not user.password:
            user.set_password(password)
            user.save()
        return user


class UserViewSet(
    ETagMixin, mixins.CreateModelMixin, mixins.UpdateModelMixin, viewsets.ReadOnlyModelViewSet[User]
):
    """Users, for administrators. Deactivate one who leaves: the history keeps their name."""

    queryset = User.objects.prefetch_related("lines")
    serializer_class = UserSerializer
    permission_classes = [ManagesUsers]
    filterset_fields = ["role", "is_active"]

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="reset-two-factor")
    def reset_two_factor(self, request: Request, pk: str) -> Response:
        """Remove the user's authenticator app and recovery codes, and end their sessions."""
        user = self.get_object()
        two_factor.reset(user)
        return Response(self.get_serializer(user).data)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def unlink(self, request: Request, pk: str) -> Response:
        """Take the user out of single sign-on. They keep their rights, and need a password."""
        user = self.get_object()
        links.unlink(user)
        return Response(self.get_serializer(user).data)
