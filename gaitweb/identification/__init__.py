"""Enrolment, templates, rankings and evaluations."""
