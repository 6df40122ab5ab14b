"""Scripts that reproduce the constants which the product ships."""
