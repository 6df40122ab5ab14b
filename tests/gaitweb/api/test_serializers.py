from gaitweb.api.resources.recording_serializers import RecordingSerializer, UploadSerializer


def test_no_field_carries_one_requests_context_into_another():
    for shape, name in ((UploadSerializer, "file"), (RecordingSerializer, "files")):
        first, second = (shape(context={"request": each}) for each in ("first", "second"))
        for serializer in (first, second):
            fields = [*serializer.fields.values(), serializer.fields[name].child]
            assert all(field.context is serializer.context for field in fields)
        assert not set(map(id, first.fields.values())) & set(map(id, second.fields.values()))
