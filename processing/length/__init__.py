"""Step-length estimators: the default in `estimate`, and one module for each paper's method."""
