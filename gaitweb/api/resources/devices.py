from rest_framework import mixins
from rest_framework.request import Request
from rest_framework.response import Response

from gaitweb.api.base import GalleryFilter, IdField, Resource
from gaitweb.api.serializers import ModelSerializer
from gaitweb.recordings.models import Device, Recording
from gaitweb.recordings.services import devices


class DeviceSerializer(ModelSerializer):
    recording = IdField(Recording, write_only=True, help_text="Of the device lying still.")

    class Meta:
        model = Device
        read_only_fields = ["id", "gallery", "bias", "created_at"]
        fields = [*read_only_fields, "name", "recording"]


class DeviceResource(mixins.ListModelMixin, mixins.RetrieveModelMixin, Resource):
    """Phones and sensors whose biases are known. Name one as an upload's `device`."""

    model, serializer_class = Device, DeviceSerializer
    filterset_class, search_fields = GalleryFilter, ["folded"]

    def create(self, request: Request) -> Response:
        """Calibrate a device from a finished recording in which it lay still."""
        return self.answer(devices.add_device(self.user, **self.valid(DeviceSerializer)), 201)
