"""Galleries, their members and their subjects."""
