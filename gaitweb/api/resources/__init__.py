"""One module for each resource: its serializers, filters and viewset."""
