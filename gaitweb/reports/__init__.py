"""Following a subject over visits, and handing results over as PDF, CSV and JSON."""
