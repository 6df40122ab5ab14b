"""The base of every serializer of a model."""

from copy import copy, deepcopy
from typing import ClassVar

from rest_framework import serializers

Fields = dict[str, serializers.Field]


class ModelSerializer(serializers.ModelSerializer):
    """Works its fields out from the model once. Doing so each time is a fifth of a request."""

    _built: ClassVar[dict[type, Fields]] = {}

    def get_fields(self) -> Fields:
        if type(self) not in self._built:
            self._built[type(self)] = super().get_fields()
        return {name: _unshared(field) for name, field in self._built[type(self)].items()}


def _unshared(field: serializers.Field) -> serializers.Field:
    """A field that holds others needs its own, since they find the request through it."""
    holders = (serializers.BaseSerializer, serializers.ManyRelatedField)
    return deepcopy(field) if isinstance(field, holders) or hasattr(field, "child") else copy(field)
