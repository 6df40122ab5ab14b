"""Step and cycle detectors, and what they find around the steps: bouts, sides and turns."""
