"""Scores for methods, from walks whose truth is known."""
