"""Walks, visits and subjects as FHIR R4 bundles. docs/fhir.md describes them."""
