"""What is measured in a walk. Only the table is imported here, so pages load it cheaply."""

from processing.measures.table import MEASURES, Measure

__all__ = ["MEASURES", "Measure"]
