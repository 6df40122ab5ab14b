"""Subjects and walks in bulk, from a zip with a manifest."""
