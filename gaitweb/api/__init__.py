"""The REST API: serializers and viewsets over the same services that the pages call."""
