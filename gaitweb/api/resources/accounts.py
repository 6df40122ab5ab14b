from typing import Any

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.accounts.models import ApiToken, AuditEvent, User
from gaitweb.accounts.services import tokens, users
from gaitweb.api.base import MomentFilter, Resource
from gaitweb.api.serializers import ModelSerializer


class UserSerializer(ModelSerializer):
    class Meta:
        model = User
        read_only_fields = ["id", "is_active", "last_login", "created_at"]
        fields = [*read_only_fields, "username", "role"]


class UserChangeSerializer(ModelSerializer):
    class Meta:
        model = User
        fields = ["role", "is_active"]


class InvitedUserSerializer(UserSerializer):
    link = serializers.SerializerMethodField(help_text="Works once, to choose a password.")

    class Meta(UserSerializer.Meta):
        fields = [*UserSerializer.Meta.fields, "link"]

    def get_link(self, user: User) -> str:
        return self.context["link"]


class UserResource(mixins.ListModelMixin, mixins.RetrieveModelMixin, Resource):
    """Accounts. Admins only."""

    model, serializer_class, admin_only = User, UserSerializer, True
    filterset_fields, search_fields = ["role", "is_active"], ["folded"]

    @extend_schema(responses={201: InvitedUserSerializer})
    def create(self, request: Request) -> Response:
        """Invite a user. Pass the `link` on to them. Admins only."""
        user = users.create(self.user, **self.valid(UserSerializer))
        return self._with_link(user, users.invite(user), 201)

    @extend_schema(request=UserChangeSerializer)
    def partial_update(self, request: Request, pk: Any) -> Response:
        """Change a role, or deactivate a user, which ends their tokens. Admins only."""
        user = self.get_object()
        users.update(self.user, user, **self.valid(UserChangeSerializer, partial=True))
        return self.answer(user)

    @extend_schema(request=None, responses=InvitedUserSerializer)
    @action(detail=True, methods=["post"])
    def reset(self, request: Request, pk: Any) -> Response:
        """End a user's password, sign-ins and tokens, and get a new `link`. Admins only."""
        user = self.get_object()
        return self._with_link(user, users.reset(self.user, user), 200)

    def _with_link(self, user: User, path: str, status: int) -> Response:
        context = {"link": self.request.build_absolute_uri(path)}
        return Response(InvitedUserSerializer(user, context=context).data, status)


class TokenSerializer(ModelSerializer):
    class Meta:
        model = ApiToken
        read_only_fields = ["id", "created_at", "last_used_at"]
        fields = [*read_only_fields, "name"]


class IssuedTokenSerializer(TokenSerializer):
    token = serializers.SerializerMethodField(help_text="Shown only this once.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "token"]

    def get_token(self, token: ApiToken) -> str:
        return self.context["secret"]


class TokenResource(mixins.ListModelMixin, Resource):
    """The caller's own API tokens."""

    model, serializer_class = ApiToken, TokenSerializer

    def rows(self) -> QuerySet:
        return self.user.tokens.all()

    @extend_schema(responses={201: IssuedTokenSerializer})
    def create(self, request: Request) -> Response:
        """Issue a token."""
        token, secret = tokens.issue(self.user, **self.valid(TokenSerializer))
        return Response(IssuedTokenSerializer(token, context={"secret": secret}).data, 201)

    def destroy(self, request: Request, pk: Any) -> Response:
        """Revoke a token."""
        tokens.revoke(self.get_object())
        return Response(status=204)


class AuditEventSerializer(ModelSerializer):
    username = serializers.CharField(source="user.username", allow_null=True)

    class Meta:
        model = AuditEvent
        fields = [
            "id",
            "at",
            "username",
            "action",
            "object_type",
            "object_id",
            "subject_id",
            "detail",
        ]


class AuditFilter(django_filters.FilterSet):
    at__gte = MomentFilter(field_name="at", lookup_expr="gte")
    at__lte = MomentFilter(field_name="at", lookup_expr="lte")

    class Meta:
        model = AuditEvent
        fields = ("action", "object_id", "subject_id")


class AuditResource(mixins.ListModelMixin, Resource):
    """Who viewed, changed, exported or erased what. Admins only."""

    model, serializer_class, admin_only = AuditEvent, AuditEventSerializer, True
    filterset_class = AuditFilter
    search_fields = ["user__folded"]

    def rows(self) -> QuerySet:
        return super().rows().select_related("user")
