"""What the resources share: who may call, and how ids are checked."""

from datetime import UTC
from typing import Any, ClassVar, cast

import django_filters
from django.db.models import Model, QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.accounts.models import User
from gaitweb.api.serializers import ModelSerializer
from gaitweb.galleries.access import galleries_of, visible
from gaitweb.galleries.models import Gallery
from gaitweb.jobs.models import Job

FILE = OpenApiTypes.BINARY
JOB_FIELDS = [
    "id",
    "status",
    "stage",
    "progress",
    "error",
    "error_code",
    "created_at",
    "finished_at",
]


def reachable(user: Any, model: type[Model]) -> QuerySet:
    return galleries_of(user) if model is Gallery else visible(user, model)


class Resource(viewsets.GenericViewSet):
    """Rows of `model` in the caller's galleries. `admin_actions` are closed to clinicians."""

    model: ClassVar[type[Model]]
    admin_actions: ClassVar[tuple[str, ...]] = ()
    admin_only = False
    lookup_value_converter = "uuid"
    http_method_names = ["get", "head", "post", "patch", "delete"]

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def get_queryset(self) -> QuerySet:
        if getattr(self, "swagger_fake_view", False):
            return self.model._default_manager.none()
        return self.rows()

    def rows(self) -> QuerySet:
        return reachable(self.user, self.model)

    def filter_queryset(self, queryset: QuerySet) -> QuerySet:
        return super().filter_queryset(queryset) if self.action == "list" else queryset

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if self.user.is_admin or not (self.admin_only or self.action in self.admin_actions):
            return
        if self.detail and not self.admin_only:
            self.get_object()  # another gallery's row is a 404 before anything else
        self.permission_denied(request, "Only an admin may do this.")

    def valid(self, serializer: type[serializers.Serializer], *, partial: bool = False) -> Any:
        context = self.get_serializer_context()
        parsed = serializer(data=self.request.data, partial=partial, context=context)
        parsed.is_valid(raise_exception=True)
        return dict(parsed.validated_data)

    def answer(self, row: Model, status: int = 200) -> Response:
        """The row as a GET would give it now."""
        fresh = get_object_or_404(self.get_queryset(), pk=row.pk)
        response = Response(self.get_serializer(fresh).data, status)
        if status in (201, 202):
            path = reverse(f"api:{self.basename}-detail", args=[row.pk])
            response["Location"] = self.request.build_absolute_uri(path)
        return self.headed(response, fresh)

    def headed(self, response: Response, row: Model) -> Response:
        if isinstance(row, Job) and row.pending:
            response["Retry-After"] = "1"
        return response


class JobResource(Resource):
    def retrieve(self, request: Request, pk: Any) -> Response:
        job = self.get_object()
        return self.headed(Response(self.get_serializer(job).data), job)


class JobSerializer(ModelSerializer):
    """Blank text is null, as everywhere in the API's results."""

    stage = serializers.CharField(read_only=True, allow_null=True)
    error = serializers.CharField(read_only=True, allow_null=True, help_text="Why it failed.")
    error_code = serializers.CharField(read_only=True, allow_null=True)

    def to_representation(self, instance: Any) -> dict[str, Any]:
        data = super().to_representation(instance)
        return data | {key: data[key] or None for key in ("stage", "error", "error_code")}


@extend_schema_field(OpenApiTypes.UUID)
class IdField(serializers.UUIDField):
    """An id in a body. One outside the caller's galleries is a 404, as in a path."""

    def __init__(self, model: type[Model], **options: Any) -> None:
        super().__init__(**options)
        self.model = model

    def to_internal_value(self, data: Any) -> Any:
        rows = reachable(self.context["request"].user, self.model)
        return get_object_or_404(rows, pk=super().to_internal_value(data))

    def to_representation(self, value: Any) -> str:
        return str(value.pk)


class IdFilter(django_filters.UUIDFilter):
    """An id in a query. One outside the caller's galleries is a 404, as in a path."""

    def filter(self, rows: QuerySet, value: Any) -> QuerySet:
        if value is not None:
            model = rows.model._meta.get_field(self.field_name).related_model
            get_object_or_404(reachable(self.parent.request.user, model), pk=value)
        return super().filter(rows, value)


class MomentFilter(django_filters.IsoDateTimeFilter):
    """Compares in UTC, since PostgreSQL refuses an offset of 16 hours or more."""

    def filter(self, rows: QuerySet, value: Any) -> QuerySet:
        try:
            return super().filter(rows, value and value.astimezone(UTC))
        except OverflowError as error:
            raise serializers.ValidationError(
                "Give a time between the years 2 and 9998."
            ) from error


class GalleryFilter(django_filters.FilterSet):
    gallery = IdFilter()
